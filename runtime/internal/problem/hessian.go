package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// ExactHessian reports whether Hessian comes from formulas, and not from differences.
func (e *Evaluator) ExactHessian() bool { return e.sumsFormulas && e.problem.Eval(Hessian, 0, 0) }

// Hessian sets h to the whole Hessian at p, whose gradient must be known. Elements
// that are not finite become zero. Those of a fixed parameter mean nothing.
func (e *Evaluator) Hessian(h dense.Matrix, p *Point) {
	clear(h.Data)
	exact := e.ExactHessian()
	switch packed := e.problem.Sums; {
	case !exact:
		e.differenceHessian(h, p)
	case e.Pass == HessianPass && e.fusedPass(p.X) && dense.Finite(packed):
		h.AddPacked(packed[2+e.Params:])
	case !e.HasData || e.BeginPasses(1):
		e.sumHessian(p.X)
		h.AddPacked(e.problem.Hessian)
	}
	if exact {
		e.AddPriorCurvature(h, p.X, false)
	}
	if e.Penalty.On && exact {
		e.addPenaltyCurvature(h, p.X, false)
	}
	for i, v := range h.Data {
		if !rt.Finite(v) {
			h.Data[i] = 0
		}
	}
}

// sumHessian leaves the Hessian at x in the Problem, by its limit form if the plain one is not finite.
func (e *Evaluator) sumHessian(x []float64) {
	p := &e.problem
	copy(p.X, x)
	for _, what := range [...]Request{Hessian, LimitHessian} {
		clear(p.Hessian)
		for lo := 0; lo < e.Rows; {
			row, count := e.locate(lo, e.Rows)
			p.Eval(what, row, count)
			lo += count
		}
		if dense.Finite(p.Hessian) {
			return
		}
	}
}

// packHessian leaves the Hessian at p in the Problem, whether or not it is finite.
func (e *Evaluator) packHessian(p *Point) {
	if e.ExactHessian() {
		e.sumHessian(p.X)
		return
	}
	h := e.Arena.Matrix(e.Params, e.Params)
	e.differenceHessian(h, p)
	packed := e.problem.Hessian
	for j := range h.Rows {
		packed = packed[copy(packed, h.Row(j)[:j+1]):]
	}
}

// differenceHessian takes central differences of the gradient. A step is relative
// to its parameter, unless that is so near zero that rounding shows.
func (e *Evaluator) differenceHessian(h dense.Matrix, p *Point) {
	// The two one-sided differences agree far better than this, unless the step is too short.
	const mostDisagreement = 1e-3

	defer e.Arena.Release(e.Arena.Mark())
	wider := e.Arena.Vector(e.Params)
	for k, x := range p.X {
		if e.Fixed.Has(k) {
			continue
		}
		disagreement := e.differenceGradient(h.Row(k), p, k, relativeDifference*math.Abs(x))
		if !(disagreement < mostDisagreement) && math.Abs(x) < 1 && !(disagreement < e.differenceGradient(wider, p, k, relativeDifference)) {
			copy(h.Row(k), wider)
		}
	}
	h.Symmetrise()
}

// differenceGradient sets column to the gradient's derivative by parameter k, by a difference that is
// one-sided at a bound or at the edge of the domain. It returns the relative disagreement of the two sides.
func (e *Evaluator) differenceGradient(column []float64, p *Point, k int, step float64) float64 {
	defer e.Arena.Release(e.Arena.Mark())
	below, above := e.NewPoint(p.X), e.NewPoint(p.X)
	e.evaluateBeside(&below, p, k, p.X[k]-step)
	e.evaluateBeside(&above, p, k, p.X[k]+step)
	dense.Sub(column, above.Gradient, below.Gradient)
	change := column[k]
	for j := range column {
		column[j] /= above.X[k] - below.X[k]
	}
	if below.X[k] == p.X[k] || above.X[k] == p.X[k] {
		return dense.Epsilon * math.Abs(p.Gradient[k]/change)
	}
	return math.Abs((above.Gradient[k] - 2*p.Gradient[k] + below.Gradient[k]) / change)
}

// evaluateBeside sets dst to p with parameter k at another value, or to p itself if that is out of bounds or outside the domain.
func (e *Evaluator) evaluateBeside(dst, p *Point, k int, value float64) {
	if value != p.X[k] && (e.Clamp(k, value) == value || e.Lower[k] == e.Upper[k]) {
		dst.X[k] = value
		if e.Gradient(dst); dst.Defined() {
			return
		}
	}
	dst.Copy(p)
}
