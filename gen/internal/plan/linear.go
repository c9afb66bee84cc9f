package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// splitLinear finds or verifies the jointly linear parameters.
func (p *Plan) splitLinear() {
	m := p.Model
	if m.Objective != nil {
		return
	}
	if m.Linear.Auto && len(m.SigmaX) > 0 {
		return
	}
	clashes := clashesOf(len(m.Params), slices.Concat(p.constraints(), p.Residuals, m.PriorResiduals()))
	if !m.Linear.Auto {
		for _, ref := range m.Linear.Listed {
			name := m.Params[ref.Index].Name
			switch other := p.firstIn(clashes[ref.Index], p.Linear); {
			case m.Params[ref.Index].Fixed:
			case clashes[ref.Index].Has(ref.Index):
				p.errors.Addf(ref.Pos, "%s is listed as linear, but the model is not linear in it", name)
			case other != "":
				p.errors.Addf(ref.Pos, "%s and %s are not jointly linear, because the model multiplies them: list only one", other, name)
			default:
				p.Linear = p.Linear.With(ref.Index)
			}
		}
		return
	}
	p.Linear = p.jointlyLinear(clashes)
}

// jointlyLinear returns free parameters of which no two clash. Taking those with the fewest clashes
// first gives b, c and d in a*(b*x + c*z + d), where the spec's order would give only a.
func (p *Plan) jointlyLinear(clashes []expr.ParamSet) (linear expr.ParamSet) {
	candidates := slices.DeleteFunc(p.free(), func(i int) bool { return clashes[i].Has(i) })
	rivals := make([]int, len(clashes))
	for _, i := range candidates {
		for _, j := range candidates {
			if clashes[i].Has(j) {
				rivals[i]++
			}
		}
	}
	slices.SortStableFunc(candidates, func(i, j int) int { return rivals[i] - rivals[j] })
	for _, i := range candidates {
		if !clashes[i].Meets(linear) {
			linear = linear.With(i)
		}
	}
	return linear
}

// firstIn returns the name of the first parameter in both sets, or "".
func (p *Plan) firstIn(a, b expr.ParamSet) string {
	for i, param := range p.Model.Params {
		if a.Has(i) && b.Has(i) {
			return param.Name
		}
	}
	return ""
}

// clashesOf returns, for each parameter, those with which its second derivative
// may not vanish. A parameter that is not linear clashes with itself.
func clashesOf(params int, residuals []*expr.Node) []expr.ParamSet {
	clashes := make([]expr.ParamSet, params)
	clash := func(a, b expr.ParamSet) {
		for i := range clashes {
			if a.Has(i) {
				clashes[i] = clashes[i].Union(b)
			}
			if b.Has(i) {
				clashes[i] = clashes[i].Union(a)
			}
		}
	}
	for _, n := range expr.Sorted(residuals...) {
		switch {
		case n.Op == expr.Track:
			clash(n.Params, n.Params)
		case len(n.Args) == 0, n.Op == expr.Add, n.Op == expr.Sub, n.Op == expr.Neg, n.Op == expr.If:
		case n.Op == expr.Mul, n.Op == expr.Chain:
			clash(n.Args[0].Params, n.Args[1].Params)
		case n.Op == expr.Div:
			clash(n.Params, n.Args[1].Params)
		default:
			clash(n.Params, n.Params)
		}
	}
	return clashes
}

// nonlinear returns the indices of the free parameters that are not linear.
func (p *Plan) nonlinear() []int { return slices.DeleteFunc(p.free(), p.Linear.Has) }
