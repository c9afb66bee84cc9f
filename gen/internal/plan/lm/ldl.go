package lm

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// ldl builds, as formulas, the Cholesky factorisation L D Lᵀ of normal equations
// and the forward substitution of their right side, one variable at a time.
type ldl struct {
	g       *expr.Graph
	lower   [][]*expr.Node
	inverse []*expr.Node // of D; zero for a variable that stays where it is
	forward []*expr.Node // L⁻¹ times the gradient
	scaled  []*expr.Node // D⁻¹ times that
}

// reducedRow is a further variable's row, once those of an ldl are eliminated from it.
type reducedRow struct {
	lower, unscaled []*expr.Node // its row of L, and of L D
	gradient        *expr.Node   // what is left when the eliminated variables have moved
}

// reduce eliminates the variables so far from a further one's row of the matrix, and from its gradient.
func (f *ldl) reduce(row []*expr.Node, gradient *expr.Node) reducedRow {
	g, n := f.g, len(f.lower)
	r := reducedRow{make([]*expr.Node, n), slices.Clone(row[:n]), gradient}
	for j := range n {
		r.unscaled[j] = minusDot(g, r.unscaled[j], r.unscaled[:j], f.lower[j])
		r.lower[j] = g.Mul(r.unscaled[j], f.inverse[j])
	}
	r.gradient = minusDot(g, gradient, r.lower, f.forward)
	return r
}

// pivot returns the further variable's, given its diagonal entry.
func (r reducedRow) pivot(g *expr.Graph, diagonal *expr.Node) *expr.Node {
	return minusDot(g, diagonal, r.unscaled, r.lower)
}

// errorBound returns a bound on that pivot's rounding error in units of the roundoff, given those of the earlier ones and its diagonal.
func (r reducedRow) errorBound(g *expr.Graph, earlier []*expr.Node, diagonal *expr.Node) *expr.Node {
	for j, l := range r.lower {
		diagonal = g.Add(diagonal, g.Mul(l, g.Mul(l, earlier[j])))
	}
	return diagonal
}

// add appends the further variable, given the inverse of its pivot.
func (f *ldl) add(r reducedRow, inverse *expr.Node) {
	f.lower, f.inverse = append(f.lower, r.lower), append(f.inverse, inverse)
	f.forward, f.scaled = append(f.forward, r.gradient), append(f.scaled, f.g.Mul(r.gradient, inverse))
}

// reduction returns what the variables from first on take off the sum of squares.
func (f *ldl) reduction(first int) *expr.Node { return dot(f.g, f.forward[first:], f.scaled[first:]) }

// solve returns the solution for the variables added so far, which is minus the step.
func (f *ldl) solve() []*expr.Node { return f.backSubstitute(f.scaled) }

// turn is backSubstitute with the elements from first on turned aside, each by a different share of the root of its square. The
// squares of the shares add up to under 1. They step by the golden ratio, so they have no symmetry that a model could share.
func (f *ldl) turn(v []*expr.Node, first int, square func(j int) *expr.Node) []*expr.Node {
	u := slices.Clone(v)
	for j := first; j < len(u) && !square(j).Is(0); j++ {
		_, fraction := math.Modf(float64(j+1) * math.Phi)
		share := (1 + fraction) / 2 / math.Sqrt(float64(len(u)-first))
		u[j] = f.g.Add(u[j], f.g.Mul(f.g.Const(share), f.g.Call("roughroot", square(j))))
	}
	return f.backSubstitute(u)
}

// backSubstitute returns L⁻ᵀ v.
func (f *ldl) backSubstitute(v []*expr.Node) []*expr.Node {
	u := slices.Clone(v)
	for k := len(u) - 1; k >= 0; k-- {
		for j := range k {
			u[j] = f.g.Sub(u[j], f.g.Mul(f.lower[k][j], u[k]))
		}
	}
	return u
}

// inverseDiagonal returns the diagonal of the inverse, L⁻ᵀD⁻¹L⁻¹.
func (f *ldl) inverseDiagonal() []*expr.Node {
	g, n := f.g, len(f.lower)
	diagonal := newVector(n, func(int) *expr.Node { return g.Const(0) })
	for j, inverse := range f.inverse {
		unit := newVector(j+1, func(int) *expr.Node { return g.Const(0) })
		unit[j] = g.Const(1)
		for k, entry := range f.backSubstitute(unit) {
			diagonal[k] = g.Add(diagonal[k], g.Mul(entry, g.Mul(entry, inverse))) // the square alone might underflow
		}
	}
	return diagonal
}

func dot(g *expr.Graph, a, b []*expr.Node) *expr.Node {
	sum := g.Const(0)
	for i := range a {
		sum = g.Add(sum, g.Mul(a[i], b[i]))
	}
	return sum
}

// minusDot returns from - a·b, as a chain of fused operations.
func minusDot(g *expr.Graph, from *expr.Node, a, b []*expr.Node) *expr.Node {
	for i := range a {
		from = g.Sub(from, g.Mul(a[i], b[i]))
	}
	return from
}

// symmetric is a symmetric matrix, as its lower triangle row by row.
type symmetric []*expr.Node

func (m symmetric) at(i, j int) *expr.Node {
	i, j = max(i, j), min(i, j)
	return m[i*(i+1)/2+j]
}

func newSymmetric(n int, entry func(i, j int) *expr.Node) (m symmetric) {
	for i := range n {
		for j := range i + 1 {
			m = append(m, entry(i, j))
		}
	}
	return m
}

func (m symmetric) times(g *expr.Graph, v []*expr.Node) []*expr.Node {
	return newVector(len(v), func(i int) *expr.Node {
		return dot(g, newVector(len(v), func(j int) *expr.Node { return m.at(i, j) }), v)
	})
}

func newVector(n int, entry func(i int) *expr.Node) []*expr.Node {
	v := make([]*expr.Node, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}
