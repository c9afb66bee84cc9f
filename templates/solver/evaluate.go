package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// Predict writes the model's right side for each row to dst, as far as dst
// reaches. Columns that it does not use may be nil. A row that a column lacks is NaN.
// Rows that a fit leaves out are predicted like any other.
//
//optgen:if hasModel
func Predict(dst []float64, d Data, p Params) {
	x := p.vector()
	shortest, longest := d.extent(&predictors)
	for i := range min(len(dst), longest) {
		dst[i] = math.NaN()
		if i < shortest {
			dst[i] = predictRow(&d, i, &x)
		}
		if widens && i < shortest && !rt.Finite(dst[i]) {
			dst[i] = limitsOf(solve.Predictions, &d, i, &x)[0][0]
		}
	}
}

// Residuals writes the residuals, divided by sigma, to dst, row by row and as
// far as dst reaches. A row that a column lacks is NaN, and one that a fit leaves out is zero.
//
//optgen:if hasResiduals
func Residuals(dst []float64, d Data, p Params) {
	x := p.vector()
	shortest, longest := d.extent(nil)
	for i := 0; i < longest && len(dst) > 0; i++ {
		if i >= shortest {
			dst = fillNaN(dst, perRow)
			continue
		}
		if selects && !selected(&d, i) {
			dst = dst[copy(dst, new([perRow]float64)[:]):]
			continue
		}
		r := residualRow(&d, i, &x)
		if widens && !allFinite(r[:]) {
			for j, e := range limitsOf(solve.Equations, &d, i, &x) {
				r[j] = e[NumParams]
			}
		}
		dst = dst[copy(dst, r[:]):]
	}
}

// Jacobian writes the derivatives of the Residuals to dst, NumParams for each,
// fixed parameters included. Where a textbook derivative is NaN it gives the limit.
//
//optgen:if hasResiduals
func Jacobian(dst []float64, d Data, p Params) {
	x := p.vector()
	shortest, longest := d.extent(nil)
	for i := 0; i < longest && len(dst) > 0; i++ {
		if i >= shortest {
			dst = fillNaN(dst, perRow*NumParams)
			continue
		}
		if selects && !selected(&d, i) {
			dst = dst[copy(dst, new([perRow * NumParams]float64)[:]):]
			continue
		}
		equations := jacobianRow(&d, i, &x)
		for j := range equations {
			if !allFinite(equations[j][:]) {
				equations = limitsOf(solve.Equations, &d, i, &x)
				break
			}
		}
		for j := range equations {
			dst = dst[copy(dst, equations[j][:NumParams]):]
		}
	}
}

// limitsOf asks the library for the limits of what has not come out finite in row i.
func limitsOf(what solve.Request, d *Data, i int, x *vector) (equations [perRow]equation) {
	l := link{fit: &fit{d: d}, x: *x, out: new(results)}
	l.takeLimits(what, i)
	for j := range equations {
		equations[j] = equation(l.out[j*len(equation{}):])
	}
	return equations
}

// fillNaN writes up to n NaNs to dst and returns the rest of it.
func fillNaN(dst []float64, n int) []float64 {
	n = min(n, len(dst))
	for i := range n {
		dst[i] = math.NaN()
	}
	return dst[n:]
}
