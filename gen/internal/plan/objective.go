package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// objective returns what one row adds to a general minimiser's cost.
func (p *Plan) objective() *expr.Node {
	if p.Model.Objective != nil {
		return p.Model.Objective
	}
	g, sum := p.g, p.g.Const(0)
	for _, loss := range p.rowLosses(p.Residuals, unchanged, false) {
		sum = g.Add(sum, loss.Twice)
	}
	return g.Mul(g.Const(0.5), sum)
}

// splitSum returns the terms of a sum of which has holds, and the others. It must hold of a sum if it does of a term.
func (p *Plan) splitSum(sum *expr.Node, has func(*expr.Node) bool) (with, without *expr.Node) {
	part := func(wanted bool) *expr.Node {
		return p.g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
			switch {
			case has(n) && (n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Neg):
				return nil
			case has(n) == wanted:
				return n
			}
			return p.g.Const(0)
		})(sum)
	}
	return part(true), part(false)
}

// splitObjective returns the objective's terms that depend on a free parameter,
// and the others. Kept apart, a large constant cannot drown the first in rounding.
func (p *Plan) splitObjective() (value, offset *expr.Node) {
	return p.splitSum(p.objective(), p.varies)
}

// objectiveHessianIsShort reports whether the objective's second derivatives are
// few enough to generate. Their number can grow with the formula times the parameters squared.
func (p *Plan) objectiveHessianIsShort() bool {
	const most = 4000
	size := 0
	for _, n := range expr.Sorted(p.objective()) {
		scales := n.Op == expr.Mul && (n.Args[0].Op == expr.Const || n.Args[1].Op == expr.Const)
		if k := n.Params.Len(); n.Op != expr.Add && n.Op != expr.Sub && n.Op != expr.Neg && !scales {
			size += k * (k + 1) / 2
		}
	}
	return size <= most && p.plainRows() && !p.dynamic()
}

func (p *Plan) sumsHessian() bool {
	return p.Method.Order == spec.Hessians && p.objectiveHessianIsShort()
}

// passFormulas returns what a minimiser's pass sums: the value and the offset, and as
// far as the method needs them the gradient and the Hessian's lower triangle.
//
// The kernel takes the terms that differ from row to row. The common ones are left to a routine,
// because a likelihood's normalising constant often has a function with no vector form.
func (p *Plan) passFormulas(common bool) []*expr.Node {
	g, params := p.g, p.Model.Params
	part := func(sum *expr.Node) *expr.Node {
		own, shared := p.splitSum(sum, func(n *expr.Node) bool { return n.On(expr.OnRows) })
		if common {
			return shared
		}
		return own
	}
	value, offset := p.splitObjective()
	value = exponentials(g)(part(separateLogs(g)(value)))
	by := func(n *expr.Node, k int) *expr.Node {
		if params[k].Fixed {
			return g.Const(0)
		}
		return g.Derivative(n, params[k].Node)
	}
	formulas := []*expr.Node{value, part(offset)}
	if !p.minimises() || p.Method.Order >= spec.Gradients {
		for k := range params {
			formulas = append(formulas, by(value, k))
		}
	}
	if p.sumsHessian() {
		for j := range params {
			for k := range j + 1 {
				formulas = append(formulas, by(by(value, j), k))
			}
		}
	}
	return formulas
}

// objectiveSums returns the kernel's part of a minimiser's pass, as pairs to multiply.
func (p *Plan) objectiveSums() (sums [][][2]*expr.Node) {
	g := p.g
	a := p.newArranger()
	for _, n := range p.passFormulas(false) {
		pair := [2]*expr.Node{a.arrange(n), g.Const(1)}
		if pair[0].Op == expr.Mul {
			pair = [2]*expr.Node(pair[0].Args)
		}
		sums = append(sums, [][2]*expr.Node{pair})
	}
	return sums
}

// separateLogs returns a function that writes the logarithm of data times or over
// parameters as two, both of which leave the loop. Likelihoods are full of these.
func separateLogs(g *expr.Graph) func(*expr.Node) *expr.Node {
	mixed := func(n *expr.Node) bool { return n.On(expr.OnRows) && n.On(expr.OnParams) }
	return g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		if jumps(n) || !mixed(n) || n.ReadsTable() {
			return n
		}
		if n.Func != expr.Log {
			return nil
		}
		switch a := n.Args[0]; {
		case a.Op != expr.Mul && a.Op != expr.Div, slices.ContainsFunc(a.Args, mixed):
			return nil
		case a.Op == expr.Mul:
			return g.Add(g.Call("log", a.Args[0]), g.Call("log", a.Args[1]))
		default:
			return g.Sub(g.Call("log", a.Args[0]), g.Call("log", a.Args[1]))
		}
	})
}

// planObjectiveRoutines offers one row's term of the cost in the user's arrangement.
// The derivatives are by every parameter, fixed ones included.
func (p *Plan) planObjectiveRoutines() {
	g, params := p.g, p.Model.Params
	value, offset, bound := Variable{"value", FloatType}, Variable{"offset", FloatType}, Variable{"bound", FloatType}
	gradient := Variable{"g", Pointer{vectorType}}
	setValues := func(b *body) {
		varying, constant := p.splitObjective()
		b.set(value.at(), varying)
		b.set(offset.at(), constant)
	}
	addGradient := func(b *body) {
		if terms := p.termsFromTape(b); terms != nil {
			varying, constant := terms(len(params))
			b.set(value.at(), varying)
			b.set(offset.at(), constant)
			for k := range params {
				b.add(gradient.at(k), g.Add(terms(k)))
			}
			return
		}
		setValues(b)
		objective := p.objective()
		for k, param := range params {
			b.add(gradient.at(k), g.Derivative(objective, param.Node))
		}
	}
	addHessian := func(b *body) {
		if !p.objectiveHessianIsShort() {
			return // the library takes differences
		}
		objective := p.objective()
		for j := range params {
			for k := range j + 1 {
				b.add(inHessian(j, k), g.Derivative(g.Derivative(objective, params[j].Node), params[k].Node))
			}
		}
	}
	values := []Variable{value, offset}
	p.routine(Routine{
		Name: "termValue", Doc: "returns row i's term of the cost: the part that the free parameters change, and the rest",
		Params: atRow(), Results: values,
	}, setValues)
	p.routine(Routine{
		Name: "addTermGradient", Doc: "is termValue, and adds the term's gradient to g", Params: atRow(gradient), Results: values,
	}, addGradient)
	p.routine(Routine{Name: "addTermHessian", Doc: "adds the Hessian of row i's term to h", Params: atRow(hessian)}, addHessian)
	p.routine(Routine{
		Name: "addLimitGradient", Doc: "is addTermGradient with zero times anything taken as zero", Params: atRow(gradient), Results: values, Limits: true,
	}, addGradient)
	p.routine(Routine{
		Name: "addLimitHessian", Doc: "is addTermHessian with zero times anything taken as zero", Params: atRow(hessian), Limits: true,
	}, addHessian)
	rows, total := Variable{"rows", FloatType}, Variable{"total", Pointer{sumsType}}
	p.routine(Routine{
		Name: "addCommonTerms", Doc: "adds to a pass's sums the terms that are the same on every row", Params: []Variable{Data, Point, rows, total},
	}, func(b *body) {
		for i, n := range p.passFormulas(true) {
			b.add(total.at(i), g.Mul(b.read(rows.at()), n))
		}
	})
	p.routine(Routine{
		Name: "termRounding", Doc: "bounds the rounding error of termValue's first result, in units of the roundoff",
		Params: atRow(), Results: []Variable{bound}, Limits: true,
	}, func(b *body) {
		if terms := p.termsFromTape(b); terms != nil {
			rounding, _ := terms(len(params) + 1)
			b.set(bound.at(), rounding)
			return
		}
		varying, _ := p.splitObjective()
		b.set(bound.at(), g.RoundingBound(varying))
	})
}
