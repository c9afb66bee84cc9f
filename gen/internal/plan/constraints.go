package plan

import "github.com/optgen/optgen/gen/internal/expr"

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
	p.table("isEquality", Array{"numConstraints", BoolType}, listOf(len(excesses), func(i int) Bool { return Bool(m.Constraints[i].Equality) }),
		"marks the constraints that are equations")

	e, sizes := Variable{"e", Array{"numConstraints", equationType}}, Variable{"sizes", floats("numConstraints")}
	p.routine(Routine{
		Name: "constraintsAt", Doc: "returns each constraint's left side less its right, with its derivatives and the size of its terms",
		Params: []Variable{Data, Point}, Results: []Variable{e, sizes}, Limits: true,
	}, func(b *body) {
		for i, c := range excesses {
			for _, k := range p.free() {
				b.set(e.at(i, k), g.Derivative(c, m.Params[k].Node))
			}
			b.set(e.at(i, len(m.Params)), c)
			b.set(sizes.at(i), g.RoundingBound(c))
		}
	})
	multipliers := Variable{"multipliers", Pointer{floats("numConstraints")}}
	p.routine(Routine{
		Name: "curveConstraints", Doc: "adds the constraints' Hessians, each times its multiplier, to the lower triangle of h",
		Params: []Variable{Data, Point, multipliers, hessian}, Limits: true,
	}, func(b *body) { p.addHessians(b, excesses, multipliers) })
}

// hessian is the matrix to whose lower triangle routines add second derivatives.
var hessian = Variable{"h", Pointer{matrixType}}

// addHessians adds the functions' second derivatives by the free parameters, each times its weight, to the hessian.
func (p *Plan) addHessians(b *body, functions []*expr.Node, weights Variable) {
	g, params, free := p.g, p.Model.Params, p.free()
	for place, j := range free {
		for _, k := range free[:place+1] {
			sum := b.read(hessian.at(j, k))
			for i, f := range functions {
				second := g.Derivative(g.Derivative(f, params[j].Node), params[k].Node)
				sum = g.Add(sum, g.Chain(b.read(weights.at(i)), second))
			}
			b.set(hessian.at(j, k), sum)
		}
	}
}
