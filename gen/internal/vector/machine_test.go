package vector

import (
	"fmt"
	"math"
	"slices"
)

// machine interprets a Function, so that the package is tested without a back end.
// It panics at an instruction that breaks its Shape, or reads what was never written.
type machine struct {
	*Function
	state     []float64
	columns   [][]float64
	cache     []float64
	rows      int
	frame     map[int]lanes
	registers map[[2]int]lanes
	row       int // the rows that the loop has passed
}

// lanes holds the bits of a vector. In a mask they are all set or all clear.
type lanes []uint64

func (m *machine) run() {
	m.frame, m.registers = map[int]lanes{}, map[[2]int]lanes{}
	for _, s := range m.Sections {
		m.block(s.Before)
		for m.row = 0; s.Rows > 0 && m.row < m.rows; {
			if m.rows-m.row >= s.Rows || len(s.Rest.Code) == 0 {
				m.block(s.Body)
				m.row += s.Rows
			} else {
				m.block(s.Rest)
				m.row += m.Target.Lanes
			}
		}
		m.block(s.After)
	}
}

func (m *machine) block(b Block) {
	for _, in := range b.Code {
		m.checkShape(in)
		args := make([]lanes, len(in.Args))
		for i, o := range in.Args {
			if args[i] = m.read(o); args[i] == nil {
				panic(fmt.Sprintf("%s: %s was never written", in, o))
			}
		}
		if in.Op.stores() {
			m.store(in, args[0])
			continue
		}
		result := make(lanes, m.Target.Lanes)
		for l := range result {
			result[l] = m.lane(in, args, l)
		}
		if in.To.Kind == Memory {
			m.frame[in.To.At.Offset] = result
		} else {
			m.registers[[2]int{int(in.To.Kind), in.To.Number}] = result
		}
	}
}

func (m *machine) checkShape(in Instruction) {
	shape, inMemory, overwrites := m.Target.Shape(in.Op), 0, false
	if in.Op == Move && in.To.InRegister() {
		shape.InMemory = X
	}
	for i, o := range in.Args {
		if !o.InRegister() {
			if inMemory++; !shape.InMemory.has(i) || inMemory > 1 {
				panic(in.String() + ": an argument is in memory")
			}
		}
		overwrites = overwrites || shape.Overwrites.has(i) && in.To.Is(o)
	}
	if shape.Overwrites != 0 && !overwrites {
		panic(in.String() + ": no argument is overwritten")
	}
	if in.To.Kind == Register && in.To.Number >= m.Target.Registers || in.To.Kind == MaskRegister && in.To.Number >= m.Target.Masks {
		panic(in.String() + ": no such register")
	}
}

func (m *machine) read(o Operand) lanes {
	switch o.Kind {
	case Constant:
		return slices.Repeat(lanes{o.Bits}, m.Target.Lanes)
	case Table:
		return o.Lanes
	case Memory:
		return m.frame[o.At.Offset]
	default:
		return m.registers[[2]int{int(o.Kind), o.Number}]
	}
}

func (m *machine) offset(at Address) int {
	if at.AtRow {
		return at.Offset + m.row*m.Target.Precision.Bytes
	}
	return at.Offset
}

// number returns the place of the number that is i after an address outside the frame.
func (m *machine) number(at Address, i int) *float64 {
	var array []float64
	switch at.Base {
	case Column:
		array = m.columns[at.Column]
	case Cache:
		array = m.cache
	default:
		array = m.state
	}
	return &array[m.offset(at)/m.Target.Precision.Bytes+i]
}

func (m *machine) store(in Instruction, x lanes) {
	if in.At.Base == Frame {
		m.frame[m.offset(in.At)] = x
		return
	}
	for l, bits := range x {
		switch v := m.Target.Precision.Decode(bits); {
		case in.Op == Store && l < in.N:
			*m.number(in.At, l) = v
		case in.Op == StoreNaNIfAny && bits != 0:
			*m.number(in.At, 0) = math.NaN()
		}
	}
}

// lane returns one lane of an instruction's result.
func (m *machine) lane(in Instruction, args []lanes, l int) uint64 {
	p := m.Target.Precision
	var bits [4]uint64
	for i, arg := range args {
		bits[i] = arg[l]
	}
	x, y, z, all := p.Decode(bits[0]), p.Decode(bits[1]), p.Decode(bits[2]), p.signBit()<<1-1
	pick := func(truth bool, yes, no uint64) uint64 {
		if truth {
			return yes
		}
		return no
	}
	switch in.Op {
	case Move:
		return bits[0]
	case Add:
		return p.Encode(x + y)
	case Sub:
		return p.Encode(x - y)
	case Mul:
		return p.Encode(x * y)
	case Div:
		return p.Encode(x / y)
	case Sqrt:
		return p.Encode(math.Sqrt(x))
	case MulAdd:
		return p.Encode(math.FMA(x, y, z))
	case MulAddWhere:
		return pick(bits[3] != 0, p.Encode(math.FMA(x, y, z)), bits[2])
	case NegMulAdd:
		return p.Encode(math.FMA(-x, y, z))
	case MulSub:
		return p.Encode(math.FMA(x, y, -z))
	case Min, Max:
		return pick(in.Op == Min && x < y || in.Op == Max && x > y || math.IsNaN(x) && !m.Target.MinPicksSecond, bits[0], bits[1])
	case And, Keep:
		return bits[0] & bits[1]
	case Or:
		return bits[0] | bits[1]
	case Xor:
		return bits[0] ^ bits[1]
	case AndNot:
		return bits[1] &^ bits[0]
	case AddBits:
		return (bits[0] + bits[1]) & all
	case ShiftLeft:
		return bits[0] << in.N & all
	case ShiftRight:
		return bits[0] >> in.N
	case Less:
		return pick(x < y, all, 0)
	case LessEq:
		return pick(x <= y, all, 0)
	case Equal:
		return pick(x == y, all, 0)
	case NotEqual:
		return pick(x != y, all, 0)
	case NotLessEq:
		return pick(x <= y, 0, all)
	case Negative:
		return pick(bits[0]&p.signBit() != 0, all, 0)
	case Select:
		return bits[0]&bits[1] | bits[2]&^bits[0]
	case SelectBySign:
		return pick(bits[0]&p.signBit() != 0, bits[1], bits[2])
	case Scale:
		return p.Encode(x*0 + math.Ldexp(x, int(math.Floor(y))))
	case Exponent:
		return p.Encode(math.Logb(x))
	case Mantissa:
		return p.Encode(mantissa(x))
	case Lookup:
		return slices.Concat(args[1], args[2])[bits[0]%uint64(2*m.Target.Lanes)]
	case EvenLanes, OddLanes:
		return args[l%2][l&^1+int(in.Op-EvenLanes)]
	case EvenPairs, OddPairs:
		return slices.Concat(args[0], args[1])[l/2*4+2*int(in.Op-EvenPairs)+l%2]
	case RowCount:
		return p.Encode(float64(m.rows))
	case RowMask:
		return pick(m.row+l < m.rows, all, 0)
	case Broadcast:
		return p.Encode(*m.number(in.At, 0))
	case Load, LoadWhere:
		if in.At.Base == Frame {
			return m.frame[m.offset(in.At)][l]
		}
		// A lane that is off may be anything, and NaN shows most readily.
		if in.Op == LoadWhere && bits[0] == 0 {
			return all
		}
		return p.Encode(*m.number(in.At, l))
	default:
		panic(in.String() + ": not an instruction")
	}
}

func mantissa(x float64) float64 {
	switch m, _ := math.Frexp(x); {
	case x == 0 || math.IsInf(x, 1):
		return 1
	case !(x > 0):
		return math.NaN()
	case m < 0.75:
		return 2 * m
	default:
		return m
	}
}

// targets returns a target of each style, in a precision. The cramped ones must spill.
func targets(p *Precision) map[string]*Target {
	loadStore := func(op Op) Shape {
		return map[Op]Shape{MulAdd: {Overwrites: Z}, NegMulAdd: {Overwrites: Z}, MulAddWhere: {Overwrites: Z}, Select: {Overwrites: Y | Z}}[op]
	}
	shapes := map[Op]Shape{
		Add: {InMemory: X | Y}, Mul: {InMemory: X | Y}, Or: {InMemory: X | Y}, Sub: {InMemory: Y}, Less: {InMemory: X | Y},
		MulAdd: {X | Y | Z, X | Y | Z}, MulSub: {X | Y | Z, X | Y | Z}, MulAddWhere: {X | Y, Z}, Lookup: {Z, X | Y},
	}
	withMemory := func(op Op) Shape { return shapes[op] }
	return map[string]*Target{
		"plain":         {Precision: p, Lanes: 2, Registers: 32, Groups: 4, Shape: loadStore},
		"cramped":       {Precision: p, Lanes: 4, Registers: 8, Groups: 4, HasMulSub: true, SelectsBySign: true, MinPicksSecond: true, Shape: withMemory},
		"masks":         {Precision: p, Lanes: 64 / p.Bytes, Registers: 32, Masks: 7, Groups: 2, Scales: true, MinPicksSecond: true, Shape: withMemory},
		"cramped masks": {Precision: p, Lanes: 8, Registers: 8, Masks: 4, Groups: 3, Shape: loadStore},
	}
}
