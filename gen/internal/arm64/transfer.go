package arm64

import (
	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/vector"
)

// This file selects the instructions that move data.

func (p *printer) move(from, to vector.Operand) {
	switch {
	case to.Kind == vector.Memory:
		p.Linef("FMOVQ F%d, %s", from.Number, p.address(to.At))
	case from.Kind == vector.Register:
		p.Linef("VMOV V%d.B16, V%d.B16", from.Number, to.Number)
	case from.Kind == vector.Memory:
		p.Linef("FMOVQ %s, F%d", p.address(from.At), to.Number)
	case from.Bits == 0:
		p.Linef("VMOVI $0, V%d.B16", to.Number)
	default:
		p.Linef("FMOVQ %d(%s), F%d", p.Constant(from, p.Precision, p.Lanes), constants, to.Number)
	}
}

func (p *printer) transfer(in vector.Instruction) {
	to := in.To.Number
	switch in.Op {
	case vector.Move:
		p.move(in.Args[0], in.To)
	case vector.Load:
		p.Linef("FMOVQ %s, F%d", p.address(in.At), to)
	case vector.LoadPlaced:
		p.Line("MOVD", p.address(in.At), scratch)
		p.Line("ADD", state, scratch)
		p.Linef("FMOVQ %d(%s), F%d", in.N, scratch, to)
	case vector.Broadcast:
		p.Linef("ADD $%d, %s, %s", in.At.Offset, p.base(in.At), scratch)
		p.Linef("VLD1R (%s), [%s]", scratch, p.whole(in.To))
	case vector.LoadWhere:
		// The first row exists. A lane whose row does not gets the last row again.
		p.Linef("ADD $%d, %s, %s", in.At.Offset, p.base(in.At), scratch)
		p.Linef("FMOV%s (%s), F%d", p.letter(), scratch, to)
		for l := 1; l < p.Lanes; l++ {
			p.Linef("CMP $%d, %s", l, rowsLeft)
			p.Linef("ADD $%d, %s, %s", p.Precision.Bytes, scratch, spare)
			p.Line("CSEL GT,", spare, scratch, scratch)
			p.Linef("VLD1 (%s), %s", scratch, p.lane(in.To, l))
		}
	case vector.Store:
		mnemonic := "FMOVQ"
		if in.N == 1 {
			mnemonic = "FMOV" + p.letter()
		}
		p.Linef("%s F%d, %s", mnemonic, in.Args[0].Number, p.address(in.At))
	case vector.StoreNaNIfAny:
		p.Linef("VMOV V%d.D[0], %s", in.Args[0].Number, scratch)
		p.Linef("VMOV V%d.D[1], %s", in.Args[0].Number, spare)
		p.Line("ORR", scratch, spare)
		p.Line("CBZ", spare, "3(PC)")
		p.Line("MOVD $-1,", spare)
		p.Line(map[bool]string{false: "MOVD", true: "MOVW"}[p.single()], spare, p.address(in.At))
	case vector.RowCount, vector.FirstRow:
		p.Line("MOVD", asm.Arguments[in.Op], scratch)
		p.Linef("SCVTF%s %s, F%d", p.letter(), scratch, to)
		p.Line("VDUP", p.lane(in.To, 0), p.whole(in.To))
	case vector.RowMask:
		p.Linef("VMOVI $255, V%d.B16", to)
		for l := 1; l < p.Lanes; l++ {
			p.Linef("CMP $%d, %s", l, rowsLeft)
			p.Line("CSETM GT,", scratch)
			p.Line("VMOV", scratch, p.lane(in.To, l))
		}
	default:
		panic("arm64: no instruction for " + in.String())
	}
}
