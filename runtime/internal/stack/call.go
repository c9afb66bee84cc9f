package stack

import (
	"context"
	"sync"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/samples"
)

// Call is one call of FitStack.
type Call struct {
	Model   *problem.Model
	Options rt.Options
	// Kernels is nil if the model has none. VectorLanes is the number of float64s in their vectors, or 0 if they cannot run.
	Kernels     *Kernels
	VectorLanes int
	// LoadsEach says that the curves may differ in their bounds or in the loss's scale.
	LoadsEach bool

	Curves  samples.Curves
	Rows    int
	Starts  []float64 // those of one curve after another, or nil
	Results lanes.Results
}

const (
	// mostRows bounds the curves in lanes. A group of longer ones outgrows the processor's
	// caches, and with their rows in the lanes they lose little to horizontal sums.
	mostRows = 2048
	// These limit a curve's passes in its group, in float32 and in float64. One more may follow for its errors.
	singlePasses, doublePasses = 8, 12
)

// suitsLanes reports whether the kernels are used. That must not depend on the number of curves, or else their results would.
func (c *Call) suitsLanes() bool {
	return c.Kernels != nil && c.VectorLanes > 0 && 0 < c.Rows && c.Rows <= mostRows &&
		lanes.Unattended(&c.Options) && lanes.Limit(&c.Options) > singlePasses+doublePasses
}

// unit returns the number of curves in which the call is divided, so that no run but the last ends in a part of a group.
func (c *Call) unit() int {
	if c.Kernels != nil {
		return samples.Group
	}
	return 1
}

// Job fits the curves from lo up to hi.
type Job interface {
	Fit(w *Worker, lo, hi int)
}

// Run gives the job each run of curves, on the workers that the options allow. It is passed on by value, so it stays off the heap.
func Run[J Job](ctx context.Context, c Call, job J) (err error) {
	if c.Options.Trace, c.Options.OtherMinimum = nil, nil; !c.suitsLanes() {
		c.Kernels = nil
	}
	w := newWorker(&c)
	defer w.release()
	options := c.Options
	if options.Progress != nil {
		options.Progress = w.reportUnits
	}
	count, unit, next := c.Results.Len(), c.unit(), 0
	if batch := rt.NewBatch((count+unit-1)/unit, c.Rows*unit, &options); batch.Workers == 1 {
		next, err = batch.Serial(ctx, func(lo, hi int) { job.Fit(w, lo*unit, min(hi*unit, count)) })
	} else {
		next, err = runInParallel(ctx, batch, &w.Call, job)
	}
	c.Results.Clear(min(next*unit, count), count)
	return err
}

func runInParallel[J Job](ctx context.Context, batch rt.Batch, c *Call, job J) (int, error) {
	workers := make(chan *Worker, batch.Workers)
	defer func() {
		for len(workers) > 0 {
			(<-workers).release()
		}
	}()
	return batch.Parallel(ctx, func() func(lo, hi int) {
		w := newWorker(c)
		workers <- w
		return func(lo, hi int) { job.Fit(w, lo*c.unit(), min(hi*c.unit(), c.Results.Len())) }
	})
}

var spareWorkers = sync.Pool{New: func() any {
	w := new(Worker)
	w.reportUnits = func(done, _ int) { w.Options.Progress(min(done*w.unit(), w.Results.Len()), w.Results.Len()) }
	return w
}}

func newWorker(c *Call) *Worker {
	w := spareWorkers.Get().(*Worker)
	w.Call, w.isShared, w.size, w.resumed = *c, false, 0, 0
	w.layOut()
	return w
}

// release gives the memory back, without anything of the caller's in it.
func (w *Worker) release() {
	w.Call, w.group = Call{}, nil
	spareWorkers.Put(w)
}
