package special

import "math"

// Lambert's W(x) is the w of at least -1 for which w·exp(w) = x. As a function of
//
//	l = log((1 + √(1 + e·x))/2)
//
// it is smooth at the branch point and close to 2l for a large x, so l times a rational function
// of l gives four digits everywhere. One step of the fourth order gives the rest.

const (
	// Past this l, W/l is 2 to those four digits.
	largestLambertLog = 1e6
	// Under this size W(x) is x - x², to within rounding.
	smallLambertArgument = 1e-9
	// Under this 1 + W, rounding errors would make the step worse than the guess.
	nearBranchPoint = 2e-6
)

// LambertW returns W(factor·exp(exponent)), even if that product overflows.
func LambertW(factor, exponent float64) float64 {
	// Within this size an exponential is a normal number.
	const ordinary = 700
	x := factor
	switch {
	case math.Abs(exponent) > ordinary:
		fraction, power := math.Frexp(factor)
		factor, exponent = fraction, exponent+float64(power)*math.Ln2
		x = factor * math.Exp(exponent)
	case exponent != 0:
		x *= math.Exp(exponent)
	}
	var l float64
	switch {
	case factor == 0 && exponent <= math.MaxFloat64:
		return factor
	case math.Abs(x) < smallLambertArgument:
		return x - x*x
	case x <= math.MaxFloat64:
		// The number nearest to -1/e is just outside the domain, and counts as the branch point.
		factor, exponent = x, 0
		l = math.Log(0.5 + math.Sqrt(math.E)/2*math.Sqrt(x+1/math.E))
	default:
		// Past this, W(x) is the logarithm of x to within rounding.
		const hidesItsLog = 1e20
		log := math.Log(factor) + exponent
		if !(log < hidesItsLog) {
			return log
		}
		factor, exponent, l = 1, log, (log+1)/2-math.Ln2
	}
	bounded := min(l, largestLambertLog)
	w := l * horner(bounded, lambertGuess[0]) / horner(bounded, lambertGuess[1])
	if 1+w < nearBranchPoint {
		return max(w, -1)
	}
	// W is w·(1 + d), where log(1 + d) + w·d = log(x/w) - w. This is the series of d in powers of Newton's step.
	h := 1 / (1 + w)
	newton := (math.Log(factor/w) + (exponent - w)) * h
	return w + w*newton*(1+newton*h*(0.5+newton*(h/2-1.0/3)))
}
