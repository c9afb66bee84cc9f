package driver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/search"
)

// solveThoroughly makes the normal fit, and searches from its end. Explaining why a poor start fails can take far
// longer than the search, so a least-squares fit that is slow is put off, and made only if the search finds no regular minimum.
func (d *Driver) solveThoroughly(b *best) {
	const patience = 200 // passes

	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	start, resume, limit := e.Arena.Clone(e.Start), e.Arena.Clone(d.X), e.MaxEvaluations
	if !d.General && !e.Global && !e.Polyhedral() && !e.Constrained() && !e.Affine() && limit-e.Evaluations > 2*patience {
		e.MaxEvaluations = e.Evaluations + patience
	}
	first := best{undefined, e.Arena.Clone(d.X)}
	d.solve(&first)
	putOff := e.Refused && !e.Cancelled && e.MaxEvaluations < limit
	if e.MaxEvaluations = limit; putOff {
		e.Refused = false
	} else {
		b.consider(first.Outcome, first.x)
	}
	if !e.Spent() {
		d.searchThoroughly(b, start, first.x)
	}
	if putOff && !b.certain && !e.Spent() {
		e.SetStart(start)
		copy(d.X, resume)
		d.solve(b)
	}
	if putOff && !b.certain && e.Spent() {
		b.consider(first.Outcome, first.x)
	}
}

// searchThoroughly goes on from a point. The search only screens, so its lowest points are then fitted like
// any start: those that may be the best, and if the user asks, those that may fit as well.
func (d *Driver) searchThoroughly(b *best, start, from []float64) {
	// After a failure so many points are fitted, whatever their cost: screening may have stopped short of a minimum.
	const afterFailure = 3

	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	// A quarter of the passes that are left is kept for those fits.
	found := search.Thorough(e, start, from, search.Method{X: d.X, Run: d.screen}, (e.MaxEvaluations-e.Evaluations)/4*3)
	other := best{undefined, e.Arena.Vector(e.Params)}
	for i := 0; i < found.Points.Rows && !e.Spent(); i++ {
		x, cost := found.Points.Row(i), found.Costs[i]
		known := b.Status != rt.BadStart && b.Status != rt.Infeasible
		same := known && !d.isBelow(cost, b.Cost, found.Floor) && !d.isBelow(b.Cost, cost, found.Floor)
		switch {
		case same && b.Status == rt.Converged && !found.Unaliased:
		case !known, same, cost < b.Cost, b.Status != rt.Converged && i < afterFailure,
			b.Status == rt.Converged && e.WantsOtherMinimum() && other.Status != rt.Converged && d.fitsAsWell(cost, b.Cost):
			d.fitFound(b, &other, x, found.Floor)
		}
	}
	if b.Status != rt.Converged || !e.WantsOtherMinimum() {
		return
	}
	if found.Twin != nil && b.certain && !e.Spent() {
		twin := d.fitFrom(found.Twin)
		if twin.certain && !d.isBelow(b.Cost, twin.Cost, found.Floor) && !search.Rearranges(e, twin.x, b.x) {
			e.ReportOtherMinimum(twin.x, twin.Cost)
			return
		}
	}
	if other.Status == rt.Converged && d.isBelow(b.Cost, other.Cost, found.Floor) && d.fitsAsWell(other.Cost, b.Cost) {
		e.ReportOtherMinimum(other.x, other.Cost)
	}
}

// screen is a short descent for the search. Its steps are not the fit's, so only the limit on the passes holds.
func (d *Driver) screen(steps int) {
	e := d.E
	iterations, most := e.Iterations, e.MaxIterations
	e.MaxIterations = math.MaxInt
	e.SetStart(d.X)
	d.descend(steps, Usual, 0)
	e.Iterations, e.MaxIterations = iterations, most
}

// fitFrom makes a local fit from a start. Its point stays in the arena.
func (d *Driver) fitFrom(start []float64) best {
	copy(d.X, start)
	d.E.SetStart(start)
	local := best{undefined, d.E.Arena.Clone(start)}
	d.solveLocally(&local)
	return local
}

// fitFound fits from x. It keeps the best outcome in b, and the next best regular minimum in other.
func (d *Driver) fitFound(b, other *best, x []float64, floor float64) {
	defer d.E.Arena.Release(d.E.Arena.Mark())
	local := d.fitFrom(x)
	switch {
	case local.certain && d.isBelow(b.Cost, local.Cost, floor):
		other.consider(local.Outcome, local.x)
	case b.certain && d.isBelow(local.Cost, b.Cost, floor):
		other.consider(b.Outcome, b.x)
	}
	b.consider(local.Outcome, local.x)
}

// isBelow reports whether a cost is lower than another by more than screening, the tolerance or rounding could explain.
func (d *Driver) isBelow(cost, other, floor float64) bool {
	return cost < other-(d.E.Size(search.SameCost)+d.E.Tolerance)*math.Abs(cost)-floor
}

// fitsAsWell reports whether the data cannot tell a cost from the least one at the 95% level. With
// S twice the cost, that is S ≤ Sₘᵢₙ(1 + t²/dof), or S ≤ Sₘᵢₙ + z² if the noise is known. An objective has no noise.
func (d *Driver) fitsAsWell(cost, least float64) bool {
	const level = 0.95

	e := d.E
	dof := e.DOF() + e.Fixed.Len()
	switch {
	case e.Cost == problem.Objective:
		return false
	case e.AbsoluteSigma && !e.Polyhedral():
		z := rt.Student(level, -1)
		return 2*(cost-least) <= z*z
	case dof < 1:
		return false
	case e.Polyhedral():
		cost, least = cost*cost, least*least
	}
	t := rt.Student(level, dof)
	return cost <= least*(1+t*t/float64(dof))
}
