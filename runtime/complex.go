package runtime

import (
	"math"
	"math/cmplx"
)

// Generated code holds a complex number z as its real part a and its imaginary part b. Each function
// here gives one part of a function of z, and overflows only if that part does. A zero has no sign
// for them, so that a point on the negative real axis always has the principal value, with the angle +π.

// Between these limits a² + b² has neither overflowed nor lost digits to underflow.
const leastSquare, mostSquare = 1e-290, 1e290

// ReciprocalRe returns the real part of 1/z. It is NaN at zero.
func ReciprocalRe(a, b float64) float64 {
	if square := a*a + b*b; leastSquare < square && square < mostSquare {
		return a / square
	}
	return scaledReciprocal(a, b)
}

// ReciprocalIm returns the imaginary part of 1/z.
func ReciprocalIm(a, b float64) float64 { return -ReciprocalRe(b, a) }

func scaledReciprocal(a, b float64) float64 {
	size := max(math.Abs(a), math.Abs(b))
	if size > math.MaxFloat64 {
		return 0
	}
	a, b = a/size, b/size
	return a / (a*a + b*b) / size
}

// SqrtRe returns the real part of the square root of z, which is never negative.
func SqrtRe(a, b float64) float64 { return real(cmplx.Sqrt(complex(a, b))) }

// SqrtIm returns its imaginary part.
func SqrtIm(a, b float64) float64 { return below(b, imag(cmplx.Sqrt(complex(a, math.Abs(b))))) }

// below returns -v if b is below zero, and otherwise v.
func below(b, v float64) float64 { return If(b < 0, -v, v) }

// LogRe returns the real part of log(z), which is log|z|.
func LogRe(a, b float64) float64 {
	large, small := max(math.Abs(a), math.Abs(b)), min(math.Abs(a), math.Abs(b))
	if large == 0 || large > math.MaxFloat64 {
		return Log(large)
	}
	ratio := small / large
	return Log(large) + math.Log1p(ratio*ratio)/2
}

// LogIm returns its imaginary part: the angle of z, above -π and up to π. It is 0 at zero.
func LogIm(a, b float64) float64 { return below(b, math.Atan2(math.Abs(b), If(a == 0, 0, a))) }

// hyperbola has the parts of tanh(z) and sech²(z). With e = exp(-2|a|), which cannot overflow,
// 4e·cosh²a is (1 + e)², 4e·sinh²a is (1 - e)², and 4e·|cosh z|² is (1 - e)² + 4e·cos²b.
type hyperbola struct {
	sum, difference float64 // 1 + e, and 1 - e with the sign of a
	fourE           float64
	sin, cos        float64 // of b
	square          float64 // 4e·|cosh z|²
}

func newHyperbola(a, b float64) (h hyperbola) {
	e := math.Exp(-2 * math.Abs(a))
	h.sum, h.difference, h.fourE = 1+e, math.Copysign(math.Expm1(-2*math.Abs(a)), a), 4*e
	h.sin, h.cos = math.Sincos(b)
	h.square = h.difference*h.difference + h.fourE*h.cos*h.cos
	return h
}

// TanhRe returns the real part of tanh(z), which is sinh(a)·cosh(a)/|cosh z|².
func TanhRe(a, b float64) float64 {
	h := newHyperbola(a, b)
	return h.sum * h.difference / h.square
}

// TanhIm returns its imaginary part, sin(b)·cos(b)/|cosh z|².
func TanhIm(a, b float64) float64 {
	h := newHyperbola(a, b)
	return h.fourE * h.sin * h.cos / h.square
}

// Sech2Re returns the real part of sech²(z), the derivative of tanh. As 1 - tanh² it would lose every digit in the tails.
func Sech2Re(a, b float64) float64 { return real(newHyperbola(a, b).sech2()) }

// Sech2Im returns its imaginary part.
func Sech2Im(a, b float64) float64 { return imag(newHyperbola(a, b).sech2()) }

// sech2 squares conj(cosh z)/|cosh z|².
func (h hyperbola) sech2() complex128 {
	p, q := h.sum*h.cos/h.square, h.difference*h.sin/h.square
	return complex(h.fourE*(p-q)*(p+q), -2*h.fourE*p*q)
}
