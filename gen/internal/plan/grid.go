package plan

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// On an even grid, of spacing h, e = exp(A·x + B) is a running product: e ← e + e·expm1(A·h). Unlike e ← e·exp(A·h) that
// does not repeat the rounding error of the ratio, so the errors of a block, which begins afresh, add up only as a random walk.

// mostGridExponent bounds |A·h|. The sum cancels in a steep decay, and this leaves a row's error under 30 roundoffs of its own value.
// Beyond it the pass is NaN, and the curve goes on in a pass without products.
const mostGridExponent = 4

// onGrid returns a Stack's pass for the case that a shared column is evenly spaced, and that column's
// index. The spacing is one more shared column. The pass is nil if no exponential would gain.
func (p *Plan) onGrid(s *Stack) (pass *kernel.Kernel, column int) {
	g := p.g
	pass = renamed(s.Double.Pass, "passGrid")
	var grid *expr.Node
	replace := g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		if n.Op != expr.Call || n.Func != expr.Builtin("exp") || !n.On(expr.OnRows) {
			return nil
		}
		x := affineIn(n.Args[0])
		if x == nil || grid != nil && x != grid {
			return nil
		}
		grid = x
		exponent := g.Mul(g.Derivative(n.Args[0], x), g.Column(s.Shared, "spacing"))
		growth := g.If(g.LessEq(g.Call("abs", exponent), g.Const(mostGridExponent)), g.Call("expm1", exponent), g.Const(math.NaN()))
		to := g.RowVar(s.Own+len(pass.Products), "product")
		pass.Products = append(pass.Products, kernel.Product{To: to, First: n, Growth: growth})
		return to
	})
	pass.Sums = nil
	for _, sum := range s.Double.Pass.Sums {
		pass.Sums = append(pass.Sums, kernel.Sum{To: sum.To, A: replace(sum.A), B: replace(sum.B)})
	}
	if grid == nil {
		return nil, 0
	}
	return pass, grid.Index
}

// affineIn returns the column x if n, which depends on the row, is A·x + B with the same A and B on every row. Otherwise it returns nil.
func affineIn(n *expr.Node) *expr.Node {
	switch n.Op {
	case expr.Column:
		return n
	case expr.Neg:
		return affineIn(n.Args[0])
	case expr.Add, expr.Sub, expr.Mul, expr.Div:
		switch a, b := n.Args[0], n.Args[1]; {
		case !b.On(expr.OnRows):
			return affineIn(a)
		case !a.On(expr.OnRows) && n.Op != expr.Div:
			return affineIn(b)
		}
	default:
	}
	return nil
}
