package solver

import "github.com/optgen/optgen/runtime/solve"

// Predict writes the model's right side for each row to dst, as far as dst
// reaches. Columns that it does not use may be nil. A row that a column lacks is NaN.
// Rows that a fit leaves out are predicted like any other. With several outputs a row
// has a value for each in turn, and a complex one has its real and then its imaginary part.
//
//optgen:if hasModel
func Predict(dst []float64, d Data, p Params) { d.tabulate(solve.Predictions, dst, &p) }

// Residuals writes the residuals, divided by sigma, to dst, row by row and as
// far as dst reaches. A row that a column lacks is NaN, and one that a fit leaves out is zero.
//
//optgen:if hasResiduals
func Residuals(dst []float64, d Data, p Params) { d.tabulate(solve.Residuals, dst, &p) }

// Jacobian writes the derivatives of the Residuals to dst, NumParams for each,
// fixed parameters included. Where a textbook derivative is NaN it gives the limit.
//
//optgen:if hasResiduals
func Jacobian(dst []float64, d Data, p Params) { d.tabulate(solve.Equations, dst, &p) }

func (d *Data) tabulate(what solve.Request, dst []float64, p *Params) {
	l := link{fit: &fit{d: d}, x: p.vector(), out: new(results)}
	problem, columns := l.problem(l.eval), d.columns()
	if hasTracks {
		defer spareSolvers.Put(l.borrowTracks(what))
	}
	solve.Tabulate(&problem, what, columns[:], dst)
}
