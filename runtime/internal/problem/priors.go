package problem

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// A prior is a residual p that belongs to no row. It adds p²/2 to any cost, whatever the loss. No pass sums it.

// Prior describes one.
type Prior struct {
	// Text is the spec's line from which it comes, for a DataError.
	Text string
	// Params has those that it uses, in order.
	Params []int
}

// isWithin reports whether the prior uses only those parameters.
func (p *Prior) isWithin(params dense.Set) bool {
	return !params.Empty() && !slices.ContainsFunc(p.Params, func(k int) bool { return !params.Has(k) })
}

// CountPriors returns the number of priors that count in this fit.
func (e *Evaluator) CountPriors() (count int) {
	for i := range e.Priors {
		if !e.Priors[i].isWithin(e.CountedElsewhere) {
			count++
		}
	}
	return count
}

// CountResiduals returns the number of the rows' residuals and the priors.
func (e *Evaluator) CountResiduals() int { return e.Rows*e.PerRow + e.CountPriors() }

// NewPriors returns room in the arena for the priors' equations.
func (e *Evaluator) NewPriors() dense.Matrix { return e.Arena.Matrix(len(e.Priors), e.Params+2) }

// PriorsAt fills dst with the priors' equations at x, and returns it. One that does not count is zero. It makes no pass, but may overwrite Out.
func (e *Evaluator) PriorsAt(dst dense.Matrix, x []float64) dense.Matrix {
	e.functionsAt(Priors, dst, x)
	for i := range e.Priors {
		if e.Priors[i].isWithin(e.CountedElsewhere) {
			clear(dst.Row(i))
		}
	}
	return dst
}

// PriorSquares returns the sum of their squares at x.
func (e *Evaluator) PriorSquares(x []float64) float64 {
	defer e.Arena.Release(e.Arena.Mark())
	return sumOfSquares(e.PriorsAt(e.NewPriors(), x), e.Params)
}

// AddPriorCurvature adds to h the Hessian of the priors' cost at x. With secondOrderOnly it leaves out the products of the gradients.
func (e *Evaluator) AddPriorCurvature(h dense.Matrix, x []float64, secondOrderOnly bool) {
	if len(e.Priors) == 0 {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	p, equations := &e.problem, e.PriorsAt(e.NewPriors(), x)
	for i := range equations.Rows {
		if p.In[i] = equations.At(i, e.Params); !secondOrderOnly {
			h.AddOuter(1, equations.Row(i))
		}
	}
	clear(p.Hessian)
	p.Eval(PriorCurvature, 0, 0)
	h.AddPacked(p.Hessian)
}

// AddPriors adds the priors' equations.
func (s *Stream) AddPriors() {
	if e := s.e; len(e.Priors) > 0 {
		defer e.Arena.Release(e.Arena.Mark())
		equations := e.PriorsAt(e.NewPriors(), s.l.X)
		squares := sumOfSquares(equations, e.Params)
		s.Add(equations, squares, squares)
	}
}

// FaultyPrior returns the first prior to which the inputs give no distribution, or nil.
func (p *Problem) FaultyPrior() *Prior {
	for i := range p.Model.Priors {
		if i == 0 {
			p.Eval(PriorWeights, 0, 0)
		}
		if !rt.Finite(p.Out[i]) {
			return &p.Model.Priors[i]
		}
	}
	return nil
}

// addSquares adds half the squares of some equations' residuals to the point's value.
func (e *Evaluator) addSquares(p *Point, equations dense.Matrix, withGradient bool) {
	for i := range equations.Rows {
		residual := equations.At(i, e.Params)
		if p.Value += residual * residual / 2; withGradient && residual != 0 {
			dense.AddScaled(p.Gradient, residual, equations.Row(i))
		}
	}
}

// roundingOfSquares returns a bound on the rounding error of what addSquares adds.
func (e *Evaluator) roundingOfSquares(equations dense.Matrix) (bound float64) {
	for i := range equations.Rows {
		residual, rounding := equations.At(i, e.Params), 2*equations.At(i, e.Params+1)
		bound += rounding * (math.Abs(residual) + rounding)
	}
	return bound
}
