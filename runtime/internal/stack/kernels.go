// Package stack fits curves that share all their columns but one, with a curve in each lane of a vector.
//
// A group of curves is transposed, takes its early steps in float32, and goes on in float64 while its steps are undamped.
// That finishes most. Any other curve moves, with its state, to a lane of the pool, which package lanes steers and refills.
// What happens to a curve depends on that curve alone, so its result does not depend on the others or on the workers.
package stack

import (
	"github.com/optgen/optgen/runtime/internal/lookup"
	"github.com/optgen/optgen/runtime/library/slot"
)

// BlockRows is the most rows in one call of a kernel.
const BlockRows = lookup.BlockRows

// RowKernel is generated assembly. It serves one vector of curves, on n rows from lo.
//
// s is the first curve's number in the first slot of the state.
// d is the first of the shared columns, which have 8 bytes a row in either precision.
// c is the first curve's number in the block of the curves' own columns. Each has BlockRows rows of 64 bytes.
type RowKernel func(s *float64, d *[]float64, c *float64, lo, n int)

// StateKernel is generated assembly too. It serves the vector that begins that many float64s into each slot.
type StateKernel func(state []slot.Slot, lane int)

// Stage has the kernels of one precision.
type Stage struct {
	// Prepare, which may be nil, fills the curves' own columns from the first. Pass makes the
	// sums, and Step judges them and moves on. Accelerate, which may be nil, corrects that step.
	Prepare, Pass    RowKernel
	Step, Accelerate StateKernel
	// PassGrid, which may be nil, replaces Pass if the rows form a grid. Without Axes, the shared column Grid must be evenly
	// spaced, and it finds the spacing in one more shared column. A model with Delays has no other pass.
	PassGrid RowKernel
	// With Axes, Tabulate precedes it. Its rows are the axes' distinct values, and it fills the spare slots.
	Tabulate RowKernel
	// Arguments precedes each pass of a model that has Delays.
	Arguments StateKernel
}

// Kernels are a model's assembly for a stack, with the sizes of its memory.
type Kernels struct {
	// Start, unless it is nil, computes the starts that differ from curve to curve, from what the
	// Summaries have left in the spare slots. SharesStart says that none differs. Otherwise they need Go.
	Start       StateKernel
	Summaries   []RowKernel
	SharesStart bool
	// Begin readies each lane's first pass: from Best if its Cost is finite, and otherwise from Start. Damp may be nil.
	Begin, Damp, Errors StateKernel
	// Double works in float64, and Single takes the early steps in float32. The latter is empty for a linear model.
	Double, Single Stage
	// Slots counts those of the state. The first Given hold all that a fit is given.
	// Spare more follow them, which hold nothing from one pass to the next.
	Slots, Given, Spare int
	// Learnt has the slots in which Accelerate keeps what the early steps have shown.
	Learnt Span
	// Shared is the number of columns that the curves share, and Own the number that each has.
	Shared, Own int
	// Lookups counts the last of the latter, which hold the values of the model's tables.
	Lookups int
	Grid    int
	Axes    []Axis
	// Signals has the shared columns that are the inputs of convolutions. Their time is the column Grid.
	Signals []int
	Delays  []Delay
}

// Span is a run of slots.
type Span struct{ First, Len int }
