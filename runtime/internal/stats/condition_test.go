package stats

import (
	"math"
	"testing"
)

func TestConditionOfKnownSpectra(t *testing.T) {
	conditionOf := func(n int, entry func(i, j int) float64) []float64 {
		h := normalEquations{n: n, matrix: make([]float64, n*n), work: make([]float64, 3*n)}
		for i := range n {
			for j := range i {
				h.matrix[i*n+j] = entry(i, j)
			}
			h.matrix[i*n+i] = 1
		}
		return of(h.condition())
	}
	near(t, "one parameter", conditionOf(1, nil), 1e-9, 1)
	for n := 2; n <= mostRegular; n++ {
		// Equal correlations r give the eigenvalue 1 + (n-1)r once, and 1 - r for all the rest.
		for _, r := range of(0, 1e-9, 1e-4, 0.5, 0.9999, -0.05) {
			ratio := (1 + float64(n-1)*r) / (1 - r)
			near(t, "equal correlations", conditionOf(n, func(_, _ int) float64 { return r }), 1e-8, math.Sqrt(max(ratio, 1/ratio)))
		}
		// Second differences have the eigenvalues 1 - cos(kπ/(n+1)).
		near(t, "second differences", conditionOf(n, func(i, j int) float64 { return -0.5 * float64((j+1)/i) }), 1e-9, 1/math.Tan(math.Pi/2/float64(n+1)))
	}
}
