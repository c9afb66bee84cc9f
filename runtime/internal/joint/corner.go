package joint

import (
	"math"
	"slices"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// A set's minimum may lie at a corner of its cost, as when the knee of a broken line falls on a row. No gradient
// vanishes there, so the linearised problem promises a local step that cannot be taken, and misstates the profile's slope.
// By Clarke's condition some weighted mean of the gradients around the corner has no local part. Its shared part is the true slope.

// blend replaces the right side (a, c) of the elimination by that of such a mean, as nearly as it can.
// Each round finds the gradient beyond the corner that blocks the local step, and moves to the shortest a between the two.
func (el *elimination) blend(e *problem.Evaluator) {
	// This share of the first predicted reduction is as near to zero as the verdict on a corner comes.
	const enough = 1e-14

	locals, n := el.directions.Rows, el.factor.Rows
	beyond, change, first := e.Arena.Vector(n), e.Arena.Vector(n), el.localReduction()
	for round := 0; round < 2*locals && el.localReduction() > enough*first && el.crossCorner(e, beyond); round++ {
		along := 0.0
		for i := range n {
			if change[i] = beyond[i] - el.factor.At(i, n); i < locals {
				along -= change[i] * el.factor.At(i, n)
			}
		}
		share := min(along/dense.Dot(change[:locals], change), 1)
		for i, v := range change {
			el.factor.Add(i, n, share*v)
		}
	}
}

// crossCorner lengthens the local step from the least that the cost can show, until the slope along it has changed. It sets beyond
// to the right side that the gradient there would give, and reports whether it has met a corner.
func (el *elimination) crossCorner(e *problem.Evaluator, beyond []float64) bool {
	// A smooth cost keeps nearly all of its slope over the longest share of the step.
	const longestShare, leastChange = 0.01, 0.9

	defer e.Arena.Release(e.Arena.Mark())
	locals, n, reduction := el.directions.Rows, el.factor.Rows, el.localReduction()
	a, u, step := e.Arena.Vector(locals), e.Arena.Vector(n), e.Arena.Vector(e.Params)
	other, gradient := e.NewLinearisation(), e.Arena.Vector(e.Params)
	for i := range a {
		a[i] = el.factor.At(i, n)
	}
	for share := max(el.l.Resolution()/reduction, dense.Epsilon); share < longestShare; share *= 10 {
		dense.AddScaled(u[:locals], -share, a)
		el.factor.SolveUpper(u)
		el.directions.Combine(step, u[:locals])
		clear(u)
		e.After(other.X, el.l, step)
		if e.Linearise(&other, other.X, false); !other.Defined() {
			return false
		}
		other.Gradient(gradient)
		for k, norm := range el.l.Norms {
			gradient[k] = choose(norm > 0, gradient[k]/norm, 0)
		}
		el.directions.MulVec(beyond[:locals], gradient)
		for j, k := range el.columns {
			beyond[locals+j] = gradient[k]
		}
		if el.factor.SolveLower(beyond); dense.Dot(a, beyond) < leastChange*reduction {
			return dense.Finite(beyond)
		}
	}
	return false
}

// fallsBeside checks the profile's slope by its values, if a set has a local gradient left. It reports whether it has found a lower point, which is then the best.
func (p *profile) fallsBeside() bool {
	if !slices.ContainsFunc(p.parts, func(s part) bool { return s.sloping }) {
		return false
	}
	here, x, norms := p.best, slices.Clone(p.best.x), slices.Clone(p.norms)
	deviation := math.Sqrt(p.variance(here.sum))
	for j, from := range slices.Clone(x) {
		// The moves are these shares of the standard error with the other shared parameters held.
		for _, share := range [...]float64{-0.1, 0.1, -1e-3, 1e-3} {
			if norms[j] == 0 {
				break
			}
			x[j] = min(max(from+share*deviation/norms[j], p.lower[j]), p.upper[j])
			p.pinned = true
			p.evaluate(x)
			if p.pinned = false; p.last.sum < here.sum-here.margin()-p.Options.Tolerance*here.sum {
				p.keep()
				return true
			}
		}
		x[j] = from
	}
	return false
}
