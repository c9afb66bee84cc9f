package amd64

import (
	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/vector"
)

// This file selects the instructions that move data.

func (p *printer) move(from, to vector.Operand) {
	switch {
	case from.Kind == vector.MaskRegister || to.Kind == vector.MaskRegister:
		p.emit("KMOVW", "", from, to)
	case from.Kind == vector.Constant && from.Bits == 0:
		low := register(to, 16)
		p.Line("VXORPD", low, low, low)
	case from.Kind == vector.Constant && p.evex():
		p.broadcast(p.operand(from), to)
	default:
		p.emit("VMOVUPD", "", from, to)
	}
}

func (p *printer) broadcast(from string, to vector.Operand) {
	if p.Lanes == 2 {
		p.Line("VMOVDDUP", from, p.operand(to))
	} else {
		p.Line(p.sized("VBROADCASTS#"), from, p.operand(to))
	}
}

func (p *printer) transfer(in vector.Instruction) {
	switch in.Op {
	case vector.Load:
		p.Line("VMOVUPD", p.address(in.At), p.operand(in.To))
	case vector.LoadWhere:
		mnemonic := "VMASKMOVP#"
		if p.evex() {
			mnemonic = "VMOVUP#.Z"
		}
		p.Line(p.sized(mnemonic), p.address(in.At), p.operand(in.Args[0]), p.operand(in.To))
	case vector.LoadPlaced:
		p.Line("MOVQ", p.address(in.At), "DX")
		p.Linef("VMOVUPD %d(DI)(DX*1), %s", in.N, p.operand(in.To))
	case vector.Broadcast:
		p.broadcast(p.address(in.At), in.To)
	case vector.Store:
		mnemonic := "VMOVUPD"
		if in.N == 1 {
			mnemonic = p.sized("VMOVS#")
		}
		p.Line(mnemonic, register(in.Args[0], in.N*p.Precision.Bytes), p.address(in.At))
	case vector.StoreNaNIfAny:
		mnemonic := "VTESTP#"
		if p.evex() {
			mnemonic = "KORTESTW"
		}
		p.emit(mnemonic, "", in.Args[0], in.Args[0])
		p.Line("JEQ 2(PC)")
		p.Line(map[bool]string{false: "MOVQ", true: "MOVL"}[p.single()], "$-1", p.address(in.At))
	case vector.RowCount, vector.FirstRow:
		low := register(in.To, 16)
		p.Line("MOVQ", asm.Arguments[in.Op], "DX")
		p.Line("VXORPD", low, low, low)
		p.Line(p.sized("VCVTSI2S#Q"), "DX", low, low)
		p.broadcast(low, in.To)
	case vector.RowMask:
		p.rowMask(in.To)
	default:
		panic("amd64: no instruction for " + in.String())
	}
}

// rowMask sets the lanes whose numbers are below CX.
func (p *printer) rowMask(to vector.Operand) {
	if p.evex() {
		p.Line("MOVL $-1, DX")
		p.Line("BZHIL CX, DX, DX")
		p.Line("KMOVW DX,", p.operand(to))
		return
	}
	numbers := vector.Operand{Kind: vector.Table}
	for lane := range p.Lanes {
		numbers.Lanes = append(numbers.Lanes, uint64(lane))
	}
	p.Line("VMOVQ CX,", register(to, 16))
	p.Line(p.sized("VPBROADCAST#"), register(to, 16), p.operand(to))
	p.emit("VPCMPGT#", "", numbers, to, to)
}
