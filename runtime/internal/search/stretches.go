package search

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/library/slot"
)

// A system that oscillates has a minimum wherever it is a whole period out of step with the data, so a descent over all the
// rows needs a close start. Over a short stretch of time it has not yet fallen out of step, and the basin is wide. So a trial
// fits the earliest rows, and goes on from there with more of them until it has them all. The trials run in the lanes.

const (
	// Each stretch is this many times as long as the last, and gets so many passes.
	lengthening, stretchPasses = 1.5, 10
	// The shortest has this many residuals for each parameter.
	leastResiduals = 1.5
)

// lengthen makes such trials, with every parameter drawn and at most half the passes.
func (s *searcher) lengthen(from []float64) {
	const forEachDrawn = 8

	e, subsets := s.e, &s.e.Problem().Subsets
	if subsets.Cut == nil {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	x, halfway, trials := e.Arena.Vector(e.Params), e.Evaluations+(s.end-e.Evaluations)/2, forEachDrawn*s.drawn.Len()
	shortest := min(leastResiduals*float64(e.Free().Len())/float64(e.Rows*e.PerRow), 1)
	// shares has the share of the rows that each lane's trial is to fit next, or zero if it has none.
	var shares [slot.Lanes]float64
	take := func(lane int) bool {
		if shares[lane] == 0 {
			if trials--; trials < 0 {
				return false
			}
			copy(x, from)
			s.draw(x, s.drawn)
			for k, v := range x {
				*lanes.LaneOf(subsets.State, e.Params, lane).Element(slot.Start, k) = v
			}
			// Noise can mislead on too short a stretch, so the trials begin with different ones.
			shares[lane] = s.random.between(shortest, max(shortest, 0.5))
		}
		subsets.Cut(lane, shares[lane])
		return true
	}
	give := func(lane int) {
		l := lanes.LaneOf(subsets.State, e.Params, lane)
		for k := range x {
			x[k] = *l.Element(slot.Best, k)
			*l.Element(slot.Start, k) = x[k]
		}
		switch cost := *l.Scalar(slot.Cost)/2 + e.Lifted(); {
		case !rt.Finite(cost):
			shares[lane] = 0
		case shares[lane] == 1:
			shares[lane], s.typicalCost = 0, cost
			// The lanes integrate roughly, so a point within twice the lowest cost is finished like any other.
			if s.pool.count == 0 || cost < s.pool.costs[0]+e.Size(s.pool.costs[0]) {
				s.offer(x, s.descend(x, trialSteps, math.Inf(1)))
			}
		default:
			shares[lane] = min(lengthening*shares[lane], 1)
		}
	}
	loop := lanes.Loop{Model: e.Model, Options: new(rt.Options), State: subsets.State, Width: slot.Lanes, Pass: subsets.Pass, Damp: subsets.Damp}
	loop.Trials(stretchPasses, math.Inf(-1), take, give, func() bool { return !s.over() && e.Evaluations < halfway && e.BeginPasses(1) })
}
