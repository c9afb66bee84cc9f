package asm

import (
	"cmp"

	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/vector"
	"github.com/optgen/optgen/runtime/library"
	"github.com/optgen/optgen/runtime/library/slot"
)

// AssembleStack returns the assembly for the kernels that have a curve in each lane.
func (b *BackEnd) AssembleStack(s *plan.Stack) string {
	var file File
	for _, k := range s.Kernels() {
		p := vector.Float64
		if k.Single {
			p = vector.Float32
		}
		b.addFunction(&file, k, vector.InLanes, p, vector.Layout{SlotBytes: 8 * slot.Lanes, BlockRows: cmp.Or(k.ResultRows, library.StackRows)}, false)
	}
	return file.String()
}
