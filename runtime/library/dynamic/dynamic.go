// Package dynamic is the part of the library's face for models whose rows depend on the earlier ones: convolutions and differential equations.
package dynamic

import (
	"slices"

	"github.com/optgen/optgen/runtime/internal/convolve"
	"github.com/optgen/optgen/runtime/internal/ode"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Tracks is the memory of a dynamic model's tracks. A track is a value that depends on the earlier rows, such as a convolution or
// a state, or a derivative of one. It is computed for all the rows whenever the parameters change, and is then read as a column.
type Tracks struct {
	memory []float64
	// The tracks have been filled for the parameters at, in that detail and with that accuracy.
	at       []float64
	detail   Detail
	accuracy float64
}

// FullAccuracy is the relative error that a step of an integration may have, unless the fit's loop allows more.
const FullAccuracy = problem.FullAccuracy

// Detail says which of the tracks a request needs. Each includes those before it.
type Detail uint8

// The degrees of detail.
const (
	Values Detail = iota + 1
	Derivatives
	// Errors are the bounds on the values' errors.
	Errors
)

// DetailOf returns what a request needs of the tracks, or zero if it needs none.
func DetailOf(what problem.Request) Detail {
	switch what {
	case problem.Residuals, problem.LossTerms, problem.Predictions, problem.Value:
		return Values
	case problem.Pass, problem.Information, problem.LimitEquations, problem.Gradient, problem.LimitGradient, problem.SigmaEquations:
		return Derivatives
	case problem.Equations, problem.Block, problem.Rounding:
		return Errors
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
	t.Forget()
}

// Forget makes the tracks stale.
func (t *Tracks) Forget() { t.detail = 0 }

// Stale reports whether the tracks must be filled, to have that detail and accuracy at x. If so, it trusts that they will be.
func (t *Tracks) Stale(x []float64, detail Detail, accuracy float64) bool {
	if detail == 0 || detail <= t.detail && accuracy == t.accuracy && slices.Equal(t.at, x) {
		return false
	}
	t.at, t.detail, t.accuracy = append(t.at[:0], x...), detail, accuracy
	return true
}

// ConvolutionInput is the input of some calls of expconv, with their work space.
type ConvolutionInput = convolve.Input

// ConvolutionTracks is the number of tracks that each call has.
const ConvolutionTracks = convolve.Tracks

type (
	// System is a model's differential equations.
	System = ode.System
	// Group fills the tracks of their states, for several fits at once.
	Group = ode.Group
	// Addition is what one row adds to one state.
	Addition = ode.Addition
	// SystemStart is what an integration needs to know of one point in the space of the parameters.
	SystemStart = ode.Start
	// Schedule has the rows in the order of their times, with the columns that the rates read.
	Schedule = ode.Schedule
)
