package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

const (
	// mostInSimplex bounds the parameters for which auto picks Nelder-Mead, which slows down sharply with more.
	mostInSimplex = 5
	// mostInSummedHessian bounds those for which it sums a Hessian over rows, at a cost that grows with their square.
	mostInSummedHessian = 16
)

// checkMinimiser refuses what does not suit a general minimiser.
func (p *Plan) checkMinimiser() {
	m := p.Model
	if free := len(p.free()); m.Method.OneVariable && free > 1 {
		p.errors.Addf(m.Keys["method"], "method %s searches one variable, and this spec has %d free parameters: use nelder-mead or auto", m.Method, free)
	}
	if m.LineSearch != "" && m.Method != spec.Auto && !m.Method.SearchesLine {
		p.errors.Addf(m.Keys["line_search"], "line_search has no effect on method %s, which does not search along a line", m.Method)
	}
}

// chooseMinimiser sets Method, Why and sums.
func (p *Plan) chooseMinimiser() {
	if p.Model.Method == spec.Auto {
		p.Method, p.Why = p.bestMinimiser()
	}
	// Without data a plain function is faster than a kernel.
	if len(p.Model.Columns) > 0 && p.plainRows() && !p.Tabled() {
		p.sums = p.objectiveSums()
	}
}

func (p *Plan) bestMinimiser() (method *spec.Method, why string) {
	free, corner := len(p.free()), p.corner()
	corners := corner + " can give the objective a corner, "
	switch {
	case p.Model.LineSearch != "":
		return spec.BFGS, "the spec names a line search, and this method needs the fewest steps of those that have one"
	case corner != "" && free == 1:
		return spec.Golden, corners + "which a bracket in one variable finds from values alone"
	case corner != "" && free <= mostInSimplex:
		return spec.NelderMead, corners + "where derivatives mislead"
	case corner != "":
		return spec.BFGS, corners + fmt.Sprintf("which defeats Newton's method, and %d parameters are too many for a simplex", free)
	case p.callsFunctions():
		return spec.BFGS, "the second derivatives of a Go function would be differences"
	case !p.objectiveHessianIsShort():
		return spec.BFGS, "the Hessian's formulas would be too long"
	case len(p.Model.Columns) > 0 && free > mostInSummedHessian:
		return spec.BFGS, fmt.Sprintf("the Hessian would take %d sums over the rows", free*(free+1)/2)
	}
	return spec.Newton, "the objective is smooth and its exact Hessian is cheap, so Newton's method takes the fewest passes"
}

// formulas returns every node of the objective or the residuals.
func (p *Plan) formulas() []*expr.Node {
	if p.Model.Objective != nil {
		return expr.Sorted(p.Model.Objective)
	}
	return expr.Sorted(p.Residuals...)
}

// varies reports whether n depends on a free parameter.
func (p *Plan) varies(n *expr.Node) bool {
	for k, param := range p.Model.Params {
		if !param.Fixed && n.Params.Has(k) {
			return true
		}
	}
	return false
}

func isUsers(n *expr.Node) bool { return n.Op == expr.Call && n.Func.Import != "" }

// corner returns the name of a function by which the gradient can jump, or "".
func (p *Plan) corner() string {
	for _, n := range append(p.formulas(), expr.Sorted(p.Model.PriorResiduals()...)...) {
		switch {
		case n.Op == expr.If && p.varies(n.Args[0]):
			return "if"
		case n.Op == expr.Call && n.Func.Smoothness != expr.Smooth && p.varies(n):
			return n.Func.Name
		}
	}
	return ""
}

func (p *Plan) callsFunctions() bool {
	return slices.ContainsFunc(p.formulas(), func(n *expr.Node) bool { return isUsers(n) && p.varies(n) })
}
