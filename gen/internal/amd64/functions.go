package amd64

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// This file has the vector forms of the functions. Their polynomials interpolate
// at Chebyshev nodes, computed to 60 digits. The tests hold each function to its
// bound in docs/architecture.md.

type vectorFunc func(b *builder, args []*value) *value

func of1(f func(*builder, *value) *value) vectorFunc {
	return func(b *builder, args []*value) *value { return f(b, args[0]) }
}

func of2(f func(*builder, *value, *value) *value) vectorFunc {
	return func(b *builder, args []*value) *value { return f(b, args[0], args[1]) }
}

// functions has each function with a vector form, by the name that its table entry gives.
var functions = map[expr.VectorForm]vectorFunc{
	"sqrt": of1((*builder).sqrt), "abs": of1((*builder).abs), "sign": of1((*builder).sign),
	"min": of2((*builder).min), "max": of2((*builder).max), "hypot": of2((*builder).hypot),
	"exp": of1((*builder).exp), "expm1": of1((*builder).expm1), "logistic": of1((*builder).logistic),
	"sinh": of1((*builder).sinh), "cosh": of1((*builder).cosh), "tanh": of1((*builder).tanh),
	"log": of1((*builder).log), "log1p": of1((*builder).log1p), "finitelog": of1((*builder).finiteLog),
	"log2":  of1(func(b *builder, x *value) *value { return b.mul(b.log(x), b.number(math.Log2E)) }),
	"log10": of1(func(b *builder, x *value) *value { return b.mul(b.log(x), b.number(math.Log10E)) }),
	"sin":   of1((*builder).sin), "cos": of1((*builder).cos),
	"tan":  of1(func(b *builder, x *value) *value { return b.div(b.sin(x), b.cos(x)) }),
	"sinc": of1((*builder).sinc), "dsinc": of1((*builder).sincSlope),
	"atan": of1((*builder).atan), "atan2": of2((*builder).atan2),
	"asin": of1(func(b *builder, x *value) *value { return b.atan2(x, b.leg(x)) }),
	"acos": of1(func(b *builder, x *value) *value { return b.atan2(b.leg(x), x) }),
	"erf":  of1((*builder).erf), "erfc": of1((*builder).erfc), "bell": of1((*builder).bell),
	"least": of2((*builder).atMost),
}

// giveUp notes lanes whose values only the Go code can compute.
func (b *builder) giveUp(mask *value) { b.beyond = append(b.beyond, mask) }

func (b *builder) min(x, y *value) *value { return b.or(b.atMost(x, y), b.compare(x, isUnordered, y)) }
func (b *builder) max(x, y *value) *value { return b.or(b.atLeast(x, y), b.compare(x, isUnordered, y)) }

func (b *builder) sign(x *value) *value {
	return b.choose(b.compare(b.abs(x), isGreater, b.number(0)), b.or(b.signOf(x), b.number(1)), x)
}

// hypot gives up where the squares overflow, or underflow to anything but zero.
func (b *builder) hypot(x, y *value) *value {
	square := b.fma(x, x, b.mul(y, y))
	tiny := b.and(b.compare(square, isLess, b.number(1e-290)), b.compare(b.or(x, y), isNotEqual, b.number(0)))
	b.giveUp(b.or(tiny, b.compare(square, isNotLessEq, b.number(math.MaxFloat64))))
	return b.sqrt(square)
}

// shifter, added to a number, rounds it to an integer and leaves that in the low bits.
const shifter = 0x1.8p52

// ln 2, as the nearest float64 and the rest.
const ln2High, ln2Low = 0.6931471805599453, 2.3190468138462996e-17

// expTail is (exp(r) - 1 - r)/r² for |r| <= ln(2)/2.
var expTail = []float64{
	0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330062, 0.0013888888917213717,
	0.00019841269863053618, 2.4801521295954376e-05, 2.7557268459997064e-06, 2.7620088445409746e-07, 2.510038549551032e-08,
}

// headroom is taken out of an exponential's polynomial and put into its power of
// two, which then stays normal: one multiplication rounds even a subnormal result.
// The price is that the power overflows early, past largestExponent.
const (
	headroom        = 60
	largestExponent = 667
)

// reduceExp writes x, up to largestExponent, as k*ln(2) + r, and returns r and 2^(k + headroom).
func (b *builder) reduceExp(x *value) (r, power *value) {
	const biased = shifter + 1023 + headroom
	// At this limit the power's bits are zero.
	x = b.atLeast(b.number(-(1023+headroom)*math.Ln2), x)
	rounded := b.fma(x, b.number(math.Log2E), b.number(biased))
	k := b.sub(rounded, b.number(biased))
	return b.fnma(k, b.number(ln2Low), b.fnma(k, b.number(ln2High), x)), b.shiftLeft(rounded, 52)
}

// smallExp is exp for arguments that are known not to pass largestExponent.
func (b *builder) smallExp(x *value) *value {
	r, power := b.reduceExp(x)
	series := append([]float64{1, 1}, expTail...)
	for i := range series {
		series[i] = math.Ldexp(series[i], -headroom)
	}
	return b.mul(b.horner(r, series), power)
}

func (b *builder) giveUpOnLarge(x *value) *value {
	b.giveUp(b.compare(x, isGreater, b.number(largestExponent)))
	return x
}

func (b *builder) exp(x *value) *value { return b.smallExp(b.giveUpOnLarge(x)) }

func (b *builder) smallExpm1(x *value) *value {
	r, power := b.reduceExp(x)
	scale := b.mul(power, b.number(math.Ldexp(1, -headroom)))
	return b.fma(scale, b.fma(b.polynomial(r, expTail), b.mul(r, r), r), b.sub(scale, b.number(1)))
}

func (b *builder) expm1(x *value) *value { return b.smallExpm1(b.giveUpOnLarge(x)) }

func (b *builder) logistic(x *value) *value {
	e := b.smallExp(b.or(x, b.bits(signBit)))
	return b.div(b.choose(x, e, b.number(1)), b.add(e, b.number(1)))
}

func (b *builder) cosh(x *value) *value {
	e, half := b.exp(b.abs(x)), b.number(0.5)
	return b.fma(e, half, b.div(half, e))
}

func (b *builder) sinh(x *value) *value {
	e := b.expm1(b.abs(x))
	return b.or(b.signOf(x), b.mul(b.add(e, b.div(e, b.add(e, b.number(1)))), b.number(0.5)))
}

func (b *builder) tanh(x *value) *value {
	size := b.atMost(b.number(20), b.abs(x))
	e := b.smallExpm1(b.add(size, size))
	return b.or(b.signOf(x), b.div(e, b.add(e, b.number(2))))
}

// logTail is (2*atanh(s)/s - 2)/s², in powers of s², for |s| <= 0.1716.
var logTail = []float64{
	0.666666666666667, 0.39999999999899444, 0.2857142862600327, 0.22222211130259878,
	0.18182889455674947, 0.15331710618210773, 0.14616585424888623,
}

// log writes x as 2^k*(1 + f) with 1 + f within a factor sqrt(2) of 1. With
// s = f/(2 + f), log(1 + f) is 2*atanh(s), and 2s is f - s*f.
func (b *builder) log(x *value) *value {
	root := math.Float64bits(math.Sqrt2 / 2)
	zero, one := b.number(0), b.number(1)
	subnormal := b.compare(x, isLess, b.number(0x1p-1022))
	bits := b.addBits(b.choose(subnormal, b.mul(x, b.number(0x1p54)), x), b.bits(math.Float64bits(1)-root))
	k := b.sub(b.or(b.shiftRight(bits, 52), b.number(0x1p52)), b.add(b.and(subnormal, b.number(54)), b.number(0x1p52+1023)))
	m := b.addBits(b.and(bits, b.bits(1<<52-1)), b.bits(root))
	f := b.sub(m, one)
	s := b.div(f, b.add(m, one))
	square := b.mul(s, s)
	small := b.fnma(s, b.fnma(b.polynomial(square, logTail), square, f), b.fma(k, b.number(ln2Low), f))
	usual := b.fma(k, b.number(ln2High), small)

	// Infinity and NaN give themselves, zero gives -Inf, and the rest NaN.
	unusual := b.choose(b.compare(x, isEqual, zero), b.number(math.Inf(-1)), b.or(x, b.compare(x, isLess, zero)))
	return b.choose(b.and(b.compare(x, isGreater, zero), b.compare(x, isLess, b.number(math.Inf(1)))), usual, unusual)
}

func (b *builder) finiteLog(x *value) *value { return b.atLeast(b.number(-1e150), b.log(x)) }

// log1p corrects log(1 + x) by what the sum lost to rounding.
func (b *builder) log1p(x *value) *value {
	sum := b.add(x, b.number(1))
	lost := b.div(b.sub(x, b.sub(sum, b.number(1))), sum)
	return b.add(b.log(sum), b.and(lost, b.compare(lost, isEqual, lost)))
}

// pow gives up unless the base is above zero and both arguments are finite.
func (b *builder) pow(x, y *value) *value {
	exponent := b.mul(y, b.log(x))
	b.giveUp(b.compare(b.abs(exponent), isNotLessEq, b.number(math.MaxFloat64)))
	return b.exp(exponent)
}

// erfSeries is erf(x)/x, in powers of x², for |x| <= 1.
var erfSeries = []float64{
	1.1283791670955126, -0.37612638903183543, 0.11283791670945006, -0.02686617064323777,
	0.0052239776071164225, -0.0008548325975389692, 0.00012055294904839707, -1.492473690741966e-05,
	1.6447424703317362e-06, -1.6208483801871705e-07, 1.3720064546777686e-08, -7.795898827002142e-10,
}

// erfcSeries is (x + 4)*exp(x²)*erfc(x), in powers of (x - 4)/(x + 4), for 0 <= x <= 28.
var erfcSeries = []float64{
	1.095995661000491, -0.976548729080882, 0.7732087022652453, -0.540853831313232, 0.3308515878775732,
	-0.17401093724020053, 0.07638151491851647, -0.026370053333114825, 0.006112055557500744,
	-0.0002809589581115879, -0.0004550520850287462, 0.00017681347792436317, -3.637368094617784e-06,
	-1.88636825726794e-05, 4.699262077965546e-06, 1.4314173217233973e-06, -8.522279909356253e-07,
	-8.667466799943592e-08, 1.2738540695049036e-07, 1.0296397494415425e-08, -1.490396715699329e-08,
	-3.227131784144005e-09,
}

// erfcOfSize returns erfc(|x|).
func (b *builder) erfcOfSize(x *value) *value {
	size, four := b.atMost(b.number(28), b.abs(x)), b.number(4)
	inverse := b.div(b.number(1), b.add(size, four))
	scaled := b.mul(b.polynomial(b.mul(b.sub(size, four), inverse), erfcSeries), inverse)
	// The square's rounding error would be magnified by the exponential.
	return b.mul(b.fnma(scaled, b.fms(size, size, b.mul(size, size)), scaled), b.bell(x))
}

// bell returns exp(-x²). As the derivative of erf and erfc it is theirs for nothing.
func (b *builder) bell(x *value) *value {
	size := b.atMost(b.number(28), b.abs(x))
	return b.smallExp(b.neg(b.mul(size, size)))
}

func (b *builder) erfc(x *value) *value {
	tail := b.erfcOfSize(x)
	return b.choose(x, b.sub(b.number(2), tail), tail)
}

func (b *builder) erf(x *value) *value {
	one := b.number(1)
	far := b.or(b.signOf(x), b.sub(one, b.erfcOfSize(x)))
	return b.choose(b.compare(b.abs(x), isLess, one), b.mul(b.polynomial(b.mul(x, x), erfSeries), x), far)
}
