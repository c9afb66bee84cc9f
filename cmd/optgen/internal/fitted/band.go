// Package fitted evaluates a fitted model on rows of data, with the confidence band of its curve.
package fitted

import (
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Evaluator is a model that can be evaluated on any rows, as a runner.Session can.
type Evaluator interface {
	Load(runner.Data) error
	Evaluate(params []float64, errors library.Errors) (driver.Values, error)
}

// Values are a fit's values on each row. Their Band is the half-width of the confidence band. It is
// nil without a `model` or standard errors, and NaN on a row where rounding hides it.
type Values driver.Values

// Output returns the values of output j, of the n that a model has in each row.
func (v Values) Output(j, n int) Values {
	pick := func(all []float64) (own []float64) {
		for i := j; i < len(all); i += n {
			own = append(own, all[i])
		}
		return own
	}
	return Values{Predicted: pick(v.Predicted), Observed: pick(v.Observed), Sigma: pick(v.Sigma), Band: pick(v.Band)}
}

// Rows returns the values of those rows, of which each has n.
func (v Values) Rows(rows []int, n int) Values {
	pick := func(all []float64) (own []float64) {
		for i := 0; all != nil && i < len(rows); i++ {
			own = append(own, all[rows[i]*n:][:n]...)
		}
		return own
	}
	return Values{Predicted: pick(v.Predicted), Observed: pick(v.Observed), Sigma: pick(v.Sigma), Residuals: pick(v.Residuals), Band: pick(v.Band)}
}

// Evaluate loads d and returns the fit's values on its rows. The band is the curve's standard error times the factor of the parameters' intervals.
func Evaluate(model Evaluator, r *report.Report, d runner.Data) (Values, error) {
	if err := model.Load(d); err != nil {
		return Values{}, err
	}
	v, err := model.Evaluate(r.Result.Params, errorsOf(r))
	coverage := r.Coverage()
	for i := range v.Band {
		v.Band[i] *= coverage
	}
	return Values(v), err
}

// errorsOf returns the errors that make the band, or none if there can be no band.
func errorsOf(r *report.Report) (errors library.Errors) {
	if !r.Model.Predicts || !rt.Finite(r.Coverage()) {
		return errors
	}
	for j, p := range r.Params {
		if p.Role != rt.Fixed && p.Role != rt.OnBound && !(p.StdErr > 0 && rt.Finite(p.StdErr)) {
			return library.Errors{}
		}
		errors.StdErr, errors.Roles = append(errors.StdErr, p.StdErr), append(errors.Roles, p.Role)
		for k := range r.Params {
			errors.Correlation = append(errors.Correlation, r.Correlation(j, k))
		}
	}
	return errors
}
