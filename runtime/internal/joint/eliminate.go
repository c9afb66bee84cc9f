package joint

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// elimination is a set's linearised problem, factorised again with the local variables u before the shared ones v:
//
//	| A  B | | u |   | a |
//	| 0  C | | v | + | c |
//
// Whatever v is, u can make the first rows zero. That leaves Cv + c, and CᵀC is the Schur complement of
// the local block of JᵀJ. Rotations find C without the subtraction that would square the condition number.
type elimination struct {
	l *problem.Linearisation
	// directions has a row for each of u: a direction of the local parameters, in l's variables, that the data determine.
	directions dense.Matrix
	columns    []int
	factor     dense.Triangle
}

// eliminate factorises l for those local parameters, and the shared ones in columns. The result stays in the arena.
func eliminate(e *problem.Evaluator, l *problem.Linearisation, locals dense.Set, columns []int) elimination {
	// InverseCondition is only an estimate, so under this value the singular values decide the rank.
	const plainlyRegular = 1e-14

	el := elimination{l: l, directions: e.Arena.Matrix(locals.Len(), e.Params), columns: columns}
	count := 0
	for k := range e.Params {
		if locals.Has(k) {
			el.directions.Set(count, k, 1)
			count++
		}
	}
	if el.factorise(e.Arena); el.factor.InverseCondition(dense.All(count)) > plainlyRegular {
		return el
	}
	// A direction that is only rounding error would take a row's worth of information from the shared parameters.
	block := e.Arena.Triangle(count)
	for i := range count {
		copy(block.Row(i), el.factor.Row(i)[:count])
	}
	svd, axes := block.SVD(e.Arena, e.RankCutoff()), el.directions
	el.directions, count = e.Arena.Matrix(count, e.Params), 0
	for i, value := range svd.Values {
		if value > 0 {
			axes.Combine(el.directions.Row(count), svd.Vectors.Row(i))
			count++
		}
	}
	el.directions = el.directions.Top(count)
	el.factorise(e.Arena)
	return el
}

func (el *elimination) factorise(arena *dense.Arena) {
	n, locals := el.l.Factor.Rows, el.directions.Rows
	el.factor = arena.Triangle(locals + len(el.columns))
	rows := arena.Matrix(n, el.factor.Cols)
	for i := range n {
		from, to := el.l.Factor.Row(i), rows.Row(i)
		el.directions.MulVec(to[:locals], from)
		for j, k := range el.columns {
			to[locals+j] = from[k]
		}
		to[len(to)-1] = from[n]
	}
	el.factor.Fold(rows)
}

// localReduction returns |a|², the reduction that Gauss-Newton predicts from the local parameters alone.
func (el *elimination) localReduction() (reduction float64) {
	for i := range el.directions.Rows {
		a := el.factor.At(i, el.factor.Rows)
		reduction += a * a
	}
	return reduction
}

// reduced is what one set says about the shared parameters, once its local ones have followed them.
type reduced struct {
	// equations has the rows of C, in the parameters' own units, and c in its last column.
	equations dense.Matrix
	// gross has the size of what was cancelled to make each column of C, to which its rounding error is relative.
	gross []float64
}

func newReduced(arena *dense.Arena, shared int) reduced {
	return reduced{arena.Matrix(shared, shared+1), arena.Vector(shared)}
}

// reduce fills r. A column of C is a shared column of unit length less the local ones times A⁻¹B, so its gross size is sqrt(1 + |A⁻¹B|²).
func (el *elimination) reduce(arena *dense.Arena, r reduced) {
	locals, shared := el.directions.Rows, len(el.columns)
	for i := range shared {
		copy(r.equations.Row(i), el.factor.Row(locals + i)[locals:])
	}
	follow := arena.Vector(locals + shared)
	for j, k := range el.columns {
		for i := range locals {
			follow[i] = el.factor.At(i, locals+j)
		}
		el.factor.SolveUpper(follow)
		r.gross[j] = el.l.Norms[k] * math.Sqrt(1+dense.Dot(follow, follow))
		for i := range j + 1 {
			r.equations.Set(i, j, r.equations.At(i, j)*el.l.Norms[k])
		}
	}
}

// localEquations writes the rows of A and B to dst, with a column for each parameter in its own units. It returns the part of dst that it has filled.
func (el *elimination) localEquations(dst dense.Matrix) dense.Matrix {
	locals := el.directions.Rows
	for i := range locals {
		from, to := el.factor.Row(i), dst.Row(i)[:el.directions.Cols]
		el.directions.Combine(to, from[:locals])
		for j, k := range el.columns {
			to[k] = from[locals+j]
		}
		for k, norm := range el.l.Norms {
			to[k] *= norm
		}
	}
	return dst.Top(locals)
}

// pool folds the parts' reduced equations into the profile's, and leaves out the directions that are only rounding error.
func (p *profile) pool() {
	// The equations are folded for so many sets at a time.
	const setsInBlock = 32

	arena, n, total, scales := p.arena, len(p.columns), p.equations, p.gross
	defer arena.Release(arena.Mark())
	for j := range scales {
		for i := range p.parts {
			p.column[i] = p.parts[i].gross[j]
		}
		scales[j] = dense.Norm(p.column)
	}
	factor, block := arena.Triangle(n), dense.Matrix{Cols: n + 1, Data: p.block}
	for first := 0; first < len(p.parts); first += setsInBlock {
		block.Data = block.Data[:0]
		for i := first; i < min(first+setsInBlock, len(p.parts)); i++ {
			block.Data = append(block.Data, p.parts[i].equations.Data...)
		}
		block.Rows = len(block.Data) / block.Cols
		for i := range block.Rows {
			for j, scale := range scales {
				block.Set(i, j, block.At(i, j)/choose(scale > 0, scale, 1))
			}
		}
		factor.Fold(block)
	}
	p.block = block.Data

	svd, cutoff := factor.SVD(arena, 0), p.cutoff
	clear(total.Data)
	for i, value := range svd.Values {
		if value > cutoff {
			dense.AddScaled(total.Row(i)[:n], value, svd.Vectors.Row(i))
			total.Set(i, n, svd.Along[i])
		}
	}
	column := arena.Vector(n)
	for j, scale := range scales {
		for i := range n {
			column[i] = total.At(i, j)
		}
		norm := dense.Norm(column)
		if p.absorbed.Put(j, norm <= cutoff && scale > 0); norm <= cutoff {
			scale = 0
		}
		p.norms[j] = norm * scale
		for i, v := range column {
			total.Set(i, j, v*scale)
		}
	}
}
