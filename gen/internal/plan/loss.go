package plan

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// robust reports whether the cost is a smooth loss other than the sum of squares.
func (p *Plan) robust() bool { return p.Model.Loss.Terms != nil }

// blended returns a curvature between the reweighted one, which is safe far from
// the minimum, at blend = 1, and Newton's, which converges fast near it, at 0.
func (p *Plan) blended(l spec.LossTerms) *expr.Node {
	g, newton := p.g, l.Curvature
	if !p.Model.Loss.Counts() {
		newton = g.Call("max", newton, p.leastCurvature())
	}
	return g.Add(newton, g.Mul(p.blend(), g.Sub(l.Weight, newton)))
}

// lossTerms returns the model's loss at r, the residual of an output, whose square is given too. arrange is
// applied to the model's own formulas, and fast allows forms that are NaN far from any minimum.
func (p *Plan) lossTerms(o spec.Output, r, square *expr.Node, arrange func(*expr.Node) *expr.Node, fast bool) spec.LossTerms {
	g, loss, one := p.g, p.Model.Loss, p.g.Const(1)
	if !p.robust() {
		return spec.LossTerms{Twice: square, Influence: r, Weight: one, Curvature: one}
	}
	at := spec.LossPoint{Residual: r, Square: square, Scale: loss.Scale, Fast: fast}
	if fast {
		at.Weighs = p.weighs()
	}
	if loss.Counts() {
		at.Mean, at.Count = arrange(o.Right), arrange(o.Left)
	}
	l := loss.Terms(g, at)
	if loss.Side == "" {
		return l
	}
	// A model's residual is negative where the observation lies above the curve.
	quadratic := g.Less(r, g.Const(0))
	if (loss.Side == "above") == (o.Left != nil) {
		quadratic = g.Less(g.Const(0), r)
	}
	return spec.LossTerms{
		Twice:     g.If(quadratic, square, l.Twice),
		Influence: g.If(quadratic, r, l.Influence),
		Weight:    g.If(quadratic, one, l.Weight),
		Curvature: g.If(quadratic, one, l.Curvature),
		Bend:      g.If(quadratic, g.Const(0), l.Bend),
	}
}
