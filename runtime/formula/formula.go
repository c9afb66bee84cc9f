// Package formula has functions that generated formulas call, and that programs have no use for. They keep their signatures for good.
package formula

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// RoughLog returns log₂|x| to within 0.09, by reading the bits of x as a number. Zero gives -1023, and infinity 1024.
func RoughLog(x float64) float64 {
	const fraction, kept, bias = 52, 8, 1023
	return float64(int64(math.Float64bits(math.Abs(x))>>(fraction-kept))-bias<<kept) / (1 << kept)
}

// RoughRoot returns √x to within 7%, by halving the bits of x. It is zero unless x is above zero.
func RoughRoot(x float64) float64 {
	if x > 0 {
		return math.Float64frombits(math.Float64bits(x)>>1 + math.Float64bits(1)>>1)
	}
	return 0
}

// CosRoot returns cos √s.
func CosRoot(s float64) float64 { return math.Cos(math.Sqrt(s)) }

// SincRoot returns sin √s / √s, which is 1 at zero. Unlike √s it is smooth there.
func SincRoot(s float64) float64 { return rt.Sinc(math.Sqrt(s)) }

// SincRootDerivative returns the derivative of SincRoot of the given order, from 1.
func SincRootDerivative(s, order float64) float64 {
	// Below nearZero the recurrence would cancel, and the series has converged after so many terms.
	const nearZero, terms = 4, 13

	if s < nearZero {
		// The function is Σ (-s)ᵏ/(2k + 1)!, which is differentiated term by term.
		term, sum := 1.0, 0.0
		for k := 1.0; k <= order; k++ {
			term /= -2 * (2*k + 1)
		}
		for k := 1.0; k <= terms; k++ {
			sum += term
			term *= -s / (2 * k * (2*(k+order) + 1))
		}
		return sum
	}
	// Its derivatives obey 4s·y⁽ⁿ⁺¹⁾ + (4n + 2)·y⁽ⁿ⁾ + y⁽ⁿ⁻¹⁾ = 0.
	before := SincRoot(s)
	y := (CosRoot(s) - before) / (2 * s)
	for n := 1.0; n < order; n++ {
		before, y = y, -((4*n+2)*y+before)/(4*s)
	}
	return y
}
