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
	model.Pass, model.Priors = NoPass, nil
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
		e.takeLimits(dense.Matrix{Rows: e.PerRow, Cols: size, Data: equations}, lo, true)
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

// takeLimits mends the equations at X of the data's rows from first. keepInfinite keeps an infinite
// limit. Without it such a limit becomes a huge number, with which a method can leave the point.
func (e *Evaluator) takeLimits(block dense.Matrix, first int, keepInfinite bool) {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	place := func(i int) (row, offset int) { return first + i/e.PerRow, i % e.PerRow * (n + 2) }
	for i := range block.Rows {
		switch row, offset := place(i); {
		case rt.Finite(block.At(i, n)):
		case e.widen(WideEquations, row, offset+n) != nil:
			for k, v := range e.problem.Out[offset:][:n+2] {
				block.Row(i)[k] = rt.If(e.Fixed.Has(k), 0, v)
			}
		case !keepInfinite:
			return // the point lies outside the domain, whatever the other rows do
		}
	}
	column := e.Arena.Vector(block.Rows)
	for k := range n {
		for i := range column {
			column[i] = rt.If(rt.Finite(block.At(i, n)), block.At(i, k), 0)
		}
		e.derivativeLimits(column, k, keepInfinite, func(i int) (value, derivative float64) {
			row, offset := place(i)
			e.problem.Eval(LimitEquations, row, 1)
			return e.problem.Out[offset+n], e.problem.Out[offset+k]
		})
		for i, limit := range column {
			if rt.Finite(block.At(i, n)) {
				block.Row(i)[k] = limit
			}
		}
	}
}

// derivativeLimits replaces each of some derivatives by parameter k that is not finite by its limit at X. at evaluates
// one of them, with its function. All are evaluated at one point before any is at the next, because a model with a
// convolution or states makes a pass over all its rows for each new point.
func (e *Evaluator) derivativeLimits(derivatives []float64, k int, keepInfinite bool, at func(i int) (value, derivative float64)) {
	if dense.Finite(derivatives) {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	p, x := &e.problem, e.problem.X[k]
	sums, sides := e.Arena.Vector(len(derivatives)), e.Arena.Vector(len(derivatives))
	for _, side := range [...]float64{-1, 1} {
		p.X[k] = x + side*neighbourStep(x)
		for i, plain := range derivatives {
			if rt.Finite(plain) {
				continue
			}
			if value, derivative := at(i); rt.Finite(value) && rt.Finite(derivative) {
				sums[i], sides[i] = sums[i]+derivative, sides[i]+1
			}
		}
	}
	p.X[k] = x
	for i, plain := range derivatives {
		if !rt.Finite(plain) {
			_, centre := at(i)
			derivatives[i] = rt.If(sides[i] == 0 || keepInfinite && math.IsInf(centre, 0), centre, sums[i]/sides[i])
		}
	}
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
