package special

import "math"

// erfcxCentre is the x at which the series' variable, (x - erfcxCentre)/(x + erfcxCentre), is zero.
const erfcxCentre = 4

// Erfcx returns exp(x²)·erfc(x), or its derivative of that order.
//
// The derivatives obey f[n+1] = 2x·f[n] + 2n·f[n-1], with f[1] = 2x·f[0] - 2/√π. Below zero the terms have one
// sign. Above it they cancel, so the first derivative has its own series, and the rest are moments of Voigt's profile.
func Erfcx(x float64, order int) float64 {
	switch {
	case x < 0:
		return erfcxBelowZero(x, order)
	case order > 1:
		return math.SqrtPi * math.Pow(-1, float64(order)) * VoigtMoment(0, math.Sqrt2/2, x, 2*order)
	}
	inverse := 1 / (x + erfcxCentre)
	value := horner(1-2*erfcxCentre*inverse, erfcxSeries[order]) * inverse
	if order == 1 {
		value *= inverse
	}
	return value
}

func erfcxBelowZero(x float64, order int) float64 {
	// Past this size the result is infinite.
	const largest = 27
	x = max(x, -largest)
	// The square's rounding error would be magnified by the exponential.
	square := float64(x * x)
	value := math.Exp(square)*(2+2*math.FMA(x, x, -square)) - Erfcx(-x, 0)
	rest := -2 / math.SqrtPi
	for n := 1; n <= order; n++ {
		value, rest = 2*x*value+rest, 2*float64(n)*value
	}
	return value
}
