package runtime

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/special"
)

// Voigt returns the Voigt profile of unit area at x: the convolution of a normal density with the standard
// deviation sigma and a Cauchy density with the half width gamma. It is NaN if a width is negative.
func Voigt(x, sigma, gamma float64) float64 { return special.VoigtMoments(x, sigma, gamma)[0] }

// VoigtMoments returns Voigt and what its derivatives are made of: for each n from 0 to 4, the real and
// then the imaginary part of the integral of kⁿ·exp(ikx - gamma·k - (sigma·k)²/2)/π over k from 0 to ∞.
func VoigtMoments(x, sigma, gamma float64) [10]float64 { return special.VoigtMoments(x, sigma, gamma) }

// VoigtMoment returns the element of VoigtMoments with that index. The sequence goes on past its end.
func VoigtMoment(x, sigma, gamma, index float64) float64 {
	return special.VoigtMoment(x, sigma, gamma, int(index))
}

// Erfcx returns exp(x*x)*erfc(x).
func Erfcx(x float64) float64 { return special.Erfcx(x, 0) }

// ErfcxDerivative returns the derivative of Erfcx of the given order.
func ErfcxDerivative(x, order float64) float64 { return special.Erfcx(x, int(order)) }

// LambertW returns the w of at least -1 for which w*exp(w) is x. It is NaN below -1/e.
func LambertW(x float64) float64 { return special.LambertW(x, 0) }

// LambertWExp returns LambertW(factor*exp(exponent)), even if that product overflows.
func LambertWExp(factor, exponent float64) float64 { return special.LambertW(factor, exponent) }

// J1 returns the Bessel function of the first kind and of order one. Unlike math.J1, it has the right sign just below zero.
func J1(x float64) float64 { return special.J(1, x) }

// J1Derivative returns the derivative of J1 of the given order.
func J1Derivative(x, order float64) float64 { return special.J1(x, int(order)) }

// I0 returns the modified Bessel function of the first kind and of order zero.
func I0(x float64) float64 { return special.I(0, x, false) }

// I1 returns that of order one.
func I1(x float64) float64 { return special.I(1, x, false) }

// I1Derivative returns the derivative of I1 of the given order.
func I1Derivative(x, order float64) float64 { return special.I1(x, int(order), false) }

// WideI1Derivative is I1Derivative for a Wide. The order 0 gives I1, and -1 gives I0.
func WideI1Derivative(a Wide, order float64) Wide {
	x, growth := Narrow(a), WideExp(WideAbs(a))
	switch {
	case order < 0:
		return WideMul(Widen(special.I(0, x, true)), growth)
	case order == 0 && math.Abs(x) < linearBelow:
		return WideMul(Widen(0.5), a)
	}
	return WideMul(Widen(special.I1(x, int(order), true)), growth)
}

// Under this size a function that vanishes at zero is its first term.
const linearBelow = 1e-100

// WideErfcxDerivative is ErfcxDerivative for a Wide. The order 0 gives Erfcx.
func WideErfcxDerivative(a Wide, order float64) Wide {
	// Below this, erfc is 2 to within rounding.
	const saturated = -10
	x := Narrow(a)
	if !(x < saturated) {
		return Widen(ErfcxDerivative(x, order))
	}
	before, factor := 0.0, 2.0
	for n := range int(order) {
		before, factor = factor, 2*x*factor+2*float64(n)*before
	}
	return WideMul(Widen(factor), WideExp(WideMul(a, a)))
}

// WideLambertWExp is LambertWExp for Wides.
func WideLambertWExp(factor, exponent Wide) Wide {
	if x := WideMul(factor, WideExp(exponent)); math.Abs(Narrow(x)) < linearBelow {
		return x
	}
	if plain := Narrow(factor); Widen(plain) == factor {
		return Widen(LambertWExp(plain, Narrow(exponent)))
	}
	return Widen(LambertWExp(factor.fraction, Narrow(exponent)+float64(factor.exponent)*math.Ln2))
}
