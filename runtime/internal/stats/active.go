package stats

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// activeSet is the constraints that hold with equality. Its basis spans their
// normals, in an error model's variables: the directions in which they allow no error.
type activeSet struct {
	basis
	// normals has a row for each constraint, which is zero unless it has added a vector to the basis.
	normals dense.Matrix
}

func newActiveSet(e *problem.Evaluator) activeSet {
	count, n := len(e.Equalities), e.Params
	return activeSet{basis{room: e.Arena.Matrix(min(count, n), n)}, e.Arena.Matrix(count, n)}
}

// find sets the active set at x, in the free parameters times their norms.
func (a *activeSet) find(e *problem.Evaluator, x, norms []float64, free dense.Set, scatter float64) {
	const (
		// An inequality is active within this share of the size of its terms, which is as near
		// as a constrained fit is sure to come, plus this share of a standard error.
		shareOfTerms, shareOfError = 1e-7, 1e-6
		// A normal with less than this share outside the span of the others repeats them, to half of the digits.
		leastIndependent = 1e-8
	)
	defer e.Arena.Release(e.Arena.Mark())
	equations, n := e.NewConstraints(), e.Params
	e.Constraints(equations, x)
	a.count = 0
	clear(a.normals.Data)
	for i, equality := range e.Equalities {
		equation, normal := equations.Row(i), a.normals.Row(i)
		for k := range normal {
			if free.Has(k) {
				normal[k] = equation[k] / norms[k]
			}
		}
		terms := equation[n+1] / (dense.Epsilon / 2)
		inactive := !equality && math.Abs(equation[n]) > shareOfTerms*terms+shareOfError*scatter*dense.Norm(normal)
		if inactive || !a.extend(normal, leastIndependent) {
			clear(normal)
		}
	}
}

// involves reports whether an active constraint depends on parameter k.
func (a *activeSet) involves(k int) bool {
	for i := range a.count {
		if a.room.At(i, k) != 0 {
			return true
		}
	}
	return false
}

// project takes the normals' directions out of v, which leaves it tangent to the constraints.
func (a *activeSet) project(v []float64) {
	// What is left under this share is rounding error, so that a value which the constraints fix has an error of exactly zero.
	const leastTangent = 1e-12

	if a.count == 0 {
		return
	}
	whole := dense.Norm(v)
	if a.vectors().Orthogonalise(v); dense.Norm(v) < leastTangent*whole {
		clear(v)
	}
}

// impose changes a factor so that it is the same along the constraints, and the identity across them.
func (a *activeSet) impose(arena *dense.Arena, r dense.Triangle) {
	if a.count == 0 {
		return
	}
	defer arena.Release(arena.Mark())
	n := r.Rows
	rows := arena.Matrix(n, n+1)
	copy(rows.Data, r.Data)
	for i := range n {
		a.project(rows.Row(i)[:n])
	}
	clear(r.Data)
	r.Fold(rows)
	clear(rows.Data)
	for i := range a.count {
		copy(rows.Row(i), a.room.Row(i))
	}
	r.Fold(rows.Top(a.count))
}

// imposeOnHessian is impose for a symmetric matrix: it makes h into PhP + (I - P), where P is the projection.
func (a *activeSet) imposeOnHessian(h dense.Matrix) {
	if a.count == 0 {
		return
	}
	for range 2 {
		for j := range h.Rows {
			a.project(h.Row(j))
		}
		for j := range h.Rows {
			for k := range j {
				h.Data[j*h.Cols+k], h.Data[k*h.Cols+j] = h.At(k, j), h.At(j, k)
			}
		}
	}
	for i := range a.count {
		h.AddOuter(1, a.room.Row(i))
	}
}

// multipliers sets the Lagrange multipliers λ that make gradient + Σ λ[i]*normals[i] shortest, and makes
// the gradient that sum. The normals are triangular in the basis, so this is back substitution.
func (a *activeSet) multipliers(multipliers, gradient []float64) {
	j := a.count
	for i := a.normals.Rows - 1; i >= 0; i-- {
		if normal := a.normals.Row(i); dense.MaxNorm(normal) > 0 {
			j--
			multipliers[i] = -dense.Dot(gradient, a.room.Row(j)) / dense.Dot(normal, a.room.Row(j))
			dense.AddScaled(gradient, multipliers[i], normal)
		}
	}
}
