package plan

import (
	"fmt"
	"math"
	"slices"
)

// leastSquaresMethods need residuals; the other methods serve any spec.
var leastSquaresMethods = []string{"lm", "gn", "varpro", "dogleg", "hybrid", "secant-lm", "secant-dogleg"}

// checkMethod refuses a method that does not suit the spec.
func (p *Plan) checkMethod() {
	m := p.Model
	at := m.Keys["method"]
	switch {
	case m.Objective != nil && slices.Contains(leastSquaresMethods, m.Method):
		p.errors.Addf(at, "method %s is for least squares, and this spec has an objective: use auto, newton or bfgs", m.Method)
	case m.Method == "varpro" && p.robust():
		p.errors.Addf(at, "method varpro solves for the linear parameters by least squares, so it cannot serve loss %s: use auto or lm", m.Loss.Name)
	case m.Method == "varpro" && p.Linear.Len() == 0:
		p.errors.Addf(at, "method varpro needs a linear parameter, and this spec has none: use auto or lm")
	case !slices.Contains([]string{"auto", "lm", "gn", "varpro"}, m.Method):
		p.errors.Addf(at, "method %s is not built yet", m.Method)
	}
	if m.LineSearch != "" && m.Method != "gn" {
		p.errors.Addf(m.Keys["line_search"], "line_search has no effect on method %s, which does not search along a line", m.Method)
	}
	for _, key := range []string{"objective", "sigma_x", "covariance", "constraints", "functions"} {
		if pos, ok := m.Keys[key]; ok {
			p.errors.Addf(pos, "%s is not built yet", key)
		}
	}
	if m.Loss.Name == "l1" || m.Loss.Name == "linf" {
		p.errors.Addf(m.Keys["loss"], "loss %s is not built yet", m.Loss.Name)
	}
}

// checkSearch demands a box for a global search.
func (p *Plan) checkSearch() {
	if !p.Model.GlobalSearch {
		return
	}
	for _, k := range p.nonlinear() {
		if param := p.Model.Params[k]; math.IsInf(param.Min, 0) || math.IsInf(param.Max, 0) {
			p.errors.Addf(param.Pos, "search: global needs both min and max for %s, which is not linear", param.Name)
		}
	}
}

// projectionWorth is how much dearer a pass may be with variable projection than
// without: projection saves about a quarter of the passes of a typical fit.
const projectionWorth = 1.3

// chooseMethod settles the method, and what the fused pass sums for it.
func (p *Plan) chooseMethod() {
	m := p.Model
	p.Method, p.Why = m.Method, "the spec asks for it"
	// Only the sprint gains from sums that serve every value of the linear parameters.
	single := len(m.Residuals) == 1 && len(p.free()) <= mostSprinted && !m.GlobalSearch
	switch {
	case m.Method != "auto":
		p.fused = p.fuse(m.Method == "varpro" && single)
	case p.robust():
		p.Method, p.Why = "lm", "under a loss the linear parameters have no direct solution"
		p.fused = p.fuse(false)
	case len(p.nonlinear()) == 0:
		p.Method, p.Why = "direct", "the model is linear in every parameter"
		p.fused = p.fuse(single)
	case p.Linear.Len() == 0:
		p.Method, p.Why = "lm", "no parameter is linear"
		p.fused = p.fuse(false)
	case m.GlobalSearch:
		p.Method, p.Why = "varpro", "the search then covers only the nonlinear parameters"
		p.fused = p.fuse(false)
	case len(p.free()) > mostSprinted:
		p.Method, p.Why = "lm", "with so many parameters each projection would take a pass of its own"
		p.fused = p.fuse(false)
	case !single:
		p.Method, p.Why = "lm", "the residuals share no basis functions, so projection would save nothing"
		p.fused = p.fuse(false)
	default:
		plain, projected := p.fuse(false), p.fuse(true)
		ratio := (projected.cost() + 1) / (plain.cost() + 1)
		p.Method, p.fused = "varpro", projected
		p.Why = fmt.Sprintf("projection takes fewer passes, each at %.2f times the cost", ratio)
		if ratio > projectionWorth {
			p.Method, p.fused = "lm", plain
			p.Why = fmt.Sprintf("a pass with projection would cost %.2f times as much", ratio)
		}
	}
}

// sprints reports whether fits begin with the sprint.
func (p *Plan) sprints() bool {
	return p.fused != nil && !p.Model.GlobalSearch && len(p.free()) <= mostSprinted && p.fused.columns <= 2*mostSprinted &&
		slices.Contains([]string{"auto", "lm", "varpro"}, p.Model.Method)
}

// projects reports whether the solver may solve for the linear parameters directly.
func (p *Plan) projects() bool { return p.Linear.Len() > 0 && !p.robust() }

// Fallback returns the method that auto tries second, or "".
func (p *Plan) Fallback() string {
	if p.Model.Method != "auto" || !p.projects() {
		return ""
	}
	return map[string]string{"lm": "varpro", "varpro": "lm"}[p.Method]
}
