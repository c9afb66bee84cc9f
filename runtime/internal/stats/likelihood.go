package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// factorHessian makes l's factor a square root of an objective's Hessian at l.X, which is the
// information matrix if the objective is a negative log-likelihood. Under active constraints
// it is the Lagrangian's Hessian, along them. It fails outside the domain.
func factorHessian(e *problem.Evaluator, l *problem.Linearisation, free dense.Set) bool {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	p, h, active := e.NewPoint(l.X), e.Arena.Matrix(n, n), newActiveSet(e)
	if e.Gradient(&p); !p.Defined() {
		return false
	}
	e.Hessian(h, &p)
	l.Sum, l.RSS, l.Noise = 2*p.Cost(), math.NaN(), 0
	setNorms(l.Norms, h)
	if active.find(e, l.X, l.Norms, free, 1); active.count > 0 {
		multipliers := e.Arena.Vector(len(e.Equalities))
		for k, norm := range l.Norms {
			p.Gradient[k] = rt.If(free.Has(k), p.Gradient[k]/norm, 0)
		}
		active.multipliers(multipliers, p.Gradient)
		e.AddConstraintCurvature(h, l.X, multipliers)
		setNorms(l.Norms, h)
		active.find(e, l.X, l.Norms, free, 1)
	}
	for j := range n {
		for k := range n {
			h.Set(j, k, rt.If(free.Has(j) && free.Has(k), h.At(j, k)/l.Norms[j]/l.Norms[k], 0))
		}
	}
	active.imposeOnHessian(h)
	positiveRoot(e, l.Factor, h, free)
	return true
}

// setNorms sets the norms that scale h to a unit diagonal.
func setNorms(norms []float64, h dense.Matrix) {
	for k := range norms {
		norms[k] = rt.If(h.At(k, k) != 0, math.Sqrt(math.Abs(h.At(k, k))), 1)
	}
}

// positiveRoot destroys a scaled Hessian, and makes RᵀR its part with positive curvature. A direction
// with none becomes a null vector, so a parameter that takes part in it has no standard error.
func positiveRoot(e *problem.Evaluator, r dense.Triangle, h dense.Matrix, free dense.Set) {
	const (
		// Second derivatives have a few more roundings than first ones, and differences keep half of the digits.
		roundingMultiple, differenceError = 16, 1e-8
		// The estimate of the condition may be out by this factor, so within it the eigenvalues decide.
		estimateError = 1e4
	)
	least := roundingMultiple * (e.RankCutoff() + dense.Epsilon*math.Sqrt(float64(e.Rows)))
	if !e.ExactHessian() || e.Differenced {
		least = differenceError
	}
	row := e.Arena.Matrix(1, r.Cols)
	if r.Cholesky(h, row.Data, free, least) && r.InverseCondition(free) > estimateError*least {
		return
	}
	clear(r.Data)
	eigen := h.Eigen(e.Arena)
	for i, curvature := range eigen.Values {
		if curvature > least {
			copy(row.Data, eigen.Vectors.Row(i))
			dense.Scale(row.Data, math.Sqrt(curvature))
			r.Fold(row)
		}
	}
}
