package plan

import (
	"fmt"
	"strconv"

	"github.com/optgen/optgen/gen/internal/expr"
)

// constraints returns, for each constraint, what must be zero, or at most zero.
func (p *Plan) constraints() (excesses []*expr.Node) {
	for _, c := range p.Model.Constraints {
		excesses = append(excesses, p.g.Sub(c.Left, c.Right))
	}
	return excesses
}

func (p *Plan) planConstraints() {
	g, m, excesses := p.g, p.Model, p.constraints()
	p.count("numConstraints", len(excesses), "constraints")
	p.flag("hasConstraints", len(excesses) > 0, "the spec has constraints")
	p.flag("usesMultipliers", m.ConstraintMethod != "penalty", "constraints are met by the Hestenes-Powell method")
	p.table("isEquality", literal("[numConstraints]bool", len(excesses), func(i int) string {
		return strconv.FormatBool(m.Constraints[i].Equality)
	}), "marks the constraints that are equations")

	p.routine(Routine{
		Name: "constraintsAt", Limits: true,
		Doc:       "returns each constraint's left side less its right, with its derivatives and the size of its terms",
		Signature: "(d *Data, x *vector) (e [numConstraints]equation, sizes [numConstraints]float64)",
	}, func(set setter) {
		for i, c := range excesses {
			for _, k := range p.free() {
				if d := g.Derivative(c, m.Params[k].Node); !d.Is(0) {
					set(d, "e[%d][%d]", i, k)
				}
			}
			set(c, "e[%d][NumParams]", i)
			set(g.RoundingBound(c), "sizes[%d]", i)
		}
	})
	p.routine(Routine{
		Name: "curveConstraints", Limits: true,
		Doc:       "adds the constraints' second derivatives, each times its pull, to the lower triangle of h",
		Signature: "(d *Data, x *vector, pull *[numConstraints]float64, h *matrix)",
	}, func(set setter) { p.addCurves(set, excesses) })
}

// addCurves adds the functions' second derivatives by the free parameters, each times its pull, to h.
func (p *Plan) addCurves(set setter, functions []*expr.Node) {
	g, params, free := p.g, p.Model.Params, p.free()
	for place, j := range free {
		for _, k := range free[:place+1] {
			sum := g.Var(0, fmt.Sprintf("h[%d][%d]", j, k))
			for i, f := range functions {
				second := g.Derivative(g.Derivative(f, params[j].Node), params[k].Node)
				sum = g.Add(sum, g.Chain(g.Var(0, fmt.Sprintf("pull[%d]", i)), second))
			}
			if len(sum.Args) > 0 {
				set(sum, "h[%d][%d]", j, k)
			}
		}
	}
}
