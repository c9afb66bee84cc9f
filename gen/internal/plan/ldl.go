package plan

import "github.com/optgen/optgen/gen/internal/expr"

// ldl builds, as formulas, the factorisation L D Lᵀ of normal equations and the
// forward substitution of their right side, one variable at a time.
type ldl struct {
	g       *expr.Graph
	lower   [][]*expr.Node
	inverse []*expr.Node // of D; zero for a variable that is held
	forward []*expr.Node // L⁻¹ times the gradient
	scaled  []*expr.Node // D⁻¹ times that
}

// add appends a variable, given its row of the matrix up to the diagonal and its
// gradient, and returns its pivot. held gives, from the gradient that is left
// once the earlier variables have moved, the truth of the variable's staying where it is, or nil.
func (f *ldl) add(row []*expr.Node, gradient *expr.Node, held func(gradient *expr.Node) *expr.Node) (pivot *expr.Node) {
	g, k := f.g, len(f.lower)
	unscaled, lower := make([]*expr.Node, k), make([]*expr.Node, k)
	pivot = row[k]
	for j := range k {
		unscaled[j] = row[j]
		for i := range j {
			unscaled[j] = g.Sub(unscaled[j], g.Mul(unscaled[i], f.lower[j][i]))
		}
		lower[j] = g.Mul(unscaled[j], f.inverse[j])
		pivot = g.Sub(pivot, g.Mul(unscaled[j], lower[j]))
		gradient = g.Sub(gradient, g.Mul(lower[j], f.forward[j]))
	}
	inverse := g.Inv(pivot)
	if stays := held(gradient); stays != nil {
		inverse = g.If(stays, g.Const(0), inverse)
	}
	f.lower, f.inverse = append(f.lower, lower), append(f.inverse, inverse)
	f.forward, f.scaled = append(f.forward, gradient), append(f.scaled, g.Mul(gradient, inverse))
	return pivot
}

// fall returns what the variables from first on take off the sum of squares.
func (f *ldl) fall(first int) *expr.Node {
	sum := f.g.Const(0)
	for k := first; k < len(f.lower); k++ {
		sum = f.g.Add(sum, f.g.Mul(f.forward[k], f.scaled[k]))
	}
	return sum
}

// solve returns the solution for the variables added so far, which is minus the step.
func (f *ldl) solve() []*expr.Node {
	u := append([]*expr.Node(nil), f.scaled...)
	for k := len(u) - 1; k >= 0; k-- {
		for j := range k {
			u[j] = f.g.Sub(u[j], f.g.Mul(f.lower[k][j], u[k]))
		}
	}
	return u
}

// doubt returns, for the last variable, a bound on its pivot's rounding error in
// units of the roundoff, given those of the earlier ones and its diagonal.
func (f *ldl) doubt(earlier []*expr.Node, diagonal *expr.Node) *expr.Node {
	for j, l := range f.lower[len(f.lower)-1] {
		diagonal = f.g.Add(diagonal, f.g.Mul(f.g.Square(l), earlier[j]))
	}
	return diagonal
}
