package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// This file says why a point that is no minimum has failed. It compares the point with the start. Nothing here can make a success.

// grown is the multiple of its typical size beyond which a parameter counts as having run off.
const grown = 5

// explainFading says whether parameter k, which has lost its effect, ran off to where it is or began there.
func (j *judge) explainFading(k int) rt.Status {
	// A fit's start is usually of the right size, so less growth tells.
	const grownInFit = 2

	if j.e.Cost == problem.Objective {
		return j.explainAsymptote()
	}
	if math.Abs(j.here.x[k]) > grownInFit*math.Abs(j.e.Start[k]) {
		return rt.Diverged
	}
	return rt.Plateau
}

// explainAsymptote says whether the fit has run off along a direction in which the cost levels off, or began out there.
func (j *judge) explainAsymptote() rt.Status {
	switch {
	case j.isUnbounded():
		return rt.Unbounded
	case j.e.Cost != problem.Objective, j.hasGrown(grown) && j.startCost() > j.here.value+j.here.resolution:
		return rt.Diverged
	}
	return rt.Plateau
}

// explain says why a descent has ended at a point that is not stationary. If it has not run off, the status is the one given.
func (j *judge) explain(stop problem.Stop, otherwise rt.Status) rt.Status {
	// An objective's minimum may lie far from its start, so only this growth tells by itself.
	const beyondMeasure = 1e12

	e := j.e
	degenerate := e.Cost != problem.Objective && (!j.model.definite || j.model.effective != e.Free()) && !e.Piecewise
	switch {
	case j.isUnbounded():
		return rt.Unbounded
	case stop == problem.RanAway, j.hasGrown(beyondMeasure), j.hasGrown(2*grown) && (degenerate || j.overflowsBeyond()):
		return rt.Diverged
	}
	return otherwise
}

// isDrowned reports whether the parameters have run so far that rounding errors rival all that the fit has
// gained. Every test then passes for want of digits, so none counts.
func (j *judge) isDrowned() bool {
	const farGrowth, leastShare = 1e6, 1e-6
	return j.hasGrown(farGrowth) && j.here.resolution > leastShare*(j.startCost()-j.here.value)
}

func (j *judge) hasGrown(times float64) bool {
	for k, x := range j.here.x {
		if math.Abs(x) > times*j.e.Typical[k] {
			return true
		}
	}
	return false
}

// overflowsBeyond reports whether an objective is infinite at twice the point's distance from the start. Then it is overflow that has stopped the run.
func (j *judge) overflowsBeyond() bool {
	e := j.e
	if e.Cost != problem.Objective {
		return false
	}
	defer e.Arena.Release(e.Arena.Mark())
	p := e.NewPoint(j.here.x)
	for k, x := range j.here.x {
		p.X[k] = e.Clamp(k, 2*x-e.Start[k])
	}
	e.Value(&p)
	return p.Overflowed
}

func (j *judge) startCost() float64 {
	copy(j.trial.x, j.e.Start)
	j.evaluateGradient(&j.trial)
	return j.trial.value
}

// isUnbounded reports whether an objective has fallen out of all proportion to what it was at the start.
func (j *judge) isUnbounded() bool {
	const (
		plunge = 1e12 // times the start's cost, and its change over the parameters' typical sizes
		// A logarithm never plunges. But after so many decades it still falls by this share of its whole fall in each.
		manyDecades, steadyShare = 1e30, 1e-4
	)
	e := j.e
	if e.Cost != problem.Objective {
		return false
	}
	start := j.startCost()
	size := math.Abs(start)
	for k, slope := range j.trial.gradient {
		size += math.Abs(slope) * j.scales[k] * e.Typical[k]
	}
	if e.Bottomless && !e.Constrained() || j.here.value < -plunge*rt.If(size > 0, size, 1) {
		return true
	}
	copy(j.trial.x, j.here.x)
	j.evaluateGradient(&j.trial)
	for k, x := range j.here.x {
		growth := math.Abs(x) / e.Typical[k]
		if max(growth, 1/growth) > manyDecades && math.Abs(x*j.scales[k]*j.trial.gradient[k]) > steadyShare*(start-j.here.value) {
			return true
		}
	}
	return false
}
