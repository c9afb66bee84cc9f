package vector

// value is an operation and its result, or an operand that needs no instruction.
type value struct {
	op    Op
	args  []*value
	at    Address
	n     int
	mask  bool    // the result is a mask
	after *value  // must be made first, though it is not read
	home  Operand // of an operand, while it is not pinned; a variable gets one when it needs one
}

func (v *value) isOperand() bool { return v.op <= opVariable }

// newVariable returns an operand that keeps its value from one block to the next.
func newVariable(mask bool) *value { return &value{op: opVariable, mask: mask} }

func assign(variable, v *value) *value { return &value{op: opAssign, args: []*value{variable, v}} }

func store(v *value, at Address, lanes int) *value {
	return &value{op: Store, args: []*value{v}, at: at, n: lanes}
}

type valueKey struct {
	op   Op
	args [4]*value
	at   Address
	n    int
}

// builder makes the values of one straight-line block, each only once, from the operations that the target has.
type builder struct {
	*Precision
	function *Function
	target   *Target
	values   map[valueKey]*value
	// beyond has a mask for each value that could not be computed.
	beyond []*value
}

func (f *Function) newBuilder() *builder {
	return &builder{Precision: f.Target.Precision, function: f, target: f.Target, values: map[valueKey]*value{}}
}

func (b *builder) make(v value) *value {
	key := valueKey{op: v.op, at: v.at, n: v.n}
	copy(key.args[:], v.args)
	if b.values[key] == nil {
		b.values[key] = &v
	}
	return b.values[key]
}

func (b *builder) op(op Op, args ...*value) *value { return b.make(value{op: op, args: args}) }

func (b *builder) maskOp(op Op, args ...*value) *value {
	return b.make(value{op: op, args: args, mask: true})
}

func (b *builder) load(op Op, at Address) *value { return b.make(value{op: op, at: at}) }

// bits returns the vector with that pattern in every lane.
func (b *builder) bits(pattern uint64) *value {
	constants := b.function.constants
	if constants[pattern] == nil {
		constants[pattern] = &value{op: opConstant, home: Operand{Kind: Constant, Bits: pattern}}
	}
	return constants[pattern]
}

func (b *builder) number(v float64) *value { return b.bits(b.Encode(v)) }

// table returns the vector of the first numbers, one for each lane.
func (b *builder) table(numbers []float64) *value {
	tables := b.function.tables
	if tables[&numbers[0]] == nil {
		lanes := make([]uint64, b.target.Lanes)
		for i := range lanes {
			lanes[i] = b.Encode(numbers[i])
		}
		tables[&numbers[0]] = &value{op: opTable, home: Operand{Kind: Table, Lanes: lanes}}
	}
	return tables[&numbers[0]]
}

func (b *builder) add(x, y *value) *value { return b.op(Add, x, y) }
func (b *builder) sub(x, y *value) *value { return b.op(Sub, x, y) }
func (b *builder) mul(x, y *value) *value { return b.op(Mul, x, y) }
func (b *builder) div(x, y *value) *value { return b.op(Div, x, y) }
func (b *builder) sqrt(x *value) *value   { return b.op(Sqrt, x) }

// fma returns x*y + z, fnma returns z - x*y, and fms returns x*y - z.
func (b *builder) fma(x, y, z *value) *value  { return b.op(MulAdd, x, y, z) }
func (b *builder) fnma(x, y, z *value) *value { return b.op(NegMulAdd, x, y, z) }

func (b *builder) fms(x, y, z *value) *value {
	if b.target.HasMulSub {
		return b.op(MulSub, x, y, z)
	}
	return b.fma(x, y, b.neg(z))
}

// atMost and atLeast clamp x, and keep it if it is NaN.
func (b *builder) atMost(limit float64, x *value) *value  { return b.op(Min, b.number(limit), x) }
func (b *builder) atLeast(limit float64, x *value) *value { return b.op(Max, b.number(limit), x) }

// and and or take two vectors or two masks.
func (b *builder) and(x, y *value) *value {
	return b.make(value{op: And, args: []*value{x, y}, mask: x.mask && y.mask})
}

func (b *builder) or(x, y *value) *value {
	return b.make(value{op: Or, args: []*value{x, y}, mask: x.mask && y.mask})
}

func (b *builder) xor(x, y *value) *value     { return b.op(Xor, x, y) }
func (b *builder) addBits(x, y *value) *value { return b.op(AddBits, x, y) }

func (b *builder) shiftLeft(x *value, n int) *value {
	return b.make(value{op: ShiftLeft, args: []*value{x}, n: n})
}

func (b *builder) shiftRight(x *value, n int) *value {
	return b.make(value{op: ShiftRight, args: []*value{x}, n: n})
}

func (b *builder) neg(x *value) *value    { return b.xor(x, b.bits(b.signBit())) }
func (b *builder) abs(x *value) *value    { return b.and(x, b.bits(b.signBit()-1)) }
func (b *builder) signOf(x *value) *value { return b.and(x, b.bits(b.signBit())) }

func (b *builder) less(x, y *value) *value     { return b.maskOp(Less, x, y) }
func (b *builder) lessEq(x, y *value) *value   { return b.maskOp(LessEq, x, y) }
func (b *builder) equal(x, y *value) *value    { return b.maskOp(Equal, x, y) }
func (b *builder) notEqual(x, y *value) *value { return b.maskOp(NotEqual, x, y) }

// above returns the lanes in which x is above the limit, and below those in which it is below.
func (b *builder) above(x *value, limit float64) *value { return b.less(b.number(limit), x) }
func (b *builder) below(x *value, limit float64) *value { return b.less(x, b.number(limit)) }

// overflowed returns the lanes in which x is +Inf or NaN.
func (b *builder) overflowed(x *value) *value { return b.maskOp(NotLessEq, x, b.number(b.largest)) }

// choose returns yes in the lanes of the mask, and no in the others.
func (b *builder) choose(mask, yes, no *value) *value { return b.op(Select, mask, yes, no) }

// chooseBySign returns yes in the lanes where x has its sign bit set, and no in the others.
func (b *builder) chooseBySign(x, yes, no *value) *value {
	if b.target.SelectsBySign {
		return b.op(SelectBySign, x, yes, no)
	}
	return b.choose(b.maskOp(Negative, x), yes, no)
}

// keep returns x in the lanes of the mask, and zero in the others.
func (b *builder) keep(mask, x *value) *value {
	if b.target.Masks > 0 {
		return b.op(Keep, mask, x)
	}
	return b.and(mask, x)
}

// drop returns zero in the lanes of the mask, and x in the others.
func (b *builder) drop(mask, x *value) *value {
	if b.target.Masks > 0 {
		return b.choose(mask, b.number(0), x)
	}
	return b.op(AndNot, mask, x)
}

// nanWhere returns NaN in the lanes of the mask, and x in the others. It is the same NaN on every target.
func (b *builder) nanWhere(mask, x *value) *value {
	if b.target.Masks > 0 {
		return b.choose(mask, b.bits(b.signBit()<<1-1), x)
	}
	return b.or(mask, x)
}

// giveUp notes lanes whose values only the Go code can compute.
func (b *builder) giveUp(mask *value) { b.beyond = append(b.beyond, mask) }

// givenUp returns the lanes that the block gave up on, or nil if it never does.
func (b *builder) givenUp() (mask *value) {
	seen := map[*value]bool{}
	for _, m := range b.beyond {
		switch {
		case mask == nil:
			mask = m
		case !seen[m]:
			mask = b.or(mask, m)
		}
		seen[m] = true
	}
	return mask
}

// horner returns the polynomial in x with those coefficients, the constant first.
func (b *builder) horner(x *value, coefficients []float64) *value {
	sum := b.number(coefficients[len(coefficients)-1])
	for i := len(coefficients) - 2; i >= 0; i-- {
		sum = b.fma(sum, x, b.number(coefficients[i]))
	}
	return sum
}

// polynomial is horner as two chains of half the length, for the even and the odd powers.
func (b *builder) polynomial(x *value, coefficients []float64) *value {
	var halves [2][]float64
	for i, c := range coefficients {
		halves[i%2] = append(halves[i%2], c)
	}
	square := b.mul(x, x)
	return b.fma(b.horner(square, halves[1]), x, b.horner(square, halves[0]))
}
