package solver

import "github.com/optgen/optgen/runtime/library"

// resumeWithStretches is resume for a search that fits the earliest rows of differential equations, with a trial in each lane of a further state.
//
//go:noinline
func (f *fit) resumeWithStretches(job *library.Job, p library.Problem, i int, start []float64) {
	var (
		s     state
		room  cache
		fits  [slotLanes]fit
		own   [slotLanes]Data
		until lanes
	)
	memories := spareMemories.Get().(*[slotLanes]memory)
	defer spareMemories.Put(memories)
	for l := range fits {
		own[l] = *f.d
		fits[l] = fit{d: &own[l], rows: f.rows, state: &s, lane: l, cache: &room, memory: &memories[l], packed: true}
	}
	p.Subsets = library.Subsets{
		State: s[:], Damp: s.damp,
		Cut: func(lane int, share float64) {
			if !fits[lane].prepared {
				fits[lane].prepare()
			}
			memories[lane].tracks.Forget()
			until[lane] = memories[lane].schedule.Cut(share)
		},
		Pass: func(set uint32) {
			integrateLanes(fits[:], set)
			for l := range fits {
				if set>>l&1 != 0 {
					fits[l].passUntil(until[l])
				}
			}
		},
	}
	job.Squares(&p, i, start)
}

// passUntil is pass for the rows up to that time. It takes each run of them as a block.
func (f *fit) passUntil(end float64) {
	if looksUp {
		f.lookUp(f.point(xAt))
	}
	var total, part sums
	times := f.d.columns()[timeColumn]
	for lo, n := 0, 0; lo < f.rows; lo, n = lo+max(n, 1), 0 {
		for n < blockRows && lo+n < f.rows && times[lo+n] <= end {
			n++
		}
		if n > 0 {
			f.sumBlock(&part, lo, n)
			for j, v := range &part {
				total[j] += v
			}
		}
	}
	for j, v := range &total {
		f.state[sumsAt+j][f.lane] = v
	}
}
