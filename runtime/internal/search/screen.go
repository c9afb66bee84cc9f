package search

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/squares"
)

// This file screens candidates. It solves for the linear parameters at each, and descends from the lowest. That gives
// a few digits at a fraction of a fit's cost, and decides nothing.

// solve sets u to the step from l in the free parameters, and x to its end within the bounds. It returns the predicted reduction.
func (s *searcher) solve(x, u []float64, l *problem.Linearisation, free dense.Set) float64 {
	// This damping of a column of unit length lets the step survive a loss of rank.
	const leastDamping = 1e-7

	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	weights, damped := e.Arena.Vector(e.Params), e.Arena.Triangle(e.Params)
	for k := range weights {
		weights[k] = leastDamping
	}
	damped.Restrict(e.Arena, l.Factor, free, nil, weights)
	damped.BackSubstitute(u)
	e.BoundedStep(x, l, l.Factor, u, free, weights)
	l.StepTo(u, x)
	for k, from := range l.X {
		// The step is taken in the reciprocal: 1/x = 1/from - (x - from)/from².
		if s.divisors.Has(k) && x[k] != from {
			x[k] = e.Clamp(k, from/(2-x[k]/from))
		}
	}
	return l.Factor.Reduction(u)
}

// project moves the solved parameters of x to their best, and returns the cost there. A sum of squares may be only predicted.
func (s *searcher) project(x []float64) float64 {
	const (
		// A loss, or a sum that cancels, takes several rounds.
		mostRounds = 4
		// A predicted sum has digits left while it is over this share of the one from which it is predicted.
		leastUncancelled = 1e-8
	)
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	l, u, next := e.NewLinearisation(), e.Arena.Vector(e.Params), e.Arena.Clone(x)
	least := math.Inf(1)
	for range mostRounds {
		if e.Linearise(&l, next, false); !(l.Sum < least) {
			break
		}
		least = l.Sum
		copy(x, next)
		predicted := l.Sum - s.solve(next, u, &l, e.Active(&l).Intersect(s.solved))
		if !e.HasLoss() && predicted > leastUncancelled*l.Sum {
			copy(x, next)
			return predicted / 2
		}
		if predicted > l.Sum-leastGain*e.Size(l.Sum) {
			break
		}
	}
	return least / 2
}

// score returns a cost by which to compare the candidate x with others, after moving its solved parameters to their best.
func (s *searcher) score(x []float64) float64 {
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	if e.PerRow == 0 {
		p := e.NewPoint(x)
		e.Value(&p)
		return p.Cost()
	}
	// Solving from zero cancels nothing. But counts need a positive mean, and a loss some residuals that are small.
	keep := e.HasLoss() && s.pool.count > 0 && s.random.oneIn(2)
	for k := range x {
		if s.solved.Has(k) && !s.divisors.Has(k) && !keep {
			x[k] = e.Clamp(k, rt.If(e.Cost == problem.Poisson, s.sizes[k], 0))
		}
	}
	// The generated iteration's first step solves for the linear parameters, and a second pass measures it.
	if s.iterates() && s.solved == e.Projected() && !e.HasLoss() {
		return s.descend(x, 2, math.Inf(1))
	}
	return s.project(x)
}

// iterates reports whether the model has a generated iteration that the search can use.
func (s *searcher) iterates() bool { return s.e.Problem().Screen != nil }

// descend moves x downhill on the sum of squares, or of a smooth loss, for at most that many steps. It returns the
// cost there. It gives up once its steps gain too little of the way down to the rival cost.
func (s *searcher) descend(x []float64, steps int, rival float64) float64 {
	e, p := s.e, s.e.Problem()
	if !s.iterates() {
		return squares.Screen(e, x, steps, rival)
	}
	if !e.BeginPasses(1) {
		return math.Inf(1)
	}
	copy(p.X, x)
	cost, passes := p.Screen(min(steps, e.MaxEvaluations-e.Evaluations+1), rival-e.Lifted())
	e.Evaluations += passes - 1
	copy(x, p.X)
	return cost + e.Lifted()
}

// improve moves x downhill as descend does, and returns the model's own cost there, or +Inf. What
// least squares does not cover, which is constraints, other norms and objectives, is left to the fit's own method.
func (s *searcher) improve(x []float64, steps int, rival float64) float64 {
	e := s.e
	if s.bySquares() {
		return s.descend(x, steps, rival)
	}
	if e.PerRow > 0 && s.random.oneIn(2) {
		s.descend(x, steps, math.Inf(1))
	}
	copy(s.method.X, x)
	e.Rough = false
	s.method.Run(steps)
	e.Rough = true
	copy(x, s.method.X)
	return s.feasibleCost(x)
}

func (s *searcher) bySquares() bool { return s.e.PerRow > 0 && !s.e.Polyhedral() && !s.e.Constrained() }

// feasibleCost moves x onto the constraints, and returns the cost there, or +Inf.
func (s *searcher) feasibleCost(x []float64) float64 {
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	scales := e.Arena.Vector(e.Params)
	for k, v := range x {
		scales[k] = 1 / max(math.Abs(v), s.sizes[k]*dense.Epsilon)
	}
	if !constraints.Restore(e, x, scales, nil) {
		return math.Inf(1)
	}
	cost, _ := e.Measure(x)
	return cost
}
