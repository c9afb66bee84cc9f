package lanes

import (
	"math/bits"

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
	*lane.Scalar(slot.Accuracy) = problem.FullAccuracy // the search tells minima apart by their costs
	for status := rt.NotRun; status == rt.NotRun; status = r.judge(f, 0) {
		r.Pass(1)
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

// Trials makes short descents in all the lanes, for as long as take fills a lane's Start and reports that it has.
// A descent ends as any does, after so many passes, or once S is under enough. give is then told its lane. goOn is asked before each pass.
func (l *Loop) Trials(passes int, enough float64, take func(lane int) bool, give func(lane int), goOn func() bool) {
	var fits [slot.Lanes]fit
	r := l.begin(fits[:], problem.ScreeningTolerance)
	for {
		for i := range fits {
			if r.busy>>i&1 == 0 && take(i) {
				fits[i].passes, fits[i].watched, fits[i].end, r.busy = 0, false, passes, r.busy|1<<i
				r.lane(i).Aim(problem.ScreeningTolerance)
				r.lane(i).Begin(slot.Cautious)
				*r.lane(i).Scalar(slot.Accuracy) = leastRough
			}
		}
		if r.busy == 0 || !goOn() {
			return
		}
		r.Pass(r.busy)
		r.Damp(r.busy)
		for rest := r.busy; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros32(rest)
			if fits[i].passes++; r.scalars[slot.Cost][i] < enough || r.judge(&fits[i], uint(i)) != rt.NotRun {
				r.scalars[slot.Phase][i], r.busy = slot.Idle, r.busy&^(1<<i)
				give(i)
			}
		}
	}
}
