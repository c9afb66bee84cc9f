package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// rejected is the verdict on a pass that is not accepted.
const rejected = 3

// stepInLoops judges the pass at s.x, and moves s.x on by a Gauss-Newton step. In a damped fit the best point is dampInLoops' to keep.
func (f *fit) stepInLoops() {
	var n normal
	n.f = f
	s := f.state
	n.project(&s.x)
	n.eliminate(numProjected, numFree)
	inside := n.move(&s.x, numFree)
	predicted, effects := n.reduction(numProjected, numFree), n.effects(numFree)
	remaining, atWorst, noise := predicted+n.uncertainty, n.cost+n.uncertainty, roundingNoise*effects

	accepted := !n.illConditioned && effects+(n.sum+remaining) < greatestSum &&
		atWorst <= (1+costError)*s.cost-leastGainRatio*s.predicted+noiseError*noise
	done := remaining <= s.tolerance*n.cost+noise && effects+n.sum > leastJudged && inside && n.settled(noise)
	switch {
	case !accepted:
		s.verdict = rejected
	case done:
		s.verdict = finished
	case damps && s.predicted > 0 && slowRate*s.predicted < predicted && predicted < largeResidual*n.cost:
		s.verdict = slow
	default:
		s.verdict = running
	}
	s.last = n.x
	if damps {
		s.undamped = predicted
	}
	if hasLoss {
		s.blend = rt.If(accepted, max(math.Sqrt(min(predicted/n.cost, 1)), leastBlend), 1)
	}
	if !accepted || damps && s.phase != undamped {
		return
	}
	s.best, s.cost, s.predicted = n.at, rt.If(done, n.cost, atWorst), rt.If(inside, predicted, 0)
	if hasLoss {
		s.rss = s.sums[numSums-2]
	}
}

// settled reports whether the step to s.x is finite, and each nonlinear parameter has settled.
// Unless it stays where it is, it must also have an effect and have left its start.
func (n *normal) settled(noise float64) bool {
	s := n.f.state
	for j, v := range unknowns {
		k := v.param
		x, next := n.x[k], s.x[k]
		if !rt.Finite(next) {
			return false
		}
		if model.Linear[k] {
			continue
		}
		step, last, small := next-x, shrinkage*(x-s.last[k]), smallStep*x
		if !(step*step-(last*last+small*small) <= 0) {
			return false
		}
		if n.inverse[j] != 0 && !(n.effect(j, x) > leastEffect*noise && n.effect(j, next-s.start[k]) >= leastTravel*n.cost) {
			return false
		}
	}
	return true
}
