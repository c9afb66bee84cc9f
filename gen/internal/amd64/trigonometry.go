package amd64

import "math"

// halfPi is π/2 to 160 bits.
var halfPi = [3]float64{1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33}

// largestAngle is where halfPi's bits run out. Larger angles are left to the Go code.
const largestAngle = 0x1p40

// sinTail is (sin(r)/r - 1)/r², and cosTail is (cos(r) - 1)/r², in powers of r², for |r| <= π/4.
var (
	sinTail = []float64{
		-0.16666666666666666, 0.008333333333330925, -0.00019841269836722418,
		2.755731608381636e-06, -2.5051127944014188e-08, 1.5917848524808262e-10,
	}
	cosTail = []float64{
		-0.5, 0.041666666666666664, -0.0013888888888887382, 2.480158729874307e-05,
		-2.7557317260008837e-07, 2.0876143827993133e-09, -1.1382456778061306e-11,
	}
)

// quadrant writes x as k*π/2 + r, and returns sin(r), cos(r), and k in the low bits of a vector.
func (b *builder) quadrant(x *value) (sin, cos, k *value) {
	b.giveUp(b.compare(b.abs(x), isGreater, b.number(largestAngle)))
	k = b.fma(x, b.number(2/math.Pi), b.number(shifter))
	r, turns := x, b.sub(k, b.number(shifter))
	for _, part := range halfPi {
		r = b.fnma(turns, b.number(part), r)
	}
	square := b.mul(r, r)
	return b.fma(b.horner(square, sinTail), b.mul(square, r), r), b.fma(b.horner(square, cosTail), square, b.number(1)), k
}

func (b *builder) sin(x *value) *value {
	sin, cos, k := b.quadrant(x)
	return b.xor(b.choose(b.shiftLeft(k, 63), cos, sin), b.signOf(b.shiftLeft(k, 62)))
}

func (b *builder) cos(x *value) *value {
	sin, cos, k := b.quadrant(x)
	odd := b.shiftLeft(k, 63)
	return b.xor(b.choose(odd, sin, cos), b.xor(b.signOf(b.shiftLeft(k, 62)), odd))
}

func (b *builder) sinc(x *value) *value {
	return b.choose(b.compare(x, isEqual, b.number(0)), b.number(1), b.div(b.sin(x), x))
}

// sincSlope uses Taylor's series where (cos(x) - sinc(x))/x would cancel.
func (b *builder) sincSlope(x *value) *value {
	series, factorial := make([]float64, 9), 1.0
	for i := range series {
		n := float64(2*i + 2)
		factorial *= -n * (n + 1)
		series[i] = n / factorial
	}
	near := b.mul(b.polynomial(b.mul(x, x), series), x)
	return b.choose(b.compare(b.abs(x), isLess, b.number(1)), near, b.div(b.sub(b.cos(x), b.sinc(x)), x))
}

// atanTail is (atan(t)/t - 1)/t², in powers of t², for |t| <= tan(π/8).
var atanTail = []float64{
	-0.3333333333333333, 0.19999999999995516, -0.14285714284665682, 0.11111111015187018, -0.0909090457530649,
	0.07692183125376892, -0.06664510525508936, 0.05858140904866328, -0.050854078345894844,
	0.03923044778479309, -0.019175404711104935,
}

// angle returns the angle of the point (x, y) in the first quadrant. It turns
// the point by 0, π/4 or π/2, to within π/8 of the axis.
func (b *builder) angle(y, x *value) *value {
	const tanEighth = math.Sqrt2 - 1
	flat := b.compare(y, isLessEq, b.mul(x, b.number(tanEighth)))
	steep := b.compare(x, isLess, b.mul(y, b.number(tanEighth)))
	t := b.div(
		b.choose(flat, y, b.choose(steep, b.neg(x), b.sub(y, x))),
		b.choose(flat, x, b.choose(steep, y, b.add(y, x))))
	turn := b.without(flat, b.choose(steep, b.number(1), b.number(0.5)))
	square := b.mul(t, t)
	rest := b.fma(b.polynomial(square, atanTail), b.mul(square, t), b.fma(turn, b.number(halfPi[1]), t))
	return b.fma(turn, b.number(halfPi[0]), rest)
}

func (b *builder) atan(x *value) *value { return b.or(b.signOf(x), b.angle(b.abs(x), b.number(1))) }

// atan2 gives up at the origin, and where the coordinates are tiny or their sum overflows.
func (b *builder) atan2(y, x *value) *value {
	size := b.add(b.abs(x), b.abs(y))
	b.giveUp(b.or(b.compare(size, isLess, b.number(1e-300)), b.compare(size, isGreater, b.number(math.MaxFloat64))))
	angle := b.angle(b.abs(y), b.abs(x))
	return b.or(b.signOf(y), b.choose(x, b.sub(b.number(math.Pi), angle), angle))
}

// leg returns sqrt(1 - x²).
func (b *builder) leg(x *value) *value { return b.sqrt(b.fnma(x, x, b.number(1))) }
