package search

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// This file screens candidates: by Levenberg-Marquardt with variable projection, on the normal equations of the fused
// pass whatever their condition. That gives a few digits at a fraction of a fit's cost, and decides nothing.

// leastDamping is the λ that stands for none, on columns of unit length.
const leastDamping = 1e-14

// solve sets u to the damped step from l in the free parameters, and x to its end within the bounds. It returns the predicted reduction.
func (s *searcher) solve(x, u []float64, l *problem.Linearisation, free dense.Set, damping float64) float64 {
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	weights, damped := e.Arena.Vector(e.Params), e.Arena.Triangle(e.Params)
	for k := range weights {
		weights[k] = math.Sqrt(rt.If(s.solved.Has(k), leastDamping, damping))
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

// project sets l to the problem at x, with the solved parameters at their best. Above the ceiling it sets only X and a predicted Sum.
func (s *searcher) project(l, spare *problem.Linearisation, x []float64, ceiling float64) {
	const (
		// A loss, or a sum that cancels, takes several rounds.
		mostRounds = 4
		// A predicted sum has digits left while it is over this share of the one from which it is predicted.
		leastUncancelled = 1e-8
		// A round that gains less than this share is not worth its pass: the next step makes up for it.
		leastRound = 1e-3
	)
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	u, next := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	e.Linearise(l, x, false)
	for round := 0; round < mostRounds && l.Defined() && !s.solved.Empty(); round++ {
		reduction := s.solve(next, u, l, e.Active(l).Intersect(s.solved), 0)
		predicted := l.Sum - reduction
		if !e.HasLoss() && predicted > ceiling && predicted > leastUncancelled*l.Sum {
			l.Sum = predicted
			copy(l.X, next)
			return
		}
		if !(reduction > leastRound*l.Sum) && (l.Sum < ceiling || !(reduction > l.Sum-ceiling)) {
			return
		}
		if e.Linearise(spare, next, false); !(spare.Sum < l.Sum) {
			return
		}
		l.Copy(spare)
	}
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
	l, spare := e.NewLinearisation(), e.NewLinearisation()
	s.project(&l, &spare, x, 0)
	copy(x, l.X)
	return l.Sum / 2
}

// descend moves x downhill for at most that many steps, and returns the cost there.
// With a rival cost it gives up once its steps gain too little of the way down to that.
func (s *searcher) descend(x []float64, steps int, rival float64) float64 {
	const (
		firstDamping, mostDamping = 1e-2, 1e4
		easing, stiffening        = 10, 8 // of the damping, after a step that succeeds and one that fails
		tolerance                 = 1e-9  // of the predicted reduction, as a share of the cost
		leastShare, mostSlow      = 3e-3, 3
	)
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	here, trial, spare := e.NewLinearisation(), e.NewLinearisation(), e.NewLinearisation()
	u, next := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	s.project(&here, &spare, x, math.Inf(1))
	damping, slow, failed := firstDamping, 0, false
	for ; steps > 0 && here.Defined() && damping < mostDamping && slow < mostSlow; steps-- {
		if !(s.solve(next, u, &here, e.Active(&here), damping) > tolerance*here.Sum+here.Noise) {
			if failed || damping <= leastDamping {
				break
			}
			damping = max(damping/(easing*easing*easing), leastDamping)
			continue
		}
		s.project(&trial, &spare, next, here.Sum)
		if failed = !(trial.Sum < here.Sum); failed {
			damping *= stiffening
			continue
		}
		if slow++; here.Sum-trial.Sum > leastShare*(trial.Sum-2*rival) {
			slow = 0
		}
		here.Copy(&trial)
		damping = max(damping/easing, leastDamping)
	}
	copy(x, here.X)
	return here.Sum / 2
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
