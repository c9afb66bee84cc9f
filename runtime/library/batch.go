package library

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/longpass"
	"github.com/optgen/optgen/runtime/internal/samples"
	"github.com/optgen/optgen/runtime/internal/stack"
)

// Work makes the fits from lo up to hi of a batch, or of a stack if curves is not nil.
// args has the arguments of the call. They are passed by value, so they stay off the heap.
type Work[Args any] func(args Args, ctx context.Context, options rt.Options, curves *Stack, lo, hi int)

// RunBatch divides the fits, which have about that many rows, among the workers that the options allow. With one worker nothing
// is allocated. Once ctx is cancelled it returns ctx's error, and clears the results of the fits that were not begun.
func RunBatch[Args any](ctx context.Context, options rt.Options, rows int, dst Results, args Args, work Work[Args]) (err error) {
	options.Trace, options.OtherMinimum = nil, nil
	batch, next := rt.NewBatch(dst.view.Len(), rows, &options), 0
	if batch.Workers == 1 {
		next, err = batch.Serial(ctx, func(lo, hi int) { work(args, ctx, options, nil, lo, hi) })
	} else {
		next, err = runInParallel(ctx, batch, options, args, work)
	}
	dst.view.Clear(next, dst.view.Len())
	return err
}

// runInParallel is a function of its own, so that only its copies of the arguments move to the heap.
func runInParallel[Args any](ctx context.Context, batch rt.Batch, options rt.Options, args Args, work Work[Args]) (int, error) {
	return batch.Parallel(ctx, func() func(lo, hi int) {
		return func(lo, hi int) { work(args, ctx, options, nil, lo, hi) }
	})
}

// Each of these is documented where it is declared.
type (
	// Sample is a type in which a stack may hold its observations.
	Sample = samples.Sample
	// Kernels are a model's assembly for a stack, with a curve in each lane.
	Kernels = stack.Kernels
	// Stage has those of one precision.
	Stage = stack.Stage
	// RowKernel is one that takes a block of rows.
	RowKernel = stack.RowKernel
	// Span is a run of slots.
	Span = stack.Span
	// Axis is a predictor whose distinct values have tables.
	Axis = stack.Axis
	// Delay describes one of their convolutions, whose input is delayed.
	Delay = stack.Delay
)

// StackRows is the most rows that a stack gives a kernel at once.
const StackRows = stack.BlockRows

// StackCall describes one call of FitStack.
type StackCall struct {
	Model   *Model
	Options rt.Options
	Results Results
	// Observed is the index of the Data's column that the curves replace.
	Observed int
	// Kernels is nil if the model has none. VectorLanes is the number of float64s in their vectors, or 0 if they cannot run.
	Kernels     *Kernels
	VectorLanes int
}

// Stack is one worker's memory for a stack.
type Stack stack.Worker

// RunStack is RunBatch for a stack. It first checks the lengths of FitStack's arguments. Params has only float64s.
func RunStack[T Sample, Params, Args any](ctx context.Context, c StackCall, columns [][]float64, observed []T, starts []Params, args Args, work Work[Args]) error {
	count := c.Results.view.Len()
	call := stack.Call{
		Model: &c.Model.m, Options: c.Options, Kernels: c.Kernels, VectorLanes: c.VectorLanes, LoadsEach: c.Model.traits&(ComputedBounds|SummarisedScale) != 0,
		Curves: samples.CurvesOf(observed), Results: c.Results.view,
	}
	started := count
	if starts != nil {
		call.Starts, started = samples.View[float64](starts), len(starts)
	}
	var err error
	if call.Rows, err = samples.RowsOf(call.Model.ColumnNames, columns, c.Observed, count, len(observed), started); err != nil || count == 0 {
		return err
	}
	return stack.Run(ctx, call, stackWork[Args]{ctx, args, work})
}

// stackWork is a Work with its arguments.
type stackWork[Args any] struct {
	ctx  context.Context
	args Args
	work Work[Args]
}

func (s stackWork[Args]) Fit(w *stack.Worker, lo, hi int) {
	s.work(s.args, s.ctx, w.Options, (*Stack)(w), lo, hi)
}

// Curve returns a fit's curve as float64s. They last until it is asked again for that lane.
func (s *Stack) Curve(lane, fit int) []float64 { return (*stack.Worker)(s).Curve(lane, fit) }

// KeptStart fills x with the start of the curve that is being loaded, if the stack already has it, and reports whether it does.
func (s *Stack) KeptStart(x []float64) bool { return (*stack.Worker)(s).KeptStart(x) }

// RunInLanes is Run with a curve in each lane of the stack's own kernels. It reports false, and does nothing, if those
// do not suit the data or the options. share writes to values what the curves have in common in a row.
func (j *Job) RunInLanes(s *Stack, share func(row int, values []float64)) bool {
	w := (*stack.Worker)(s)
	if !w.InLanes(share) {
		return false
	}
	source := stack.Source{Load: func(curve int) bool { return j.Load(0, curve) }, Lane: lanes.LaneOf(j.State, j.Model.m.Params, 0), LookUp: j.LookUp, Lookups: j.Lookups}
	w.Fit(&source, j.Lo, j.Hi, j.Cancelled, func(curve int) { j.Resume(0, curve) })
	j.makePrincipal()
	return true
}

// LongPass calls block for each block of the rows, and leaves in sums the total of what the calls leave there. work is twice as long as sums.
func LongPass(rows, blockRows int, sums, work []float64, block func(lo, n int)) {
	longpass.Sum(rows, blockRows, sums, work, block)
}

// WorthSharing reports whether those workers would make a pass faster than one does.
func WorthSharing(rows, blockRows, workers int) bool {
	return longpass.WorthSharing(rows, blockRows, workers)
}

// SharedPass makes long passes on several goroutines. Its methods are documented where it is declared.
type SharedPass = longpass.Shared

// SharePass plans for passes that each give that many sums, which are LongPass's to the bit. It allocates.
func SharePass(rows, blockRows, sums, workers int) *SharedPass {
	return longpass.NewShared(rows, blockRows, sums, workers)
}
