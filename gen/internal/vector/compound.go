package vector

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// A sum of logarithms is the logarithm of a product, so Cauchy's loss needs one for a block of rows:
//
//	Σ log(1 + z) = log(1 + q), where each row makes q ← q·(1 + z) + z
//
// With z ≥ 0 nothing cancels, so a tiny sum keeps its digits. A huge q is scaled down, and the logarithm of that factor is set aside.

// compound describes a sum whose terms are factor·log(1 + z), for each z of the arguments.
type compound struct {
	factor    float64
	arguments []*expr.Node
}

// compoundOf returns that description, and false for any other sum.
func compoundOf(s kernel.Sum) (c compound, ok bool) {
	var collect func(n *expr.Node, factor float64) bool
	collect = func(n *expr.Node, factor float64) bool {
		switch {
		case n.Op == expr.Add:
			return collect(n.Args[0], factor) && collect(n.Args[1], factor)
		case n.Op == expr.Mul && n.Args[0].Op == expr.Const:
			return collect(n.Args[1], factor*n.Args[0].Value)
		case n.Op != expr.Call || !n.Func.Compounds || !n.On(expr.OnRows) || c.arguments != nil && c.factor != factor:
			return false
		}
		c = compound{factor, append(c.arguments, n.Args[0])}
		return true
	}
	ok = s.B.Is(1) && collect(s.A, 1)
	return c, ok
}

// compoundInto returns the effects that take the group's terms into the total.
func (g *group) compoundInto(t total, c compound) []*value {
	// Above half the range of the exponents q is scaled down, as far as leaves 1 + q equal to q.
	limit := (g.bias + 1) / 2
	drop := limit - g.fraction - 1

	q := t.sum
	for _, argument := range c.arguments {
		z := g.existing(g.value(argument))
		q = g.fma(q, g.add(g.number(1), z), z)
	}
	huge := g.above(q, math.Ldexp(1, limit))
	return []*value{
		assign(t.aside, g.add(g.keep(huge, g.number(float64(drop)*math.Ln2)), t.aside)),
		assign(t.sum, g.choose(huge, g.mul(q, g.number(math.Ldexp(1, -drop))), q)),
	}
}

// compounded returns the sum of the terms that have gone into the total.
func (b *builder) compounded(t total, c compound) *value {
	return b.mul(b.add(b.finiteLog1p(t.sum), t.aside), b.number(c.factor))
}
