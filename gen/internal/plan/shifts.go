package plan

import "github.com/optgen/optgen/gen/internal/expr"

// planShifts offers the routines of orthogonal distance regression, in which each
// column with a sigma_x may shift. A shift is in units of that sigma.
func (p *Plan) planShifts() {
	g, m := p.g, p.Model
	p.count("numShifts", len(m.SigmaX), "columns with errors of their own")
	p.flag("hasShifts", len(m.SigmaX) > 0, "the fit is an orthogonal distance regression")

	perShift := floats("numShifts")
	sigmas := Variable{"sigmas", perShift}
	p.routine(Routine{
		Name: "shiftSigmas", Doc: "returns each sigma_x at row i", Params: []Variable{Data, Row}, Results: []Variable{sigmas},
	}, func(b *body) {
		for j, s := range m.SigmaX {
			b.set(sigmas.at(j), s.Sigma)
		}
	})

	p.count("numShifted", p.numShifted(), "results of shiftedRow")
	given, e := Variable{"shifts", Pointer{perShift}}, Variable{"e", floats("numShifted")}
	p.routine(Routine{
		Name: "shiftedRow", Doc: "returns row i's equation after the shifts, and then the residual's gradient and Hessian by them",
		Params: atRow(given), Results: []Variable{e}, Limits: true,
	}, func(b *body) {
		var shifts []*expr.Node
		shifted := map[*expr.Node]*expr.Node{}
		for j, s := range m.SigmaX {
			column := m.Columns[s.Column].Node
			shifts = append(shifts, b.read(given.at(j)))
			shifted[column] = g.Add(column, g.Mul(s.Sigma, shifts[j]))
		}
		o := m.Single()
		r := g.Div(g.Sub(g.Substituter(shifted)(p.or(o.Right, 0)), p.or(o.Left, 0)), p.or(o.Sigma, 1))
		for _, k := range p.free() {
			b.set(e.at(k), g.Derivative(r, m.Params[k].Node))
		}
		n, count := len(m.Params), len(shifts)
		b.set(e.at(n), r)
		b.set(e.at(n+1), g.RoundingBound(r))
		for j, shift := range shifts {
			b.set(e.at(n+2+j), g.Derivative(r, shift))
			for l, other := range shifts {
				b.set(e.at(n+2+(1+j)*count+l), g.Derivative(g.Derivative(r, shift), other))
			}
		}
	})
}

// numShifted returns the length of an equation, a gradient by the shifts and a Hessian by them.
func (p *Plan) numShifted() int {
	count := len(p.Model.SigmaX)
	return len(p.Model.Params) + 2 + count + count*count
}
