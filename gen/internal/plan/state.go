package plan

import "github.com/optgen/optgen/gen/internal/expr"

// slots are the fields of the State. layOutState says what each holds.
type slots struct {
	x, last, best, start, hold, inputs, sums        []*expr.Node
	cost, predicted, verdict, blend, rss, tolerance *expr.Node
	lower, upper                                    []*expr.Node
	fitted                                          *expr.Node

	undamped, phase, damping, radius, level, leastUndamped *expr.Node
	model                                                  quadratic
	residuals, regular                                     *expr.Node
	stdErr, totals                                         []*expr.Node
	anchor, anchorNorms                                    []*expr.Node
}

// blend stands for the State's field of that name until the State is laid out.
func (p *Plan) blend() *expr.Node { return p.g.Var(RowCount-1, "blend") }

// layOutState declares the State. The parameters must come first, and fields
// that a kernel stores stand together, because the lanes are stored in pairs.
func (p *Plan) layOutState() {
	g, s, n := p.g, &p.State, len(p.Model.Params)
	p.slots.x = s.array(g, "x", n, "the point of the next pass")
	if p.robust() {
		p.slots.blend = s.scalar(g, "blend", "the loss's curvature: 1 for reweighting, 0 for Newton's")
	}
	if p.iterates() {
		p.layOutIteration()
	}
	p.slots.start = s.array(g, "start", n, "the first point")
	if len(p.Model.Inputs) > 0 {
		p.slots.inputs = s.array(g, "inputs", len(p.Model.Inputs), "the Data's inputs")
	}
	p.layOutData()
	if s.Size%2 == 1 {
		s.scalar(g, "_", "")
	}
	p.slots.sums = s.array(g, "sums", len(p.sums)+1, "a pass's results; the last is NaN if the data are flawed")
	p.layOutStatistics()
	if s.Size%2 == 1 {
		s.scalar(g, "_", "")
	}
}

func (p *Plan) layOutIteration() {
	g, s, n := p.g, &p.State, len(p.Model.Params)
	p.slots.last = s.array(g, "last", n, "the point from which the step to x was taken")
	p.slots.best = s.array(g, "best", n, "the last accepted point, with its best linear parameters")
	p.slots.cost = s.scalar(g, "cost", "twice the cost there")
	if p.robust() {
		p.slots.rss = s.scalar(g, "rss", "and the plain sum of squares")
	}
	p.slots.predicted = s.scalar(g, "predicted", "the reduction of cost that is predicted for x")
	p.slots.verdict = s.scalar(g, "verdict", "on the last pass")
	if linear, others := p.unknowns(); len(others) > 0 {
		m := len(others)
		p.slots.undamped = s.scalar(g, "undamped", "its Gauss-Newton predicted reduction")
		p.slots.phase = s.scalar(g, "phase", "whether the fit is damped")
		p.slots.damping = s.scalar(g, "damping", "Marquardt's λ")
		p.slots.radius = s.scalar(g, "radius", "of the trust region")
		p.slots.model.norms = s.array(g, "norms", m, "of the Jacobian's columns at best, but for those projected out")
		p.slots.model.gradient = s.array(g, "gradient", m, "at best, scaled by norms")
		p.slots.model.hessian = s.array(g, "hessian", m*(m+1)/2, "likewise, as a lower triangle")
		p.slots.model.coupling = s.array(g, "coupling", len(linear)*m, "how the best linear parameters follow the others")
		p.slots.level = s.scalar(g, "level", "the count of steps that have hardly changed the cost")
		p.slots.leastUndamped = s.scalar(g, "leastUndamped", "undamped, before those steps")
		p.slots.anchor = s.array(g, "anchor", n, "best, when the cost last fell by much")
		p.slots.anchorNorms = s.array(g, "anchorNorms", m, "norms, likewise")
	}
	p.slots.tolerance = s.scalar(g, "tolerance", "see Options")
	p.slots.hold = s.array(g, "hold", n, "infinite for a parameter that is held, and otherwise zero")
}
