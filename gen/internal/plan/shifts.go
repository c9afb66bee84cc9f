package plan

import "github.com/optgen/optgen/gen/internal/expr"

// planShifts offers the routines of orthogonal distance regression, in which each
// column with a sigma_x may shift. A shift is in units of that sigma.
func (p *Plan) planShifts() {
	g, m := p.g, p.Model
	p.count("numShifts", len(m.SigmaX), "columns with errors of their own")
	p.flag("hasShifts", len(m.SigmaX) > 0, "the fit is an orthogonal distance regression")
	p.table("shiftNames", Array{"numShifts", TextType}, listOf(len(m.SigmaX), func(j int) Text {
		return Text("sigma_x of " + m.Columns[m.SigmaX[j].Column].Name)
	}), "names each sigma_x in a DataError")

	perShift := floats("numShifts")
	sigmas := Variable{"sigmas", perShift}
	p.routine(Routine{
		Name: "shiftSigmas", Doc: "returns each sigma_x at row i", Params: []Variable{Data, Row}, Results: []Variable{sigmas},
	}, func(b *body) {
		for j, s := range m.SigmaX {
			b.set(sigmas.at(j), s.Sigma)
		}
	})

	given, e, rounding := Variable{"shifts", Pointer{perShift}}, Variable{"e", equationType}, Variable{"rounding", FloatType}
	first, second := Variable{"first", perShift}, Variable{"second", Array{"numShifts", perShift}}
	p.routine(Routine{
		Name: "shiftedRow", Doc: "returns row i's equation after the shifts, the residual's first and second derivatives by them, and its rounding error",
		Params: atRow(given), Results: []Variable{e, first, second, rounding}, Limits: true,
	}, func(b *body) {
		var shifts []*expr.Node
		shifted := map[*expr.Node]*expr.Node{}
		for j, s := range m.SigmaX {
			column := m.Columns[s.Column].Node
			shifts = append(shifts, b.read(given.at(j)))
			shifted[column] = g.Add(column, g.Mul(s.Sigma, shifts[j]))
		}
		r := g.Div(g.Sub(g.Substituter(shifted)(p.or(m.Right, 0)), p.or(m.Left, 0)), p.or(m.Sigma, 1))
		for _, k := range p.free() {
			b.set(e.at(k), g.Derivative(r, m.Params[k].Node))
		}
		b.set(e.at(len(m.Params)), r)
		for j, shift := range shifts {
			b.set(first.at(j), g.Derivative(r, shift))
			for l, other := range shifts {
				b.set(second.at(j, l), g.Derivative(g.Derivative(r, shift), other))
			}
		}
		b.set(rounding.at(), g.RoundingBound(r))
	})
}
