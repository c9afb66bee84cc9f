package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// This file compares a fit that is not regular with its start, to find two failures that
// probes would need thousands of passes to show, or to rule out that a parameter has run off.

// refitStart sets the trial to the start, with its linear parameters at their best, and reports whether the cost is a smooth fit's and finite there.
func (j *judge) refitStart() bool {
	e := j.e
	if e.Cost == problem.Objective || e.Polyhedral() || e.Constrained() || j.convex() || j.exact() {
		return false
	}
	copy(j.trial.x, e.Start)
	j.evaluate(&j.trial, true)
	return j.trial.defined()
}

// isBlank reports whether there are free linear parameters and all are zero, while every other is near its start.
func (j *judge) isBlank() bool {
	e := j.e
	for k, x := range j.here.x {
		if e.Linear.Has(k) && x != 0 || !e.Linear.Has(k) && math.Abs(x-e.Start[k]) > movedShare*e.Typical[k] {
			return false
		}
	}
	return !e.Linear.Without(e.Fixed).Empty()
}

// isLostInNoise applies Ending.IsLostInNoise to the point.
func (j *judge) isLostInNoise() (status rt.Status, lost bool) {
	e := j.e
	end := Ending{Start: e.Start, End: j.here.x, Sum: 2 * j.here.value, Undamped: j.model.undamped, Rows: e.Rows}
	status, lost = end.IsLostInNoise(e.Model, func() float64 {
		if !j.refitStart() {
			return math.Inf(1)
		}
		return 2 * j.trial.value
	})
	return status, lost && e.BeginPasses(1) && !stats.MissesSignal(e.Problem(), j.here.x)
}

// hasLostRank reports whether the Jacobian has lost rank on the way from the start, while a parameter grew
// out of measure. That is an asymptote, so far out that the cost is level along it in both directions.
func (j *judge) hasLostRank() bool {
	const outOfMeasure = 1e3

	if !j.hasGrown(outOfMeasure) || !j.refitStart() {
		return false
	}
	for k, x := range j.here.x {
		if math.Abs(x) > outOfMeasure*max(j.e.Typical[k], math.Abs(j.trial.x[k])) {
			return j.isBetterDetermined(k)
		}
	}
	return false
}
