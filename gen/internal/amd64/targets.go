// Package amd64 prints kernels as Go assembly for processors with AVX2 and FMA, and for those with AVX-512.
package amd64

import (
	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/vector"
)

// BackEnd describes the package to the generator.
var BackEnd = &asm.BackEnd{GOARCH: "amd64", JumpUnless: jumpUnless, Extensions: []*asm.Extension{
	{Name: "AVX512", Detector: "AVX512", Lanes: 8, Target: avx512, Print: printFunction},
	{Name: "AVX2", Detector: "AVX2", Lanes: 4, Target: avx2, Print: printFunction},
}}

// bytesFor gives one fit the narrowest registers, whose division is faster.
func bytesFor(k *kernel.Kernel, form vector.Form, widest int) int {
	if !k.OnRows && form == vector.Alone {
		return 16
	}
	return widest
}

func avx2(k *kernel.Kernel, form vector.Form, p *vector.Precision) *vector.Target {
	return &vector.Target{
		Precision: p, Lanes: bytesFor(k, form, 32) / p.Bytes, Registers: 16, Groups: 4,
		HasMulSub: true, SelectsBySign: true, MinPicksSecond: true, Shape: shape,
	}
}

// avx512 has seven masks because K0 cannot govern an instruction. Only rows use Scales: its
// tables do not fit in the registers of one fit, and fits in lanes must get the same bits.
func avx512(k *kernel.Kernel, form vector.Form, p *vector.Precision) *vector.Target {
	groups := 2
	if form == vector.InLanes {
		groups = 4
	}
	return &vector.Target{
		Precision: p, Lanes: bytesFor(k, form, 64) / p.Bytes, Registers: 32, Masks: 7, Groups: groups,
		HasMulSub: true, Scales: k.OnRows, MinPicksSecond: true, Shape: shape,
	}
}

func shape(op vector.Op) vector.Shape {
	const x, y, z = vector.X, vector.Y, vector.Z
	switch op {
	case vector.Add, vector.Mul, vector.And, vector.Or, vector.Xor, vector.AddBits,
		vector.Less, vector.LessEq, vector.Equal, vector.NotEqual, vector.NotLessEq:
		return vector.Shape{InMemory: x | y}
	case vector.Sub, vector.Div, vector.Min, vector.Max, vector.AndNot, vector.Scale, vector.Select, vector.SelectBySign,
		vector.EvenLanes, vector.OddLanes, vector.EvenPairs, vector.OddPairs:
		return vector.Shape{InMemory: y}
	case vector.MulAdd, vector.NegMulAdd, vector.MulSub:
		return vector.Shape{InMemory: x | y | z, Overwrites: x | y | z}
	case vector.MulAddWhere:
		return vector.Shape{InMemory: x | y, Overwrites: z}
	case vector.Lookup:
		return vector.Shape{InMemory: z, Overwrites: x | y}
	default:
		return vector.Shape{}
	}
}
