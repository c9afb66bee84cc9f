// Package baseline is the yardstick for generated solvers: Levenberg-Marquardt as
// a Go programmer writes it with gonum/mat, for a problem of any size. `optgen bench`
// and the benchmarks share it. It is not meant for fitting, and may change.
package baseline

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Problem is a sum of squares to minimise.
type Problem struct {
	// Rows is the number of residuals.
	Rows int
	// Residuals writes the residuals at x to dst, and Jacobian their derivatives, row by row.
	Residuals, Jacobian func(dst, x []float64)
	// Tolerance stops the fit once the sum is predicted to fall by less than
	// Tolerance times itself. The default is the least change that the sum can show.
	Tolerance float64
	// MaxIterations limits the steps that are tried. The default is 1000.
	MaxIterations int
}

// Result is the best point found.
type Result struct {
	X          []float64
	RSS        float64
	Iterations int
	// Converged says that the tolerance was met. Nothing verifies that X is a minimum.
	Converged bool
}

// Solve minimises from start, by Cholesky on the normal equations with Marquardt's
// scaling and Nielsen's update of the damping. It allocates its matrices once.
func (p Problem) Solve(start []float64) Result {
	n := len(start)
	r, trial := make([]float64, p.Rows), make([]float64, n)
	residuals := mat.NewVecDense(p.Rows, r)
	jacobian := mat.NewDense(p.Rows, n, nil)
	eq := newEquations(n)

	best := Result{X: slices.Clone(start)}
	p.Residuals(r, best.X)
	best.RSS = floats.Dot(r, r)
	if math.IsNaN(best.RSS) || math.IsInf(best.RSS, 0) {
		return best
	}
	damping, growth, moved := 1e-3, 2.0, true
	for !best.Converged && best.Iterations < cmp.Or(p.MaxIterations, 1000) && !math.IsInf(damping, 0) {
		if moved {
			p.Jacobian(jacobian.RawMatrix().Data, best.X)
			eq.form(jacobian, residuals)
		}
		best.Iterations++
		gain := 0.0
		if predicted, ok := eq.solve(damping); ok {
			floats.SubTo(trial, best.X, eq.step.RawVector().Data)
			best.Converged = predicted <= cmp.Or(p.Tolerance, 1e-15)*best.RSS || floats.Equal(trial, best.X)
			p.Residuals(r, trial)
			if rss := floats.Dot(r, r); rss < best.RSS {
				gain = (best.RSS - rss) / predicted
				best.X, trial, best.RSS = trial, best.X, rss
			}
		}
		if moved = gain > 0; moved {
			t := 2*gain - 1
			damping, growth = damping*max(1.0/3, 1-t*t*t), 2
		} else {
			damping, growth = damping*growth, 2*growth
		}
	}
	return best
}

// equations are the normal equations at one point.
type equations struct {
	normal, damped *mat.SymDense
	gradient, step *mat.VecDense
	scale          []float64 // the largest diagonal so far
	factors        mat.Cholesky
}

func newEquations(n int) *equations {
	return &equations{
		normal: mat.NewSymDense(n, nil), damped: mat.NewSymDense(n, nil),
		gradient: mat.NewVecDense(n, nil), step: mat.NewVecDense(n, nil),
		scale: make([]float64, n),
	}
}

func (e *equations) form(jacobian *mat.Dense, residuals *mat.VecDense) {
	e.normal.SymOuterK(1, jacobian.T())
	e.gradient.MulVec(jacobian.T(), residuals)
	for i := range e.scale {
		e.scale[i] = max(e.scale[i], e.normal.At(i, i))
	}
}

// solve finds the step to subtract, and the predicted reduction in the sum of squares.
func (e *equations) solve(damping float64) (predicted float64, ok bool) {
	e.damped.CopySym(e.normal)
	for i, scale := range e.scale {
		e.damped.SetSym(i, i, e.normal.At(i, i)+damping*cmp.Or(scale, 1))
	}
	if !e.factors.Factorize(e.damped) {
		return 0, false
	}
	// Parameters of unlike sizes make the condition number large, and do no harm.
	err := e.factors.SolveVecTo(e.step, e.gradient)
	if _, solved := errors.AsType[mat.Condition](err); err != nil && !solved {
		return 0, false
	}
	for i, scale := range e.scale {
		h := e.step.AtVec(i)
		predicted += h * (e.gradient.AtVec(i) + damping*scale*h)
	}
	return predicted, true
}
