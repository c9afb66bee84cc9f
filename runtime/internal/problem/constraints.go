package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Penalty is the term that an augmented Lagrangian adds to the cost:
//
//	Σ (Weights[i]*(c[i](x) + Shifts[i]))² / 2
//
// An inequality counts only while c + shift is positive.
type Penalty struct {
	On              bool
	Weights, Shifts []float64
}

// Constrained reports whether the model has constraints.
func (e *Evaluator) Constrained() bool { return len(e.Equalities) > 0 }

// NewConstraints returns room in the arena for the constraints' equations.
func (e *Evaluator) NewConstraints() dense.Matrix {
	return e.Arena.Matrix(len(e.Equalities), e.Params+2)
}

// Constraints sets dst to the constraints' equations at x, laid out as in Equations. An infinite
// derivative, such as a root's at zero, becomes a huge one. It makes no pass over the rows.
func (e *Evaluator) Constraints(dst dense.Matrix, x []float64) { e.functionsAt(Constraints, dst, x) }

// functionsAt does so for any request that gives the equations of functions of the parameters alone.
func (e *Evaluator) functionsAt(what Request, dst dense.Matrix, x []float64) {
	if dst.Rows == 0 {
		return
	}
	p, n := &e.problem, e.Params
	copy(p.X, x)
	p.Eval(what, 0, 0)
	copy(dst.Data, p.Out)
	for i := range dst.Rows {
		equation := dst.Row(i)
		for k, v := range x {
			switch {
			case e.Fixed.Has(k):
				equation[k] = 0
			case math.IsInf(equation[k], 0):
				p.X[k] = v + rt.If(v < e.Upper[k], 1, -1)*neighbourStep(v)
				p.Eval(what, 0, 0)
				equation[k], p.X[k] = p.Out[i*(n+2)+k], v
			}
		}
		equation[n+1] = rt.If(rt.Finite(equation[n+1]), equation[n+1]*(dense.Epsilon/2), 0)
	}
}

// Violation returns by how much constraint i fails when its function has that value.
func (e *Evaluator) Violation(i int, value float64) float64 {
	if e.Equalities[i] {
		return math.Abs(value)
	}
	return max(value, 0)
}

// AddConstraintCurvature adds to h the constraints' Hessians at x, each times its weight.
func (e *Evaluator) AddConstraintCurvature(h dense.Matrix, x, weights []float64) {
	p := &e.problem
	copy(p.X, x)
	copy(p.In, weights)
	clear(p.Hessian)
	p.Eval(ConstraintCurvature, 0, 0)
	h.AddPacked(p.Hessian)
}

// penaltyEquations returns, in the arena, the equations at x of the residuals whose squares make up the penalty.
func (e *Evaluator) penaltyEquations(x []float64) dense.Matrix {
	equations, n := e.NewConstraints(), e.Params
	e.Constraints(equations, x)
	for i, weight := range e.Penalty.Weights {
		equation, shift := equations.Row(i), e.Penalty.Shifts[i]
		equation[n], equation[n+1] = equation[n]+shift, equation[n+1]+dense.Epsilon*math.Abs(shift)
		if weight == 0 || !e.Equalities[i] && equation[n] < 0 {
			clear(equation)
		}
		dense.Scale(equation, weight)
	}
	return equations
}

// addPenaltyCurvature adds to h the penalty's Hessian at x. With secondOrderOnly it leaves out the products of the gradients.
func (e *Evaluator) addPenaltyCurvature(h dense.Matrix, x []float64, secondOrderOnly bool) {
	defer e.Arena.Release(e.Arena.Mark())
	equations, multipliers := e.penaltyEquations(x), e.Arena.Vector(len(e.Equalities))
	for i, weight := range e.Penalty.Weights {
		multipliers[i] = weight * equations.At(i, e.Params)
		if !secondOrderOnly {
			h.AddOuter(1, equations.Row(i))
		}
	}
	e.AddConstraintCurvature(h, x, multipliers)
}
