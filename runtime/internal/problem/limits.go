package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// A formula can be NaN or infinite where the function that it stands for is not.
//
// A value may overflow on the way, as in exp(z)/(1 + exp(z)). It is then redone in wide
// numbers. If that is not enough, zeros in the data are approached from above, which
// mends sin(k*x)/(k*x).
//
// A derivative may be singular because of the data, as that of x^b is at x = 0. Its limit
// follows from taking zero times anything as zero. Or it may be singular because of
// a parameter's own value, as that of cos(sqrt(p)) is at p = 0. Its limit is then the
// mean of the derivatives at the parameter's nearest neighbours.

// Evaluate serves a request as p.Eval does, but takes the limits of results that are not
// finite. Equations and Predictions are for row lo. Gradient and Hessian sum over all
// the rows; the latter replaces p.Hessian, and is differenced if the model does not offer it.
func Evaluate(p *Problem, what Request, lo int, arena *dense.Arena) {
	model := *p.Model
	model.Pass = NoPass
	e := Evaluator{Model: &model, Arena: arena, Rows: p.Rows, Lower: p.Lower, Upper: p.Upper, Budget: newBudget(&Settings{}), problem: *p}
	e.sumsFormulas = e.Cost == Objective
	if p.Model.Selects && (what == Gradient || what == Hessian) {
		e.Rows = e.countSelected()
	}
	size := e.Params + 2
	switch what {
	case Equations:
		p.Eval(Equations, lo, 1)
		equations := arena.Clone(p.Out[:e.PerRow*size])
		for j := range e.PerRow {
			e.takeLimits(equations[j*size:][:size], lo, j, true)
		}
		copy(p.Out, equations)
	case Predictions:
		p.Eval(Predictions, lo, 1)
		predictions := arena.Clone(p.Out[:e.PerRow])
		for j, plain := range predictions {
			if !rt.Finite(plain) && e.widen(WidePredictions, lo, 2*j) != nil {
				predictions[j] = p.Out[2*j]
			}
		}
		copy(p.Out, predictions)
	case Gradient, Hessian:
		point := e.NewPoint(p.X)
		e.sumGradient(&point, what == Gradient)
		if what == Hessian {
			e.packHessian(&point)
		}
		p.Out[0], p.Out[1] = point.Value, point.Offset
		copy(p.Out[2:], point.Gradient)
	}
}

// takeLimits mends the equation of residual j of a row of the data, at X. keepInfinite keeps
// an infinite limit. Without it such a limit becomes a huge number, with which a method can leave the point.
func (e *Evaluator) takeLimits(equation []float64, row, j int, keepInfinite bool) {
	n, first := e.Params, j*(e.Params+2)
	if !rt.Finite(equation[n]) {
		wide := e.widen(WideEquations, row, first+n)
		if wide == nil {
			return
		}
		for k, v := range wide[first:][:len(equation)] {
			equation[k] = rt.If(e.Fixed.Has(k), 0, v)
		}
	}
	for k := range n {
		if !rt.Finite(equation[k]) {
			equation[k] = e.derivativeLimit(LimitEquations, row, k, first+k, first+n, keepInfinite)
		}
	}
}

// derivativeLimit returns the limit at X of a derivative by parameter k, which the
// request leaves in Out[derivative], of the function that it leaves in Out[value].
func (e *Evaluator) derivativeLimit(what Request, row, k, derivative, value int, keepInfinite bool) float64 {
	p := &e.problem
	p.Eval(what, row, 1)
	x, centre := p.X[k], p.Out[derivative]
	if keepInfinite && math.IsInf(centre, 0) {
		return centre
	}
	sum, sides := 0.0, 0.0
	for _, side := range [...]float64{-1, 1} {
		p.X[k] = x + side*neighbourStep(x)
		if p.Eval(what, row, 1); rt.Finite(p.Out[value]) && rt.Finite(p.Out[derivative]) {
			sum, sides = sum+p.Out[derivative], sides+1
		}
	}
	p.X[k] = x
	return rt.If(sides > 0, sum/sides, centre)
}

// neighbourStep returns the distance from x to a number that is just distinct from it.
func neighbourStep(x float64) float64 {
	// This is far below any unit that a user has, yet its square and its reciprocal's are ordinary numbers.
	const besideZero = 1e-120
	return rt.If(x == 0, besideZero, 4*dense.Epsilon*math.Abs(x))
}

// widen makes a wide request for a row, and returns Out if that gives a finite value in
// Out[value], which its rounding error follows. Otherwise it returns nil.
func (e *Evaluator) widen(what Request, row, value int) []float64 {
	// A zero is approached as 2^-bits and as the square of that. The two must agree to so many digits as rounding leaves a long formula.
	const bits, agreement = 1e4, 1e-10

	p := &e.problem
	at := func(bits float64) float64 {
		if p.In[0] = bits; !p.Eval(what, row, 1) {
			return math.NaN()
		}
		return p.Out[value]
	}
	if rt.Finite(at(0)) {
		return p.Out
	}
	// If the nearer value has cancelled, its rounding error is not finite.
	if near, nearer := at(bits), at(2*bits); rt.Finite(nearer+p.Out[value+1]) && math.Abs(nearer-near) <= agreement*math.Abs(nearer) {
		return p.Out
	}
	return nil
}
