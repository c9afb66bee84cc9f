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
	tridiagonalise(arena, diagonal, beside, gram)
	return math.Sqrt(largestEigenvalue(diagonal, beside))
}

// tridiagonalise destroys the lower triangle of a symmetric matrix, and finds by Householder's reflections a
// tridiagonal one with the same eigenvalues. beside[k] is the size of the element that joins rows k-1 and k.
func tridiagonalise(arena *dense.Arena, diagonal, beside []float64, a dense.Matrix) {
	work := arena.Vector(a.Rows)
	for k := a.Rows - 1; k >= 0; k-- {
		v, w := a.Row(k)[:k], work[:k]
		diagonal[k], beside[k] = a.At(k, k), dense.Norm(v)
		if k < 2 || beside[k] < dense.Tiny {
			continue
		}
		// With |v|² = 2 the reflection is I - vvᵀ. It makes A into A - vwᵀ - wvᵀ, where w = Av - (vᵀAv/2)v.
		v[k-1] += math.Copysign(beside[k], v[k-1])
		dense.Scale(v, math.Sqrt2/dense.Norm(v))
		for j := range k {
			w[j] = dense.Dot(v[:j+1], a.Row(j))
			dense.AddScaled(w[:j], v[j], a.Row(j))
		}
		dense.AddScaled(w, -dense.Dot(v, w)/2, v)
		for j := range k {
			dense.AddScaled(a.Row(j)[:j+1], -v[j], w)
			dense.AddScaled(a.Row(j)[:j+1], -w[j], v)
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
