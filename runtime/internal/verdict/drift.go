package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// This file compares a fit that is not regular with its start, to find two failures that
// probes would need thousands of passes to show. Nothing here can make a success.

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

// isLostInNoise reports whether the data can tell the point neither from its start, which lies far away, nor from the
// end of the Gauss-Newton step, and the residuals look like noise.
func (j *judge) isLostInNoise() (status rt.Status, lost bool) {
	e, sum := j.e, 2*j.here.value
	status, far := Drift(e.Model, e.Start, j.here.x)
	if !far || !WithinNoise(j.model.undamped, sum, e.DOF()) || !j.refitStart() {
		return status, false
	}
	gain := 2*j.trial.value - sum
	return status, gain > LeastProgress*sum && WithinNoise(gain, sum, e.DOF()) && e.BeginPasses(1) && !stats.MissesSignal(e.Problem(), j.here.x)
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
