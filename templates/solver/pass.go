package solver

import (
	"math"

	"github.com/optgen/optgen/runtime/solve"
)

// cache holds what depends on the data alone, for one block of rows.
type cache [numCached][blockRows]float64

// sums are the results of a pass.
type sums = [numSums]float64

// sharedPass makes a long pass on several goroutines. It takes a copy of the
// state, and is a function, so that no pointer into a fit escapes to them.
type sharedPass func(s state) sums

// pass leaves the sums over all the rows at s.x in the state.
func (f *fit) pass() {
	s := f.state
	if hasTracks {
		f.track(&s.x, solve.TrackDerivatives)
	}
	switch {
	case f.rows <= blockRows:
		pass(s, f.d, f.cache, 0, f.rows)
	case f.shared != nil:
		s.sums = f.shared(*s)
	default:
		var work [2 * numSums]float64
		solve.LongPass(f.rows, blockRows, s.sums[:], work[:], func(lo, n int) {
			if hasPrepare {
				fillCache(s, f.d, f.cache, lo, n)
			}
			pass(s, f.d, f.cache, lo, n)
		})
	}
}

// fillCache runs prepare, and again in Go if the vector code may have given up, because every pass relies on the cache.
func fillCache(s *state, d *Data, c *cache, lo, n int) {
	if selectsInGo {
		s.fitted = markFitted(c[0][:n], d, lo)
	}
	if prepare(s, d, c, lo, n); vectorised && math.IsNaN(s.sums[numSums-1]) {
		prepareGo(s, d, c, lo, n)
	}
}

func sharePass(d Data, workers int) sharedPass {
	shared := solve.SharePass(d.rows(), blockRows, numSums, workers)
	return func(s state) sums {
		return sums(shared.Run(func() {
			own, c := s, cache{}
			shared.Work(own.sums[:], func(lo, n int) {
				if hasPrepare {
					fillCache(&own, &d, &c, lo, n)
				}
				pass(&own, &d, &c, lo, n)
			})
		}))
	}
}
