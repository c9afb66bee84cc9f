package runtime

import (
	"context"
	"errors"
	goruntime "runtime"
	"sync"
	"sync/atomic"
)

// ErrBatchLengths is FitBatch's error for slices of unequal length. No fit is then run.
var ErrBatchLengths = errors.New("dst and data must have the same length, and so must starts unless it is nil")

// Parallel runs work on that many goroutines, the caller's among them, and waits
// for all. A panic in one, as from a user's function, is raised in the caller's.
func Parallel(workers int, work func()) {
	var (
		group    sync.WaitGroup
		panicked atomic.Pointer[any]
	)
	for range workers - 1 {
		group.Add(1)
		go func() {
			defer group.Done()
			defer func() {
				if r := recover(); r != nil {
					panicked.Store(&r)
				}
			}()
			work()
		}()
	}
	defer func() {
		group.Wait()
		if r := panicked.Load(); r != nil {
			panic(*r)
		}
	}()
	work()
}

// Batch divides a batch's fits into runs, which workers take in turn.
type Batch struct {
	// Workers is the number of goroutines that the batch can use.
	Workers   int
	fits, run int
	progress  func(done, total int)
}

// NewBatch plans for that many fits, each of about that many rows.
func NewBatch(fits, rows int, options *Options) Batch {
	workers := options.Workers
	if workers <= 0 {
		workers = goruntime.GOMAXPROCS(0)
	}
	// A run is long enough to keep the lanes full, and short enough for the
	// workers to end together and for cancellation to be prompt.
	const longestRun, rowsInRun, runsEach = 256, 1 << 16, 8
	run := max(1, min(longestRun, rowsInRun/max(rows, 1)))
	if options.Effort == Thorough {
		run = 1
	}
	if workers > 1 {
		run = max(1, min(run, fits/workers/runsEach))
	}
	return Batch{max(1, min(workers, fits)), fits, run, options.Progress}
}

// Serial calls work for each run, from lo up to hi, on the caller's goroutine and
// without allocating. Once ctx is cancelled it stops, and returns ctx's error
// and the first fit that was not handed out. A run in which that
// happens may have been cut short, so it is not reported as progress.
func (b Batch) Serial(ctx context.Context, work func(lo, hi int)) (next int, err error) {
	for ; next < b.fits; next += b.run {
		if err := ctx.Err(); err != nil {
			return next, err
		}
		hi := min(next+b.run, b.fits)
		work(next, hi)
		if err := ctx.Err(); err != nil {
			return hi, err
		}
		if b.progress != nil {
			b.progress(hi, b.fits)
		}
	}
	return b.fits, nil
}

// Parallel is like Serial on all the workers. Each calls newWorker once, for its work function.
func (b Batch) Parallel(ctx context.Context, newWorker func() func(lo, hi int)) (next int, err error) {
	var (
		taken       atomic.Int64
		reporting   sync.Mutex
		done        int
		interrupted atomic.Bool
	)
	report := func(more int) {
		reporting.Lock()
		defer reporting.Unlock()
		done += more
		b.progress(done, b.fits)
	}
	Parallel(b.Workers, func() {
		work := newWorker()
		for ctx.Err() == nil {
			end := taken.Add(int64(b.run))
			if end-int64(b.run) >= int64(b.fits) {
				return
			}
			lo, hi := int(end)-b.run, min(int(end), b.fits)
			if work(lo, hi); ctx.Err() != nil {
				interrupted.Store(true)
			} else if b.progress != nil {
				report(hi - lo)
			}
		}
	})
	if next := taken.Load(); next < int64(b.fits) || interrupted.Load() {
		return int(min(next, int64(b.fits))), ctx.Err()
	}
	return b.fits, nil
}
