package solver

import "github.com/optgen/optgen/runtime/library"

// Predict writes the model's right side for each row to dst, as far as dst
// reaches. Columns that it does not use may be nil. A row that a column lacks is NaN.
// Rows that a fit leaves out are predicted like any other. With several outputs a row
// has a value for each in turn, and a complex one has its real and then its imaginary part.
//
//optgen:if hasModel
func Predict(dst []float64, d Data, p Params) {
	d.tabulate(library.Predictions, dst, &p, library.Errors{})
}

// Band is like Predict for the standard error of the fitted curve.
//
//optgen:if hasModel
func (s *Statistics) Band(dst []float64, d Data) {
	d.tabulate(library.Predictions, dst, &s.Params, library.ErrorsOf(s))
}

// Residuals writes the residuals, divided by sigma, to dst, row by row and as
// far as dst reaches. A row that a column lacks is NaN, and one that a fit leaves out is zero.
//
//optgen:if hasResiduals
func Residuals(dst []float64, d Data, p Params) {
	d.tabulate(library.Residuals, dst, &p, library.Errors{})
}

// Jacobian writes the derivatives of the Residuals to dst, NumParams for each,
// fixed parameters included. Where a textbook derivative is NaN it gives the limit.
//
//optgen:if hasResiduals
func Jacobian(dst []float64, d Data, p Params) {
	d.tabulate(library.Equations, dst, &p, library.Errors{})
}

func (d *Data) tabulate(what library.Request, dst []float64, p *Params, errors library.Errors) {
	l := link{fit: &fit{d: d}, columns: d.columns(), x: p.vector(), out: new(results)}
	problem := l.problem(l.eval)
	if hasTracks {
		defer spareSolvers.Put(l.borrowTracks(what))
	}
	problem.Tabulate(what, dst, errors)
}
