// Package polyhedral minimises the sum of the residuals' sizes (l1) or the largest
// of them (minimax), by sequential linear programming.
//
// These costs are not smooth, and a minimum usually lies on as many of their kinks as
// there are parameters. Nothing is smoothed: each step solves the linearised problem exactly,
// as a linear program in a box-shaped trust region. So a linear model needs one step, and the
// others converge quadratically. Where the minimum lies on fewer kinks, the program also gets
// the Hessian of the Lagrangian. Second-order corrections let a step follow a curved edge.
// Bounds are bounds of the program, and constraints are an exact penalty.
//
// Time and memory are linear in the rows. Nothing here allocates: see package dense for the rule.
package polyhedral

import (
	"math"
	"slices"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linprog"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// MemorySize returns the length that e.Memory must have.
func MemorySize(p *problem.Problem) int {
	shape, terms := programShape(p.Model, p.Rows)
	equations := len(p.Model.Equalities) + p.Rows*p.Model.PerRow
	rows := terms + equations + 2*len(p.Model.Priors)
	if p.Model.Cost == problem.LargestSize {
		rows += equations
	}
	return rows*(p.Model.Params+2) + linprog.MemorySize(shape, terms)
}

// Descend moves x downhill for at most that many iterations, and leaves the best point in x.
// If x meets the constraints then so does that point. If they cannot be met, it is where they are violated least.
//
// It leaves in e.Dual the multipliers of a linear program at that point. They are all zero, with an
// empty basis, if the cost is zero, which needs no other proof, or if the point could not be evaluated.
func Descend(e *problem.Evaluator, x []float64, steps int) problem.Stop {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	d := descent{
		model: newModel(e), history: newHistory(e.Arena, n),
		end: e.Iterations + min(steps, math.MaxInt-e.Iterations), affine: e.Affine() && len(e.Priors) == 0,
		scales: e.Arena.Vector(n), solvedAt: e.Arena.Vector(n),
		incumbent: e.Arena.Vector(n),
	}
	clear(e.Dual.Multipliers)
	e.Dual.Count = 0
	stop := d.run(x)
	if e.Refused {
		return problem.OutOfSteps
	}
	return stop
}

// run is Descend, but for the case that a pass has been refused.
func (d *descent) run(x []float64) (stop problem.Stop) {
	e := d.e
	first := e.Arena.Clone(x)
	if d.affine {
		e.ZeroLinear(first)
	}
	if !d.moveTo(first) {
		return problem.Undefined
	}
	d.history.begin(d.x, d.merit)
	feasibleStart := !e.Constrained() || d.satisfies(x)
	if e.Constrained() {
		if d.hasIncumbent, d.incumbentCost = feasibleStart, math.Inf(1); feasibleStart {
			copy(d.incumbent, x)
		}
		stop = d.descendWithPenalty()
	} else if stop = d.descend(); d.affine && stop != problem.OutOfSteps {
		d.shorten()
	}

	switch {
	case d.hasIncumbent && !d.feasible():
		if stop == problem.Settled {
			stop = problem.Stuck
		}
		if !d.moveTo(d.incumbent) {
			copy(x, d.incumbent)
			return stop
		}
	case d.affine && feasibleStart && (stop == problem.OutOfSteps || e.Refused) && !slices.Equal(x, first):
		// The descent from zero was cut short, so x itself may be lower.
		if d.evaluate(x) && d.trial.cost < d.cost {
			d.accept()
		} else if e.Refused && slices.Equal(d.x, first) {
			return stop
		}
	}
	copy(x, d.x)
	d.certify()
	return stop
}

// shorten makes a linear model's solution the shortest of those with the same residuals.
func (d *descent) shorten() {
	e := d.e
	if e.Free().Empty() || d.merit > d.noise && d.program.Unique && d.program.AtVertex() && !d.touchesRegion() {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	if e.Linearise(&l, d.x, true); !l.Defined() {
		return
	}
	noise := d.noise
	if e.Shorten(&l); !d.moveUnlessHigher(l.X) {
		return
	}
	// The residuals still have the longer solution's rounding errors. One step of about that size removes them.
	d.radius = noiseMultiple * noise
	d.updateScales()
	d.propose(l.X)
	d.moveUnlessHigher(l.X)
}

// certify fills e.Dual. It solves one more program if the last was not within rounding error of the point.
func (d *descent) certify() {
	if d.merit == 0 {
		clear(d.e.Dual.Multipliers)
		d.e.Dual.Count = 0
		return
	}
	if !d.solved || d.distance(d.solvedAt) > d.noise {
		d.updateScales()
		// The step that removes the residuals' rounding errors must fit in the region.
		d.radius = max(d.radius, noiseMultiple*d.noise)
		d.propose(d.e.Arena.Vector(d.e.Params))
	}
	d.writeDual()
}

// writeDual copies the last program's multipliers and basis to e.Dual.
func (m *model) writeDual() {
	p, dual := &m.program, &m.e.Dual
	first := p.FirstRow()
	if m.minimax {
		clear(dual.Multipliers)
	} else {
		for i := range m.residuals.Rows {
			dual.Multipliers[i] = p.Multiplier(first + i)
		}
	}
	dual.Count = 0
	for _, i := range p.Basis() {
		if i < first {
			continue
		}
		residual, sign := m.source(i)
		if m.minimax {
			dual.Multipliers[residual] += sign * p.Multiplier(i)
		}
		// Where the largest residual is zero, one may be in the basis with both signs.
		if dual.Count < dense.MaxSize && !slices.Contains(dual.Basis[:dual.Count], residual) {
			dual.Basis[dual.Count] = residual
			dual.Count++
		}
	}
}
