package verdict

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// polish takes Newton's steps to the last digits, and reports whether the point is then a regular minimum.
// So every method ends with nearly all the digits, and exactly on its active constraints.
func (j *judge) polish() bool {
	const (
		mostSteps      = 8    // at a regular minimum each doubles the digits
		leastShrinking = 0.25 // of the predicted reduction, in a step that the cost cannot judge
	)
	m := &j.model
	for steps, last := 0, math.Inf(1); m.definite; steps++ {
		if j.e.Tolerance > 0 && j.isRegular() {
			return true
		}
		converging := m.predicted > j.here.resolution || m.predicted < leastShrinking*last
		if last = m.predicted; steps == mostSteps || !converging || j.hasAllDigits() || !j.takeNewtonStep() {
			break
		}
		if !j.build(true) {
			return false
		}
	}
	if j.active.approximate && !j.build(false) {
		return false
	}
	return j.isRegular()
}

func (j *judge) isRegular() bool {
	return j.model.definite && !j.active.approximate && j.stationary() && (j.convex() || !j.model.underflowed && j.modelHolds())
}

// hasAllDigits reports whether Newton's step could gain nothing.
func (j *judge) hasAllDigits() bool {
	// As shares of the cost, these leave the parameters within 1e-12 standard errors of a fit's minimum, and at the last digit of an objective's.
	const ofFit, ofObjective = 1e-24, 1e-30

	if j.e.Polyhedral() {
		return true // the linear programs have taken the same steps
	}
	share := rt.If(j.e.Cost == problem.Objective, ofObjective, ofFit)
	return !j.active.approximate && j.model.predicted-j.model.gap <= share*math.Abs(j.here.value)+j.noise
}

// takeNewtonStep moves to the model's minimum, brought back onto the constraints, if that is near and no higher.
func (j *judge) takeNewtonStep() bool {
	e, m, trial := j.e, &j.model, &j.trial
	visible := m.predicted > j.here.resolution
	if visible && e.Spent() {
		return false
	}
	defer e.Arena.Release(e.Arena.Mark())
	tangential, step := e.Arena.Vector(m.dimension()), e.Arena.Vector(e.Params)
	m.cholesky().BackSubstitute(tangential)
	m.tangents().Combine(step, tangential)
	for k, x := range j.here.x {
		trial.x[k] = e.Clamp(k, x+(step[k]+m.normalStep[k])/j.scales[k])
		if row := j.active.firstBound + k; j.holds(row) {
			trial.x[k] = rt.If(j.active.normals.At(row, k) < 0, e.Lower[k], e.Upper[k])
		}
	}
	if j.distance(trial.x) > nearby || !constraints.Restore(e, trial.x, j.scales, j.active.tight) || slices.Equal(trial.x, j.here.x) {
		return false
	}
	if j.evaluate(trial, false); !(trial.value <= j.here.value+j.here.resolution) {
		// The resolution may have been too fine.
		if e.Cost != problem.Objective || !(trial.value <= j.here.value+2*e.Rounding(j.here.x)) {
			return false
		}
	}
	if j.here.copy(trial); visible {
		e.Iterations++
		e.Trace("verify", trial.value+trial.offset, trial.x)
	}
	return true
}

// modelHolds reports whether the quadratic model is still true well beyond its own step. It is not at an inflection, a corner,
// a singular minimum or an asymptote, however small the gradient is there. This is the hypothesis of Kantorovich's theorem,
// tested at one point.
//
// In variables in which the reduced Hessian is the identity, each is displaced by at least
//
//	reach = max(stepMultiple*|Newton's step|, sqrt(2*resolutionMultiple*resolution))
//
// and the Lagrangian's gradient must change by that displacement, to within mostError*reach.
func (j *judge) modelHolds() bool {
	const (
		stepMultiple       = 4   // takes x³ and x⁴ past zero, and exp(-x) to a fiftieth
		resolutionMultiple = 100 // so that rounding error in the gradient cannot pass for curvature
		mostError          = 0.25
	)
	e, m, trial := j.e, &j.model, &j.trial
	if m.dimension() == 0 {
		return true
	}
	defer e.Arena.Release(e.Arena.Mark())
	factor, tangents, n := m.cholesky(), m.tangents(), e.Params
	reach := max(stepMultiple*math.Sqrt(2*(m.predicted-m.gap)), math.Sqrt(2*resolutionMultiple*j.here.resolution))
	reduced, displacement := e.Arena.Vector(m.dimension()), e.Arena.Vector(n)
	for i := range reduced {
		reduced[i] = math.Copysign(reach*dense.Uneven(i), -factor.At(i, factor.Rows))
	}
	factor.SolveUpper(reduced)
	tangents.Combine(displacement, reduced)
	for k, x := range j.here.x {
		// A parameter that would leave its bounds goes the other way.
		if trial.x[k] = x + displacement[k]/j.scales[k]; trial.x[k] != e.Clamp(k, trial.x[k]) {
			trial.x[k] = x - displacement[k]/j.scales[k]
		}
		if trial.x[k] != e.Clamp(k, trial.x[k]) {
			return false
		}
		displacement[k] = (trial.x[k] - x) * j.scales[k]
	}
	if j.lagrangianGradient(trial); !trial.defined() {
		return false
	}
	missed := e.Arena.Vector(n)
	m.hessian.MulVec(missed, displacement)
	dense.Sub(missed, trial.gradient, missed)
	tangents.MulVec(reduced, missed)
	// Along the tangents, the Lagrangian's gradient here is the reduced one.
	dense.Sub(reduced, reduced, m.reducedGradient)
	factor.SolveLower(reduced)
	return dense.MaxNorm(reduced) <= mostError*reach
}

// lagrangianGradient sets the gradient at s.x of the cost plus the constraints times the judged point's multipliers.
func (j *judge) lagrangianGradient(s *sample) {
	e := j.e
	if e.Polyhedral() {
		j.dualGradient(s)
	} else {
		j.evaluateGradient(s)
	}
	defer e.Arena.Release(e.Arena.Mark())
	equations := e.NewConstraints()
	e.Constraints(equations, s.x)
	for i, multiplier := range j.active.tight {
		for k, scale := range j.scales {
			s.gradient[k] += rt.Chain(multiplier, equations.At(i, k)/scale)
		}
	}
}
