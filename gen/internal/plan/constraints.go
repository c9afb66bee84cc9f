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
	excesses := p.constraints()
	p.count("numConstraints", len(excesses), "constraints")
	p.flag("hasConstraints", len(excesses) > 0, "the spec has constraints")

	e := Variable{"e", Array{"numConstraints", equationType}}
	p.routine(Routine{
		Name: "constraintEquations", Doc: "returns the equation of each constraint's left side less its right",
		Params: []Variable{Data, Point}, Results: []Variable{e}, Limits: true,
	}, func(b *body) {
		if p.setFromTape(b, e, excesses, p.free()) {
			return
		}
		for i, c := range excesses {
			p.setEquation(b, e, i, c, p.free(), unchanged)
			p.setRounding(b, e, i, c, unchanged)
		}
	})
	multipliers := Variable{"multipliers", Pointer{floats("numConstraints")}}
	p.routine(Routine{
		Name: "addConstraintCurvature", Doc: "adds the constraints' Hessians, each times its multiplier, to h",
		Params: []Variable{Data, Point, multipliers, hessian}, Limits: true,
	}, func(b *body) { p.addHessians(b, excesses, multipliers) })
}

// hessian is the lower triangle to which routines add second derivatives.
var hessian = Variable{"h", Pointer{triangleType}}

// inHessian returns the place of the second derivative by parameters j and k, where k is not above j.
func inHessian(j, k int) Place { return hessian.at(j*(j+1)/2 + k) }

// addHessians adds the functions' second derivatives by the free parameters, each times its weight, to the hessian.
func (p *Plan) addHessians(b *body, functions []*expr.Node, weights Variable) {
	g, params, free := p.g, p.Model.Params, p.free()
	for place, j := range free {
		for _, k := range free[:place+1] {
			sum := b.read(inHessian(j, k))
			for i, f := range functions {
				second := g.Derivative(g.Derivative(f, params[j].Node), params[k].Node)
				sum = g.Add(sum, g.Chain(b.read(weights.at(i)), second))
			}
			b.set(inHessian(j, k), sum)
		}
	}
}
