package stats

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/problem"
)

// Dispersion returns the φ by which twice the cost rises when a parameter moves by one standard error and the others
// follow, in the linearised model. s describes the minimum x. For least squares φ is RSS/dof, and for a likelihood 1.
// Under a robust loss ρ the cost's Hessian is about mean(ρ″)/mean(w)·JᵀWJ, so φ is that ratio times the square of the scatter.
// variance is what the noise's would be in a least-squares fit with about the same errors. Both are NaN where there are no standard errors.
func Dispersion(e *problem.Evaluator, x []float64, s *Statistics) (dispersion, variance float64) {
	t, curvature, weight := tally{residuals: s.Rows, chiSquare: s.RSS}, 1.0, 1.0
	if e.Cost == problem.RobustLoss {
		defer e.Arena.Release(e.Arena.Mark())
		l, ok := e.NewLinearisation(), false
		copy(l.X, x)
		if t, ok = factorJacobian(e, &l); !ok {
			return math.NaN(), math.NaN()
		}
		curvature, weight = t.curvatures/float64(t.residuals), t.weights/float64(t.residuals)
	}
	scatter := t.scatter(e.Model, s.Rank)
	variance = scatter * scatter / weight
	return curvature * variance, variance
}
