package vector

// This file has the functions of a complex number x + iy, by the formulas of their
// Go forms in the runtime. The builder makes what the two parts share only once.

type complexFunc func(b *builder, x, y *value) (re, im *value)

func realPart(f complexFunc) vectorFunc {
	return func(b *builder, args []*value) *value {
		re, _ := f(b, args[0], args[1])
		return re
	}
}

func imaginaryPart(f complexFunc) vectorFunc {
	return func(b *builder, args []*value) *value {
		_, im := f(b, args[0], args[1])
		return im
	}
}

// unsignedZero turns -0 into 0, and leaves any other number as it is.
func (b *builder) unsignedZero(x *value) *value { return b.add(x, b.number(0)) }

// reciprocal gives up where the squares overflow or underflow.
func (b *builder) reciprocal(x, y *value) (re, im *value) {
	square := b.fma(x, x, b.mul(y, y))
	b.giveUp(b.or(b.below(square, b.tiny), b.above(square, 1/b.tiny)))
	inverse := b.div(b.number(1), square)
	return b.mul(x, inverse), b.fnma(y, inverse, b.number(0))
}

// complexSqrt finds the larger part first, as sqrt((|z| + |x|)/2), which cancels nothing.
func (b *builder) complexSqrt(x, y *value) (re, im *value) {
	half := b.number(0.5)
	large := b.sqrt(b.mul(b.add(b.hypot(x, y), b.abs(x)), half))
	small := b.div(b.mul(b.abs(y), half), b.atLeast(b.tiny, large))
	return b.chooseBySign(x, small, large), b.or(b.signOf(b.unsignedZero(y)), b.chooseBySign(x, large, small))
}

func (b *builder) logOfModulus(x, y *value) *value {
	return b.mul(b.log(b.sumOfSquares(x, y)), b.number(0.5))
}

func (b *builder) principalAngle(x, y *value) *value { return b.atan2(b.unsignedZero(y), x) }

// hyperbola returns, for e = exp(-2|x|): 1 + e; 1 - e with the sign of x; 4e; and 1/(4e·|cosh z|²).
func (b *builder) hyperbola(x, y *value) (sum, difference, fourE, inverse *value) {
	exponent, cos := b.mul(b.abs(x), b.number(-2)), b.cos(y)
	e := b.smallExp(exponent)
	sum, fourE = b.add(e, b.number(1)), b.mul(e, b.number(4))
	difference = b.or(b.signOf(x), b.abs(b.smallExpm1(exponent)))
	return sum, difference, fourE, b.div(b.number(1), b.fma(b.mul(fourE, cos), cos, b.mul(difference, difference)))
}

func (b *builder) complexTanh(x, y *value) (re, im *value) {
	sum, difference, fourE, inverse := b.hyperbola(x, y)
	return b.mul(b.mul(sum, difference), inverse), b.mul(b.mul(b.mul(fourE, b.cos(y)), b.sin(y)), inverse)
}

func (b *builder) sech2(x, y *value) (re, im *value) {
	sum, difference, fourE, inverse := b.hyperbola(x, y)
	p, q := b.mul(b.mul(sum, b.cos(y)), inverse), b.mul(b.mul(difference, b.sin(y)), inverse)
	return b.mul(b.mul(fourE, b.sub(p, q)), b.add(p, q)), b.mul(b.mul(b.mul(fourE, b.number(-2)), p), q)
}
