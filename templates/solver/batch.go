package solver

import (
	"context"

	"github.com/optgen/optgen/runtime/solve"
)

// FitBatch fits each of data from its start, and writes to dst exactly what Fit
// would return. With starts nil, each fit begins at its Start. A fit that fails
// has its own Status and affects no other: the error is only
// ErrBatchLengths, or ctx's if that is cancelled, when the fits not finished have the Status NotRun.
func (s *Solver) FitBatch(ctx context.Context, dst []Result, data []Data, starts []Params) error {
	if len(dst) != len(data) || starts != nil && len(starts) != len(data) {
		return ErrBatchLengths
	}
	if len(data) == 0 {
		return nil
	}
	return solve.RunBatch(ctx, s.Options, data[0].rows(), dst, batch{s.Fixed, dst, data, starts}, batch.run)
}

// batch has the arguments of FitBatch.
type batch struct {
	held   Mask
	dst    []Result
	data   []Data
	starts []Params
}

// run makes the fits from next up to hi. It clears the results of those that ctx cuts short.
func (b batch) run(ctx context.Context, options Options, next, hi int) {
	f := fit{options: &options, held: b.held.array(), cancelled: func() bool { return ctx.Err() != nil }}
	if unrolled && vectorised && !hasTracks {
		b.inLanes(f, next, hi)
	} else if needsMemory {
		s := spareSolvers.Get().(*Solver)
		defer spareSolvers.Put(s)
		b.inTurn(f, s, next, hi)
	} else {
		b.inTurn(f, new(Solver), next, hi)
	}
}

// inTurn makes one fit like f after another, in the work space of s.
func (b *batch) inTurn(f fit, s *Solver, next, hi int) {
	if needsMemory {
		f.memory = &s.memory
	}
	f.cache, f.state = &s.cache, &s.state
	if iterates {
		f.readOptions()
	}
	for ; next < hi && !f.cancelled(); next++ {
		d := &b.data[next]
		if hasTracks {
			s.memory.data, d = *d, &s.memory.data
		}
		if !f.take(&b.dst[next], d, b.starts, next) {
			continue
		}
		if iterates && !f.iterate() {
			break
		}
		f.conclude(&b.dst[next])
	}
	if hasTracks {
		s.memory.data = Data{}
	}
	clear(b.dst[next:hi])
}

// take makes f the fit of d, which has that index in the batch, and begins it.
func (f *fit) take(res *Result, d *Data, starts []Params, index int) (begun bool) {
	cached := hasPrepare && !hasTracks && f.d != nil && d.preparesLike(f.d)
	f.d, f.rows = d, d.rows()
	if starts != nil {
		begun = f.begin(res, &starts[index], cached)
	} else {
		start := Start(*d)
		begun = f.begin(res, &start, cached)
	}
	if hasPrepare && !begun {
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

// inLanes iterates several fits like the given one at once. Their passes are independent, so
// the processor overlaps them, and one vector step serves all. A lane whose fit is over takes the next.
func (b *batch) inLanes(like fit, next, hi int) {
	var (
		states  [mostLanes]state
		caches  [mostLanes]cache
		fits    [mostLanes]fit
		results [mostLanes]*Result // nil for an idle lane
	)
	lanes := max(vectorLanes(), 1)
	for l := range lanes {
		fits[l] = like
		fits[l].cache, fits[l].state = &caches[l], &states[l]
		fits[l].readOptions()
	}
	for !like.cancelled() {
		for l := range lanes {
			f, s := &fits[l], &states[l]
			if results[l] != nil && !f.progress.GoesOn(s.verdict) && (f.progress.EndsSmoothly(s.verdict, damps && s.phase != undamped) || !f.review()) {
				f.conclude(results[l])
				results[l] = nil
			}
			for ; results[l] == nil && next < hi; next++ {
				if f.take(&b.dst[next], &b.data[next], b.starts, next) {
					results[l] = &b.dst[next]
				}
			}
		}
		busy := false
		for l := range lanes {
			if f := &fits[l]; results[l] != nil && f.rows <= blockRows {
				pass(f.state, f.d, f.cache, 0, f.rows)
			} else if results[l] != nil {
				f.pass()
			}
			busy = busy || results[l] != nil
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
	for _, res := range results {
		if res != nil {
			*res = Result{}
		}
	}
	clear(b.dst[next:hi])
}
