package plan

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// robust reports whether the cost is a smooth loss other than the sum of squares.
func (p *Plan) robust() bool { return p.Model.Loss.Terms != nil }

// A loss's scale follows the inputs, as one more. So the library can change it for the passes, which read it from the State.

// numInputs counts the inputs with that one.
func (p *Plan) numInputs() int {
	if p.Model.Loss.Scaled {
		return len(p.Model.Inputs) + 1
	}
	return len(p.Model.Inputs)
}

// ComputesScale reports whether the scale comes from the data or the inputs. A fit's own copy of the Data then holds it.
func (p *Plan) ComputesScale() bool {
	return p.Model.Loss.Scaled && p.Model.Loss.Scale.Op != expr.Const
}

// summarisesScale reports whether it comes from the data.
func (p *Plan) summarisesScale() bool {
	return p.ComputesScale() && p.Model.Loss.Scale.On(expr.OnSummary)
}

// scale returns it as a pass reads it, or else as a routine does. It is nil if the loss has none.
func (p *Plan) scale(inPass bool) *expr.Node {
	if p.ComputesScale() || p.Model.Loss.Scaled && inPass {
		return p.g.Input(len(p.Model.Inputs), "scale")
	}
	return p.Model.Loss.Scale
}

// planScale tells the templates about it.
func (p *Plan) planScale() {
	p.flag("computesScale", p.ComputesScale(), "the loss's scale comes from the data or the inputs")
	p.flag("fitsSubsets", p.Model.Loss.Scaled && p.Damp != nil && len(p.Model.Columns) > 0 && !p.dynamic() && !p.looksUp(), "a thorough fit seeks a consensus of the rows")
	scale := Variable{"scale", FloatType}
	p.routine(Routine{
		Name: "scaleOf", Doc: "computes the loss's scale from the first n rows", Params: []Variable{Data, Rows}, Results: []Variable{scale},
	}, func(b *body) { b.set(scale.at(), p.Model.Loss.Scale) })
}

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
	at := spec.LossPoint{Residual: r, Square: square, Scale: p.scale(fast), Fast: fast}
	if fast {
		at.Weighs = p.weighs()
	}
	if loss.Counts() {
		at.Mean, at.Count = arrange(o.Right), arrange(o.Left)
	}
	if at.Sigma = o.Sigma; fast && loss.FitsNoise() {
		at.Sigma = arrange(p.inPass(o.Sigma))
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
