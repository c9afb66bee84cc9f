package ode

import "math"

// lu is the LU factorisation of σI - J, for a real or a complex shift σ. The diagonal holds the pivots' reciprocals.
type lu[T float64 | complex128] struct {
	elements []T
	// order has the row of the matrix that each row of the factors came from.
	order []int
	work  []T
	// These are what the two kinds of number do not share.
	of         func(float64) T
	size       func(T) float64
	reciprocal func(T) T
}

func newRealLU(n int) lu[float64] {
	return lu[float64]{
		make([]float64, n*n), make([]int, n), make([]float64, n),
		func(x float64) float64 { return x }, math.Abs, func(x float64) float64 { return 1 / x },
	}
}

func newComplexLU(n int) lu[complex128] {
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	return lu[complex128]{
		make([]complex128, n*n), make([]int, n), make([]complex128, n),
		func(x float64) complex128 { return complex(x, 0) }, size,
		func(z complex128) complex128 {
			scale := 1 / size(z) // so that the squares cannot overflow
			re, im := real(z)*scale, imag(z)*scale
			scale /= re*re + im*im
			return complex(re*scale, -im*scale)
		},
	}
}

// factor chooses its pivots as if each row were multiplied by its weight, so that the states' units do not matter.
// A singular matrix gives solutions that are not finite.
func (f *lu[T]) factor(shift T, jacobian, weights []float64) {
	n, a := len(f.order), f.elements
	for i, element := range jacobian {
		a[i] = f.of(-element)
	}
	for i := range n {
		a[i*n+i] += shift
		f.order[i] = i
	}
	for k := range n {
		best, largest := k, 0.0
		for i := k; i < n && k < n-1; i++ {
			if size := f.size(a[i*n+k]) * weights[f.order[i]]; size > largest {
				best, largest = i, size
			}
		}
		pivot := a[k*n:][:n]
		if best != k {
			f.order[k], f.order[best] = f.order[best], f.order[k]
			for j := range pivot {
				pivot[j], a[best*n+j] = a[best*n+j], pivot[j]
			}
		}
		pivot[k] = f.reciprocal(pivot[k])
		for i := k + 1; i < n; i++ {
			row := a[i*n:][:n]
			if row[k] == 0 {
				continue
			}
			row[k] *= pivot[k]
			for j := k + 1; j < n; j++ {
				row[j] -= row[k] * pivot[j]
			}
		}
	}
}

// solve replaces each of the right sides, which lie one after another in b, by its solution.
func (f *lu[T]) solve(b []T) {
	n := len(f.order)
	x := f.work[:n]
	for ; len(b) >= n; b = b[n:] {
		for i, from := range f.order {
			sum := b[from]
			for j, element := range f.elements[i*n:][:i] {
				sum -= element * x[j]
			}
			x[i] = sum
		}
		for i := n - 1; i >= 0; i-- {
			sum, row := x[i], f.elements[i*n:][:n]
			for j := i + 1; j < n; j++ {
				sum -= row[j] * x[j]
			}
			sum *= row[i]
			x[i], b[i] = sum, sum
		}
	}
}
