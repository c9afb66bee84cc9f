package verdict

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// A point that is no regular minimum may be a singular one, a level valley, a corner, a saddle, an asymptote,
// or just where the method gave up. Probes look for a lower point along each parameter, the Hessian's axes and
// its valleys. Only if they find none, and the cost rises wherever it must, is the point a minimum.

// probe returns the verdict on a point that is not regular.
func (j *judge) probe(stop problem.Stop) Finding {
	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	j.probing = true
	if e.Cost == problem.Objective {
		e.GaugeZeroStarts()
	}
	// Residuals that have underflowed may be on their way to zero too.
	if e.Cost == problem.Objective || j.model.underflowed {
		j.snap()
	}
	if !j.build(false) {
		return Finding{Status: j.explain(stop, rt.Stalled)}
	}
	beforeAxes := e.Arena.Mark()
	axes := j.findAxes()
	if e.Constrained() && !j.stationary() {
		// A descent may leave a constraint less slack than the cost can show. Its gap then counts in the predicted reduction.
		for _, approximate := range [...]bool{true, false} {
			e.Arena.Release(beforeAxes)
			j.build(approximate)
			if axes = j.findAxes(); j.stationary() {
				break
			}
		}
	}
	j.lowest.copy(&j.here)
	if j.convex() && (j.stationary() || j.exact()) {
		return Finding{Status: rt.Converged, Certain: true}
	}
	if j.model.underflowed {
		return Finding{Status: rt.Plateau}
	}
	if j.exact() && j.isBlank() {
		// Nothing can be lower, and nothing has run off. A curve of zeros ends here.
		return Finding{Status: rt.Converged, Certain: true}
	}

	faded := j.probeParameters(&axes, stop)
	if j.foundLower() && !j.stationary() {
		// Along a valley, the Hessian's axes lead much farther than any one parameter.
		j.probeAxes(&axes)
	}
	switch {
	case j.foundLower():
		return j.resume(&axes, stop)
	case faded != rt.Converged && e.Cost == problem.Objective && j.curvesDown(&axes):
		return j.leaveSaddle()
	case faded != rt.Converged:
		return Finding{Status: faded}
	case stop == problem.RanAway:
		return Finding{Status: rt.Diverged}
	case e.Tolerance > 0:
		// A small predicted reduction means a near minimum only where the model holds.
		e.Tolerance = 0
		return Finding{Status: rt.IterationLimit, Resume: true}
	}

	if !j.exact() {
		j.probeAxes(&axes)
		j.probeBehindBounds()
	}
	if !j.foundLower() && !j.stationary() && !j.exact() && !j.isCorner() && !j.foundLower() {
		return Finding{Status: j.explain(stop, rt.Stalled)}
	}
	runsOff := !j.foundLower() && (j.isDrowned() || j.followValleys(&axes))
	switch {
	case j.foundLower():
		return j.resume(&axes, stop)
	case runsOff || dense.MaxNorm(j.here.x) > dense.Huge:
		return Finding{Status: j.explainAsymptote()}
	case j.curvesDown(&axes):
		return j.leaveSaddle()
	}
	return Finding{Status: rt.Converged, Certain: j.exact()}
}

// probeBriefly is probe on a budget. A point that it cannot settle in that many passes has failed.
func (j *judge) probeBriefly(stop problem.Stop) Finding {
	const passesPerParameter = 100

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	before, limit := newSample(e, j.here.x), e.MaxEvaluations
	before.copy(&j.here)
	e.MaxEvaluations = min(limit, e.Evaluations+passesPerParameter*e.Params*e.PassesForEquations())
	finding := j.probe(stop)
	if e.Refused && !e.Cancelled && e.MaxEvaluations < limit {
		e.Refused, finding = false, Finding{Status: rt.IterationLimit}
		j.here.copy(&before)
	}
	e.MaxEvaluations = limit
	return finding
}

// resume moves to the lowest point that the probes have found.
func (j *judge) resume(axes *axes, stop problem.Stop) Finding {
	saddle := j.stationary() && slices.ContainsFunc(axes.curvatures, func(c float64) bool { return c < -weakCurvature })
	if j.moveTo(&j.lowest); saddle {
		return Finding{Status: rt.Saddle, Resume: true}
	}
	if stop == problem.OutOfSteps {
		return Finding{Status: j.explain(stop, rt.IterationLimit), Resume: true}
	}
	return Finding{Status: j.explain(stop, rt.Stalled), Resume: true}
}

func (j *judge) moveTo(s *sample) {
	j.here.copy(s)
	j.e.Iterations++
	j.e.Trace("verify", s.value+s.offset, s.x)
}

// snap tries the parameters that have all but reached a bound, or zero, exactly there.
// No relative test could end the approach to a singular minimum at zero.
func (j *judge) snap() {
	// This share of its typical size is about what a singular minimum leaves of a parameter.
	const vanished = 1e-6

	e, trial := j.e, &j.trial
	for k, x := range j.here.x {
		trial.x[k] = x
		for _, mark := range [...]float64{0, e.Lower[k], e.Upper[k]} {
			if !e.Fixed.Has(k) && math.Abs(x-mark) < vanished*e.Typical[k] {
				trial.x[k] = e.Clamp(k, mark)
			}
		}
	}
	if slices.Equal(trial.x, j.here.x) || !constraints.Feasible(e, trial.x) {
		return
	}
	if j.evaluateGradient(trial); trial.value <= j.here.value {
		j.here.copy(trial)
	}
}

// probeBehindBounds handles a parameter on its bound that silences another, as a weight of zero
// does its term's. The way down may open only once that one has moved.
func (j *judge) probeBehindBounds() {
	// The silenced parameter moves by these multiples of its size, and then the other by a small share of its own.
	multiples, inwards := [...]float64{0.25, -0.25, 1, -1, 4, -4}, 1e-3

	e, trial := j.e, &j.trial
	for b, onBound := range j.here.x {
		outwards := j.active.normals.At(j.active.firstBound+b, b)
		for k, x := range j.here.x {
			if outwards == 0 || k == b || e.Fixed.Has(k) {
				continue
			}
			for _, multiple := range multiples {
				copy(trial.x, j.here.x)
				if trial.x[k] = e.Clamp(k, x+multiple*j.sizes[k]); !constraints.Feasible(e, trial.x) || j.compare(false) != level {
					break
				}
				if trial.x[b] = e.Clamp(b, onBound-outwards*inwards*j.sizes[b]); constraints.Feasible(e, trial.x) {
					j.compare(false)
				}
			}
		}
	}
}

// isBlank reports whether there are free linear parameters and all are zero.
func (j *judge) isBlank() bool {
	linear := j.e.Linear.Without(j.e.Fixed)
	for k, x := range j.here.x {
		if linear.Has(k) && x != 0 {
			return false
		}
	}
	return !linear.Empty()
}
