package solve

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
)

// RunBatch calls work for each run of a batch's fits, from lo up to hi, on the workers that the options allow. The fits
// have about that many rows. Once ctx is cancelled it returns ctx's error, and clears the results of the runs that were
// not begun. job is passed on by value, so it stays off the heap, and with one worker nothing is allocated.
func RunBatch[Result, Job any](ctx context.Context, options rt.Options, rows int, dst []Result, job Job,
	work func(job Job, ctx context.Context, options rt.Options, lo, hi int),
) (err error) {
	options.Trace, options.OtherMinimum = nil, nil
	batch, next := rt.NewBatch(len(dst), rows, &options), 0
	if batch.Workers == 1 {
		next, err = batch.Serial(ctx, func(lo, hi int) { work(job, ctx, options, lo, hi) })
	} else {
		next, err = runInParallel(ctx, batch, options, job, work)
	}
	clear(dst[next:])
	return err
}

// runInParallel is a function of its own, so that only its copies of the arguments move to the heap.
func runInParallel[Job any](ctx context.Context, batch rt.Batch, options rt.Options, job Job, work func(Job, context.Context, rt.Options, int, int)) (int, error) {
	return batch.Parallel(ctx, func() func(lo, hi int) {
		return func(lo, hi int) { work(job, ctx, options, lo, hi) }
	})
}
