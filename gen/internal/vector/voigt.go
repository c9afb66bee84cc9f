package vector

import "math"

// This file follows runtime/internal/special/voigt.go, which explains the method and its constants.

const (
	voigtCentre    = 6
	voigtMoments   = 5
	nearlyGaussian = 1e-4
)

// complexValue is a complex number in each lane.
type complexValue struct{ re, im *value }

func (z complexValue) part(imaginary bool) *value {
	if imaginary {
		return z.im
	}
	return z.re
}

// voigt returns the profile, or with a fourth argument that part of its moments. The
// builder makes each value once, so the parts share all but their last few operations.
// It gives up if the widths and x are all tiny, or one is infinite.
func (b *builder) voigt(args []*value) *value {
	x, sigma, gamma, index := args[0], args[1], args[2], 0
	if len(args) > 3 {
		index = int(b.Decode(args[3].home.Bits))
	}
	// A NaN in x or in gamma need not pass through here, since it reaches t anyway.
	width := b.op(Max, b.mul(b.op(Max, b.abs(x), gamma), b.number(b.leastSigma)), sigma)
	b.giveUp(b.or(b.below(width, b.tiny), b.above(width, b.largest)))
	inverse := b.nanWhere(b.below(b.op(Min, sigma, gamma), 0), b.div(b.number(1), width))
	x, y := b.mul(x, inverse), b.mul(gamma, inverse)

	m, n, imaginary := b.scaledMoments(x, y), index/2, index%2 == 1
	part := m[n].part(imaginary)
	if imaginary == (n%2 == 1) && n < voigtMoments-1 {
		part = b.choose(b.below(y, nearlyGaussian), b.gaussianPart(m, n, x, y), part)
	}
	scale := b.mul(inverse, b.number(1/math.Pi))
	for range n {
		scale = b.mul(scale, inverse)
	}
	return b.mul(part, scale)
}

// scaledMoments returns each m[n] at t = y - ix.
func (b *builder) scaledMoments(x, y *value) [voigtMoments]complexValue {
	shifted := b.add(y, b.number(voigtCentre))
	ratio := b.div(b.number(2*voigtCentre), b.fma(shifted, shifted, b.mul(x, x)))
	v := complexValue{b.fma(shifted, ratio, b.number(-1)), b.mul(x, ratio)}
	top, bottom := b.complexPolynomial(v, b.voigtRatio[0]), b.complexPolynomial(v, b.voigtRatio[1])
	u4, u3 := b.timesConjugate(top, bottom), b.norm(bottom)

	times := func(factor float64, z complexValue) complexValue {
		return complexValue{b.mul(z.re, b.number(factor)), b.mul(z.im, b.number(factor))}
	}
	// down returns t*u + next.
	down := func(u, next complexValue) complexValue {
		return complexValue{b.fma(y, u.re, b.fma(x, u.im, next.re)), b.fma(y, u.im, b.fnma(x, u.re, next.im))}
	}
	u2 := complexValue{b.fma(y, u3, u4.re), b.fnma(x, u3, u4.im)}
	u1 := complexValue{b.fma(y, u2.re, b.fma(x, u2.im, b.mul(u3, b.number(3)))), b.fnma(x, u2.re, b.mul(y, u2.im))}
	u0 := down(u1, times(2, u2))
	sum := down(u0, u1)
	inverse := b.div(b.number(1), b.norm(sum))
	scale := complexValue{b.mul(sum.re, inverse), b.mul(sum.im, inverse)}
	u3 = b.mul(u3, b.number(6))
	return [...]complexValue{
		b.timesConjugate(u0, scale), b.timesConjugate(u1, scale), b.timesConjugate(times(2, u2), scale),
		{b.mul(u3, scale.re), b.neg(b.mul(u3, scale.im))}, times(6, b.timesConjugate(u4, scale)),
	}
}

// norm returns |z|².
func (b *builder) norm(z complexValue) *value { return b.fma(z.re, z.re, b.mul(z.im, z.im)) }

// timesConjugate returns z times the conjugate of w.
func (b *builder) timesConjugate(z, w complexValue) complexValue {
	return complexValue{b.fma(z.re, w.re, b.mul(z.im, w.im)), b.fnma(z.re, w.im, b.mul(z.im, w.re))}
}

// gaussianPart returns, for a small y, the part of m[n] that is a Gaussian or its derivative at y = 0.
func (b *builder) gaussianPart(m [voigtMoments]complexValue, n int, x, y *value) *value {
	square := b.mul(x, x)
	bell := b.mul(b.smallExp(b.mul(square, b.number(-0.5))), b.number(math.Sqrt(math.Pi/2)))
	switch n {
	case 1:
		bell = b.mul(bell, x)
	case 2:
		bell = b.fnma(bell, square, bell)
	case 3:
		bell = b.mul(bell, b.mul(x, b.sub(b.number(3), square)))
	}
	const last = voigtMoments - 1
	rest := m[last].part(n%2 == 1)
	for k := last - 1; k > n; k-- {
		rest = b.fma(rest, b.mul(y, b.number(1/float64(k+1-n))), m[k].part(n%2 == 1))
	}
	return b.fnma(rest, y, bell)
}

// complexPolynomial returns a real polynomial at z, in two operations for each coefficient.
func (b *builder) complexPolynomial(z complexValue, coefficients []float64) complexValue {
	twice, norm := b.add(z.re, z.re), b.norm(z)
	last := len(coefficients) - 1
	high, low := b.number(coefficients[last]), b.number(coefficients[last-1])
	for i := last - 2; i >= 0; i-- {
		high, low = b.fma(high, twice, low), b.fnma(high, norm, b.number(coefficients[i]))
	}
	return complexValue{b.fma(high, z.re, low), b.mul(high, z.im)}
}
