package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// This file makes the normal equations from the sums of a fused pass. Each column of the Jacobian
// is a sum of Terms: a coefficient, which the model leaves in Out, times a basis column.

// leastNormalCondition is the reciprocal condition number above which normal equations leave a step six digits.
const leastNormalCondition = 1e-10

// roughRidge is added to the unit diagonal of rough normal equations, which keeps them positive definite despite their rounding.
const roughRidge = SumRounding

// fromNormalEquations fills l from a fused pass, and reports whether the result can be trusted.
func (e *Evaluator) fromNormalEquations(l *Linearisation, needed dense.Set) bool {
	return e.makeFusedPass(l.X) && e.fromSums(l, needed)
}

// makeFusedPass leaves the sums at x in the Problem, and reports whether the model has such a pass.
func (e *Evaluator) makeFusedPass(x []float64) bool {
	// Only the rows tell an integrator's error, and they cost little beside the integration.
	p := &e.problem
	if e.Pass != NormalPass || e.Integrated && !e.Rough || !e.BeginPasses(1) {
		return false
	}
	if copy(p.X, x); e.HasLoss() {
		p.In[0] = e.Blend
	}
	return p.Eval(Pass, 0, p.Rows)
}

// LineariseBySums is Linearise by the fused pass alone, and reports whether the result can be trusted. With project it first
// moves the linear parameters to their best values, unless those cross a bound. In a Separable model that takes no pass of its own:
// a change Δ of theirs adds JᵀJ·Δ to the gradient, and leaves the basis columns as they are.
func (e *Evaluator) LineariseBySums(l *Linearisation, x []float64, project bool) bool {
	defer e.Arena.Release(e.Arena.Mark())
	p, linear, step := &e.problem, e.Projected(), e.Arena.Vector(e.Params)
	if copy(l.X, x); !project {
		return e.fromNormalEquations(l, e.Free())
	}
	if !e.fromNormalEquations(l, linear) {
		return false
	}
	l.Factor.BackSubstitute(step)
	for k, from := range l.X {
		if step[k] != 0 {
			step[k] /= l.Norms[k]
		}
		if to := from + step[k]; to != e.Clamp(k, to) {
			return e.fromSums(l, e.Free())
		}
	}
	priorsBefore := e.PriorSquares(l.X)
	dense.AddScaled(l.X, 1, step)
	// The reduction has the error of the sums, times the condition number. What is left must keep its resolution.
	reduction := l.UndampedReduction()
	if !e.Separable || dense.Epsilon*reduction > (SumRounding*(l.Sum-reduction)+l.Noise)*l.Factor.InverseCondition(linear) {
		return e.fromNormalEquations(l, e.Free())
	}
	p.Sums[0] = max(p.Sums[0]-reduction+(priorsBefore-e.PriorSquares(l.X)), 0)
	if len(e.Priors) > 0 {
		copy(p.X, x)
		p.Eval(Coefficients, 0, 0)
	}
	for i, term := range e.Terms {
		for basis, change := 0, p.Out[i]*step[term.Param]; change != 0 && basis < e.Basis; basis++ {
			p.Sums[1+basis] += change * e.gram(term.Basis, basis)
		}
	}
	return e.fromSums(l, e.Free())
}

// fromSums is fromNormalEquations for the sums that the Problem has.
func (e *Evaluator) fromSums(l *Linearisation, needed dense.Set) bool {
	defer e.Arena.Release(e.Arena.Mark())
	gradient, priors := e.Arena.Vector(e.Params), e.PriorsAt(e.NewPriors(), l.X)
	needed, trusted := e.measureColumns(l, gradient, priors, needed)
	if !trusted {
		return false
	}
	normal, units := e.Arena.Matrix(e.Params, e.Params), e.Arena.Vector(len(e.Terms))
	for i, a := range e.Terms {
		if needed.Has(a.Param) {
			units[i] = e.problem.Out[i] / l.Norms[a.Param]
		}
	}
	for k := range e.Params {
		normal.Set(k, k, rt.If(needed.Has(k), 1+rt.If(e.Rough, roughRidge, 0), 0))
	}
	for i := range e.Priors {
		for place, j := range e.Priors[i].Params {
			for _, k := range e.Priors[i].Params[:place] {
				if needed.Has(j) && needed.Has(k) {
					normal.Add(j, k, priors.At(i, j)/l.Norms[j]*(priors.At(i, k)/l.Norms[k]))
				}
			}
		}
	}
	// The terms are in the order of their parameters.
	for i, a := range e.Terms {
		row := normal.Row(a.Param)
		for j := 0; units[i] != 0 && e.Terms[j].Param < a.Param; j++ {
			if units[j] != 0 {
				row[e.Terms[j].Param] += units[i] * e.gram(a.Basis, e.Terms[j].Basis) * units[j]
			}
		}
	}
	return l.Factor.Cholesky(normal, gradient, needed, rt.If(e.Rough, 0, leastNormalCondition)) &&
		(e.Rough || l.Factor.InverseCondition(needed) > leastNormalCondition)
}

// gram returns the last pass's product of two basis columns.
func (e *Evaluator) gram(a, b int) float64 {
	high, low := max(a, b), min(a, b)
	return e.problem.Sums[1+e.Basis+high*(high+1)/2+low]
}

// measureColumns sets all of l but the Factor, from the sums and the priors at l.X, and the
// gradient in l's variables. It returns those of the needed columns that are not zero, and whether all this can be trusted.
func (e *Evaluator) measureColumns(l *Linearisation, gradient []float64, priors dense.Matrix, needed dense.Set) (_ dense.Set, trusted bool) {
	// A column whose terms cancel to under this share of their squares has lost too many digits.
	const leastUncancelled = 1e-4

	p := &e.problem
	copy(p.X, l.X)
	p.Eval(Coefficients, 0, 0)
	l.Sum, l.RSS, l.Noise, l.ByQR = p.Sums[0]+2*e.lifted, p.Sums[0], 0, false
	if e.HasLoss() {
		l.RSS = e.gram(e.Basis, 0)
	}

	defer e.Arena.Release(e.Arena.Mark())
	squares, gross := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	var present dense.Set // the parameters with a coefficient that is not zero
	clear(gradient)
	for i, a := range e.Terms {
		if p.Out[i] == 0 || e.Fixed.Has(a.Param) {
			continue
		}
		present.Put(a.Param, true)
		gradient[a.Param] += p.Out[i] * p.Sums[1+a.Basis]
		square := e.gram(a.Basis, a.Basis)
		squares[a.Param] += p.Out[i] * square * p.Out[i]
		for j := i - 1; j >= 0 && e.Terms[j].Param == a.Param; j-- {
			squares[a.Param] += 2 * p.Out[i] * e.gram(a.Basis, e.Terms[j].Basis) * p.Out[j]
		}
		if gross[a.Param] += p.Out[i] * square * p.Out[i]; square < dense.Tiny {
			gross[a.Param] = math.Inf(1) // the squares have underflowed
		}
	}
	for i := range e.Priors {
		value := priors.At(i, e.Params)
		l.Sum, l.RSS = l.Sum+value*value, l.RSS+value*value
		for _, k := range e.Priors[i].Params {
			if slope := priors.At(i, k); slope != 0 {
				present.Put(k, true)
				gradient[k], squares[k] = gradient[k]+slope*value, squares[k]+slope*slope
			}
		}
	}
	needed = needed.Intersect(present)
	for k, square := range squares {
		norm := math.Sqrt(square)
		if rounding := ParameterRounding(norm, l.X[k]); rt.Finite(rounding) {
			l.Noise += rounding * rounding
		}
		switch {
		case !needed.Has(k), e.Rough && square <= dense.Tiny:
			needed.Put(k, false)
			l.Norms[k], gradient[k] = 0, 0
		case (e.Rough || dense.Tiny+leastUncancelled*gross[k] < square) && square < dense.Huge:
			l.Norms[k], gradient[k] = norm, gradient[k]/norm
		default:
			return needed, false
		}
	}
	return needed, dense.Tiny < l.Sum+l.Noise && l.Sum+l.Noise < dense.Huge && dense.Finite(gradient)
}
