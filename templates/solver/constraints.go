package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Constraints wrap any method. Each round minimises the cost plus a penalty,
// half the sum of (weight*(excess + shift))², in which an inequality counts only
// while that is positive. The penalty method raises the weights until the
// constraints are met. The method of Hestenes and Powell moves the shifts
// instead, which are the Lagrange multipliers in disguise, and so meets them to
// full precision with moderate weights. Redundant constraints do no harm to either.

// penalty is the state between rounds. The zero value adds nothing to the cost.
type penalty struct{ weights, shifts [numConstraints]float64 }

// terms returns the penalty's own residuals at x as equations, and their rounding errors in units of the roundoff.
func (p *penalty) terms(d *Data, x *vector) (e [numConstraints]equation, rounding [numConstraints]float64) {
	e, rounding = constraintEquations(d, x)
	for i := range e {
		weight := p.weights[i]
		if e[i][NumParams] += p.shifts[i]; !isEquality[i] && e[i][NumParams] < 0 {
			weight = 0
		}
		for k := range e[i] {
			e[i][k] = rt.Chain(weight, e[i][k])
		}
		rounding[i] = weight * (rounding[i] + math.Abs(p.shifts[i]))
	}
	return e, rounding
}

// constraintEquations is constraintsAt with a huge slope in place of an infinite one, such as a root's at zero.
func constraintEquations(d *Data, x *vector) (e [numConstraints]equation, sizes [numConstraints]float64) {
	e, sizes = constraintsAt(d, x)
	for i := range e {
		for k := range x {
			if math.IsInf(e[i][k], 0) {
				near := *x
				near[k] = within(k, x[k]+max(1e-120, 4*roundoff*math.Abs(x[k])))
				beside, _ := constraintsAt(d, &near)
				e[i][k] = beside[i][k]
			}
		}
	}
	return e, sizes
}

func (f *fit) feedPenalty(s *stream) {
	e, rounding := f.penalty.terms(f.d, &s.m.x)
	for i := range e {
		s.add(&e[i], e[i][NumParams]*e[i][NumParams], 0, rounding[i])
	}
}

// addConstraintCurves adds to the lower triangle of h what the penalty's Hessian has beyond the products of its terms' gradients.
func (f *fit) addConstraintCurves(x *vector, h *matrix) {
	var pull [numConstraints]float64
	e, _ := f.penalty.terms(f.d, x)
	for i := range e {
		pull[i] = f.penalty.weights[i] * e[i][NumParams]
	}
	curveConstraints(f.d, x, &pull, h)
}

// feasible reports whether x meets the inequalities.
func feasible(d *Data, x *vector) bool {
	e, _ := constraintsAt(d, x)
	for i := range e {
		if !isEquality[i] && !(e[i][NumParams] <= 0) {
			return false
		}
	}
	return true
}

// measure returns the cost and the plain sum of squares at x, without the penalty, and the cost's stiffness in each parameter.
func (f *fit) measure(x *vector) (cost, rss float64, stiffness vector) {
	if hasResiduals {
		var m local
		f.linearise(&m, *x, false)
		return m.sum / 2, m.rss, m.norms
	}
	return f.objectiveAt(x), math.NaN(), f.stiffness(x)
}

// naturalWeights returns the weights at which each constraint is as stiff as the cost.
func (f *fit) naturalWeights(x *vector) (weights [numConstraints]float64) {
	cost, _, stiffness := f.measure(x)
	e, sizes := constraintsAt(f.d, x)
	for i := range e {
		var scaled vector
		for k := range scaled {
			if stiffness[k] > 0 && rt.Finite(e[i][k]) {
				scaled[k] = e[i][k] / stiffness[k]
			}
		}
		weights[i] = 1
		for _, weight := range [...]float64{math.Sqrt(math.Abs(cost)) / sizes[i], 1 / length(&scaled)} {
			if weight > 0 && rt.Finite(weight) {
				weights[i] = weight
			}
		}
	}
	return weights
}

// violation returns how far x is from meeting the constraints, with none held
// that should be let go: as a share of each one's terms, or else of the way that it has come.
func (p *penalty) violation(d *Data, x *vector, ways *[numConstraints]float64) (worst float64) {
	e, sizes := constraintsAt(d, x)
	for i := range e {
		excess := e[i][NumParams]
		if !isEquality[i] {
			excess = max(excess, -p.shifts[i])
		}
		if ways[i] = max(ways[i], math.Abs(excess)); excess != 0 {
			worst = max(worst, math.Abs(excess)/(sizes[i]+1e-3*ways[i]))
		}
	}
	return worst
}

func (f *fit) solveConstrained(start *vector) outcome {
	const (
		mostRounds     = 100
		firstStiffness = 10    // of the weights, over the natural ones
		lastStiffness  = 1e9   // beyond which the cost itself is lost in rounding
		met            = 1e-13 // a violation that needs no more rounds
		nearlyMet      = 1e-7  // and one that will do if more rounds do not help
	)
	var (
		p       penalty
		ways    [numConstraints]float64
		reached outcome
	)
	best, least := outcome{x: *start, status: Infeasible}, math.Inf(1)
	x, last, natural := *start, math.Inf(1), f.naturalWeights(start)
	p.violation(f.d, start, &ways)
	stiffness := float64(firstStiffness)
	for round := 0; round < mostRounds && stiffness <= lastStiffness && least > max(met, 1e-3*f.tolerance()); round++ {
		for i, weight := range natural {
			p.weights[i] = stiffness * weight
		}
		f.penalty = p
		if minimises {
			reached = f.minimise(&x)
		} else {
			reached = f.solveSquares(&x, &x)
		}
		f.penalty = penalty{}
		if minimises && math.IsInf(last, 1) && reached.status != Unbounded && f.softens(&natural, &reached.x) {
			x = reached.x
			continue
		}
		violation, growth := p.violation(f.d, &reached.x, &ways), 10.0
		switch {
		case reached.status == BadStart:
			return reached
		case reached.status == IterationLimit && f.iterations >= f.limit(1):
			return f.withoutPenalty(reached)
		case reached.status == Unbounded || reached.status == Diverged:
			// A stiffer penalty may hold it, unless it is feasible all the way.
			if violation <= nearlyMet {
				return f.withoutPenalty(reached)
			}
		case violation > 0.5*last && least <= nearlyMet:
			return f.withoutPenalty(best)
		default:
			if violation < least && (reached.status == Converged || least > nearlyMet || best.status != Converged) {
				best, least = reached, violation
			}
			if usesMultipliers && violation <= 0.1*last {
				growth = 1
			}
			if math.IsInf(last, 1) {
				// The start may have had another scale than the minimum.
				natural = f.naturalWeights(&reached.x)
			}
			x, last = reached.x, violation
			if usesMultipliers {
				p.shift(f.d, &x, &natural, stiffness*growth)
			}
		}
		stiffness *= growth
	}
	if least > max(nearlyMet, 1e-3*f.tolerance()) {
		best.status = Infeasible
	}
	return f.withoutPenalty(best)
}

// softens lowers the weights that are far above the natural ones at x, and reports whether there
// were any. An objective may give no scale at its start, and too stiff a penalty hides it in rounding.
func (f *fit) softens(weights *[numConstraints]float64, x *vector) (softened bool) {
	for i, natural := range f.naturalWeights(x) {
		if weights[i] > 1e3*natural {
			weights[i], softened = natural, true
		}
	}
	return softened
}

// shift takes the multipliers that x implies, as shifts for the next round's weights.
func (p *penalty) shift(d *Data, x *vector, natural *[numConstraints]float64, stiffness float64) {
	e, _ := p.terms(d, x)
	for i := range e {
		next := stiffness * natural[i]
		p.shifts[i] = e[i][NumParams] / next * (p.weights[i] / next)
	}
}

func (f *fit) withoutPenalty(o outcome) outcome {
	o.cost, o.rss, _ = f.measure(&o.x)
	return o
}
