package plan

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// robust reports whether the cost is a smooth loss other than the sum of squares.
func (p *Plan) robust() bool {
	switch p.Model.Loss.Name {
	case "huber", "soft_l1", "cauchy", "tukey", "poisson":
		return true
	}
	return false
}

// loss is a loss at one residual r.
type loss struct {
	twice  *expr.Node // twice the cost, which is r*r for least squares
	pull   *expr.Node // the cost's derivative
	weight *expr.Node // the positive curvature of iteratively reweighted least squares
	bend   *expr.Node // the cost's second derivative, which may be negative
}

// blended returns a curvature between the reweighted one, which is safe far from
// the minimum, at blend = 1, and Newton's, which converges fast near it, at 0.
func (l loss) blended(g *expr.Graph, blend *expr.Node) *expr.Node {
	newton := g.Call("max", l.bend, g.Const(0))
	return g.Add(newton, g.Mul(blend, g.Sub(l.weight, newton)))
}

// lossTerms returns the model's loss at r. arrange is applied to the model's own
// formulas, and fast allows forms that are NaN far from any minimum.
func (p *Plan) lossTerms(r *expr.Node, arrange func(*expr.Node) *expr.Node, fast bool) loss {
	g, spec := p.g, p.Model.Loss
	if spec.Name == "poisson" {
		return poisson(g, r, arrange(p.Model.Right), arrange(p.Model.Left), fast)
	}
	l := robustLoss(g, spec.Name, r, spec.Scale)
	if spec.Side == "" {
		return l
	}
	// A model's residual is negative where the observation lies above the curve.
	tame := g.Less(r, g.Const(0))
	if (spec.Side == "above") == (p.Model.Left != nil) {
		tame = g.Less(g.Const(0), r)
	}
	one := g.Const(1)
	return loss{g.If(tame, g.Square(r), l.twice), g.If(tame, r, l.pull), g.If(tame, one, l.weight), g.If(tame, one, l.bend)}
}

// robustLoss returns a loss of scale c. All agree with r*r/2 for small r.
func robustLoss(g *expr.Graph, name string, r *expr.Node, c float64) (l loss) {
	one, scale := g.Const(1), g.Const(c)
	z := g.Square(g.Mul(g.Const(1/c), r))
	switch name {
	case "huber":
		size := g.Call("abs", r)
		l.pull = g.Call("max", g.Call("min", r, scale), g.Neg(scale))
		l.twice = g.Mul(l.pull, g.Sub(g.Add(r, r), l.pull))
		l.weight = g.Div(scale, g.Call("max", size, scale))
		l.bend = g.If(g.LessEq(size, scale), one, g.Const(0))
		return l
	case "soft_l1":
		root := g.Call("sqrt", g.Add(one, z))
		l.twice = g.Div(g.Mul(g.Const(2), g.Square(r)), g.Add(one, root))
		l.weight = g.Inv(root)
		l.bend = g.Mul(g.Square(l.weight), l.weight)
	case "cauchy":
		l.twice = g.Mul(g.Const(c*c), g.Call("log1p", z))
		l.weight = g.Inv(g.Add(one, z))
		l.bend = g.Mul(g.Sub(one, z), g.Square(l.weight))
	default: // Tukey's biweight
		z = g.Call("min", z, one)
		rest := g.Sub(one, z)
		l.twice = g.Mul(g.Mul(g.Const(c*c), z), g.Add(rest, g.Mul(g.Const(1.0/3), g.Square(z))))
		l.weight = g.Square(rest)
		l.bend = g.Mul(rest, g.Sub(one, g.Mul(g.Const(5), z)))
	}
	l.pull = g.Mul(l.weight, r)
	return l
}

// poisson returns half the deviance of count from mean, where r = mean - count.
// It is NaN if either is negative. The weight is Fisher's, 1/mean, but at most 1
// in an empty bin, where a mean near zero would otherwise freeze the parameters.
func poisson(g *expr.Graph, r, mean, count *expr.Node, fast bool) (l loss) {
	zero, nan := g.Const(0), g.Const(math.NaN())
	// With an inverse of zero for no counts, their logarithmic term vanishes.
	inverse := g.If(g.Less(zero, count), g.Inv(count), g.If(g.LessEq(zero, count), zero, nan))
	relative := g.Mul(r, inverse)
	log := g.Call("log1p", relative)
	// A mean far below its count is lost in r. The fast form leaves such rows to the other.
	least := g.Mul(g.Const(1e-4), count)
	if !fast {
		least, log = zero, g.If(g.Less(relative, g.Const(-0.5)), g.Call("log", g.Mul(mean, inverse)), log)
	}
	l.twice = g.If(g.Less(mean, least), nan, g.Mul(g.Const(2), g.Sub(r, g.Mul(count, log))))
	ratio := g.Chain(count, g.Inv(mean))
	l.pull = g.Sub(g.Const(1), ratio)
	l.bend = g.Chain(ratio, g.Inv(mean))
	l.weight = g.Call("min", g.Inv(mean), g.If(g.Less(zero, count), g.Const(math.Inf(1)), g.Const(1)))
	return l
}
