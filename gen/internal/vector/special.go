package vector

import "math"

// The functions here follow those in runtime/internal/special, which explains their methods and constants.
// testdata/kernels/coefficients.py has those constants too, and computes the series.
const (
	erfcxCentre       = 4
	largestLambertLog = 1e6
	jSplit, iSplit    = 5, 12
)

// specialLimits has the constants that depend on the precision.
type specialLimits struct {
	leastSigma, smallLambertArgument, nearBranchPoint float64
	// lambertExponent is the largest whose exponential lambertWExp takes. It leaves room for a factor on either side of 1.
	lambertExponent float64
}

var (
	specialLimits64 = specialLimits{leastSigma: 1e-9, smallLambertArgument: 1e-9, nearBranchPoint: 2e-6, lambertExponent: 400}
	specialLimits32 = specialLimits{leastSigma: 1e-4, smallLambertArgument: 1e-4, nearBranchPoint: 3e-3, lambertExponent: 60}
)

// specialSeries has the polynomials of the special functions, with their constant terms first.
// A pair is a numerator and a denominator, or else it is for the orders 0 and 1.
type specialSeries struct {
	voigtRatio   [2][]float64 // m[4]/m[3], in powers of (voigtCentre - t)/(voigtCentre + t)
	lambertGuess [2][]float64 // W/l, in powers of l
	erfcxSeries  [2][]float64 // (x + c)*erfcx(x) and (x + c)²*erfcx'(x), in powers of (x - c)/(x + c), where c is erfcxCentre

	jNear            [2][]float64 // (J₀(x) - 1)/x² and J₁(x)/x, in powers of x² - jSplit²/2, for x <= jSplit
	hankelP, hankelQ [2][]float64 // Hankel's P and x*Q over √π, in powers of 1/x², for x >= jSplit
	iNear            [2][]float64 // I₀(x) and I₁(x)/x, in powers of x², for x <= iSplit
	iFar             [2][]float64 // √x*exp(-x)*I(x), in powers of 1/x, for x >= iSplit
}

// erfcxOfSize returns erfcx, or with the order 1 its derivative, at |x|.
func (b *builder) erfcxOfSize(x *value, order int) *value {
	inverse := b.div(b.number(1), b.add(b.abs(x), b.number(erfcxCentre)))
	result := b.polynomial(b.fnma(inverse, b.number(2*erfcxCentre), b.number(1)), b.erfcxSeries[order])
	for range order + 1 {
		result = b.mul(result, inverse)
	}
	return result
}

// reflection returns erfcx(x) + erfcx(-x), which is 2*exp(x²), for a negative x.
func (b *builder) reflection(x *value) *value {
	x = b.atLeast(-b.bellWidth, b.atMost(0, x))
	// The square's rounding error would be magnified by the exponential.
	square, two := b.mul(x, x), b.number(2)
	return b.mul(b.exp(square), b.fma(b.fms(x, x, square), two, two))
}

func (b *builder) erfcx(x *value) *value {
	return b.choose(b.below(x, 0), b.sub(b.reflection(x), b.erfcxOfSize(x, 0)), b.erfcxOfSize(x, 0))
}

func (b *builder) erfcxDerivative(x *value) *value {
	return b.fma(b.reflection(x), b.atMost(0, b.add(x, x)), b.erfcxOfSize(x, 1))
}

// lambertLog returns l = log((1 + √(1 + e*x))/2).
func (b *builder) lambertLog(x *value) *value {
	return b.log(b.fma(b.sqrt(b.add(x, b.number(1/math.E))), b.number(math.Sqrt(math.E)/2), b.number(0.5)))
}

func (b *builder) lambertW(x *value) *value {
	b.giveUp(b.above(x, b.largest))
	return b.lambertFrom(b.lambertLog(x), x, b.number(0))
}

// lambertWExp returns W(factor*exp(exponent)). What the exponent has beyond a limit is kept out of the exponential. It is
// added to the logarithms instead, which takes an x so large that l is log(x)/2 and a constant.
func (b *builder) lambertWExp(factor, exponent *value) *value {
	const large = 1e8
	within := b.atMost(b.lambertExponent, exponent)
	x, excess := b.mul(factor, b.smallExp(within)), b.sub(exponent, within)
	b.giveUp(b.or(b.above(b.add(x, excess), b.largest/4), b.and(b.above(excess, 0), b.below(x, large))))
	// Here the exponential has lost digits that a large factor would bring into view.
	b.giveUp(b.and(b.below(exponent, math.Log(b.tiny)), b.above(b.abs(factor), large)))
	return b.lambertFrom(b.fma(excess, b.number(0.5), b.lambertLog(x)), x, excess)
}

// lambertFrom returns W(x*exp(excess)), given its l.
func (b *builder) lambertFrom(l, x, excess *value) *value {
	one, bounded := b.number(1), b.atMost(largestLambertLog, l)
	w := b.mul(l, b.div(b.horner(bounded, b.lambertGuess[0]), b.horner(bounded, b.lambertGuess[1])))
	distance := b.add(w, one)
	h := b.div(one, distance)
	newton := b.mul(b.add(b.log(b.div(x, w)), b.sub(excess, w)), h)
	series := b.fma(b.fma(h, b.number(0.5), b.number(-1.0/3)), newton, b.number(0.5))
	refined := b.fma(b.mul(w, newton), b.fma(b.mul(newton, h), series, one), w)
	refined = b.choose(b.below(distance, b.nearBranchPoint), b.atLeast(-1, w), refined)
	return b.choose(b.below(b.abs(x), b.smallLambertArgument), b.fnma(x, x, x), refined)
}

// jSeries returns (J₀(x) - 1)/x² or J₁(x)/x, for a small x.
func (b *builder) jSeries(x *value, order int) *value {
	return b.polynomial(b.fma(x, x, b.number(-jSplit*jSplit/2.0)), b.jNear[order])
}

// jWave returns J₀ or J₁ at |x|, for a large x. It is √(2/πx)*(P*cos(a) - Q*sin(a)), where a is x - π/4 or x - 3π/4.
func (b *builder) jWave(x *value, order int) *value {
	size := b.abs(x)
	inverse := b.div(b.number(1), size)
	square, sin, cos := b.mul(inverse, inverse), b.sin(size), b.cos(size)
	p, q := b.polynomial(square, b.hankelP[order]), b.mul(b.polynomial(square, b.hankelQ[order]), inverse)
	sum, difference := b.add(sin, cos), b.sub(sin, cos)
	if order == 0 {
		return b.mul(b.fnma(q, difference, b.mul(p, sum)), b.sqrt(inverse))
	}
	return b.mul(b.fma(q, sum, b.mul(p, difference)), b.sqrt(inverse))
}

func (b *builder) j0(x *value) *value {
	return b.choose(b.below(b.abs(x), jSplit), b.fma(b.mul(b.jSeries(x, 0), x), x, b.number(1)), b.jWave(x, 0))
}

func (b *builder) j1(x *value) *value {
	return b.choose(b.below(b.abs(x), jSplit), b.mul(b.jSeries(x, 1), x), b.xor(b.jWave(x, 1), b.signOf(x)))
}

// j1Derivative is J₀(x) - J₁(x)/x. Near zero the series gives the quotient itself.
func (b *builder) j1Derivative(x *value) *value {
	size := b.abs(x)
	return b.sub(b.j0(x), b.choose(b.below(size, jSplit), b.jSeries(x, 1), b.mul(b.jWave(x, 1), b.div(b.number(1), size))))
}

// iGrowth returns I₀ or I₁ at |x|, for a large x. It gives up on large arguments, as cosh does.
func (b *builder) iGrowth(x *value, order int) *value {
	size := b.giveUpOnLarge(b.abs(x))
	inverse := b.div(b.number(1), size)
	return b.mul(b.polynomial(inverse, b.iFar[order]), b.mul(b.smallExp(size), b.sqrt(inverse)))
}

// iSeries returns I₀(x) or I₁(x)/x, for a small x.
func (b *builder) iSeries(x *value, order int) *value {
	return b.polynomial(b.mul(x, x), b.iNear[order])
}

func (b *builder) i0(x *value) *value {
	return b.choose(b.below(b.abs(x), iSplit), b.iSeries(x, 0), b.iGrowth(x, 0))
}

func (b *builder) i1(x *value) *value {
	return b.choose(b.below(b.abs(x), iSplit), b.mul(b.iSeries(x, 1), x), b.or(b.iGrowth(x, 1), b.signOf(x)))
}

// i1Derivative is I₀(x) - I₁(x)/x.
func (b *builder) i1Derivative(x *value) *value {
	size := b.abs(x)
	return b.sub(b.i0(x), b.choose(b.below(size, iSplit), b.iSeries(x, 1), b.mul(b.iGrowth(x, 1), b.div(b.number(1), size))))
}
