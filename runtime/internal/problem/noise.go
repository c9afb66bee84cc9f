package problem

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// Under FittedNoise a residual u = (f - y)/σ costs u²/2 + s, where s = log σ. Fisher scoring replaces that cost's Hessian
// by its expectation, ∂f∂fᵀ/σ² + 2∂s∂sᵀ. So each residual gives two equations of least squares, which have the cost's own gradient:
//
//	∂f/σ = ∂u + u·∂s    with the value u
//	√2·∂s               with the value (1 - u²)/√2
//
// The cost's zero depends on the units, but the library's rules expect a positive cost. So it adds a constant, which is taken off whatever it reports.

// NoiseLift is the Lift of such a model. It keeps the cost positive for any σ above 1e-130.
const NoiseLift = 600

// Lifted returns what the library adds to the cost.
func (e *Evaluator) Lifted() float64 { return e.lifted }

// Size returns the part of a cost, or of a multiple of one, that stands for the noise. Shares of the cost are taken of that.
func (m *Model) Size(cost float64) float64 {
	if m.Lift > 0 {
		return cost / m.Lift
	}
	return cost
}

// Score turns the equations at x of the rows from lo into the first kind, and returns the second, in the arena. It also returns the sum of s.
func (e *Evaluator) Score(equations dense.Matrix, x []float64, lo int) (second dense.Matrix, logs float64) {
	p, n := &e.problem, e.Params
	row, count := e.locate(lo, equations.Rows/e.PerRow)
	copy(p.X, x)
	p.Eval(SigmaEquations, row, count)
	second = e.Arena.Matrix(equations.Rows, equations.Cols)
	copy(second.Data, p.Out)
	for i := range equations.Rows {
		mean, spread, u := equations.Row(i), second.Row(i), equations.At(i, n)
		for k, slope := range spread[:n] {
			if e.Fixed.Has(k) {
				slope = 0
			}
			mean[k], spread[k] = mean[k]+u*slope, math.Sqrt2*slope
		}
		logs += spread[n]
		spread[n], spread[n+1] = (1-u*u)/math.Sqrt2, 0
	}
	return second, logs
}

// observeWithNoise is Observations for the data's rows from first, with σ at the point of the last evaluation. The model itself gives 1 for it.
func (e *Evaluator) observeWithNoise(first, rows int) []float64 {
	defer e.Arena.Release(e.Arena.Mark())
	p, sigmas := &e.problem, e.Arena.Vector(rows*e.PerRow)
	p.Eval(SigmaEquations, first, rows)
	for i := range sigmas {
		sigmas[i] = math.Exp(p.Out[i*(e.Params+2)+e.Params])
	}
	p.Eval(Observations, first, rows)
	for i, sigma := range sigmas {
		p.Out[2*i+1] = sigma
	}
	return p.Out[:2*len(sigmas)]
}
