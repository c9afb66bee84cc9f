package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// cache holds what depends on the data alone, for one block of rows.
type cache [numCached][blockRows]float64

// sums are the results of a pass.
type sums = [numSums]float64

// sharedPass makes a long pass on several goroutines. It takes a copy of the
// state, and is a function, so that no pointer into a fit escapes to them.
type sharedPass func(s state) []float64

// pass leaves in the state the sums over all the rows, at its point.
func (f *fit) pass() {
	if hasPrepare || hasTracks {
		if !f.prepared {
			f.prepare()
		}
	}
	// Whoever asks for a pass has integrated the states, at the accuracy that it wants.
	if hasTracks && !integrates {
		x := f.point(xAt)
		f.track(&x, dynamic.Derivatives)
	}
	if looksUp {
		f.lookUp(f.point(xAt))
	}
	if f.rows <= blockRows {
		pass(f.state, f.d, f.cache, 0, f.rows, f.lane)
	} else {
		f.longPass()
	}
}

// prepare does the work on the data alone that all of a fit's passes share.
func (f *fit) prepare() {
	f.prepared = true
	if hasPrepare && f.rows <= blockRows {
		f.fillCache(0, f.rows)
	}
	if hasTracks {
		f.loadTracks(f.rows)
	}
}

// fillCache runs the kernel prepare, and again in Go if the vector code may have given up, because every pass relies on the cache.
func (f *fit) fillCache(lo, n int) {
	if selectsInGo {
		markFitted(f.cache[0][:n], f.d, lo)
	}
	if prepare(f.state, f.d, f.cache, lo, n, f.lane); vectorised && math.IsNaN(f.state[sumsAt+numSums-1][f.lane]) {
		prepareGo(f.state, f.d, f.cache, lo, n, f.lane)
	}
}

// markFitted writes 1 for each row from lo that is fitted, and 0 for any other.
func markFitted(marks []float64, d *Data, lo int) {
	for i := range marks {
		marks[i] = rt.If(selected(d, lo+i), 1, 0)
	}
}

// longPass is pass for more rows than one block has.
func (f *fit) longPass() {
	var total sums
	if f.shared != nil {
		copy(total[:], f.shared(*f.state))
	} else {
		var work [2 * numSums]float64
		library.LongPass(f.rows, blockRows, total[:], work[:], func(lo, n int) { f.sumBlock(&total, lo, n) })
	}
	for i, v := range &total {
		f.state[sumsAt+i][f.lane] = v
	}
}

// sumBlock writes the sums of n rows from lo to dst.
func (f *fit) sumBlock(dst *sums, lo, n int) {
	if hasPrepare {
		f.fillCache(lo, n)
	}
	pass(f.state, f.d, f.cache, lo, n, f.lane)
	f.copySums(dst)
}

func (f *fit) copySums(dst *sums) {
	for i := range dst {
		dst[i] = f.state[sumsAt+i][uint(f.lane)%slotLanes]
	}
}

func sharePass(d Data, workers int) sharedPass {
	shared := library.SharePass(d.rows(), blockRows, numSums, workers)
	return func(s state) []float64 {
		return shared.Run(func() {
			own, part := s, new(sums)
			f := fit{d: &d, state: &own, cache: new(cache)}
			shared.Work(part[:], func(lo, n int) { f.sumBlock(part, lo, n) })
		})
	}
}
