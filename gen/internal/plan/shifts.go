package plan

import (
	"fmt"
	"strconv"

	"github.com/optgen/optgen/gen/internal/expr"
)

// planShifts offers the routines of orthogonal distance regression, in which each
// column with a sigma_x may shift. A shift is in units of that sigma.
func (p *Plan) planShifts() {
	g, m := p.g, p.Model
	p.count("numShifts", len(m.SigmaX), "columns with errors of their own")
	p.flag("hasShifts", len(m.SigmaX) > 0, "the fit is an orthogonal distance regression")
	p.table("shiftNames", literal("[numShifts]string", len(m.SigmaX), func(j int) string {
		return strconv.Quote("sigma_x of " + m.Columns[m.SigmaX[j].Column].Name)
	}), "names each sigma_x in a DataError")

	p.routine(Routine{
		Name: "shiftSigmas", Doc: "returns each sigma_x at row i",
		Signature: "(d *Data, i int) (sigmas [numShifts]float64)",
	}, func(set setter) {
		for j, s := range m.SigmaX {
			set(s.Sigma, "sigmas[%d]", j)
		}
	})
	p.routine(Routine{
		Name: "shiftedRow", Limits: true,
		Doc: "returns row i's equation after the shifts, the residual's first and second derivatives by them, and its rounding error",
		Signature: "(d *Data, i int, x *vector, shifts *[numShifts]float64) " +
			"(e equation, slopes [numShifts]float64, bends [numShifts][numShifts]float64, rounding float64)",
	}, func(set setter) {
		var shifts []*expr.Node
		shifted := map[*expr.Node]*expr.Node{}
		for j, s := range m.SigmaX {
			column := m.Columns[s.Column].Node
			shifts = append(shifts, g.Var(j, fmt.Sprintf("shifts[%d]", j)))
			shifted[column] = g.Add(column, g.Mul(s.Sigma, shifts[j]))
		}
		r := g.Div(g.Sub(g.Substituter(shifted)(p.or(m.Right, 0)), p.or(m.Left, 0)), p.or(m.Sigma, 1))
		for _, k := range p.free() {
			set(g.Derivative(r, m.Params[k].Node), "e[%d]", k)
		}
		set(r, "e[NumParams]")
		for j, shift := range shifts {
			set(g.Derivative(r, shift), "slopes[%d]", j)
			for l, other := range shifts {
				set(g.Derivative(g.Derivative(r, shift), other), "bends[%d][%d]", j, l)
			}
		}
		set(g.RoundingBound(r), "rounding")
	})
}
