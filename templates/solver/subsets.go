package solver

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// resumeWithSubsets is resume for a search that fits small subsets of the rows, one in each lane of a further state.
//
//go:noinline
func (f *fit) resumeWithSubsets(job *library.Job, p library.Problem, i int, start []float64) {
	var (
		s      state
		caches [slotLanes]cache
		fits   [slotLanes]fit
		own    [slotLanes]Data
		cells  [slotLanes][numColumns][NumParams]float64
	)
	for l := range fits {
		var columns [numColumns][]float64
		for c := range columns {
			columns[c] = cells[l][c][:]
		}
		own[l] = dataOf(rt.Data{Columns: columns[:], Inputs: p.Inputs, Tables: p.Tables})
		fits[l] = fit{d: &own[l], state: &s, lane: l, cache: &caches[l]}
	}
	columns := f.d.columns()
	p.Subsets = library.Subsets{
		State: s[:], Scale: inputsAt + numInputs - 1, Damp: s.damp,
		Pass: func(set uint32) { makePasses(fits[:], set) },
		Gather: func(lane, place, row int) {
			for c, column := range &columns {
				cells[lane][c][place] = column[row]
			}
			if fits[lane].rows = place + 1; hasPrepare {
				fits[lane].prepared = false
			}
		},
	}
	job.Squares(&p, i, start)
}
