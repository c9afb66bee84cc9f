package linprog

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// basis is the set of terms that are kept at zero. Their normals are factored
// as LQ, which Givens rotations keep up to date in O(n²) for each change.
type basis struct {
	// The first size rows of q span the normals. The rest, up to dimension, span their null space.
	l, q      dense.Matrix
	terms     [MaxVariables]int
	size      int
	dimension int // the number of variables that can move
}

// reset empties the basis.
func (b *basis) reset(frozen dense.Set) {
	b.size, b.dimension = 0, 0
	clear(b.q.Data)
	for k := range b.q.Rows {
		if !frozen.Has(k) {
			b.q.Set(b.dimension, k, 1)
			b.dimension++
		}
	}
}

// add adds term i, unless the part of its normal in the null space is no longer than leastPivot.
func (b *basis) add(i int, normal []float64, leastPivot float64) bool {
	if b.size == b.dimension {
		return false
	}
	row := b.l.Row(b.size)
	b.q.MulVec(row[:b.dimension], normal)
	for j := b.dimension - 1; j > b.size; j-- {
		b.rotate(j-1, b.size, b.size+1)
	}
	if !(math.Abs(row[b.size]) > leastPivot) {
		return false
	}
	b.terms[b.size] = i
	b.size++
	return true
}

// remove removes the term in that place.
func (b *basis) remove(place int) {
	copy(b.terms[place:], b.terms[place+1:b.size])
	copy(b.l.Data[place*b.l.Cols:], b.l.Data[(place+1)*b.l.Cols:b.size*b.l.Cols])
	b.size--
	for j := place; j < b.size; j++ {
		b.rotate(j, j, b.size)
	}
}

// rotate turns rows j and j+1 of Q so that row first of L has a zero in column j+1. It updates L's rows up to end.
func (b *basis) rotate(j, first, end int) {
	cos, sin := b.l.At(first, j), b.l.At(first, j+1)
	if sin == 0 {
		return
	}
	length := math.Hypot(cos, sin)
	cos, sin = cos/length, sin/length
	for i := first; i < end; i++ {
		pair := b.l.Data[i*b.l.Cols+j:][:2]
		pair[0], pair[1] = cos*pair[0]+sin*pair[1], cos*pair[1]-sin*pair[0]
	}
	v, w := b.q.Row(j), b.q.Row(j+1)
	for k := range v {
		v[k], w[k] = cos*v[k]+sin*w[k], cos*w[k]-sin*v[k]
	}
}

// multipliers sets y to the weights of the normals that cancel as much of the gradient g as they can: Lᵀy = -Qg.
func (b *basis) multipliers(y, gradient []float64) {
	for i := b.size - 1; i >= 0; i-- {
		sum := dense.Dot(gradient, b.q.Row(i))
		for j := i + 1; j < b.size; j++ {
			sum += y[j] * b.l.At(j, i)
		}
		y[i] = -sum / b.l.At(i, i)
	}
}

// solve replaces v by L⁻¹v: the coordinates, in Q, of the shortest step that changes the terms' functions by v.
func (b *basis) solve(v []float64) {
	for i := range v {
		row := b.l.Row(i)
		v[i] = (v[i] - dense.Dot(v[:i], row)) / row[i]
	}
}

// nullSpace returns orthonormal rows that span the directions in which the terms stay zero.
func (b *basis) nullSpace() dense.Matrix {
	n := b.q.Cols
	return dense.Matrix{Rows: b.dimension - b.size, Cols: n, Data: b.q.Data[b.size*n : b.dimension*n]}
}
