package amd64

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/vector"
)

// The general registers have fixed jobs:
//
//	DI      the State
//	SI      the cache
//	BX      the frame, aligned to a vector
//	AX      the offset of the current row in a column, in bytes
//	CX      the rows that are left
//	R8-R13  the first columns; the pointers to any others follow the frame
//	DX      scratch
//
// R14, R15 and BP are left alone, and X15 is restored by the caller.
var columnRegisters = []string{"R8", "R9", "R10", "R11", "R12", "R13"}

// printer prints one function.
type printer struct {
	*asm.File
	*vector.Target
	function *vector.Function
}

func printFunction(file *asm.File, f *vector.Function) {
	p := &printer{file, f.Target, f}
	p.Reserve(f.Frame + 8*(len(f.Columns)+1) + p.Bytes())
	state, lane := asm.StateArguments(f)
	if p.Line("MOVQ", state, "DI"); lane != "" {
		p.Line("MOVQ", lane, "DX")
		p.Line("LEAQ (DI)(DX*8), DI")
	}
	p.Linef("LEAQ %d(SP), BX", p.Bytes()-1)
	p.Linef("ANDQ $-%d, BX", p.Bytes())
	if f.Kernel.OnRows {
		p.findColumns()
	}
	if f.Kernel.Single && f.Kernel.OnRows {
		p.flushSubnormals()
	}
	for _, s := range f.Sections {
		p.Comment(s.Doc)
		p.block(s.Before)
		if s.Rows > 0 {
			p.loop(s)
		}
		p.block(s.After)
	}
	if f.Kernel.Single && f.Kernel.OnRows {
		p.Line("VLDMXCSR", p.columnPointer(len(f.Columns)))
	}
	// Go's own code is SSE, which stalls while the upper halves are in use.
	if p.Bytes() > 16 {
		p.Line("VZEROUPPER")
	}
}

// flushSubnormals saves the control register after the columns' pointers, and makes subnormal numbers zero. In
// float32 the tail of any exponential has them, and some processors take a hundred times as long over each.
func (p *printer) flushSubnormals() {
	const flushResults, flushArguments = 1 << 15, 1 << 6
	saved := p.function.Frame + 8*len(p.function.Columns)
	p.Linef("VSTMXCSR %d(BX)", saved)
	p.Linef("MOVL %d(BX), DX", saved)
	p.Linef("ORL $%#x, DX", flushResults|flushArguments)
	p.Linef("MOVL DX, %d(BX)", saved+4)
	p.Linef("VLDMXCSR %d(BX)", saved+4)
}

func jumpUnless(file *asm.File, variable, label string) {
	file.Linef("CMPB ·%s(SB), $0", variable)
	file.Line("JEQ", label)
}

func (p *printer) findColumns() {
	const sliceBytes = 24
	p.Line("MOVQ c+16(FP), SI")
	p.Line("MOVQ d+8(FP), DX")
	p.Line("MOVQ lo+24(FP), AX")
	for i, column := range p.function.Columns {
		register := "CX"
		if i < len(columnRegisters) {
			register = columnRegisters[i]
		}
		p.Linef("MOVQ %d(DX), %s", sliceBytes*column, register)
		if p.Linef("LEAQ (%s)(AX*%d), %[1]s", register, p.function.RowBytes(vector.Column)); register == "CX" {
			p.Line("MOVQ CX,", p.columnPointer(i))
		}
	}
}

func (p *printer) columnPointer(i int) string { return fmt.Sprintf("%d(BX)", p.function.Frame+8*i) }

// address returns the operand for a place in memory, after any instruction that it needs.
func (p *printer) address(at vector.Address) string {
	base := map[vector.Base]string{vector.State: "DI", vector.Frame: "BX", vector.Cache: "SI", vector.Column: "DX"}[at.Base]
	if at.Base == vector.Column {
		if i := slices.Index(p.function.Columns, at.Column); i < len(columnRegisters) {
			base = columnRegisters[i]
		} else {
			p.Line("MOVQ", p.columnPointer(i), base)
		}
	}
	if at.AtRow {
		return fmt.Sprintf("%d(%s)(AX*%d)", at.Offset, base, p.function.RowBytes(at.Base)/p.function.RowBytes(vector.Column))
	}
	return fmt.Sprintf("%d(%s)", at.Offset, base)
}

func (p *printer) block(b vector.Block) {
	for _, in := range b.Code {
		p.instruction(in)
	}
}

func (p *printer) loop(s *vector.Section) {
	advance := func(rows int) {
		p.Linef("ADDQ $%d, AX", p.function.RowBytes(vector.Column)*rows)
		p.Linef("SUBQ $%d, CX", rows)
	}
	p.Line("MOVQ n+32(FP), CX")
	p.Line("XORL AX, AX")
	// Body runs while CX is not negative.
	least := s.Rows
	if len(s.Rest.Code) == 0 {
		least = 1
	}
	p.Linef("SUBQ $%d, CX", least)
	p.Line("JLT", s.Name+"End")
	p.Line("PCALIGN $32")
	p.Label(s.Name)
	p.block(s.Body)
	advance(s.Rows)
	p.Line("JGE", s.Name)
	p.Label(s.Name + "End")
	if len(s.Rest.Code) == 0 {
		return
	}
	p.Linef("ADDQ $%d, CX", least)
	p.Line("JEQ", s.Name+"Done")
	p.Label(s.Name + "Rest")
	p.block(s.Rest)
	if rows := p.function.VectorRows(); s.Rows > rows {
		advance(rows)
		p.Line("JGT", s.Name+"Rest")
	}
	p.Label(s.Name + "Done")
}
