package problem

import "github.com/optgen/optgen/runtime/internal/dense"

// Colour undoes Whiten. It turns independent errors of unit variance, one for each fitted row, into
// errors with the observations' covariance, by multiplying them by its Cholesky factor.
func (e *Evaluator) Colour(noise []float64) {
	for i := len(noise) - 1; i >= 0; i-- {
		noise[i] = dense.Dot(e.factorRow(i), noise)
	}
}
