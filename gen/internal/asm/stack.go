package asm

import (
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/vector"
	"github.com/optgen/optgen/runtime/solve"
)

// curvesParameters are those of a solve.Kernel.
const curvesParameters = "s *float64, d *[]float64, c *float64, lo, n int"

// AssembleStack returns the assembly for the kernels that have a curve in each lane.
func (b *BackEnd) AssembleStack(s *plan.Stack) string {
	var file File
	for _, k := range s.Kernels() {
		p := vector.Float64
		if k.Single {
			p = vector.Float32
		}
		b.addFunction(&file, k, vector.Curves, p, vector.Layout{BlockRows: solve.BlockRows})
	}
	return file.String()
}
