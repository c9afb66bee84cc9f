package problem

import (
	"math"
	"slices"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// This file takes steps of a Linearisation within the bounds.

// Active returns the parameters that a step from l can move: those that have an effect, and that the gradient does not press against a bound.
func (e *Evaluator) Active(l *Linearisation) dense.Set {
	defer e.Arena.Release(e.Arena.Mark())
	gradient := e.Arena.Vector(e.Params)
	l.Factor.Gradient(gradient)
	active := e.Movable(l.X, gradient)
	for k, norm := range l.Norms {
		if norm == 0 {
			active.Put(k, false)
		}
	}
	return active
}

// After sets x to the point that the step u leads to from l, moved inside the bounds.
func (e *Evaluator) After(x []float64, l *Linearisation, u []float64) {
	for k, from := range l.X {
		if x[k] = from; u[k] != 0 {
			x[k] = e.Clamp(k, from+u[k]/l.Norms[k])
		}
	}
}

// BoundedStep sets x to the point that the step u leads to from l, where u minimises the
// model over the free variables, with that damping or none. A parameter that would
// cross a bound stops there, and the rest are solved for again.
func (e *Evaluator) BoundedStep(x []float64, l *Linearisation, model dense.Triangle, u []float64, free dense.Set, damping []float64) {
	defer e.Arena.Release(e.Arena.Mark())
	u = e.Arena.Clone(u)
	taken := e.Arena.Vector(e.Params) // the step so far, which is feasible
	copy(x, l.X)
	for {
		share, first, bound := 1.0, -1, 0.0
		for k, from := range l.X {
			to := from + u[k]/l.Norms[k]
			if edge := e.Clamp(k, to); free.Has(k) && (edge < to || edge > to) {
				if s := ((edge-from)*l.Norms[k] - taken[k]) / (u[k] - taken[k]); first < 0 || s < share {
					share, first, bound = max(s, 0), k, edge
				}
			}
		}
		for k, from := range l.X {
			if free.Has(k) {
				taken[k] += share * (u[k] - taken[k])
				x[k] = e.Clamp(k, from+taken[k]/l.Norms[k])
			}
		}
		if first < 0 {
			return
		}
		x[first] = bound
		free.Put(first, false)
		if damping == nil {
			model.Solve(e.Arena, u, free, taken, e.RankCutoff())
			continue
		}
		mark := e.Arena.Mark()
		damped := e.Arena.Triangle(e.Params)
		damped.Restrict(e.Arena, model, free, taken, damping)
		damped.BackSubstitute(u)
		e.Arena.Release(mark)
	}
}

// Project moves the free linear parameters of l to their least-squares values within their bounds.
func (e *Evaluator) Project(l *Linearisation, byQR bool) { e.project(l, e.Free(), byQR, math.Inf(1)) }

// project is Project for a caller that needs only some columns, and has no use for a Sum
// above the ceiling. It then stops at the predicted Sum, and saves a pass.
func (e *Evaluator) project(l *Linearisation, needed dense.Set, byQR bool, ceiling float64) {
	// Another round follows if the last met a bound, or cancelled many digits. These serve for the latter.
	const refinements = 4

	defer e.Arena.Release(e.Arena.Mark())
	trial, u, x := e.NewLinearisation(), e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	for range refinements + e.Params {
		if !l.Defined() {
			return
		}
		free := e.Active(l).Intersect(e.Linear)
		best := l.Factor.Solve(e.Arena, u, free, nil, e.RankCutoff())
		if best.Reduction <= l.Resolution() {
			return
		}
		e.BoundedStep(x, l, l.Factor, u, free, nil)
		// The predicted reduction has the error of the sums, times the condition number.
		predicted, doubt := l.Sum-best.Reduction, l.Resolution()/best.InverseCondition
		if predicted-doubt > ceiling && free == e.Linear.Without(e.Fixed) {
			l.Sum, l.RSS = predicted, predicted
			copy(l.X, x)
			return
		}
		if e.lineariseIn(&trial, x, needed, byQR); !(trial.Sum < l.Sum) {
			return
		}
		l.Copy(&trial)
	}
}

// FitLinear sets the free linear parameters of x to their least-squares values, whatever they were.
// It returns twice the cost there, or +Inf outside the domain, and its resolution. A result above the ceiling is approximate.
func (e *Evaluator) FitLinear(x []float64, ceiling float64) (sum, resolution float64) {
	defer e.Arena.Release(e.Arena.Mark())
	l, linear := e.NewLinearisation(), e.Linear.Without(e.Fixed)
	e.ZeroLinear(x)
	e.lineariseIn(&l, x, linear, false)
	e.project(&l, linear, false, ceiling)
	copy(x, l.X)
	return l.Sum, l.Resolution()
}

// Shorten moves l along the directions that the data leave open, to the point of least
// length, as far as the bounds allow. The residuals must be linear in the free parameters.
func (e *Evaluator) Shorten(l *Linearisation) {
	// A singular vector's components under this are rounding error. The sum may rise by so many times the noise.
	const leastComponent, noiseAllowance = 1e3 * dense.Epsilon, 100

	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	restricted, away := e.Arena.Triangle(n), e.Arena.Vector(n)
	restricted.Restrict(e.Arena, l.Factor, e.Free(), nil, nil)
	svd := restricted.SVD(e.Arena, e.RankCutoff())

	// The null vectors, in the parameters' units, are made orthonormal in place.
	nullity := 0
	for i, value := range svd.Values {
		if value > 0 {
			continue
		}
		v := svd.Vectors.Row(i)
		for k := range v {
			if math.Abs(v[k]) < leastComponent {
				v[k] = 0
			} else if l.Norms[k] > 0 {
				v[k] /= l.Norms[k]
			}
		}
		if svd.Vectors.Extend(nullity, v, 0) {
			v = svd.Vectors.Row(nullity)
			dense.AddScaled(away, -dense.Dot(l.X, v), v)
			nullity++
		}
	}
	share := 1.0
	for k, v := range away {
		if edge := e.Clamp(k, l.X[k]+v); edge != l.X[k]+v {
			share = min(share, (edge-l.X[k])/v)
		}
	}
	trial := e.NewLinearisation()
	if e.Move(trial.X, l.X, share, away); slices.Equal(trial.X, l.X) {
		return
	}
	if e.Linearise(&trial, trial.X, true); trial.Sum <= l.Sum+l.Resolution()+noiseAllowance*(l.Noise+trial.Noise) {
		l.Copy(&trial)
	}
}
