package special

import "math"

// Under iSplit the modified Bessel functions are Taylor's series. From there on they are exp(x)/√x times a polynomial in 1/x.
const iSplit = 12

// J1 returns the Bessel function J₁, or its derivative of that order.
func J1(x float64, order int) float64 {
	return derivativeOfFirst(order, -1, func(n int) float64 { return J(n, x) })
}

// J returns the Bessel function of a small order n. Package math loses the sign of J₁ between -2⁻²⁷ and zero, and takes it as zero under 2⁻¹²⁹.
func J(n int, x float64) float64 {
	if n == 1 && math.Abs(x) < 0x1p-27 {
		return x / 2
	}
	return math.Jn(n, x)
}

// I1 returns the modified Bessel function I₁, or its derivative of that order. With scaled, the result is divided by exp(|x|).
func I1(x float64, order int, scaled bool) float64 {
	return derivativeOfFirst(order, 1, func(n int) float64 { return I(n, x, scaled) })
}

// derivativeOfFirst differentiates f(1), where the derivative of f(n) is (f(n-1) + sign·f(n+1))/2,
// and that of f(0) is sign·f(1). Nothing is divided by x, so nothing cancels at zero.
func derivativeOfFirst(order int, sign float64, f func(n int) float64) (sum float64) {
	weight := math.Ldexp(1, -order)
	for k := range order + 1 {
		if n := 1 - order + 2*k; n >= 0 {
			sum += weight * f(n)
		} else {
			sum += weight * math.Pow(sign, float64(n)) * f(-n)
		}
		weight *= sign * float64(order-k) / float64(k+1)
	}
	return sum
}

// I returns the modified Bessel function of a small order n. With scaled, the result is divided by exp(|x|).
func I(n int, x float64, scaled bool) (value float64) {
	// Past this size the functions are infinite.
	const largest = 720
	size := math.Abs(x)
	switch {
	case size < iSplit && scaled:
		value = iBySeries(n, size) * math.Exp(-size)
	case size < iSplit:
		value = iBySeries(n, size)
	case scaled:
		value = scaledI(n, size)
	default:
		// The exponential overflows before the product does.
		size = min(size, largest)
		root := math.Exp(size / 2)
		value = scaledI(n, size) * root * root
	}
	if n%2 == 1 {
		return math.Copysign(value, x)
	}
	return value
}

func iBySeries(n int, x float64) (sum float64) {
	switch n {
	case 0:
		return horner(x*x, iNear[0])
	case 1:
		return horner(x*x, iNear[1]) * x
	}
	term := 1.0
	for k := 1; k <= n; k++ {
		term *= x / float64(2*k)
	}
	for k := 1; sum+term != sum; k++ {
		sum += term
		term *= x * x / float64(4*k*(k+n))
	}
	return sum
}

// scaledI takes the recurrence upwards, which loses little while n is small beside x.
func scaledI(n int, x float64) float64 {
	if n < 2 {
		return horner(1/x, iFar[n]) / math.Sqrt(x)
	}
	return scaledI(n-2, x) - float64(2*(n-1))/x*scaledI(n-1, x)
}
