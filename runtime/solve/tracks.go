package solve

import (
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/convolve"
)

// Tracks is the memory of a dynamic model's tracks. A track is a value that depends on the earlier rows, such as a convolution or
// a state, or a derivative of one. It is computed for all the rows whenever the parameters change, and is then read as a column.
type Tracks struct {
	memory []float64
	// The tracks have been filled for the parameters at, in that detail.
	at     []float64
	detail Detail
}

// Detail says which of the tracks a request needs. Each includes those before it.
type Detail uint8

// The degrees of detail.
const (
	TrackValues Detail = iota + 1
	TrackDerivatives
	// TrackErrors are the bounds on the values' errors.
	TrackErrors
)

// DetailOf returns what a request needs of the tracks, or zero if it needs none.
func DetailOf(what Request) Detail {
	switch what {
	case Residuals, LossTerms, Predictions, Value:
		return TrackValues
	case Pass, Tally, LimitEquations, Gradient, LimitGradient:
		return TrackDerivatives
	case Equations, Rounding:
		return TrackErrors
	default:
		return 0
	}
}

// Reserve gives each of the columns that many rows, for a new set of data. It allocates only if they take more memory than ever before.
func (t *Tracks) Reserve(columns [][]float64, rows int) {
	// The pass reads all the tracks at once. A cache line between them keeps their rows out of one set of the processor's cache.
	const line = 8
	stride := (rows+line-1)/line*line + line
	if len(t.memory) < len(columns)*stride {
		t.memory = make([]float64, len(columns)*stride)
	}
	for c := range columns {
		columns[c] = t.memory[c*stride:][:rows]
	}
	t.detail = 0
}

// Stale reports whether the tracks must be filled, to have that detail at x. If so, it trusts that they will be.
func (t *Tracks) Stale(x []float64, detail Detail) bool {
	if detail == 0 || detail <= t.detail && slices.Equal(t.at, x) {
		return false
	}
	t.at, t.detail = append(t.at[:0], x...), detail
	return true
}

// ConvolutionInput is the input of some calls of expconv, with their work space.
type ConvolutionInput = convolve.Input

// ConvolutionTracks is the number of tracks that each call has.
const ConvolutionTracks = convolve.Tracks

// CheckConvolution returns the error for an input that cannot be convolved, or nil. Unless it is to explain, the error is ErrBadData itself.
// names has those of the input and the time. row gives a row's values of them, and whether it is fitted.
func CheckConvolution(names [2]string, rows int, row func(i int) (input, time float64, fitted bool), explain bool) error {
	switch at, ofTime, problem := convolve.Flaw(rows, row); {
	case problem == "":
		return nil
	case !explain:
		return rt.ErrBadData
	case ofTime:
		return &rt.DataError{Column: names[1], Row: at, Problem: problem}
	default:
		return &rt.DataError{Column: names[0], Row: at, Problem: problem}
	}
}
