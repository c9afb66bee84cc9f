package solver

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
)

// FitBatch fits each of data from its start, and writes to dst exactly what Fit
// would return. With starts nil, each fit begins at its Start. A fit that fails
// has its own Status and affects no other: the error is only
// ErrBatchLengths, or ctx's if that is cancelled, when the fits not made have the Status NotRun.
func (s *Solver) FitBatch(ctx context.Context, dst []Result, data []Data, starts []Params) (err error) {
	if len(dst) != len(data) || starts != nil && len(starts) != len(data) {
		return ErrBatchLengths
	}
	if len(data) == 0 {
		return nil
	}
	options := s.Options
	options.Trace = nil
	batch, next := rt.NewBatch(len(data), data[0].rows(), &options), 0
	if batch.Workers == 1 {
		next, err = batch.Serial(ctx, func(lo, hi int) { s.fitRun(options, dst[:hi], data, starts, lo) })
	} else {
		next, err = fitInParallel(ctx, batch, options, s.Fixed, dst, data, starts)
	}
	clear(dst[next:])
	return err
}

func fitInParallel(ctx context.Context, batch rt.Batch, options Options, held Mask, dst []Result, data []Data, starts []Params) (int, error) {
	return batch.Parallel(ctx, func() func(lo, hi int) {
		s := &Solver{Fixed: held}
		return func(lo, hi int) { s.fitRun(options, dst[:hi], data, starts, lo) }
	})
}

// fitRun makes the fits from next to the end of dst.
func (s *Solver) fitRun(options Options, dst []Result, data []Data, starts []Params, next int) {
	if unrolled && vectorised && vectorLanes() > 0 {
		fitInLanes(&options, s.Fixed.array(), dst, data, starts, next)
		return
	}
	f := fit{options: &options, held: s.Fixed.array(), cache: &s.cache, state: &s.state}
	if needsMemory {
		f.memory = &s.memory
	}
	if iterates {
		f.readOptions()
	}
	for ; next < len(dst); next++ {
		if f.take(&dst[next], &data[next], starts, next) {
			if iterates {
				f.iterate()
			}
			f.conclude(&dst[next])
		}
	}
}

// take makes f the fit of d, which has that index in the batch, and begins it.
func (f *fit) take(res *Result, d *Data, starts []Params, index int) (begun bool) {
	cached := hasPrepare && f.d != nil && d.preparesLike(f.d)
	f.d, f.rows = d, d.rows()
	if starts != nil {
		begun = f.begin(res, &starts[index], cached)
	} else {
		start := Start(*d)
		begun = f.begin(res, &start, cached)
	}
	if !begun {
		f.d = nil
	}
	return begun
}

// preparesLike reports whether d has the very columns, and the inputs, that prepare read from other.
func (d *Data) preparesLike(other *Data) bool {
	if d.rows() != other.rows() {
		return false
	}
	mine, theirs := d.columns(), other.columns()
	for c, read := range prepared {
		if read && &mine[c][0] != &theirs[c][0] {
			return false
		}
	}
	return d.inputs() == other.inputs()
}

// fitInLanes iterates several fits at once. Their passes are independent, so the
// processor overlaps them, and one vector step serves all. A lane whose fit is
// over takes the next.
func fitInLanes(options *Options, held mask, dst []Result, data []Data, starts []Params, next int) {
	var (
		states  [mostLanes]state
		caches  [mostLanes]cache
		fits    [mostLanes]fit
		results [mostLanes]*Result // nil for an idle lane
	)
	lanes := vectorLanes()
	for l := range lanes {
		fits[l] = fit{options: options, held: held, cache: &caches[l], state: &states[l]}
		fits[l].readOptions()
	}
	for {
		busy := false
		for l := range lanes {
			f := &fits[l]
			if results[l] != nil && !f.goesOn() && (f.endsSmoothly() || !f.review()) {
				f.conclude(results[l])
				results[l] = nil
			}
			for ; results[l] == nil && next < len(dst); next++ {
				if f.take(&dst[next], &data[next], starts, next) {
					results[l] = &dst[next]
				}
			}
		}
		for l := range lanes {
			if results[l] == nil {
				continue
			}
			if f := &fits[l]; f.rows <= blockRows {
				pass(f.state, f.d, f.cache, 0, f.rows)
			} else {
				f.pass()
			}
			busy = true
		}
		if !busy {
			return
		}
		stepLanes(&states)
		if damps {
			phases := 0.0
			for l := range states {
				phases += states[l].phase
			}
			if phases != undamped {
				dampLanes(&states)
			}
		}
	}
}
