package solve

import (
	"github.com/optgen/optgen/runtime/internal/convolve"
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// Tracks is the memory of a dynamic model's tracks. A track is a value that depends on the earlier rows, such as a convolution or
// a state, or a derivative of one. It is computed for all the rows whenever the parameters change, and is then read as a column.
type Tracks struct{ tracks dynamic.Tracks }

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
	if what == Tally {
		return TrackDerivatives
	}
	return Detail(dynamic.DetailOf(what))
}

// Reserve gives each of the columns that many rows, for a new set of data. It allocates only if they take more memory than ever before.
func (t *Tracks) Reserve(columns [][]float64, rows int) { t.tracks.Reserve(columns, rows) }

// Stale reports whether the tracks must be filled, to have that detail at x. If so, it trusts that they will be.
func (t *Tracks) Stale(x []float64, detail Detail) bool {
	return t.tracks.Stale(x, dynamic.Detail(detail), 0)
}

// ConvolutionInput is the input of some calls of expconv, with their work space.
type ConvolutionInput = convolve.Input

// ConvolutionTracks is the number of tracks that each call has.
const ConvolutionTracks = convolve.Tracks

// CheckConvolution returns the error for an input that cannot be convolved, or nil. Unless it is to explain, the error is ErrBadData itself.
// names has those of the input and the time. row gives a row's values of them, and whether it is fitted.
func CheckConvolution(names [2]string, rows int, row func(i int) (input, time float64, fitted bool), explain bool) error {
	return convolve.Check(names, rows, row, explain)
}
