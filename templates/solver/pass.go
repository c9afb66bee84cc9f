package solver

import (
	"math"
	"sync/atomic"

	rt "github.com/optgen/optgen/runtime"
)

// cache holds what depends on the data alone, for one block of rows.
type cache [numCached][blockRows]float64

// sums are the results of a pass.
type sums = [numSums]float64

// A long pass adds up blocks into segments, and segments into the total. That
// order depends on the rows alone, so any number of workers gives the same sums.
const (
	mostSegments = 64
	leastSegment = 16 * blockRows
)

// leastShared is the number of rows under which waking another core takes longer than it saves.
const leastShared = 6 * leastSegment

// sharedPass makes a long pass on several goroutines. It takes a copy of the
// state, and is a function, so that no pointer into a fit escapes to them.
type sharedPass func(s state) sums

// pass leaves the sums over all the rows at s.x in the state.
func (f *fit) pass() {
	s := f.state
	switch {
	case f.rows <= blockRows:
		pass(s, f.d, f.cache, 0, f.rows)
	case f.shared != nil:
		s.sums = f.shared(*s)
	default:
		var total sums
		for lo, length := 0, segmentLength(f.rows); lo < f.rows; lo += length {
			passSegment(s, f.d, f.cache, lo, min(lo+length, f.rows))
			addSums(&total, &s.sums)
		}
		s.sums = total
	}
}

func segmentLength(rows int) int {
	return max(leastSegment, (rows/(mostSegments*blockRows)+1)*blockRows)
}

func passSegment(s *state, d *Data, c *cache, lo, hi int) {
	var total sums
	for ; lo < hi; lo += blockRows {
		n := min(blockRows, hi-lo)
		if hasPrepare {
			fillCache(s, d, c, lo, n)
		}
		pass(s, d, c, lo, n)
		addSums(&total, &s.sums)
	}
	s.sums = total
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

func addSums(total, part *sums) {
	for i := range total {
		total[i] += part[i]
	}
}

func sharePass(d Data, workers int) sharedPass {
	rows := d.rows()
	length := segmentLength(rows)
	parts := make([]sums, (rows+length-1)/length)
	return func(s state) (total sums) {
		var taken atomic.Int32
		rt.Parallel(min(workers, len(parts)), func() {
			var c cache
			own := s
			for i := int(taken.Add(1)) - 1; i < len(parts); i = int(taken.Add(1)) - 1 {
				passSegment(&own, &d, &c, i*length, min((i+1)*length, rows))
				parts[i] = own.sums
			}
		})
		for i := range parts {
			addSums(&total, &parts[i])
		}
		return total
	}
}
