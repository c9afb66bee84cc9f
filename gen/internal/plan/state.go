package plan

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/plan/lm"
	"github.com/optgen/optgen/runtime/library/slot"
)

// slots are the fields of the State that do not belong to the iteration's kernels alone.
type slots struct {
	lm.Slots
	inputs, lower, upper []*expr.Node
	// sums has the results of a pass. After its own come the count of the rows, and a number that is NaN if the data are flawed.
	sums []*expr.Node
}

func (s *slots) rowCount() *expr.Node { return s.sums[len(s.sums)-2] }
func (s *slots) flaws() *expr.Node    { return s.sums[len(s.sums)-1] }

// blend and weighs stand for formulas over the State until that is laid out. The latter is 1 in the pass for the standard errors, and otherwise 0.
func (p *Plan) blend() *expr.Node  { return p.g.Var(kernel.RowCount-1, "blend") }
func (p *Plan) weighs() *expr.Node { return p.g.Var(kernel.RowCount-2, "weighs") }

// leastCurvature likewise stands for the floor of a loss's curvature. An undamped fit has -1, which no loss reaches, so it converges as
// Newton's method does, and is damped if its Hessian is not definite. A damped fit has zero.
func (p *Plan) leastCurvature() *expr.Node { return p.g.Var(kernel.RowCount-3, "leastCurvature") }

// layOutState declares the State, as far as the sums.
func (p *Plan) layOutState() {
	g, s, n := p.g, &p.State, len(p.Model.Params)
	if s.Lanes = 1; p.iterates() {
		s.Lanes = slot.Lanes
	}
	p.slots.Slots = lm.NewSlots(g, s, n, p.iterates())
	if p.iterates() && p.observesColumn() {
		p.slots.DerivedAt = s.Array(g, "derived", 2*len(p.Model.Derived), "each derived value, and its standard error")
	}
	if p.numInputs() > 0 {
		p.slots.inputs = s.Array(g, "inputs", p.numInputs(), "the Data's inputs, and the loss's scale")
	}
	if p.ComputesBounds() && p.iterates() {
		p.slots.lower = s.Array(g, "lower", n, "each parameter's min for these data")
		p.slots.upper = s.Array(g, "upper", n, "and its max")
	}
	p.slots.sums = s.Array(g, "sums", len(p.sums)+2, "a pass's results, its count of rows, and NaN if the data are flawed")
}

// inState returns a function that makes a formula read the inputs, and what tunes a loss, from the State.
func (p *Plan) inState() func(*expr.Node) *expr.Node {
	g, scalars := p.g, &p.slots.Scalars
	weighs := g.Or(g.Compare(expr.Equal, scalars[slot.Phase], g.Const(slot.Converged)), g.Compare(expr.Equal, scalars[slot.Blend], g.Const(slot.Weighing)))
	with := map[*expr.Node]*expr.Node{p.blend(): g.If(weighs, g.Const(1), scalars[slot.Blend]), p.weighs(): g.If(weighs, g.Const(1), g.Const(0))}
	with[p.leastCurvature()] = g.If(g.Compare(expr.Equal, scalars[slot.Phase], g.Const(slot.Undamped)), g.Const(-1), g.Const(0))
	for i, input := range p.Model.Inputs {
		with[input.Node] = p.slots.inputs[i]
	}
	if p.Model.Loss.Scaled {
		with[p.scale(true)] = p.slots.inputs[len(p.Model.Inputs)]
	}
	return g.Substituter(with)
}
