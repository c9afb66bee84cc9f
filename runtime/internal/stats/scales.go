package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Scales say how large a fit's noise is. They are NaN where there are no standard errors.
type Scales struct {
	// Noise is the standard deviation that the residuals would have in a least-squares fit with about the same errors.
	Noise float64
	// Dispersion is the φ by which twice the cost rises when a parameter moves by one standard error and the others
	// follow, in the linearised model. For least squares φ is RSS/dof, and for a likelihood 1. Under a robust loss ρ
	// the cost's Hessian is about mean(ρ″)/mean(w)·JᵀWJ, so φ is that ratio times the square of the scatter.
	Dispersion float64
	// Known says that the noise is not estimated from the residuals, which have DOF degrees of freedom.
	Known bool
	DOF   int

	scatter float64
	// exact says that the residuals are rounding errors.
	exact bool
}

func (t *tally) scales(m *problem.Model, rank int) Scales {
	curvature, weight := 1.0, 1.0
	if m.Cost == problem.RobustLoss {
		curvature, weight = t.curvatures/float64(t.residuals), t.weights/float64(t.residuals)
	}
	scatter := t.scatter(m, rank)
	noise := scatter / math.Sqrt(weight)
	return Scales{Noise: noise, Dispersion: curvature * noise * noise, Known: KnowsNoise(m), DOF: t.residuals - rank, scatter: scatter, exact: t.isExact()}
}

// Quantile returns the size that a residual over the Noise stays within, with that probability.
func (s *Scales) Quantile(level float64) float64 {
	if s.Known {
		return rt.Student(level, -1) // the normal distribution
	}
	return rt.Student(level, s.DOF)
}

// KnowsNoise reports whether the size of the noise is given or fitted, and not taken from the residuals.
func KnowsNoise(m *problem.Model) bool {
	switch m.Cost {
	case problem.Poisson, problem.Objective, problem.FittedNoise:
		return true
	case problem.SumOfSquares:
		return m.AbsoluteSigma
	}
	return false
}

// ScalesAt returns those of the minimum x, which s describes.
func ScalesAt(e *problem.Evaluator, x []float64, s *Statistics) Scales {
	t := tally{residuals: s.Rows, chiSquare: s.RSS}
	if e.Cost == problem.RobustLoss {
		defer e.Arena.Release(e.Arena.Mark())
		l, ok := e.NewLinearisation(), false
		copy(l.X, x)
		if t, ok = factorJacobian(e, &l); !ok {
			return Scales{Noise: math.NaN(), Dispersion: math.NaN()}
		}
	}
	return t.scales(e.Model, s.Rank)
}
