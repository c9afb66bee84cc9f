// Package formula has functions that generated formulas call, and that programs have no use for. They keep their signatures for good.
package formula

import "math"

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
