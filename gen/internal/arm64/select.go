package arm64

import (
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/vector"
)

// encoding is an instruction that Go's assembler lacks, or spells in its own way.
type encoding struct {
	mnemonic string // as Arm writes it
	bits     uint32 // with every register 0
	lanes    string
}

// The result's register goes in bits 0 to 4, the first argument's in 5 to 9, and the second's in 16 to 20.
var (
	encodings = map[vector.Op]encoding{
		vector.Add: {"fadd", 0x4e60d400, "2d"}, vector.Sub: {"fsub", 0x4ee0d400, "2d"},
		vector.Mul: {"fmul", 0x6e60dc00, "2d"}, vector.Div: {"fdiv", 0x6e60fc00, "2d"}, vector.Sqrt: {"fsqrt", 0x6ee1f800, "2d"},
		vector.MulAdd: {"fmla", 0x4e60cc00, "2d"}, vector.NegMulAdd: {"fmls", 0x4ee0cc00, "2d"},
		vector.Min: {"fmin", 0x4ee0f400, "2d"}, vector.Max: {"fmax", 0x4e60f400, "2d"},
		vector.And: {"and", 0x4e201c00, "16b"}, vector.Or: {"orr", 0x4ea01c00, "16b"}, vector.Xor: {"eor", 0x6e201c00, "16b"},
		vector.AndNot: {"bic", 0x4e601c00, "16b"}, vector.AddBits: {"add", 0x4ee08400, "2d"},
		vector.Less: {"fcmgt", 0x6ee0e400, "2d"}, vector.LessEq: {"fcmge", 0x6e60e400, "2d"}, vector.Equal: {"fcmeq", 0x4e60e400, "2d"},
		vector.EvenLanes: {"zip1", 0x4ec03800, "2d"}, vector.OddLanes: {"zip2", 0x4ec07800, "2d"},
	}
	not          = encoding{"mvn", 0x6e205800, "16b"}
	negative     = encoding{"cmlt", 0x4ee0a800, "2d"}
	selectInMask = encoding{"bsl", 0x6e601c00, "16b"}
	insertIfSet  = encoding{"bit", 0x6ea01c00, "16b"}
	insertIfNot  = encoding{"bif", 0x6ee01c00, "16b"}
)

func (p *printer) single() bool { return p.Precision == vector.Float32 }

// letter returns Go's name for the size of a lane.
func (p *printer) letter() string {
	if p.single() {
		return "S"
	}
	return "D"
}

// whole names all the lanes of a register, and lane names one.
func (p *printer) whole(o vector.Operand) string {
	return fmt.Sprintf("V%d.%s%d", o.Number, p.letter(), p.Lanes)
}

func (p *printer) lane(o vector.Operand, i int) string {
	return fmt.Sprintf("V%d.%s[%d]", o.Number, p.letter(), i)
}

// word prints an instruction as its bits, with its text in a comment. The operands are in Arm's order, the result first.
func (p *printer) word(e encoding, immediate string, operands ...vector.Operand) {
	// Bit 22 doubles the size of a lane.
	if e.lanes == "2d" && p.single() {
		e.bits, e.lanes = e.bits&^(1<<22), "4s"
	}
	var names []string
	for i, o := range operands {
		e.bits |= uint32(o.Number) << [...]int{0, 5, 16}[i]
		names = append(names, fmt.Sprintf("v%d.%s", o.Number, e.lanes))
	}
	// An orr of a register with itself is spelt as a move.
	if e.mnemonic == "orr" && operands[1].Is(operands[2]) {
		e.mnemonic, names = "mov", names[:2]
	}
	p.Linef("WORD $0x%08x // %s %s%s", e.bits, e.mnemonic, strings.Join(names, ", "), immediate)
}

func (p *printer) instruction(in vector.Instruction) {
	args, to := in.Args, in.To
	switch in.Op {
	case vector.MulAdd, vector.NegMulAdd:
		p.word(encodings[in.Op], "", to, args[0], args[1])
	case vector.Less, vector.LessEq, vector.AndNot:
		p.word(encodings[in.Op], "", to, args[1], args[0])
	case vector.NotEqual, vector.NotLessEq:
		in.Op = map[vector.Op]vector.Op{vector.NotEqual: vector.Equal, vector.NotLessEq: vector.LessEq}[in.Op]
		p.instruction(in)
		p.word(not, "", to, to)
	case vector.Negative:
		p.word(negative, ", #0", to, args[0])
	case vector.ShiftLeft:
		p.Line("VSHL", fmt.Sprint("$", in.N), p.whole(args[0]), p.whole(to))
	case vector.ShiftRight:
		p.Line("VUSHR", fmt.Sprint("$", in.N), p.whole(args[0]), p.whole(to))
	case vector.Select:
		switch mask, yes, no := args[0], args[1], args[2]; {
		case to.Is(mask):
			p.word(selectInMask, "", to, yes, no)
		case to.Is(no):
			p.word(insertIfSet, "", to, yes, mask)
		default:
			p.word(insertIfNot, "", to, no, mask)
		}
	default:
		if e, ok := encodings[in.Op]; ok {
			p.word(e, "", append([]vector.Operand{to}, args...)...)
		} else {
			p.transfer(in)
		}
	}
}
