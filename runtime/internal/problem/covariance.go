package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Generalized least squares multiplies the equations by the inverse of the covariance
// matrix's Cholesky factor, which leaves their errors independent and of unit variance.
// The factor takes time with the cube of the rows, once a fit, and each pass with their
// square. The memory holds the factor's lower triangle, and then the equations that are done.

// FactorCovariance readies the whitening. It returns what is wrong with the matrix, and in which row of the data, or "".
func (e *Evaluator) FactorCovariance() (flaw string, row int) {
	// Mirrored elements may differ by this share of the standard deviations' product, as after printing with nine digits.
	const mostAsymmetry = 1e-8

	deviations := e.whitening[e.Rows*(e.Rows+1)/2:]
	for i := range e.Rows {
		row, _ = e.locate(i, 1)
		variance, factor := e.covariance(row, row), e.factorRow(i)
		deviations[i] = math.Sqrt(variance)
		for j := range factor {
			column, _ := e.locate(j, 1)
			v, mirrored := e.covariance(row, column), e.covariance(column, row)
			if !rt.Finite(v + mirrored) {
				return rt.NotFinite(v + mirrored), row
			}
			if math.Abs(v-mirrored) > mostAsymmetry*deviations[i]*deviations[j] {
				return "is not symmetric", row
			}
			above := e.factorRow(j)
			switch v -= dense.Dot(factor[:j], above); {
			case j < i:
				factor[j] = v / above[j]
			case v > 8*dense.Epsilon*float64(e.Rows)*math.Abs(variance): // above the pivot's rounding error
				factor[j] = math.Sqrt(v)
			default:
				return "is not positive definite", row
			}
		}
	}
	return "", 0
}

// covariance returns an element of the matrix, by the rows of the data.
func (e *Evaluator) covariance(i, j int) float64 {
	if p := &e.problem; p.Columns != nil {
		return p.Covariance[i*p.Rows+j]
	}
	return e.problem.number(Covariance, i, j)
}

func (e *Evaluator) factorRow(i int) []float64 { return e.whitening[i*(i+1)/2:][:i+1] }

// Whiten takes from row i's equation what the earlier rows predict of it. Rows must come in order.
func (e *Evaluator) Whiten(i int, equation []float64) {
	size := e.Params + 1
	factor, done := e.factorRow(i), e.whitening[e.Rows*(e.Rows+1)/2:]
	for j, weight := range factor[:i] {
		dense.AddScaled(equation[:size], -weight, done[j*size:])
	}
	for k := range equation {
		equation[k] /= factor[i]
	}
	copy(done[i*size:], equation[:size])
}
