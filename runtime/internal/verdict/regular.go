package verdict

import (
	"math"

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
		leastShrinking = 0.25 // of the predicted reduction, in a step that converges
	)
	m := &j.model
	for steps, last := 0, math.Inf(1); m.definite; steps++ {
		if j.e.Tolerance > 0 && j.isRegular() {
			return true
		}
		// Towards an asymptote Newton's steps gain less than that. They are not worth following in a fit that has gained little.
		worthFollowing := !j.isSmoothFit() || !j.hasGainedLittle()
		converging := m.predicted < leastShrinking*last || m.predicted > j.here.resolution && worthFollowing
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

// hasAllDigits reports whether a fit of residuals could gain nothing by Newton's step.
func (j *judge) hasAllDigits() bool {
	// This share of the cost leaves the parameters within 1e-12 standard errors of the minimum.
	const share = 1e-24

	if j.e.Polyhedral() {
		return true // the linear programs have taken the same steps
	}
	return j.e.Cost != problem.Objective && !j.active.approximate && j.model.predicted-j.model.gap <= share*j.e.Size(j.here.value)+j.noise
}

// isLastDigit reports whether x differs from the judged point only in the last digit of each parameter. A parameter
// near zero is measured by the distance over which it would change the cost by its own size, or by its typical size if that is less.
func (j *judge) isLastDigit(x []float64) bool {
	for k, from := range j.here.x {
		width := math.Sqrt(math.Abs(j.here.value/j.model.hessian.At(k, k))) / j.scales[k]
		if math.Abs(x[k]-from) > 2*dense.Epsilon*max(math.Abs(from), rt.Least(width, j.e.Typical[k])) {
			return false
		}
	}
	return true
}

// takeNewtonStep moves to the model's minimum, brought back onto the constraints, if that is near and no higher.
func (j *judge) takeNewtonStep() bool {
	const barelyVisible = 1e3 // resolutions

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
	// A long step is the method's own business, unless the cost is too flat for the method to have seen it.
	if j.distance(trial.x) > 1 && m.predicted > barelyVisible*j.here.resolution {
		return false
	}
	if !constraints.Restore(e, trial.x, j.scales, j.active.tight) || !j.active.approximate && j.isLastDigit(trial.x) {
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
// and the Lagrangian's gradient must change by that displacement, to within mostError*reach. The second term is for
// a fit, in which a parameter must have an effect that the cost can show. An objective's gradient may prove a minimum that its value
// cannot, so there that term moves no parameter by more than a small share of its size.
func (j *judge) modelHolds() bool {
	const (
		stepMultiple       = 4   // takes x³ and x⁴ past zero, and exp(-x) to a fiftieth
		resolutionMultiple = 100 // so that rounding error in the gradient cannot pass for curvature
		mostError          = 0.25
		smallShare         = 1e-4
	)
	e, m, trial := j.e, &j.model, &j.trial
	if m.dimension() == 0 {
		return true
	}
	defer e.Arena.Release(e.Arena.Mark())
	factor, tangents, n := m.cholesky(), m.tangents(), e.Params
	reaches, reduced, displacement := e.Arena.Vector(m.dimension()), e.Arena.Vector(m.dimension()), e.Arena.Vector(n)
	for i := range reduced {
		visible := math.Sqrt(2 * resolutionMultiple * j.here.resolution)
		reaches[i] = max(stepMultiple*math.Sqrt(2*(m.predicted-m.gap)), visible)
		// An objective's variables are in units of the sizes, and a pivot is the root of the curvature in them.
		if small := smallShare * factor.At(i, i); e.Cost == problem.Objective && small < visible {
			reaches[i] = max(stepMultiple*math.Abs(factor.At(i, factor.Rows)), small)
		}
		reduced[i] = math.Copysign(reaches[i]*dense.Uneven(i), -factor.At(i, factor.Rows))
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
	for i, reach := range reaches {
		if !(math.Abs(reduced[i]) <= mostError*reach) {
			return false
		}
	}
	return true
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
