package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The sum of the residuals' sizes (L1) and the largest of them (minimax) have
// corners, and a minimum usually lies on as many as there are parameters. Nothing
// is smoothed: each step solves the linearised problem exactly, as a linear
// program in a box-shaped trust region (Madsen and Nielsen, 7.1 and 7.2), so a
// linear model needs one step and the others converge quadratically. Where the
// minimum lies on fewer corners, the program also gets the second derivatives.
// Bounds are walls in the program, and constraints an exact penalty.
//
// Time and memory are linear in the rows. Least squares with a Huber loss is
// nearly as robust as L1, much faster, and has standard errors.

// solvePolyhedral minimises the sum, or the largest, of the residuals' sizes.
// Least squares has the wider basin, so its fit is a second start if the first
// ends in doubt, or seemingly in another basin.
func (f *fit) solvePolyhedral(start *vector) outcome {
	// The first start gets only so many iterations until the second has had its turn.
	const patience = 100
	from := outcome{x: *start, status: Converged}
	best := f.attemptPolyhedral(start, &from, min(f.limit(patience), f.iterations+patience))
	if isAffine() || best.status == BadStart || best.regular && best.cost == 0 || f.iterations >= f.limit(1) {
		return best
	}
	other, rough := outcome{status: BadStart}, f.roughSquares(start)
	if f.iterations < f.limit(1) && rough.x != *start && (!best.regular || !f.slopesDownTo(&best, &rough.x)) {
		other = f.attemptPolyhedral(start, &rough, f.limit(attemptIterations))
	}
	if best.status == IterationLimit && f.iterations < f.limit(1) && (!other.regular || other.cost > best.cost) {
		// With a limit of the user's there may be no time to begin again.
		if f.options.MaxIterations > 0 {
			from.x = best.x
		}
		best = f.attemptPolyhedral(start, &from, f.limit(attemptIterations))
	}
	best.consider(other)
	return best
}

// slopesDownTo reports whether the cost falls from x to the minimum with no ridge halfway.
func (f *fit) slopesDownTo(minimum *outcome, x *vector) bool {
	var halfway vector
	for k := range x {
		halfway[k] = x[k]/2 + minimum.x[k]/2
	}
	cost, slack := f.sizeAt(x), 1e-9*minimum.cost
	return cost >= minimum.cost-slack && f.sizeAt(&halfway) <= cost+slack
}

// isAffine reports whether the residuals and the constraints are linear, so that one program is the whole problem.
func isAffine() bool {
	for k := range linear {
		if !linear[k] && !fixed[k] {
			return false
		}
	}
	return true
}

// roughSquares returns a few digits of a least-squares fit.
func (f *fit) roughSquares(start *vector) outcome {
	const mostIterations = 100
	rough := *f
	rough.options = &Options{Tolerance: 1e-4, MaxIterations: min(f.limit(mostIterations), f.iterations+mostIterations)}
	var best outcome
	if hasConstraints {
		best = rough.solveConstrained(start)
	} else {
		best = rough.attempt(start, canProject)
	}
	if canProject && rough.wantsAnother(&best) {
		best.consider(rough.attempt(start, false))
	}
	f.iterations, f.evaluations = rough.iterations, rough.evaluations
	return best
}

// withLinearFitted returns x with the linear parameters at their best in the sense of least squares.
func (f *fit) withLinearFitted(x vector) vector {
	if !canProject {
		return x
	}
	var m local
	f.linearise(&m, withoutLinear(x), false)
	f.project(&m, false)
	return m.x
}

// polyhedralCost returns the cost at x, after moving its linear parameters near their best, or +Inf outside the domain.
func (f *fit) polyhedralCost(x *vector) float64 {
	*x = f.withLinearFitted(*x)
	return f.sizeAt(x)
}

// sizeAt returns the cost at x, or +Inf outside the domain.
func (f *fit) sizeAt(x *vector) (cost float64) {
	f.evaluations++
	for i := range f.rows {
		equations, _ := f.row(i, x)
		for j := range equations {
			cost = join(cost, math.Abs(equations[j][NumParams]))
		}
	}
	return rt.If(rt.Finite(cost), cost, math.Inf(1))
}

// attemptPolyhedral goes on from a point that was reached from the start.
func (f *fit) attemptPolyhedral(start *vector, from *outcome, limit int) outcome {
	var (
		l, q      [level + 1]ray
		curvature matrix
		view      local
	)
	c := crawl{
		polyhedron: polyhedron{f: f, program: program{simplexBasis: simplexBasis{l: &l, q: &q}, curvature: &curvature}},
		limit:      limit, view: &view, origin: *start, doubted: from.status != Converged,
	}
	c.lodge()
	x := from.x
	if isAffine() {
		// From zero nothing cancels, however wild the start.
		x = withoutLinear(x)
	}
	if c.load(x); math.IsInf(c.merit, 1) {
		return outcome{*start, math.NaN(), math.NaN(), BadStart, false}
	}
	c.history.begin(c.asLocal())
	var o outcome
	if hasConstraints {
		o.status, o.regular = c.settleConstrained()
	} else {
		o.status, o.regular = c.settle()
		c.shorten()
	}
	o.x, o.cost, o.rss = c.x, c.cost, c.rss
	return o
}

// shorten makes a linear model's solution the shortest of those with the same residuals.
func (c *crawl) shorten() {
	if !isAffine() || c.merit > c.noise && c.sharp && c.held == c.movable {
		return
	}
	c.f.linearise(c.view, c.x, true)
	c.f.shorten(c.view)
	c.takeLastStep(&c.view.x)
}

// settleConstrained adds each constraint's violation, times a weight, to the
// cost. Once the weights exceed the Lagrange multipliers the minimum of that
// meets the constraints exactly. If no weights will do, they are impossible.
func (c *crawl) settleConstrained() (status Status, regular bool) {
	for stiffness := 10.0; stiffness < 1e12; stiffness *= 30 {
		c.weigh(stiffness)
		if status, regular = c.settle(); status == IterationLimit || c.feasible() {
			return status, regular
		}
	}
	return Infeasible, false
}

// weigh makes each constraint's steepest slope that many times the most that the cost can have.
func (c *crawl) weigh(stiffness float64) {
	c.weights = [numConstraints]float64{}
	c.load(c.x)
	equations, sizes := constraintsAt(c.f.d, &c.x)
	for i := range equations {
		steepest := 0.0
		for k, norm := range c.norms {
			if norm > 0 {
				steepest = max(steepest, math.Abs(equations[i][k])/norm)
			}
		}
		c.weights[i] = stiffness
		for _, weight := range [...]float64{stiffness * c.cost / sizes[i], stiffness / steepest} {
			if weight > 0 && rt.Finite(weight) {
				c.weights[i] = weight
			}
		}
	}
	c.load(c.x)
	c.history.firstSum = c.merit * c.merit
}

// feasible reports whether the point meets the constraints, but for the rounding of their terms and of the way that it has come.
func (c *crawl) feasible() bool {
	if !hasConstraints {
		return true
	}
	equations, sizes := constraintsAt(c.f.d, &c.x)
	for i := range equations {
		excess, allowed := equations[i][NumParams], 1e-10*sizes[i]
		for k, largest := range c.history.largest {
			allowed += 1e-14 * math.Abs(equations[i][k]) * largest
		}
		if excess > allowed || isEquality[i] && -excess > allowed {
			return false
		}
	}
	return true
}
