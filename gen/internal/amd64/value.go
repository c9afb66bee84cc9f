package amd64

import (
	"fmt"
	"math"
)

// form is the shape of an instruction.
type form uint8

const (
	inMemory    form = iota // no instruction: the value is the operand at address
	load                    // op address, dst
	merge                   // op address, args[0], dst
	unary                   // op args[0], dst
	binary                  // op args[1], args[0], dst
	commutative             // the same, in either order
	blend                   // args[1] where args[2] is set, else args[0]
	fused                   // args[0]*args[1] and args[2], combined by op: MADD, NMADD or MSUB
	store                   // op args[0], address
	accumulate              // op into the register at address: add args[0], or args[0]*args[1]
)

// value is an instruction and the vector that it makes.
type value struct {
	form    form
	op      string // the mnemonic, with its immediate operand if it has one
	args    []*value
	address string
	before  string // a scalar instruction that address needs first
	half    bool   // the instruction names the low half of its vector register
	after   *value // must be made first, though it is not read
}

type valueKey struct {
	form        form
	op, address string
	before      string
	args        [3]*value
}

// pool holds a file's constants, each as a whole vector.
type pool struct {
	bits     []uint64
	operands map[uint64]*value
}

// builder makes the values of one straight-line block, each only once.
type builder struct {
	pool   *pool
	values map[valueKey]*value
	// beyond has a mask for each value that could not be computed.
	beyond []*value
}

func newBuilder(p *pool) *builder { return &builder{pool: p, values: map[valueKey]*value{}} }

func (b *builder) make(v value) *value {
	key := valueKey{form: v.form, op: v.op, address: v.address, before: v.before}
	copy(key.args[:], v.args)
	if b.values[key] == nil {
		b.values[key] = &v
	}
	return b.values[key]
}

// bits returns the vector with that pattern in every lane.
func (b *builder) bits(pattern uint64) *value {
	p := b.pool
	if p.operands[pattern] == nil {
		p.operands[pattern] = &value{address: fmt.Sprintf("constants<>+%d(SB)", vectorBytes*len(p.bits))}
		p.bits = append(p.bits, pattern)
	}
	return p.operands[pattern]
}

func (b *builder) number(v float64) *value { return b.bits(math.Float64bits(v)) }

func (b *builder) memory(address string) *value { return b.make(value{address: address}) }

func (b *builder) op(f form, op string, args ...*value) *value {
	return b.make(value{form: f, op: op, args: args})
}

func (b *builder) store(v *value, address string) *value {
	return &value{form: store, op: "VMOVUPD", args: []*value{v}, address: address}
}

func (b *builder) add(x, y *value) *value { return b.op(commutative, "VADDPD", x, y) }
func (b *builder) sub(x, y *value) *value { return b.op(binary, "VSUBPD", x, y) }
func (b *builder) mul(x, y *value) *value { return b.op(commutative, "VMULPD", x, y) }
func (b *builder) div(x, y *value) *value { return b.op(binary, "VDIVPD", x, y) }
func (b *builder) sqrt(x *value) *value   { return b.op(unary, "VSQRTPD", x) }

// fma returns x*y + z, and fnma returns z - x*y.
func (b *builder) fma(x, y, z *value) *value  { return b.op(fused, "MADD", x, y, z) }
func (b *builder) fnma(x, y, z *value) *value { return b.op(fused, "NMADD", x, y, z) }
func (b *builder) fms(x, y, z *value) *value  { return b.op(fused, "MSUB", x, y, z) }

// atMost and atLeast clamp x, and keep it if it is NaN.
func (b *builder) atMost(limit, x *value) *value  { return b.op(binary, "VMINPD", limit, x) }
func (b *builder) atLeast(limit, x *value) *value { return b.op(binary, "VMAXPD", limit, x) }

func (b *builder) and(x, y *value) *value { return b.op(commutative, "VANDPD", x, y) }
func (b *builder) or(x, y *value) *value  { return b.op(commutative, "VORPD", x, y) }
func (b *builder) xor(x, y *value) *value { return b.op(commutative, "VXORPD", x, y) }

// without returns x with the bits of mask cleared.
func (b *builder) without(mask, x *value) *value { return b.op(binary, "VANDNPD", mask, x) }

func (b *builder) addBits(x, y *value) *value { return b.op(commutative, "VPADDQ", x, y) }

func (b *builder) shiftLeft(x *value, n int) *value {
	return b.op(unary, fmt.Sprintf("VPSLLQ $%d,", n), x)
}

func (b *builder) shiftRight(x *value, n int) *value {
	return b.op(unary, fmt.Sprintf("VPSRLQ $%d,", n), x)
}

const signBit = 1 << 63

func (b *builder) neg(x *value) *value    { return b.xor(x, b.bits(signBit)) }
func (b *builder) abs(x *value) *value    { return b.and(x, b.bits(signBit-1)) }
func (b *builder) signOf(x *value) *value { return b.and(x, b.bits(signBit)) }

// The predicates of VCMPPD. None signals.
const (
	isEqual     = 0
	isUnordered = 3
	isNotEqual  = 4
	isLess      = 17
	isLessEq    = 18
	isNotLessEq = 22 // true for NaN
	isGreater   = 30
)

// compare returns a mask of the lanes in which the predicate holds.
func (b *builder) compare(x *value, predicate int, y *value) *value {
	return b.op(binary, fmt.Sprintf("VCMPPD $%d,", predicate), x, y)
}

// choose returns yes in the lanes whose mask has its sign bit set, and no in the others.
func (b *builder) choose(mask, yes, no *value) *value { return b.op(blend, "VBLENDVPD", no, yes, mask) }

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

// schedule returns the instructions that the roots need, each after its arguments.
// Those in done are left out.
func schedule(roots []*value, done ...*value) (order []*value) {
	seen := map[*value]bool{}
	for _, v := range done {
		seen[v] = true
	}
	var visit func(v *value)
	visit = func(v *value) {
		if v == nil || seen[v] || v.form == inMemory {
			return
		}
		seen[v] = true
		for _, a := range v.args {
			visit(a)
		}
		visit(v.after)
		order = append(order, v)
	}
	for _, r := range roots {
		visit(r)
	}
	return order
}

// interleave merges independent schedules in turn, so that each hides the others' latency.
func interleave(schedules [][]*value) (order []*value) {
	for i, more := 0, true; more; i++ {
		more = false
		for _, s := range schedules {
			if i < len(s) {
				order, more = append(order, s[i]), true
			}
		}
	}
	return order
}
