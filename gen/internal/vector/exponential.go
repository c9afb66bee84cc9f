package vector

import "math"

// reduceExp writes x, up to largestExponent, as k*ln(2) + r, and returns r and 2^(k + headroom).
func (b *builder) reduceExp(x *value) (r, power *value) {
	bias := float64(b.bias + b.headroom)
	// At this limit the power's bits are zero.
	x = b.atLeast(-bias*math.Ln2, x)
	rounded := b.fma(x, b.number(math.Log2E), b.number(b.shifter()+bias))
	return b.lessMultiple(x, b.sub(rounded, b.number(b.shifter()+bias)), b.ln2[:]), b.shiftLeft(rounded, b.fraction)
}

// lessMultiple returns x - k*c, where the constant c is the sum of its parts.
func (b *builder) lessMultiple(x, k *value, parts []float64) *value {
	for _, part := range parts {
		x = b.fnma(k, b.number(part), x)
	}
	return x
}

// smallExp is exp for arguments that are known not to pass largestExponent.
func (b *builder) smallExp(x *value) *value {
	if b.target.Scales {
		return b.expByTable(x)
	}
	r, power := b.reduceExp(x)
	series := append([]float64{1, 1}, b.expTail...)
	for i := range series {
		series[i] = math.Ldexp(series[i], -b.headroom)
	}
	return b.mul(b.horner(r, series), power)
}

// expRange returns a size beyond which every exponential is zero or infinite.
func (b *builder) expRange() float64 { return float64(b.bias + b.fraction) }

// expByTable writes x, up to expRange, as k*ln(2) + r, where k is a multiple of one
// over the table's length. Then exp(x) is 2^floor(k), times an entry, times exp(r).
func (b *builder) expByTable(x *value) *value {
	x = b.atLeast(-b.expRange(), x)
	shifter := b.number(b.shifter() / float64(len(b.powersOfTwo)))
	rounded := b.fma(x, b.number(math.Log2E), shifter)
	k := b.sub(rounded, shifter)
	r := b.lessMultiple(x, k, b.ln2[:])
	entry := b.op(Lookup, rounded, b.table(b.powersOfTwo), b.table(b.powersOfTwo[b.target.Lanes:]))
	expm1 := b.fma(b.polynomial(r, b.shortExpTail), b.mul(r, r), r)
	return b.op(Scale, b.fma(expm1, entry, entry), k)
}

func (b *builder) giveUpOnLarge(x *value) *value {
	b.giveUp(b.above(x, b.largestExponent))
	return x
}

func (b *builder) exp(x *value) *value {
	if b.target.Scales {
		return b.expByTable(b.atMost(b.expRange(), x))
	}
	return b.smallExp(b.giveUpOnLarge(x))
}

func (b *builder) smallExpm1(x *value) *value {
	r, power := b.reduceExp(x)
	scale := b.mul(power, b.number(math.Ldexp(1, -b.headroom)))
	return b.fma(scale, b.fma(b.polynomial(r, b.expTail), b.mul(r, r), r), b.sub(scale, b.number(1)))
}

func (b *builder) expm1(x *value) *value { return b.smallExpm1(b.giveUpOnLarge(x)) }

func (b *builder) logistic(x *value) *value {
	e := b.smallExp(b.or(x, b.bits(b.signBit())))
	return b.div(b.chooseBySign(x, e, b.number(1)), b.add(e, b.number(1)))
}

// cosh gives up on large arguments on every target, since exp overflows before cosh does.
func (b *builder) cosh(x *value) *value {
	e, half := b.smallExp(b.giveUpOnLarge(b.abs(x))), b.number(0.5)
	return b.fma(e, half, b.div(half, e))
}

func (b *builder) sinh(x *value) *value {
	e := b.expm1(b.abs(x))
	return b.or(b.signOf(x), b.mul(b.add(e, b.div(e, b.add(e, b.number(1)))), b.number(0.5)))
}

func (b *builder) tanh(x *value) *value {
	const roundsToOne = 20
	size := b.atMost(roundsToOne, b.abs(x))
	e := b.smallExpm1(b.add(size, size))
	return b.or(b.signOf(x), b.div(e, b.add(e, b.number(2))))
}

// logOfParts returns the logarithm of 2^k*m, for m within a factor sqrt(2) of 1.
func (b *builder) logOfParts(k, m *value) *value {
	return b.logOfExcess(k, b.sub(m, b.number(1)), b.add(m, b.number(1)))
}

// logOfExcess is logOfParts for m = 1 + f. With s = f/(2 + f), log(m) is 2*atanh(s), and 2s is f - s*f.
func (b *builder) logOfExcess(k, f, twoPlusF *value) *value {
	s := b.div(f, twoPlusF)
	square := b.mul(s, s)
	small := b.fnma(s, b.fnma(b.polynomial(square, b.logTail), square, f), b.fma(k, b.number(b.ln2[1]), f))
	return b.fma(k, b.number(b.ln2[0]), small)
}

func (b *builder) log(x *value) *value {
	if b.target.Scales {
		m := b.op(Mantissa, x)
		m = b.choose(b.above(m, math.Sqrt2), b.mul(m, b.number(0.5)), m)
		// Both parts of ln 2 are positive, so the infinite exponents of zero and infinity give the right results.
		return b.logOfParts(b.sub(b.op(Exponent, x), b.op(Exponent, m)), m)
	}
	// An offset to the bits of x makes its exponent step at sqrt(2).
	root, zero := b.Encode(math.Sqrt2/2), b.number(0)
	subnormal, lift := b.below(x, math.Ldexp(1, 1-b.bias)), b.fraction+2
	bits := b.addBits(b.choose(subnormal, b.mul(x, b.number(math.Ldexp(1, lift))), x), b.bits(b.Encode(1)-root))
	integers := math.Ldexp(1, b.fraction) // its low bits count in ones
	excess := b.add(b.keep(subnormal, b.number(float64(lift))), b.number(integers+float64(b.bias)))
	k := b.sub(b.or(b.shiftRight(bits, b.fraction), b.number(integers)), excess)
	usual := b.logOfParts(k, b.addBits(b.and(bits, b.bits(1<<b.fraction-1)), b.bits(root)))

	// Infinity and NaN give themselves, zero gives -Inf, and the rest NaN.
	unusual := b.choose(b.equal(x, zero), b.number(math.Inf(-1)), b.nanWhere(b.less(x, zero), x))
	return b.choose(b.and(b.above(x, 0), b.below(x, math.Inf(1))), usual, unusual)
}

func (b *builder) finiteLog(x *value) *value { return b.atLeast(b.logOfZero, b.log(x)) }

// log1p corrects log(1 + x) by what the sum lost to rounding.
func (b *builder) log1p(x *value) *value {
	sum := b.add(x, b.number(1))
	lost := b.div(b.sub(x, b.sub(sum, b.number(1))), sum)
	return b.add(b.log(sum), b.keep(b.equal(lost, lost), lost))
}

// finiteLog1p is log1p for x > -1 only, in half the operations. It is NaN if x is not finite.
// With h = 2^-k, the excess f = x*h + (h - 1) is rounded once, and for k = 0 it is x itself.
func (b *builder) finiteLog1p(x *value) *value {
	var k, h *value
	if b.target.Scales {
		k = b.op(Exponent, b.fma(x, b.number(math.Sqrt2), b.number(math.Sqrt2)))
		h = b.op(Scale, b.number(1), b.neg(k))
	} else {
		// As in log, the exponent's bits step at sqrt(2). Their complement is the exponent of 2^(1 - k).
		bits := b.addBits(b.add(x, b.number(1)), b.bits(b.Encode(1)-b.Encode(math.Sqrt2/2)))
		integers, exponent := math.Ldexp(1, b.fraction), b.bits(b.Encode(math.Inf(1)))
		k = b.sub(b.or(b.shiftRight(bits, b.fraction), b.number(integers)), b.number(integers+float64(b.bias)))
		h = b.mul(b.xor(b.and(bits, exponent), exponent), b.number(0.5))
	}
	f := b.fma(x, h, b.sub(h, b.number(1)))
	return b.logOfExcess(k, f, b.add(f, b.number(2)))
}

// pow gives up unless the base is above zero and both arguments are finite.
func (b *builder) pow(x, y *value) *value {
	exponent := b.mul(y, b.log(x))
	b.giveUp(b.overflowed(b.abs(exponent)))
	return b.exp(exponent)
}
