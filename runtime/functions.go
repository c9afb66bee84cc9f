package runtime

import "math"

// If returns a if cond holds, and otherwise b.
func If(cond bool, a, b float64) float64 {
	if cond {
		return a
	}
	return b
}

// Chain returns a*b as the chain rule needs it at a singular point: zero if
// either is zero, even where the other is infinite or NaN.
//
//go:noinline
func Chain(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// AllFinite reports whether every value is Finite.
func AllFinite(values []float64) bool {
	for _, v := range values {
		if !Finite(v) {
			return false
		}
	}
	return true
}

// Sign returns -1, 0 or 1, or NaN for NaN.
func Sign(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return x
}

// Log returns the natural logarithm. Unlike math.Log on amd64, it is right for subnormal numbers.
func Log(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}

// Log2 returns the binary logarithm. Unlike math.Log2, it keeps its digits near 1.
func Log2(x float64) float64 {
	if 0.5 < x && x < 2 {
		return math.Log(x) * math.Log2E
	}
	return math.Log2(x)
}

// Log10 returns the decimal logarithm.
func Log10(x float64) float64 { return Log(x) * math.Log10E }

// FiniteLog is Log, but -1e150 for zero: exp of a positive multiple of that is
// still zero, and zero times it is not NaN.
func FiniteLog(x float64) float64 { return max(Log(x), -1e150) }

// Logistic returns 1/(1 + exp(-x)).
func Logistic(x float64) float64 {
	if x < 0 {
		e := math.Exp(x)
		return e / (1 + e)
	}
	return 1 / (1 + math.Exp(-x))
}

// Bell returns exp(-x*x).
func Bell(x float64) float64 { return math.Exp(-x * x) }

// Least is a faster min, which returns b if either is NaN.
func Least(a, b float64) float64 { return If(a < b, a, b) }

// Sinc returns sin(x)/x, and its limits at zero and infinity.
func Sinc(x float64) float64 {
	switch {
	case x == 0:
		return 1
	case math.IsInf(x, 0):
		return 0
	}
	return math.Sin(x) / x
}

// SincDerivative returns the derivative of Sinc of the given order, from 1.
func SincDerivative(x, order float64) float64 {
	if math.IsInf(x, 0) {
		return 0
	}
	n := int(order)
	if math.Abs(x) < 2 {
		// The n-th derivative of the integral of cos(x*t) over t from 0 to 1, term by term.
		sum, power := 0.0, 1.0
		for k := range 26 {
			if (k+n)%2 == 0 {
				sum += float64(1-(k+n)%4) * power / float64(k+n+1)
			}
			power *= x / float64(k+1)
		}
		return sum
	}
	// Differentiating x*f = sin(x) k times gives x*f(k) + k*f(k-1) = sin(k)(x).
	sin, cos := math.Sincos(x)
	f := sin / x
	for k := 1; k <= n; k++ {
		sin, cos = cos, -sin
		f = (sin - float64(k)*f) / x
	}
	return f
}

// Lgamma returns the logarithm of the gamma function's magnitude.
func Lgamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// LgammaDerivative returns the first or second derivative of Lgamma: the
// digamma or trigamma function.
func LgammaDerivative(x, order float64) float64 {
	if x <= 0 {
		angle := math.Pi * (x - math.Round(x))
		if order == 1 {
			return LgammaDerivative(1-x, 1) - math.Pi/math.Tan(angle)
		}
		pole := math.Pi / math.Sin(angle)
		return pole*pole - LgammaDerivative(1-x, 2)
	}
	// The recurrence lifts x to where the asymptotic series has all its digits.
	first, second := 0.0, 0.0
	for ; x < 15; x++ {
		first, second = first-1/x, second+1/(x*x)
	}
	u := 1 / (x * x)
	if order == 1 {
		return first + math.Log(x) - 0.5/x - u*(1.0/12-u*(1.0/120-u*(1.0/252-u*(1.0/240-u*(1.0/132-u*691/32760)))))
	}
	return second + 0.5*u + (1+u*(1.0/6-u*(1.0/30-u*(1.0/42-u*(1.0/30-u*(5.0/66-u*691/2730))))))/x
}

// SmallPow is math.Pow, and faster for a square or a cube. Each product is rounded, so that no caller fuses it with a sum.
func SmallPow(x, n float64) float64 {
	switch n {
	case 2:
		return float64(x * x)
	case 3:
		return float64(float64(x*x) * x)
	}
	return math.Pow(x, n)
}
