package solve

import (
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Describe fills s for the point x, which should be a minimum. The error is a *runtime.DataError for
// a faulty covariance matrix, or runtime.ErrBadStart for a point outside the model's domain.
func Describe(p *Problem, x []float64, s *Statistics) error { return entry.Describe(p, x, s) }

// StandardErrors fills s.StdErr for a fit that has converged at x, and returns the count of evaluations,
// those of the Settings included. The errors are NaN if the limit leaves too few for them.
func StandardErrors(p *Problem, s *Settings, x []float64) (evaluations int) {
	return entry.StandardErrors(p, s, x)
}

// Evaluate serves a request at p.X as p.Eval does, but takes the limits of results that are not finite. Equations and
// Predictions are for row lo. Gradient and Hessian sum over all the rows; the latter replaces p.Hessian, and is
// differenced if the model does not offer it.
func Evaluate(p *Problem, what Request, lo int) { entry.Evaluate(p, what, lo) }

// MissesSignal reports whether the residuals at x are mostly a smooth curve, so that a fit which ends there has not been lost in noise.
func MissesSignal(p *Problem, x []float64) bool { return stats.MissesSignal(p, x) }

// Tabulate writes to dst, row by row and as far as dst reaches, the Predictions or the Residuals at p.X, or for Equations the Jacobian.
func Tabulate(p *Problem, what Request, columns [][]float64, dst []float64) {
	entry.Tabulate(p, what, columns, dst)
}

// Extent returns the least and the greatest length of the columns that a request reads.
func Extent(m *Model, what Request, columns [][]float64) (shortest, longest int) {
	return entry.Extent(m, what, columns)
}
