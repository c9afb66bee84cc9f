package stats

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// spectralNorm returns the largest singular value of the upper triangle in the first columns of u: the
// root of the largest eigenvalue of UUᵀ. Unlike the small eigenvalues, that loses no digits in the product.
func spectralNorm(arena *dense.Arena, u dense.Matrix) float64 {
	defer arena.Release(arena.Mark())
	n := u.Rows
	gram := arena.Matrix(n, n)
	for j := range n {
		for k := range j + 1 {
			gram.Set(j, k, dense.Dot(u.Row(j)[j:n], u.Row(k)[j:]))
		}
	}
	diagonal, beside := arena.Vector(n), arena.Vector(n+1)
	tridiagonalise(diagonal, beside, arena.Vector(n), gram)
	return math.Sqrt(largestEigenvalue(diagonal, beside))
}

// tridiagonalise destroys the lower triangle of a symmetric matrix, and finds by Householder's reflections a
// tridiagonal one with the same eigenvalues. beside[k] is the size of the element that joins rows k-1 and k.
func tridiagonalise(diagonal, beside, work []float64, a dense.Matrix) {
	data, n := a.Data, a.Cols
	for k := a.Rows - 1; k >= 0; k-- {
		v, w := data[k*n:][:k], work[:k]
		square := dense.Dot(v, v)
		diagonal[k], beside[k] = data[k*n+k], math.Sqrt(square)
		if k < 2 || square < dense.Tiny {
			continue
		}
		// With β = 2/|v|² the reflection is I - βvvᵀ. It makes A into A - vwᵀ - wvᵀ, where w = βAv - (β²vᵀAv/2)v.
		beta := 1 / (square + math.Abs(v[k-1])*beside[k])
		v[k-1] += math.Copysign(beside[k], v[k-1])
		for j, along := range v {
			sum := data[j*n+j] * along
			for i, entry := range data[j*n:][:j] {
				sum += entry * v[i]
				w[i] += entry * along
			}
			w[j] = sum
		}
		half := beta * dense.Dot(v, w) / 2
		for j, along := range v {
			w[j] = beta * (w[j] - half*along)
			row := data[j*n:][:j+1]
			for i := range row {
				row[i] -= along*w[i] + w[j]*v[i]
			}
		}
	}
}

// largestEigenvalue finds it for a tridiagonal matrix T by Laguerre's method, which descends to it from Gershgorin's bound:
//
//	x -= n/(G + sqrt((n - 1)(nH - G²))), with G = Σ 1/(x - λ) and H = Σ 1/(x - λ)²
//
// G and -H are the derivatives of log det(xI - T), which is the sum of the pivots' logarithms.
func largestEigenvalue(diagonal, beside []float64) (x float64) {
	// Convergence is cubic. At an eigenvalue that is repeated m times a step still covers 1/sqrt(m) of the way.
	const mostSteps = 500

	n := float64(len(diagonal))
	for k, v := range diagonal {
		x = max(x, v+beside[k]+beside[k+1])
	}
	for range mostSteps {
		var g, h, first, second float64 // the latter are a pivot's derivatives, over the pivot
		pivot := 1.0
		for k, v := range diagonal {
			coupling := beside[k] * beside[k] / pivot
			if pivot = x - v - coupling; !(pivot > 0) {
				return x // it is the eigenvalue, but for rounding
			}
			first, second = (1+coupling*first)/pivot, coupling*(second-2*first*first)/pivot
			g, h = g+first, h+first*first-second
		}
		step := n / (g + math.Sqrt(max((n-1)*(n*h-g*g), 0)))
		if x -= step; !(step > dense.Epsilon*x) {
			break
		}
	}
	return x
}
