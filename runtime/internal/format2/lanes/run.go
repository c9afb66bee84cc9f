package lanes

import (
	"context"
	"slices"
	"sync"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/samples"
)

// Request describes one call of FitStack.
type Request struct {
	// Kernels is nil if the model has none. VectorLanes is the number of float64s in their vectors, or 0 if they cannot run.
	Kernels     *Kernels
	VectorLanes int
	// Observed is the index of the column on the model's left side.
	Observed int
	Options  rt.Options
}

// call is what the workers of one call share.
type call struct {
	Request
	count, rows int // of the curves
	curves      samples.Curves
	params      int
	starts      []float64 // those of one curve after another, or nil
	results     []byte    // likewise
	resultBytes int
}

const (
	// mostRows bounds the curves in lanes. A group of longer ones outgrows the processor's
	// caches, and with their rows in the lanes they lose little to horizontal sums.
	mostRows = 2048
	// These limit a curve's passes in the lanes, in float32 and in float64.
	mostEarlyPasses, mostPasses = 8, 12
	// leastLimit is the least limit on passes or steps under which the lanes are used.
	// A curve that they hand back then has at least half of its passes left.
	leastLimit = 2 * (mostEarlyPasses + mostPasses)
)

// suits reports whether the lanes are used. That must not depend on the number of curves, or else their results would.
func (r *call) suits() bool {
	o := &r.Options
	ample := func(limit int) bool { return limit <= 0 || limit >= leastLimit }
	return r.Kernels != nil && r.VectorLanes > 0 && 0 < r.rows && r.rows <= mostRows &&
		(o.Effort == rt.Normal || o.Effort == rt.Quick) && ample(o.MaxEvaluations) && ample(o.MaxIterations)
}

// Run is solve.RunStack.
func Run[T samples.Sample, Params, Result, Job any](ctx context.Context, r Request, names []string, columns [][]float64,
	dst []Result, observed []T, starts []Params, job Job, work func(Job, context.Context, *Stack),
) error {
	var params Params
	var result Result
	c := call{Request: r, count: len(dst), curves: samples.CurvesOf(observed), params: int(unsafe.Sizeof(params) / 8), results: samples.View[byte](dst)}
	c.resultBytes = int(unsafe.Sizeof(result))
	started := len(dst)
	if starts != nil {
		c.starts, started = samples.View[float64](starts), len(starts)
	}
	var err error
	if c.rows, err = samples.RowsOf(names, columns, r.Observed, len(dst), len(observed), started); err != nil || len(dst) == 0 {
		return err
	}
	if c.Options.Trace, c.Options.OtherMinimum = nil, nil; !c.suits() {
		c.Kernels = nil
	}
	w := newStack(&c)
	defer w.release()
	options := c.Options
	if options.Progress != nil {
		options.Progress = w.reportUnits
	}
	// The batch counts in units, so that no run but the last ends in a part of a group.
	unit, next := w.unit(), 0
	if batch := rt.NewBatch((c.count+unit-1)/unit, c.rows*unit, &options); batch.Workers == 1 {
		next, err = batch.Serial(ctx, func(lo, hi int) { work(job, ctx, w.beginRun(lo, hi)) })
	} else {
		next, err = runInParallel(ctx, batch, w, job, work)
	}
	clear(dst[min(next*unit, c.count):])
	return err
}

func runInParallel[Job any](ctx context.Context, batch rt.Batch, first *Stack, job Job, work func(Job, context.Context, *Stack)) (int, error) {
	stacks := make(chan *Stack, batch.Workers)
	defer func() {
		for len(stacks) > 0 {
			(<-stacks).release()
		}
	}()
	return batch.Parallel(ctx, func() func(lo, hi int) {
		w := newStack(&first.call)
		stacks <- w
		return func(lo, hi int) { work(job, ctx, w.beginRun(lo, hi)) }
	})
}

// beginRun readies w for the units from lo up to hi.
func (w *Stack) beginRun(lo, hi int) *Stack {
	w.First, w.end, w.Size = lo*w.unit(), min(hi*w.unit(), w.call.count), 0
	w.Options, w.rest, w.served = w.call.Options, slices.Grow(w.rest[:0], w.end-w.First), 0
	for i := w.First; i < w.end && !w.InLanes(); i++ {
		w.rest = append(w.rest, Curve{Index: i})
	}
	return w
}

func (w *Stack) unit() int {
	if w.InLanes() {
		return Lanes
	}
	return 1
}

var spareStacks = sync.Pool{New: func() any {
	w := new(Stack)
	w.reportUnits = func(done, _ int) { w.call.Options.Progress(min(done*w.unit(), w.call.count), w.call.count) }
	return w
}}

func newStack(c *call) *Stack {
	w := spareStacks.Get().(*Stack)
	w.call, w.Rows, w.isShared = *c, c.rows, false
	w.layOut()
	return w
}

// release gives the memory back, without anything of the caller's in it.
func (w *Stack) release() {
	w.call, w.Options, w.group = call{}, rt.Options{}, nil
	spareStacks.Put(w)
}
