package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Data that are only noise, or nearly, seldom have a minimum: the parameters run off to fit
// one or two points. This file has the measures by which such a fit is given up early.

// Variance returns the residuals' variance, estimated from twice the cost.
func (e *Evaluator) Variance(sum float64) float64 {
	return sum / float64(max(e.Rows*e.PerRow-e.Params, 1))
}

// WithinNoise reports whether a reduction of twice the cost, down to sum, could come from fitting the noise alone.
func (e *Evaluator) WithinNoise(reduction, sum float64) bool {
	// Chance seldom gains so many variances for a few parameters. The share of the sum is for data with few rows.
	const variances, mostShare = 25, 0.5
	return reduction < variances*e.Variance(sum) && reduction < mostShare*sum
}

// Drift reports whether a nonlinear parameter lies far from its start, which is not zero. The status is
// what to report if the data cannot tell the two points apart: Diverged if any parameter has grown, and otherwise Plateau.
func Drift(m *Model, start, x []float64) (status rt.Status, far bool) {
	// A parameter is far off if it has changed by this share of the greater of its two sizes, and has grown at this multiple.
	const farShare, grown = 1.0 / 3, 3

	status, linear := rt.Plateau, dense.SetOf(m.Linear)
	for k, from := range start {
		if from == 0 {
			continue
		}
		far = far || !linear.Has(k) && math.Abs(x[k]-from) > farShare*max(math.Abs(from), math.Abs(x[k]))
		if math.Abs(x[k]) > grown*math.Abs(from) {
			status = rt.Diverged
		}
	}
	return status, far
}
