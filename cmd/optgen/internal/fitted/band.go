// Package fitted evaluates a fitted model on rows of data, with the confidence band of its curve.
package fitted

import (
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	rt "github.com/optgen/optgen/runtime"
)

// Evaluator is a model that can be evaluated on any rows, as a runner.Session can.
type Evaluator interface {
	Load(runner.Data) error
	Evaluate(points ...[]float64) ([]driver.Values, error)
}

// Values are a fit's values on each row.
type Values struct {
	driver.Values
	// Band is the half-width of the confidence band. It is nil without a `model`
	// or standard errors, and NaN on a row where rounding hides it.
	Band []float64
}

// Output returns the values of output j, of the n that a model has in each row.
func (v Values) Output(j, n int) Values {
	pick := func(all []float64) (own []float64) {
		for i := j; i < len(all); i += n {
			own = append(own, all[i])
		}
		return own
	}
	return Values{driver.Values{Predicted: pick(v.Predicted), Observed: pick(v.Observed), Sigma: pick(v.Sigma)}, pick(v.Band)}
}

// Rows returns the values of those rows, of which each has n.
func (v Values) Rows(rows []int, n int) Values {
	pick := func(all []float64) (own []float64) {
		for i := 0; all != nil && i < len(rows); i++ {
			own = append(own, all[rows[i]*n:][:n]...)
		}
		return own
	}
	return Values{driver.Values{Predicted: pick(v.Predicted), Observed: pick(v.Observed), Sigma: pick(v.Sigma), Residuals: pick(v.Residuals)}, pick(v.Band)}
}

// leastVariance is the part of its largest term below which a variance is lost in
// the rounding of the correlations, as for a line over timestamps.
const leastVariance = 1e-14

// Evaluate loads d and returns the fit's values on its rows. The band is t·sqrt(gᵀCg), where g is
// the curve's gradient in the parameters, C their covariance, and t the factor of their intervals.
func Evaluate(model Evaluator, r *report.Report, d runner.Data) (Values, error) {
	if err := model.Load(d); err != nil {
		return Values{}, err
	}
	free, points := estimated(r), [][]float64{r.Result.Params}
	for _, k := range free {
		up, down := beside(r, k)
		points = append(points, up, down)
	}
	all, err := model.Evaluate(points...)
	if err != nil {
		return Values{}, err
	}
	v := Values{Values: all[0]}
	if len(free) == 0 {
		return v, nil
	}
	// A shift is a central difference of the curve in one parameter, times that parameter's standard error.
	shifts, coverage := make([]float64, len(free)), r.Coverage()
	for row := range v.Predicted {
		for a, k := range free {
			up, down := 2*a+1, 2*a+2
			shifts[a] = (all[up].Predicted[row] - all[down].Predicted[row]) * (r.Params[k].StdErr / (points[up][k] - points[down][k]))
		}
		v.Band = append(v.Band, coverage*deviation(r, free, shifts))
	}
	return v, nil
}

// estimated returns the parameters whose errors make the band, or nil if there can be none.
func estimated(r *report.Report) (free []int) {
	if !r.Model.Predicts || !rt.Finite(r.Coverage()) {
		return nil
	}
	for k, p := range r.Params {
		switch {
		case p.Role == rt.Fixed || p.Role == rt.OnBound:
		case p.StdErr > 0 && rt.Finite(p.StdErr):
			free = append(free, k)
		default:
			return nil
		}
	}
	return free
}

// beside returns the points of a central difference in parameter k. Its step is a small part of the standard error, so it suits any units.
func beside(r *report.Report, k int) (up, down []float64) {
	p, bounds := r.Params[k], r.Model.Params[k]
	size := math.Abs(p.Value)
	step := max(min(1e-4*size, 1e-3*p.StdErr), 1e-6*p.StdErr, 1e-14*size)
	up, down = slices.Clone(r.Result.Params), slices.Clone(r.Result.Params)
	up[k], down[k] = min(p.Value+step, bounds.Max), max(p.Value-step, bounds.Min)
	return up, down
}

// deviation returns sqrt(sᵀRs) for the shifts s and the correlations R, or NaN if it is lost in rounding.
func deviation(r *report.Report, free []int, shifts []float64) float64 {
	var scale, sum float64
	for _, shift := range shifts {
		scale = max(scale, math.Abs(shift))
	}
	if scale == 0 {
		return 0
	}
	for a, i := range free {
		for b, j := range free {
			sum += shifts[a] / scale * r.Correlation(i, j) * (shifts[b] / scale)
		}
	}
	if sum < leastVariance {
		return math.NaN()
	}
	return scale * math.Sqrt(sum)
}
