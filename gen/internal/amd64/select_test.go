package amd64

import (
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/vector"
)

// Go's assembler takes the operands of Intel's manual in reverse.
func TestSelection(t *testing.T) {
	v := func(n int) vector.Operand { return vector.Operand{Kind: vector.Register, Number: n} }
	of := func(op vector.Op, to vector.Operand, args ...vector.Operand) vector.Instruction {
		return vector.Instruction{Op: op, To: to, Args: args}
	}
	var (
		k       = vector.Operand{Kind: vector.MaskRegister}
		spilled = vector.Operand{Kind: vector.Memory, At: vector.Address{Base: vector.Frame, Offset: 64}}
		number  = vector.Operand{Kind: vector.Constant, Bits: 1}
		rows    = &kernel.Kernel{OnRows: true}
		narrow  = avx2(rows, vector.Alone, vector.Float64)
		wide    = avx512(rows, vector.Alone, vector.Float64)
		single  = avx512(rows, vector.Alone, vector.Float32)
		seventh = vector.Address{Base: vector.Column, Column: 6, AtRow: true}
	)
	for _, c := range []struct {
		target *vector.Target
		in     vector.Instruction
		want   string
	}{
		{narrow, of(vector.Sub, v(0), v(1), spilled), "VSUBPD 64(BX), Y1, Y0"},
		{narrow, of(vector.Add, v(0), number, v(1)), "VADDPD constants<>+0(SB), Y1, Y0"},
		{narrow, of(vector.Less, v(0), spilled, v(1)), "VCMPPD $30, 64(BX), Y1, Y0"},
		{narrow, of(vector.MulAdd, v(2), spilled, v(1), v(2)), "VFMADD231PD 64(BX), Y1, Y2"},
		{narrow, of(vector.NegMulAdd, v(1), v(0), v(1), spilled), "VFNMADD213PD 64(BX), Y0, Y1"},
		{narrow, of(vector.MulSub, v(0), v(0), spilled, v(2)), "VFMSUB132PD 64(BX), Y2, Y0"},
		{narrow, of(vector.Select, v(0), v(1), v(2), v(3)), "VBLENDVPD Y1, Y2, Y3, Y0"},
		{narrow, vector.Instruction{Op: vector.Load, To: v(0), At: seventh}, "MOVQ 48(BX), DX; VMOVUPD 0(DX)(AX*1), Y0"},
		{wide, of(vector.Add, v(0), number, v(31)), "VADDPD.BCST constants<>+0(SB), Z31, Z0"},
		{wide, of(vector.Move, v(0), number), "VBROADCASTSD constants<>+0(SB), Z0"},
		{wide, of(vector.Move, spilled, k), "KMOVW K1, 64(BX)"},
		{wide, of(vector.Or, k, k, k), "KORW K1, K1, K1"},
		{wide, of(vector.Select, v(0), k, v(2), v(3)), "VBLENDMPD Z2, Z3, K1, Z0"},
		{wide, of(vector.MulAddWhere, v(2), v(0), v(1), v(2), k), "VFMADD231PD Z1, Z0, K1, Z2"},
		{wide, of(vector.Lookup, v(0), v(0), v(1), v(2)), "VPERMI2PD Z2, Z1, Z0"},
		{wide, of(vector.Lookup, v(1), v(0), v(1), v(2)), "VPERMT2PD Z2, Z0, Z1"},
		{single, of(vector.Lookup, v(0), v(0), v(1), v(2)), "VPERMI2PS Z2, Z1, Z0"},
		{single, of(vector.AddBits, v(0), v(1), v(2)), "VPADDD Z2, Z1, Z0"},
	} {
		p := printer{new(asm.File), c.target, &vector.Function{Target: c.target, Columns: []int{0, 1, 2, 3, 4, 5, 6}}}
		p.instruction(c.in)
		var got []string
		for line := range strings.Lines(p.String()) {
			if strings.HasPrefix(line, "\t") && !strings.Contains(line, "DATA") {
				got = append(got, strings.TrimSpace(line))
			}
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s: got %q, want %q", c.in, got, c.want)
		}
	}
}
