package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// minimises reports whether a general minimiser runs, rather than a least-squares method.
func (p *Plan) minimises() bool {
	m := p.Model
	return m.Objective != nil || m.Method.Family == spec.Minimiser
}

// polyhedral reports whether the cost is the sum or the largest of the residuals' sizes.
func (p *Plan) polyhedral() bool { return p.Model.Loss.Polyhedral() }

// secant reports whether a least-squares method uses no derivative.
func (p *Plan) secant() bool {
	return p.Model.Method.Family == spec.LeastSquares && p.Model.Method.Order == spec.Values
}

// plainRows reports whether the solver sees the residuals' own derivatives, row by row.
func (p *Plan) plainRows() bool {
	return len(p.Model.SigmaX) == 0 && !p.Model.Covariance && !p.secant()
}

// projectionBarrier returns why the linear parameters cannot be solved for directly, or "".
func (p *Plan) projectionBarrier() string {
	switch m := p.Model; {
	case p.minimises():
		return "the method treats the cost as a general function"
	case p.fitsNoise():
		return "with fitted noise the linear parameters have no direct solution"
	case !m.Loss.IsSquares():
		return "under loss " + m.Loss.Name + " the linear parameters have no direct solution"
	case len(m.SigmaX) > 0:
		return "with sigma_x no parameter is linear"
	case len(m.Constraints) > 0:
		return "the constraints may couple the linear parameters to the others"
	case p.secant():
		return "the method uses no derivative"
	case p.Linear.Len() == 0:
		return "no parameter is linear"
	}
	return ""
}

// checkMethod refuses a method that does not suit the spec.
func (p *Plan) checkMethod() {
	m := p.Model
	at := m.Keys["method"]
	switch {
	case m.Objective != nil && m.Method.Family == spec.LeastSquares:
		p.errors.Addf(at, "method %s is for least squares, and this spec has an objective: use auto, newton or bfgs", m.Method)
	case p.polyhedral() && m.Method != spec.Auto:
		p.errors.Addf(at, "method %s needs a smooth cost, and loss %s has corners: use auto, which solves linear programs", m.Method, m.Loss.Name)
	case p.polyhedral() && m.Keys["constraint_method"] != (spec.Pos{}):
		p.errors.Addf(m.Keys["constraint_method"], "constraint_method has no effect under loss %s, whose linear programs hold the constraints", m.Loss.Name)
	case p.fitsNoise() && p.secant():
		p.errors.Addf(at, "a sigma with parameters needs derivatives, and method %s uses none", m.Method)
	case m.Method.Projects && !p.projects():
		p.errors.Addf(at, "method %s cannot be used, because %s: use auto or lm", m.Method, p.projectionBarrier())
	case p.minimises():
		p.checkMinimiser()
	case m.LineSearch != "" && !m.Method.SearchesLine:
		p.errors.Addf(m.Keys["line_search"], "line_search has no effect on method %s, which does not search along a line", m.Method)
	}
}

// checkErrors refuses the kinds of error in the data that cannot go together.
func (p *Plan) checkErrors() {
	m := p.Model
	if at, ok := m.Keys["covariance"]; ok && m.Covariance {
		switch {
		case m.Weighted(), len(m.SigmaX) > 0:
			p.errors.Addf(at, "covariance already gives the uncertainties, so it cannot go with sigma or sigma_x")
		case !m.Loss.IsSquares():
			p.errors.Addf(at, "covariance mixes the rows, so loss %s could not tell which one is wild", m.Loss.Name)
		}
	}
	readByTracks := p.g.Reads(p.usedTracks...)
	for _, s := range m.SigmaX {
		column := m.Columns[s.Column]
		switch {
		case readByTracks[column.Node] > 0:
			p.errors.Addf(s.Pos, "sigma_x moves %s row by row, which cannot be done in a model where later rows depend on it", column.Name)
		case expr.Uses(m.Single().Right)[column.Node] == 0:
			p.errors.Addf(s.Pos, "sigma_x is given for %s, which the model's right side does not use", column.Name)
		case expr.Uses(m.Single().Left)[column.Node] > 0:
			p.errors.Addf(s.Pos, "sigma_x is given for %s, which is on the model's left side too: its errors would not be independent", column.Name)
		case m.Loss.Counts():
			p.errors.Addf(s.Pos, "sigma_x measures distances in standard deviations, which loss %s does not have", m.Loss.Name)
		case p.secant():
			p.errors.Addf(s.Pos, "sigma_x needs the model's derivatives, and method %s uses no derivative", m.Method)
		}
	}
}

// checkSearch demands a box for a global search.
func (p *Plan) checkSearch() {
	if !p.Model.GlobalSearch {
		return
	}
	for _, k := range p.nonlinear() {
		if param := p.Model.Params[k]; !param.HasMin() || !param.HasMax() {
			p.errors.Addf(param.Pos, "search: global needs both min and max for %s, which is not linear", param.Name)
		}
	}
}

// projectionWorth is how much dearer a pass may be with variable projection than
// without. From good starts projection saves about a tenth of the passes, and
// from poor ones far more.
const projectionWorth = 1.3

// mostBasis returns the most basis columns that a pass for variable projection may have, with so many free parameters.
func mostBasis(free int) int {
	if free <= mostIterated {
		return 2 * mostIterated
	}
	// With more, a Solver would exceed the 128 KiB that Go keeps on the stack.
	return 104
}

// chooseMethod settles the method, and what the fused pass sums for it.
func (p *Plan) chooseMethod() {
	m := p.Model
	p.Method, p.Why = m.Method, "the spec asks for it"
	switch {
	case p.minimises():
		p.chooseMinimiser()
		return
	case p.polyhedral():
		p.Method, p.Why = spec.LinearPrograms, "loss "+m.Loss.Name+" has corners, so each step is a linear program in a trust region"
		return
	case m.Method == spec.Auto:
		p.chooseLeastSquares()
	}
	if p.plainRows() && !p.Tabled() {
		// Only the fast path gains from sums that serve every value of the linear parameters.
		p.fused = p.fuse(p.Method.Projects && p.sharesBasis() && p.allowsFastPath())
		if p.fused.columns > mostBasis(len(p.free())) {
			p.fused = p.fuse(false)
		}
		p.sums = p.fused.sums
	}
}

func (p *Plan) chooseLeastSquares() {
	switch m := p.Model; {
	case !p.projects():
		p.Method, p.Why = spec.LM, p.projectionBarrier()
	case len(p.nonlinear()) == 0:
		p.Method, p.Why = spec.Direct, "the model is linear in every parameter"
	case m.GlobalSearch:
		p.Method, p.Why = spec.Varpro, "the search then covers only the nonlinear parameters"
	case !p.allowsFastPath() || !p.sharesBasis():
		p.Method, p.Why = spec.LM, "for this model each projection would take a pass of its own"
	case slices.ContainsFunc(m.Params, func(param spec.Param) bool { return param.Start == nil && p.Linear.Has(param.Node.Index) }):
		p.Method, p.Why = spec.Varpro, "a linear parameter has no start, and projection needs none"
	case p.Tabled():
		p.Method, p.Why = spec.LM, "with no fused pass each projection would take a pass of its own"
	default:
		ratio := (p.fuse(true).cost() + 1) / (p.fuse(false).cost() + 1)
		p.Method, p.Why = spec.Varpro, fmt.Sprintf("projection takes fewer passes, each at %.2f times the cost", ratio)
		if ratio > projectionWorth {
			p.Method, p.Why = spec.LM, fmt.Sprintf("a pass with projection would cost %.2f times as much", ratio)
		}
	}
}

// allowsFastPath reports whether the spec allows the fast path.
func (p *Plan) allowsFastPath() bool {
	m := p.Model
	return p.plainRows() && !m.GlobalSearch && len(m.Constraints) == 0 && m.Method.FastPath
}

// projects reports whether the solver may solve for the linear parameters directly.
func (p *Plan) projects() bool { return p.projectionBarrier() == "" }

// Fallback returns the method that auto tries second, or nil.
func (p *Plan) Fallback() *spec.Method {
	if p.Model.Method != spec.Auto || !p.projects() {
		return nil
	}
	return map[*spec.Method]*spec.Method{spec.LM: spec.Varpro, spec.Varpro: spec.LM}[p.Method]
}
