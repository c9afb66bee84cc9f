// Package lanes fits a stack of curves that share all their columns but one, with a curve in each lane of a vector.
//
// A group of curves is transposed, takes its early steps in float32, and is finished and judged in
// float64. A curve that needs more than undamped steps is handed back, to be fitted as any other.
// No lane reads another, so a result does not depend on the curves beside it.
package lanes

const (
	// Lanes is the number of curves in a group.
	Lanes = 16
	// BlockRows is the most rows in one call of a kernel.
	BlockRows = 64
)

// Kernel is generated assembly. It serves one vector of curves, on n rows from lo if it takes rows.
//
// s is the first curve's number in the first slot of the state, which has Lanes numbers in each slot.
// d is the first of the shared columns, which have 8 bytes a row in either precision.
// c is the first curve's number in the block of the curves' own columns. Each has BlockRows rows of 64 bytes.
type Kernel func(s *float64, d *[]float64, c *float64, lo, n int)

// Kernels are a model's. Those whose names end in 32 work on float32s.
type Kernels struct {
	// Begin readies the state. Prepare, which may be nil, fills the curves' own columns from the first.
	// Pass makes the sums, and Step judges them and moves on.
	Begin, Prepare, Pass, Step Kernel
	// These take the early steps. All may be nil.
	Prepare32, Pass32, Step32 Kernel
	// These, which may be nil, replace the passes if the shared column Layout.Grid is evenly
	// spaced. They find the spacing in one more shared column. A model with Delays has no other passes.
	PassGrid, PassGrid32 Kernel
	// Arguments and Arguments32 precede each pass of a model that has Delays.
	Arguments, Arguments32 Kernel
	// Signals has the shared columns that are the inputs of convolutions. Their time is the column Layout.Grid.
	Signals []int
	Delays  []Delay
	Layout  Layout
}

// Layout describes the memory that the Kernels use.
type Layout struct {
	// Size is the number of slots in the state of one fit. The first Carried pass between the precisions.
	Size, Carried int
	// Start is the first slot of the start, and Verdict the one in which Step leaves its own.
	Start, Verdict int
	// A fit that has converged has its parameters from Point on. Under a loss twice its cost is at Cost, and its
	// sum of squares at RSS. Otherwise RSS is zero, and both are the number at Cost less that at Predicted.
	Point, Cost, Predicted, RSS int
	// Early is the number of further slots, for Step32 and the passes' recurrences. They are zero as a fit begins.
	// The first three pass to float64: its verdict, its count of passes, and one for Begin.
	Early int
	// Shared is the number of columns that the curves share, and Own the number that each has.
	Shared, Own int
	Grid        int
}

// The places in Layout.Early.
const (
	earlyVerdict = 0
	earlyPasses  = 1
	earlyCarried = 3
)

// The verdicts.
const (
	running  = 0
	finished = 1
	// unsuitable is Step32's, for a fit that float32 cannot hold.
	unsuitable = 2
)
