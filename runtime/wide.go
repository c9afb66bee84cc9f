package runtime

import "math"

// Wide is a float64 with an exponent that neither overflows nor underflows.
// Generated code redoes with it a row that has come out NaN or infinite, as
// log(1 + exp(z)) does for a large z.
type Wide struct {
	fraction float64 // from 0.5 up to 1 in size, or else zero, infinite or NaN
	exponent int64
}

func wide(x float64, exponent int64) Wide {
	if x == 0 || !Finite(x) {
		return Wide{x, 0}
	}
	fraction, more := math.Frexp(x)
	return Wide{fraction, exponent + int64(more)}
}

// Widen returns x as a Wide.
func Widen(x float64) Wide { return wide(x, 0) }

// Narrow returns the nearest float64.
func Narrow(a Wide) float64 { return math.Ldexp(a.fraction, int(max(-2000, min(a.exponent, 2000)))) }

// WideHair is WideNonzero, by the name that packages of the first format use.
func WideHair(x, bits float64) Wide { return WideNonzero(x, bits) }

// WideNonzero returns x, or 2^-bits in place of zero if bits is not zero.
func WideNonzero(x, bits float64) Wide {
	if x == 0 && bits != 0 {
		return wide(1, -int64(bits))
	}
	return Widen(x)
}

// WideIf returns a if cond holds, and otherwise b.
func WideIf(cond bool, a, b Wide) Wide {
	if cond {
		return a
	}
	return b
}

// WideNeg returns -a.
func WideNeg(a Wide) Wide { return Wide{-a.fraction, a.exponent} }

// WideAbs returns |a|.
func WideAbs(a Wide) Wide { return Wide{math.Abs(a.fraction), a.exponent} }

// WideAdd returns a + b.
func WideAdd(a, b Wide) Wide {
	if a.fraction == 0 || b.fraction != 0 && b.exponent > a.exponent {
		a, b = b, a
	}
	return wide(a.fraction+Narrow(Wide{b.fraction, b.exponent - a.exponent}), a.exponent)
}

// WideMul returns a*b.
func WideMul(a, b Wide) Wide { return wide(a.fraction*b.fraction, a.exponent+b.exponent) }

// WideChain is Chain for Wides.
func WideChain(a, b Wide) Wide { return wide(Chain(a.fraction, b.fraction), a.exponent+b.exponent) }

// WideDiv returns a/b.
func WideDiv(a, b Wide) Wide { return wide(a.fraction/b.fraction, a.exponent-b.exponent) }

// WideExp returns exp(a).
func WideExp(a Wide) Wide {
	x := Narrow(a)
	if !(math.Abs(x) < 1e12) {
		return Widen(math.Exp(x))
	}
	const high, low = 0.6931471805599453, 2.3190468138462996e-17 // ln 2
	k := math.Round(x / high)
	return wide(math.Exp(math.FMA(-k, high, x)-k*low), int64(k))
}

// WideLog returns log(a).
func WideLog(a Wide) Wide {
	if -1000 < a.exponent && a.exponent < 1000 {
		return Widen(math.Log(Narrow(a)))
	}
	return Widen(math.Log(a.fraction) + float64(a.exponent)*math.Ln2)
}

// WidePow returns a to the power b.
func WidePow(a, b Wide) Wide {
	y := Narrow(b)
	if a.fraction == 0 || !Finite(a.fraction) {
		return Widen(math.Pow(a.fraction, y))
	}
	return WideMul(Widen(math.Pow(Sign(a.fraction), y)), WideExp(WideMul(b, WideLog(WideAbs(a)))))
}

// WideErfc returns erfc(a), by its asymptotic series where that underflows.
func WideErfc(a Wide) Wide {
	x := Narrow(a)
	if !(x > 25) {
		return Widen(math.Erfc(x))
	}
	series := 1.0
	for k := 15.0; k > 0; k -= 2 {
		series = 1 - k/(2*x*x)*series
	}
	return WideMul(Widen(series/(x*math.SqrtPi)), WideExp(WideNeg(WideMul(a, a))))
}
