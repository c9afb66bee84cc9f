// Package arm64 prints kernels as Go assembly with NEON, which every arm64 processor has.
package arm64

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/vector"
)

// BackEnd describes the package to the generator.
var BackEnd = &asm.BackEnd{GOARCH: "arm64", Extensions: []*asm.Extension{
	{Name: "NEON", Lanes: 2, Target: target, Print: printFunction},
}}

func target(_ *kernel.Kernel, _ vector.Form, p *vector.Precision) *vector.Target {
	return &vector.Target{Precision: p, Lanes: 16 / p.Bytes, Registers: 32, Groups: 4, Shape: shape}
}

func shape(op vector.Op) vector.Shape {
	switch op {
	case vector.MulAdd, vector.NegMulAdd:
		return vector.Shape{Overwrites: vector.Z}
	case vector.Select:
		return vector.Shape{Overwrites: vector.X | vector.Y | vector.Z}
	default:
		return vector.Shape{}
	}
}

// The general registers have fixed jobs. R18 and those from R27 on are Go's.
const (
	state     = "R0"
	data      = "R1"
	frame     = "R2"
	constants = "R3"
	rowsLeft  = "R4"
	scratch   = "R5"
	spare     = "R6" // a second scratch
	firstRow  = "R7" // the offset of the kernel's first row in a column, in bytes
	frameRow  = "R8" // the frame, plus the bytes of the rows that the loop has passed
	cacheRow  = "R9" // and the cache likewise
)

// columnRows point to the current row in the first columns. The others are found anew at each use.
var columnRows = []string{"R10", "R11", "R12", "R13", "R14", "R15", "R19", "R20", "R21", "R22", "R23", "R24"}

const sliceBytes = 24

// printer prints one function.
type printer struct {
	*asm.File
	*vector.Target
	function *vector.Function
}

func printFunction(file *asm.File, f *vector.Function) {
	p := &printer{file, f.Target, f}
	// The stack pointer is aligned to a vector, but the return address lies at it.
	p.Reserve(f.Frame + p.Bytes())
	slots, lane := asm.StateArguments(f)
	if p.Line("MOVD", slots, state); lane != "" {
		p.Line("MOVD", lane, scratch)
		p.Linef("ADD %s<<3, %s", scratch, state)
	}
	p.Linef("ADD $%d, RSP, %s", p.Bytes(), frame)
	if p.uses(func(o vector.Operand) bool { return o.Kind == vector.Constant && o.Bits != 0 }) {
		p.Linef("MOVD $%s(SB), %s", asm.Constants, constants)
	}
	if f.Kernel.OnRows {
		p.Line("MOVD d+8(FP),", data)
		p.Line("MOVD lo+24(FP),", firstRow)
		p.Linef("LSL $%d, %s", bits.TrailingZeros(uint(f.RowBytes(vector.Column))), firstRow)
	}
	for _, s := range f.Sections {
		p.Comment(s.Doc)
		p.block(s.Before)
		if s.Rows > 0 {
			p.loop(s)
		}
		p.block(s.After)
	}
}

// uses reports whether the test holds for any argument in the function.
func (p *printer) uses(test func(vector.Operand) bool) bool {
	return slices.ContainsFunc(p.function.Sections, func(s *vector.Section) bool {
		code := slices.Concat(s.Before.Code, s.Body.Code, s.Rest.Code, s.After.Code)
		return slices.ContainsFunc(code, func(in vector.Instruction) bool { return slices.ContainsFunc(in.Args, test) })
	})
}

func (p *printer) block(b vector.Block) {
	for _, in := range b.Code {
		p.instruction(in)
	}
}

// cursor returns the register that points to the current row of an array, which is frameRow for a column without one.
func (p *printer) cursor(at vector.Address) (register string, own bool) {
	switch i := slices.Index(p.function.Columns, at.Column); {
	case at.Base == vector.Cache:
		return cacheRow, true
	case at.Base == vector.Column && i < len(columnRows):
		return columnRows[i], true
	}
	return frameRow, at.Base == vector.Frame
}

// findColumn points a register to the kernel's first row in a column.
func (p *printer) findColumn(column int, register string) {
	p.Linef("MOVD %d(%s), %s", sliceBytes*column, data, register)
	p.Line("ADD", firstRow, register)
}

// base returns the register from which an address's offset counts, after any instructions that it needs.
func (p *printer) base(at vector.Address) string {
	if !at.AtRow && at.Base == vector.Column {
		p.findColumn(at.Column, scratch)
		return scratch
	}
	if !at.AtRow {
		return map[vector.Base]string{vector.State: state, vector.Frame: frame}[at.Base]
	}
	register, own := p.cursor(at)
	if own {
		return register
	}
	p.findColumn(at.Column, scratch)
	p.Line("SUB", frame, frameRow, spare)
	p.Linef("ADD %s>>%d, %s", spare, bits.TrailingZeros(uint(p.function.RowBytes(vector.Frame)/p.function.RowBytes(vector.Column))), scratch)
	return scratch
}

func (p *printer) address(at vector.Address) string {
	return fmt.Sprintf("%d(%s)", at.Offset, p.base(at))
}

// startCursors sets the cursors that a loop needs, and returns them.
func (p *printer) startCursors(s *vector.Section) (cursors []string) {
	for _, in := range s.Body.Code {
		register, _ := p.cursor(in.At)
		if !in.At.AtRow || slices.Contains(cursors, register) {
			continue
		}
		switch cursors = append(cursors, register); register {
		case frameRow:
			p.Line("MOVD", frame, register)
		case cacheRow:
			p.Line("MOVD c+16(FP),", register)
		default:
			p.findColumn(in.At.Column, register)
		}
	}
	return cursors
}

func (p *printer) loop(s *vector.Section) {
	cursors := p.startCursors(s)
	advance := func(rows int) {
		for _, register := range cursors {
			base := cmp.Or(map[string]vector.Base{frameRow: vector.Frame, cacheRow: vector.Cache}[register], vector.Column)
			p.Linef("ADD $%d, %s", p.function.RowBytes(base)*rows, register)
		}
		p.Linef("SUBS $%d, %s", rows, rowsLeft)
	}
	p.Line("MOVD n+32(FP),", rowsLeft)
	// Body runs while rowsLeft is not negative.
	least := s.Rows
	if len(s.Rest.Code) == 0 {
		least = 1
	}
	p.Linef("SUBS $%d, %s", least, rowsLeft)
	p.Line("BLT", s.Name+"End")
	p.Label(s.Name)
	p.block(s.Body)
	advance(s.Rows)
	p.Line("BGE", s.Name)
	p.Label(s.Name + "End")
	if len(s.Rest.Code) == 0 {
		return
	}
	p.Linef("ADDS $%d, %s", least, rowsLeft)
	p.Line("BEQ", s.Name+"Done")
	p.Label(s.Name + "Rest")
	p.block(s.Rest)
	if rows := p.function.VectorRows(); s.Rows > rows {
		advance(rows)
		p.Line("BGT", s.Name+"Rest")
	}
	p.Label(s.Name + "Done")
}
