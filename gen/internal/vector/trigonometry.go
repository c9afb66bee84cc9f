package vector

import "math"

// quadrant writes x as k*π/2 + r. It returns sin(r) and cos(r), and two
// vectors whose sign bits are the lowest bit of k and the next.
func (b *builder) quadrant(x *value) (sin, cos, odd, opposite *value) {
	b.giveUp(b.above(b.abs(x), b.largestAngle))
	k := b.fma(x, b.number(2/math.Pi), b.number(b.shifter()))
	r := b.lessMultiple(x, b.sub(k, b.number(b.shifter())), b.halfPi[:])
	square, sign := b.mul(r, r), 8*b.Bytes-1
	sin = b.fma(b.horner(square, b.sinTail), b.mul(square, r), r)
	cos = b.fma(b.horner(square, b.cosTail), square, b.number(1))
	return sin, cos, b.shiftLeft(k, sign), b.signOf(b.shiftLeft(k, sign-1))
}

func (b *builder) sin(x *value) *value {
	sin, cos, odd, opposite := b.quadrant(x)
	return b.xor(b.chooseBySign(odd, cos, sin), opposite)
}

func (b *builder) cos(x *value) *value {
	sin, cos, odd, opposite := b.quadrant(x)
	return b.xor(b.chooseBySign(odd, sin, cos), b.xor(opposite, odd))
}

func (b *builder) sinc(x *value) *value {
	return b.choose(b.equal(x, b.number(0)), b.number(1), b.div(b.sin(x), x))
}

// sincSlope returns sinc′(x)/x by Taylor's series in x², for |x| < 1, where the closed form would cancel.
func (b *builder) sincSlope(square *value) *value {
	series, factorial := make([]float64, 9), 1.0
	for i := range series {
		n := float64(2*i + 2)
		factorial *= -n * (n + 1)
		series[i] = n / factorial
	}
	return b.polynomial(square, series)
}

func (b *builder) sincDerivative(x *value) *value {
	return b.choose(b.below(b.abs(x), 1), b.mul(b.sincSlope(b.mul(x, x)), x), b.div(b.sub(b.cos(x), b.sinc(x)), x))
}

// sincRootDerivative returns the derivative of sinc(√s) by s.
func (b *builder) sincRootDerivative(s *value) *value {
	x, half := b.sqrt(s), b.number(0.5)
	return b.choose(b.below(s, 1), b.mul(b.sincSlope(s), half), b.mul(b.sub(b.cos(x), b.sinc(x)), b.div(half, s)))
}

// angle returns the angle of the point (x, y) in the first quadrant. It turns
// the point by 0, π/4 or π/2, to within π/8 of the axis.
func (b *builder) angle(y, x *value) *value {
	const tanEighth = math.Sqrt2 - 1
	flat := b.lessEq(y, b.mul(x, b.number(tanEighth)))
	steep := b.less(x, b.mul(y, b.number(tanEighth)))
	t := b.div(
		b.choose(flat, y, b.choose(steep, b.neg(x), b.sub(y, x))),
		b.choose(flat, x, b.choose(steep, y, b.add(y, x))))
	turn := b.drop(flat, b.choose(steep, b.number(1), b.number(0.5)))
	square := b.mul(t, t)
	rest := b.fma(b.polynomial(square, b.atanTail), b.mul(square, t), b.fma(turn, b.number(b.halfPi[1]), t))
	return b.fma(turn, b.number(b.halfPi[0]), rest)
}

func (b *builder) atan(x *value) *value { return b.or(b.signOf(x), b.angle(b.abs(x), b.number(1))) }

// atan2 gives up at the origin, and where the coordinates are tiny or their sum overflows.
func (b *builder) atan2(y, x *value) *value {
	size := b.add(b.abs(x), b.abs(y))
	b.giveUp(b.or(b.below(size, b.tiny), b.above(size, b.largest)))
	angle := b.angle(b.abs(y), b.abs(x))
	return b.or(b.signOf(y), b.chooseBySign(x, b.sub(b.number(math.Pi), angle), angle))
}

// cosineOf returns sqrt(1 - sine²).
func (b *builder) cosineOf(sine *value) *value { return b.sqrt(b.fnma(sine, sine, b.number(1))) }
