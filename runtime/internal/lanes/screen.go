package lanes

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Screen makes a trial of a search in the first lane, which must be the only one in use. A trial is a second descent, with the rival
// cost in the place of the first's. It begins at x and leaves its best point there. It returns the cost there, and how many passes it has made.
func (l *Loop) Screen(x []float64, passes int, rival float64) (cost float64, made int) {
	var fits [1]fit
	r := l.begin(fits[:], problem.ScreeningTolerance)
	f, lane := &fits[0], r.lane(0)
	f.second, f.first, f.end = true, 2*rival, passes
	for k, v := range x {
		*lane.Element(slot.Start, k) = v
	}
	lane.Aim(problem.ScreeningTolerance)
	lane.Begin(slot.Cautious)
	for status := rt.NotRun; status == rt.NotRun; status = r.judge(f, 0) {
		r.Pass(1, false)
		r.Damp(1)
		if f.passes++; r.Cancelled != nil && r.Cancelled() {
			break
		}
	}
	for k := range x {
		x[k] = *lane.Element(slot.Best, k)
	}
	return *lane.Scalar(slot.Cost) / 2, f.passes
}
