package vector

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

type vectorFunc func(b *builder, args []*value) *value

func of1(f func(*builder, *value) *value) vectorFunc {
	return func(b *builder, args []*value) *value { return f(b, args[0]) }
}

func of2(f func(*builder, *value, *value) *value) vectorFunc {
	return func(b *builder, args []*value) *value { return f(b, args[0], args[1]) }
}

// functions has each function with a vector form, by the name that its entry in expr's table gives.
// The tests hold each to its bound in docs/accuracy.md or docs/special-functions.md, on every target.
var functions = map[expr.VectorForm]vectorFunc{
	"sqrt": of1((*builder).sqrt), "abs": of1((*builder).abs), "sign": of1((*builder).sign),
	"min": of2((*builder).min), "max": of2((*builder).max), "least": of2((*builder).least), "hypot": of2((*builder).hypot),
	"roughlog": of1((*builder).roughLog), "roughroot": of1((*builder).roughRoot),
	"exp": of1((*builder).exp), "expm1": of1((*builder).expm1), "logistic": of1((*builder).logistic),
	"sinh": of1((*builder).sinh), "cosh": of1((*builder).cosh), "tanh": of1((*builder).tanh),
	"log": of1((*builder).log), "log1p": of1((*builder).log1p), "finitelog": of1((*builder).finiteLog), "finitelog1p": of1((*builder).finiteLog1p),
	"log2":  of1(func(b *builder, x *value) *value { return b.mul(b.log(x), b.number(math.Log2E)) }),
	"log10": of1(func(b *builder, x *value) *value { return b.mul(b.log(x), b.number(math.Log10E)) }),
	"sin":   of1((*builder).sin), "cos": of1((*builder).cos),
	"tan":  of1(func(b *builder, x *value) *value { return b.div(b.sin(x), b.cos(x)) }),
	"sinc": of1((*builder).sinc), "dsinc": of1((*builder).sincDerivative),
	"cosroot":  of1(func(b *builder, s *value) *value { return b.cos(b.sqrt(s)) }),
	"sincroot": of1(func(b *builder, s *value) *value { return b.sinc(b.sqrt(s)) }), "dsincroot": of1((*builder).sincRootDerivative),
	"atan": of1((*builder).atan), "atan2": of2((*builder).atan2),
	"asin": of1(func(b *builder, x *value) *value { return b.atan2(x, b.cosineOf(x)) }),
	"acos": of1(func(b *builder, x *value) *value { return b.atan2(b.cosineOf(x), x) }),
	"erf":  of1((*builder).erf), "erfc": of1((*builder).erfc), "bell": of1((*builder).bell),

	"voigt": (*builder).voigt, "erfcx": of1((*builder).erfcx), "derfcx": of1((*builder).erfcxDerivative),
	"lambertw": of1((*builder).lambertW), "lambertwexp": of2((*builder).lambertWExp),
	"j0": of1((*builder).j0), "j1": of1((*builder).j1), "dj1": of1((*builder).j1Derivative),
	"i0": of1((*builder).i0), "i1": of1((*builder).i1), "di1": of1((*builder).i1Derivative),

	"reciprocal_re": realPart((*builder).reciprocal), "reciprocal_im": imaginaryPart((*builder).reciprocal),
	"sqrt_re": realPart((*builder).complexSqrt), "sqrt_im": imaginaryPart((*builder).complexSqrt),
	"tanh_re": realPart((*builder).complexTanh), "tanh_im": imaginaryPart((*builder).complexTanh),
	"sech2_re": realPart((*builder).sech2), "sech2_im": imaginaryPart((*builder).sech2),
	"log_re": of2((*builder).logOfModulus), "log_im": of2((*builder).principalAngle),
}

// Lacks returns the name of a function in the formulas that has no vector form, or "".
func Lacks(roots ...*expr.Node) string {
	for _, n := range expr.Sorted(roots...) {
		if name := n.LacksVectorForm(); name != "" {
			return name
		}
	}
	return ""
}

func (b *builder) min(x, y *value) *value { return b.extreme(Min, x, y) }
func (b *builder) max(x, y *value) *value { return b.extreme(Max, x, y) }

// extreme returns the Min or the Max, and NaN if either argument is.
func (b *builder) extreme(op Op, x, y *value) *value {
	isNumber := func(v *value) bool { return v.op == opConstant && !math.IsNaN(b.Decode(v.home.Bits)) }
	switch {
	case isNumber(x) || !b.target.MinPicksSecond:
		return b.op(op, x, y)
	case isNumber(y):
		return b.op(op, y, x)
	}
	return b.nanWhere(b.notEqual(x, x), b.op(op, x, y))
}

// least returns x if it is less than y, and otherwise y.
func (b *builder) least(x, y *value) *value {
	if b.target.MinPicksSecond {
		return b.op(Min, x, y)
	}
	return b.choose(b.less(x, y), x, y)
}

// roughLog is formula.RoughLog. The exponent and the first bits of the fraction become the low bits of a whole number.
func (b *builder) roughLog(x *value) *value {
	const kept = 8
	integers := math.Ldexp(1, b.fraction)
	whole := b.or(b.shiftRight(b.abs(x), b.fraction-kept), b.number(integers))
	return b.fma(whole, b.number(1.0/(1<<kept)), b.number(-integers/(1<<kept)-float64(b.bias)))
}

// roughRoot is formula.RoughRoot.
func (b *builder) roughRoot(x *value) *value {
	return b.keep(b.above(x, 0), b.addBits(b.shiftRight(x, 1), b.bits(b.Encode(1)>>1)))
}

func (b *builder) sign(x *value) *value {
	return b.choose(b.above(b.abs(x), 0), b.or(b.signOf(x), b.number(1)), x)
}

func (b *builder) hypot(x, y *value) *value { return b.sqrt(b.sumOfSquares(x, y)) }

// sumOfSquares gives up where they overflow, or underflow to anything but zero.
func (b *builder) sumOfSquares(x, y *value) *value {
	square := b.fma(x, x, b.mul(y, y))
	underflowed := b.and(b.below(square, b.tiny), b.notEqual(b.or(x, y), b.number(0)))
	b.giveUp(b.or(underflowed, b.overflowed(square)))
	return square
}

// erfcOfSize returns erfc(|x|).
func (b *builder) erfcOfSize(x *value) *value {
	size, four := b.atMost(b.bellWidth, b.abs(x)), b.number(4)
	inverse := b.div(b.number(1), b.add(size, four))
	scaled := b.mul(b.polynomial(b.mul(b.sub(size, four), inverse), b.erfcSeries), inverse)
	// The square's rounding error would be magnified by the exponential.
	return b.mul(b.fnma(scaled, b.fms(size, size, b.mul(size, size)), scaled), b.bell(x))
}

// bell returns exp(-x²). As the derivative of erf and erfc it is theirs for nothing.
func (b *builder) bell(x *value) *value {
	size := b.atMost(b.bellWidth, b.abs(x))
	return b.smallExp(b.neg(b.mul(size, size)))
}

func (b *builder) erfc(x *value) *value {
	tail := b.erfcOfSize(x)
	return b.chooseBySign(x, b.sub(b.number(2), tail), tail)
}

func (b *builder) erf(x *value) *value {
	far := b.or(b.signOf(x), b.sub(b.number(1), b.erfcOfSize(x)))
	return b.choose(b.below(b.abs(x), 1), b.mul(b.polynomial(b.mul(x, x), b.erfSeries), x), far)
}
