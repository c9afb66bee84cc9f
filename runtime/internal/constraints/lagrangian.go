package constraints

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The augmented Lagrangian method of Hestenes and Powell wraps any other. Each round minimises
// the cost plus a problem.Penalty, and then moves the penalty's shifts, which are the Lagrange
// multipliers in disguise. So it meets the constraints with moderate weights. The plain penalty
// method has no shifts, and raises the weights instead. Redundant constraints harm neither.
//
// The penalised cost may fall without limit outside the feasible set, or have a minimum there. So
// a round that strays is undone and made again with greater weights, and the lowest feasible point
// is kept throughout: a descent never ends higher, or less feasible, than it began.

const (
	// The weights begin at this multiple of the natural ones, and grow by it. Beyond the last, the cost is lost in their rounding.
	stiffening, lastStiffness = 10, 1e9
	// mostRounds is several times what a linear rate of a tenth needs.
	mostRounds = 60
	// A round must cut the violation to this share, or the weights grow.
	enoughProgress = 0.1
	// Under this violation, Newton's method in the verdict finishes a regular minimum in a step or two. After a restart the rounds go on to rounding error.
	nearlyMet, fullyMet = 1e-9, 1e-14
	// Under this violation, rounds that no longer halve it have met the limit of the inner method's accuracy.
	roughlyMet = 1e-6
	// A round has strayed if its violation is over this share of the parameters' sizes, and twice what it was.
	strayed = 0.1
)

// lagrangian is one run of the method.
type lagrangian struct {
	e *problem.Evaluator
	x []float64
	// scales are the reciprocals of the parameters' sizes. natural has the weights at which each
	// constraint is as stiff as the cost, and spans each one's change when the parameters change by their sizes.
	scales, natural, spans []float64
	equations              dense.Matrix
	// best is the lowest feasible point, if bestCost is finite.
	best     []float64
	bestCost float64
}

// Descend moves x towards a constrained minimum. inner must move that same x downhill, under the Evaluator's
// penalty. restarts counts the descents before this one that ended short of a minimum.
func Descend(e *problem.Evaluator, x []float64, restarts int, inner func() problem.Stop) problem.Stop {
	defer e.Arena.Release(e.Arena.Mark())
	m := len(e.Equalities)
	a := lagrangian{
		e: e, x: x, scales: e.Arena.Vector(e.Params), natural: e.Arena.Vector(m), spans: e.Arena.Vector(m),
		equations: e.NewConstraints(), best: e.Arena.Vector(e.Params), bestCost: math.Inf(1),
	}
	start := e.Arena.Clone(x)
	e.GaugeZeroStarts()
	if !a.gauge() {
		return problem.Undefined
	}
	a.remember(x, false)
	// Each restart begins stiffer, up to three times, so that it stays nearer to the point that it was given.
	stop := a.run(inner, math.Pow(stiffening, float64(1+min(restarts, 3))), rt.If(restarts > 0, fullyMet, nearlyMet))
	if stop == problem.Undefined || e.Spent() && !(a.bestCost < math.Inf(1)) {
		return stop
	}
	// A start that only just misses the constraints may lie lower than the minimum to which weak weights have let the rounds wander.
	a.remember(start, true)
	a.remember(x, true)
	if a.bestCost < math.Inf(1) {
		copy(x, a.best)
	}
	return stop
}

func (a *lagrangian) run(inner func() problem.Stop, stiffness, met float64) (stop problem.Stop) {
	e, penalty := a.e, &a.e.Penalty
	defer e.Arena.Release(e.Arena.Mark())
	from, multipliers := e.Arena.Clone(a.x), e.Arena.Vector(len(e.Equalities))
	clear(penalty.Shifts)
	last, gauged := a.violation(), false
	for round := 0; round < mostRounds && stiffness <= lastStiffness; round++ {
		for i, natural := range a.natural {
			penalty.Weights[i] = stiffness * natural
			penalty.Shifts[i] = multipliers[i] / penalty.Weights[i] / penalty.Weights[i]
		}
		penalty.On = true
		stop = inner()
		if penalty.On = false; stop == problem.Undefined || e.Spent() {
			return stop
		}
		violation := a.violation()
		if !(violation <= max(strayed, 2*last)) && !a.feasibleFarAway() {
			copy(a.x, from)
			stiffness *= stiffening
			continue
		}
		if violation <= met || violation <= roughlyMet && gauged && violation > last/2 || stop == problem.RanAway || !(violation <= max(strayed, 2*last)) {
			return stop
		}
		if !e.PenaltyOnly {
			a.estimateMultipliers(multipliers)
		}
		if e.PenaltyOnly || gauged && violation > enoughProgress*last {
			stiffness *= stiffening
		}
		copy(from, a.x)
		// The start may have had another scale than the minimum.
		if last = violation; !gauged {
			a.gauge()
			last, gauged = a.violation(), true
		}
	}
	return stop
}

// feasibleFarAway reports whether a round that seems to have strayed only ran so far that the spans no longer hold.
func (a *lagrangian) feasibleFarAway() bool {
	for i := range a.equations.Rows {
		terms := a.equations.At(i, a.e.Params+1) / dense.Epsilon
		if !(a.e.Violation(i, a.equations.At(i, a.e.Params)) <= roughlyMet*terms) {
			return false
		}
	}
	return true
}

// violation evaluates the constraints at x, and returns how far x is from meeting them, in shares of their spans.
// An inequality that has slack counts too, while the penalty still holds x away from it.
func (a *lagrangian) violation() (worst float64) {
	a.e.Constraints(a.equations, a.x)
	for i, span := range a.spans {
		value := a.equations.At(i, a.e.Params)
		if !a.e.Equalities[i] {
			value = max(value, -a.e.Penalty.Shifts[i])
		}
		worst = max(worst, math.Abs(value)/span)
	}
	return worst
}

// estimateMultipliers sets each multiplier to weight²*(c + shift), the penalty's derivative at the end of the round.
func (a *lagrangian) estimateMultipliers(multipliers []float64) {
	for i, weight := range a.e.Penalty.Weights {
		multipliers[i] = weight * (weight * (a.equations.At(i, a.e.Params) + a.e.Penalty.Shifts[i]))
		if !a.e.Equalities[i] {
			multipliers[i] = max(multipliers[i], 0)
		}
	}
}

// remember keeps x as the best point if it is feasible and the lowest yet.
// With restore it takes the nearest feasible point in place of x.
func (a *lagrangian) remember(x []float64, restore bool) {
	e := a.e
	defer e.Arena.Release(e.Arena.Mark())
	if x = e.Arena.Clone(x); restore && !Restore(e, x, a.scales, nil) || !restore && !Feasible(e, x) {
		return
	}
	if cost, _ := e.Measure(x); cost < math.Inf(1) && cost <= a.bestCost+problem.SumRounding*math.Abs(cost) {
		a.bestCost = cost
		copy(a.best, x)
	}
}

// gauge sets the scales, spans and natural weights at x, and reports whether the cost is defined there.
//
// With the parameters in units of their sizes, let the cost have the curvature h[k] in parameter k, and a
// constraint the gradient a. Its natural weight w makes w²*Σ a[k]²/h[k] = 1: the penalty then moves the
// constraint as much as the cost resists.
func (a *lagrangian) gauge() bool {
	e := a.e
	defer e.Arena.Release(e.Arena.Mark())
	for k, v := range a.x {
		a.scales[k] = 1 / max(math.Abs(v), e.Typical[k])
	}
	roots, v := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	if !a.curvatureRoots(roots) {
		return false
	}
	e.Constraints(a.equations, a.x)
	for i := range a.natural {
		equation := a.equations.Row(i)
		for k, scale := range a.scales {
			v[k] = equation[k] / scale
		}
		span := max(dense.Norm(v), math.Abs(equation[e.Params]), equation[e.Params+1]/dense.Epsilon*roughlyMet)
		a.spans[i] = rt.If(span > 0 && rt.Finite(span), span, 1)
		for k, root := range roots {
			v[k] /= root
		}
		// A constraint whose gradient vanishes here is weighed by its span alone.
		a.natural[i] = min(1/dense.Norm(v), dense.MaxNorm(roots)/a.spans[i])
		if !(a.natural[i] > 0 && rt.Finite(a.natural[i])) {
			a.natural[i] = 1 / a.spans[i]
		}
	}
	return true
}

// curvatureRoots sets the root of the cost's curvature in each parameter, in units of its size. A slope counts as a
// curvature, so that a linear cost has one, and none is taken to be under a share of the greatest.
func (a *lagrangian) curvatureRoots(roots []float64) bool {
	// A parameter that the cost ignores would otherwise leave its constraints without weight.
	const leastShare = 0.1

	e := a.e
	defer e.Arena.Release(e.Arena.Mark())
	if e.Cost == problem.Objective {
		p, h := e.NewPoint(a.x), e.Arena.Matrix(e.Params, e.Params)
		if e.Gradient(&p); !p.Defined() {
			return false
		}
		e.Hessian(h, &p)
		for k, scale := range a.scales {
			roots[k] = max(math.Sqrt(math.Abs(h.At(k, k)))/scale, math.Sqrt(math.Abs(p.Gradient[k])/scale))
		}
	} else {
		l := e.NewLinearisation()
		if e.Linearise(&l, a.x, false); !l.Defined() {
			return false
		}
		for k, scale := range a.scales {
			roots[k] = l.Norms[k] / scale
		}
	}
	for k := range roots {
		roots[k] = rt.If(e.Fixed.Has(k), 0, roots[k])
	}
	greatest := dense.MaxNorm(roots)
	for k, root := range roots {
		roots[k] = rt.If(greatest > 0 && rt.Finite(greatest), max(root, leastShare*greatest), 1)
	}
	return true
}
