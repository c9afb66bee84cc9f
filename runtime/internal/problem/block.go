package problem

import "github.com/optgen/optgen/runtime/internal/dense"

// This file takes a block's equations, and their losses, from the model's vector kernel. Whatever that leaves
// not finite is left to the routines for single rows, which can take limits.

// blockLosses has the losses that came with the last Block.
type blockLosses struct {
	row       int // the block's first in the data, or -1
	residuals []float64
	terms     Losses
}

func newBlockLosses(m *Model, arena *dense.Arena) blockLosses {
	if blockColumns(m) == m.Params+2 || m.Pass != NormalPass {
		return blockLosses{row: -1}
	}
	size := m.BlockRows * m.PerRow
	return blockLosses{-1, arena.Vector(size), arena.Vector(4 * size)}
}

// fromBlock fills the block with the equations at X of the data's rows from first. It reports false if the kernel cannot.
func (e *Evaluator) fromBlock(block dense.Matrix, first int) bool {
	p, rows, stride := &e.problem, block.Rows/e.PerRow, blockStride(e.Model)
	if e.losses.row = -1; e.Pass != NormalPass || !p.Eval(Block, first, rows) {
		return false
	}
	// Zero times a number is NaN unless that is finite.
	columns, zero := p.Out, 0.0
	take := func(dst []float64, width int) {
		for c := range width {
			sum, at, step := 0.0, c, e.PerRow*width
			for _, v := range columns[:rows] {
				dst[at], sum, at = v, sum+v, at+step
			}
			columns, zero = columns[stride:], zero+0*sum
		}
	}
	for j := range e.PerRow {
		if take(block.Data[j*block.Cols:], block.Cols); e.HasLoss() {
			take(e.losses.terms[4*j:], 4)
		}
	}
	if zero != 0 {
		return false
	}
	if e.HasLoss() {
		e.losses.row = first
		for i := range block.Rows {
			e.losses.residuals[i] = block.At(i, e.Params)
		}
	}
	return true
}

// Residuals fills dst with the residuals at X of the data's rows from first, by the vector kernel if that serves.
func (p *Problem) Residuals(dst []float64, first int) {
	m := p.Model
	rows, stride := len(dst)/m.PerRow, blockStride(m)
	// Derivatives that come from an integration would cost more than the vectors save.
	if m.Pass == NormalPass && !m.Integrated && p.Eval(Block, first, rows) {
		for j := range m.PerRow {
			for i, r := range p.Out[(j*blockColumns(m)+m.Params)*stride:][:rows] {
				dst[i*m.PerRow+j] = r
			}
		}
		if dense.Finite(dst) {
			return
		}
	}
	p.Eval(Residuals, first, rows)
	copy(dst, p.Out)
}

// serve reports whether these are the losses at the equations of the data's rows from first.
func (l *blockLosses) serve(equations dense.Matrix, first int) bool {
	for i := 0; i < equations.Rows && l.row == first; i++ {
		if l.residuals[i] != equations.At(i, equations.Cols-2) {
			return false
		}
	}
	return l.row == first
}
