package amd64

import (
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/vector"
)

// In a mnemonic, # stands for the letter of the precision: D or S for numbers, and Q or D after VP, for integers.
var mnemonics = map[vector.Op]string{
	vector.Add: "VADDP#", vector.Sub: "VSUBP#", vector.Mul: "VMULP#", vector.Div: "VDIVP#", vector.Sqrt: "VSQRTP#",
	vector.Min: "VMINP#", vector.Max: "VMAXP#",
	vector.And: "VANDP#", vector.Or: "VORP#", vector.Xor: "VXORP#", vector.AndNot: "VANDNP#", vector.AddBits: "VPADD#",
	vector.ShiftLeft: "VPSLL#", vector.ShiftRight: "VPSRL#", vector.Negative: "VPMOV#2M",
	vector.Scale: "VSCALEFP#", vector.Exponent: "VGETEXPP#",
	vector.MulAdd: "VFMADD", vector.MulAddWhere: "VFMADD", vector.NegMulAdd: "VFNMADD", vector.MulSub: "VFMSUB",
	vector.EvenLanes: "VUNPCKLPD", vector.OddLanes: "VUNPCKHPD",
}

// predicates has the predicate of VCMPPD for each comparison, and that for its arguments exchanged. None signals.
var predicates = map[vector.Op][2]string{
	vector.Less: {"$17", "$30"}, vector.LessEq: {"$18", "$29"}, vector.NotLessEq: {"$22", "$25"},
	vector.Equal: {"$0", "$0"}, vector.NotEqual: {"$4", "$4"},
}

// evex reports whether the target is AVX-512, which has mask registers and broadcasts constants from memory.
func (p *printer) evex() bool { return p.Masks > 0 }

func (p *printer) single() bool { return p.Precision == vector.Float32 }

// sized replaces the # in a mnemonic.
func (p *printer) sized(mnemonic string) string {
	letters := "DS"
	if strings.HasPrefix(mnemonic, "VP") && !strings.HasPrefix(mnemonic, "VPERM") {
		letters = "QD"
	}
	if p.single() {
		return strings.Replace(mnemonic, "#", letters[1:], 1)
	}
	return strings.Replace(mnemonic, "#", letters[:1], 1)
}

// register names the low bytes of a vector register.
func register(o vector.Operand, bytes int) string {
	return fmt.Sprint([...]string{"X", "Y", "Z"}[bytes/32], o.Number)
}

func (p *printer) operand(o vector.Operand) string {
	switch o.Kind {
	case vector.Register:
		return register(o, p.Bytes())
	case vector.MaskRegister:
		return fmt.Sprint("K", o.Number+1)
	case vector.Memory:
		return p.address(o.At)
	}
	copies := p.Lanes
	if p.evex() {
		copies = 1
	}
	return fmt.Sprintf("%s+%d(SB)", asm.Constants, p.Constant(o, p.Precision, copies))
}

// emit prints an instruction whose operands are in Go's order, after the immediate if it has one.
func (p *printer) emit(mnemonic, immediate string, operands ...vector.Operand) {
	var texts []string
	if immediate != "" {
		texts = append(texts, immediate)
	}
	for _, o := range operands {
		if texts = append(texts, p.operand(o)); o.Kind == vector.Constant && p.evex() {
			mnemonic += ".BCST"
		}
	}
	p.Line(p.sized(mnemonic), texts...)
}

func (p *printer) instruction(in vector.Instruction) {
	args, to := in.Args, in.To
	switch in.Op {
	case vector.Move:
		p.move(args[0], to)
	case vector.Sqrt, vector.Exponent, vector.Negative:
		p.emit(mnemonics[in.Op], "", args[0], to)
	case vector.ShiftLeft, vector.ShiftRight:
		p.emit(mnemonics[in.Op], fmt.Sprint("$", in.N), args[0], to)
	case vector.Mantissa:
		// The low two bits ask for [0.75, 1.5), and the next two for no sign, and NaN below zero.
		p.emit("VGETMANTP#", "$15", args[0], to)
	case vector.MulAdd, vector.NegMulAdd, vector.MulSub, vector.MulAddWhere:
		p.fused(in)
	case vector.Less, vector.LessEq, vector.NotLessEq, vector.Equal, vector.NotEqual:
		if args[0].InRegister() {
			p.emit("VCMPP#", predicates[in.Op][0], args[1], args[0], to)
		} else {
			p.emit("VCMPP#", predicates[in.Op][1], args[0], args[1], to)
		}
	case vector.Select, vector.SelectBySign:
		if p.evex() {
			p.emit("VBLENDMP#", "", args[1], args[2], args[0], to)
		} else {
			p.emit("VBLENDVP#", "", args[0], args[1], args[2], to)
		}
	case vector.Keep:
		p.emit("VMOVAP#.Z", "", args[1], args[0], to)
	case vector.Lookup:
		if to.Is(args[0]) {
			p.emit("VPERMI2P#", "", args[2], args[1], to)
		} else {
			p.emit("VPERMT2P#", "", args[2], args[0], to)
		}
	case vector.EvenPairs, vector.OddPairs:
		mnemonic, immediates := "VPERM2F128", map[vector.Op]string{vector.EvenPairs: "$0x20", vector.OddPairs: "$0x31"}
		if p.evex() {
			mnemonic, immediates = "VSHUFF64X2", map[vector.Op]string{vector.EvenPairs: "$0x88", vector.OddPairs: "$0xdd"}
		}
		p.emit(mnemonic, immediates[in.Op], args[1], args[0], to)
	default:
		if mnemonics[in.Op] == "" {
			p.transfer(in)
		} else {
			p.binary(in)
		}
	}
}

// binary prints an operation on two arguments. The first is in memory only if they commute.
func (p *printer) binary(in vector.Instruction) {
	x, y, mnemonic := in.Args[0], in.Args[1], mnemonics[in.Op]
	if !x.InRegister() {
		x, y = y, x
	}
	if in.To.Kind == vector.MaskRegister {
		mnemonic = map[vector.Op]string{vector.And: "KANDW", vector.Or: "KORW"}[in.Op]
	}
	p.emit(mnemonic, "", y, x, in.To)
}

// fused prints x*y + z or its kin. The digits in the mnemonic say which operands are
// multiplied and which is added, counting the result's as 1 and the one that may be memory as 3.
func (p *printer) fused(in vector.Instruction) {
	x, y, z, mnemonic := in.Args[0], in.Args[1], in.Args[2], mnemonics[in.Op]
	if in.To.Is(z) && !x.InRegister() || !in.To.Is(z) && !in.To.Is(x) {
		x, y = y, x
	}
	switch {
	case in.Op == vector.MulAddWhere:
		p.emit(mnemonic+"231P#", "", y, x, in.Args[3], z)
	case in.To.Is(z):
		p.emit(mnemonic+"231P#", "", y, x, z)
	case y.InRegister():
		p.emit(mnemonic+"213P#", "", z, y, x)
	default:
		p.emit(mnemonic+"132P#", "", y, z, x)
	}
}
