package solve

import (
	"github.com/optgen/optgen/runtime/internal/datacheck"
	"github.com/optgen/optgen/runtime/internal/format2/iteration"
	"github.com/optgen/optgen/runtime/internal/longpass"
)

// What serves the generated iteration. Each field and method is documented where it is declared.
type (
	// State has views of the numbers that a model's kernels work on.
	State = iteration.State
	// SharedPass makes long passes on several goroutines.
	SharedPass = longpass.Shared
	// Data is a view of one fit's data.
	Data = datacheck.Data
)

// Progress steers the generated iteration through its phases, and judges its ending. The methods that
// every fit calls are repeated here, because Go inlines them only from a package that the caller imports.
type Progress struct{ iteration.Progress }

// Begin readies p for the next fit.
func (p *Progress) Begin() { p.Progress.Begin() }

// GoesOn counts a pass, and reports whether it needs no review.
func (p *Progress) GoesOn(verdict float64) bool { return p.Progress.GoesOn(verdict) }

// EndsSmoothly reports whether the fit has converged without trouble, and so needs no review either.
func (p *Progress) EndsSmoothly(verdict float64, damped bool) bool {
	return p.Progress.EndsSmoothly(verdict, damped)
}

// LongPass calls block for each block of the rows, and leaves in sums the total of what the calls leave there. work is twice as long as sums.
func LongPass(rows, blockRows int, sums, work []float64, block func(lo, n int)) {
	longpass.Sum(rows, blockRows, sums, work, block)
}

// WorthSharing reports whether those workers would make a pass faster than one does.
func WorthSharing(rows, blockRows, workers int) bool {
	return longpass.WorthSharing(rows, blockRows, workers)
}

// SharePass plans for passes that each give that many sums, which are LongPass's to the bit. It allocates.
func SharePass(rows, blockRows, sums, workers int) *SharedPass {
	return longpass.NewShared(rows, blockRows, sums, workers)
}

// Check returns the error for data that cannot be fitted, or nil. Unless it is to
// explain, the error is runtime.ErrBadData itself, and nothing is allocated.
func Check(m *Model, d *Data, explain bool) error { return datacheck.Check(m, d, explain) }

// UsableBounds reports whether a fit that holds those parameters can use the bounds.
func UsableBounds(m *Model, held []bool, lower, upper []float64) bool {
	return datacheck.FaultyBounds(m, held, lower, upper) < 0
}
