package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/lm"
	"github.com/optgen/optgen/runtime/library"
)

// planPriors offers the priors to the library.
func (p *Plan) planPriors() {
	priors := p.Model.PriorResiduals()
	p.count("numPriors", len(priors), "residuals that count once in a fit")
	p.flag("hasPriors", len(priors) > 0, "there are some")

	e := Variable{"e", Array{"numPriors", equationType}}
	p.routine(Routine{Name: "priorEquations", Doc: "returns each prior's equation", Params: []Variable{Data, Point}, Results: []Variable{e}, Limits: true}, func(b *body) {
		for i, prior := range priors {
			p.setEquation(b, e, i, prior, p.all(), unchanged)
			p.setRounding(b, e, i, prior, unchanged)
		}
	})
	weights := Variable{"weights", Pointer{floats("numPriors")}}
	p.routine(Routine{
		Name: "addPriorCurvature", Doc: "adds the priors' Hessians, each times its weight, to h", Params: []Variable{Data, Point, weights, hessian}, Limits: true,
	}, func(b *body) { p.addHessians(b, priors, weights) })
	factors := Variable{"weights", floats("numPriors")}
	p.routine(Routine{
		Name: "priorWeights", Doc: "returns a factor of each prior, which is NaN if it has no distribution", Params: []Variable{Data}, Results: []Variable{factors},
	}, func(b *body) {
		for i, prior := range p.Model.Priors {
			b.set(factors.at(i), prior.Weight)
		}
	})
}

func (p *Plan) describePriors() (priors []library.Prior) {
	for _, prior := range p.Model.Priors {
		priors = append(priors, library.Prior{Text: prior.Text, Params: slices.DeleteFunc(p.all(), func(k int) bool { return !prior.Params.Has(k) })})
	}
	return priors
}

// addPriors adds them to the problem of the iteration's kernels, so that the pass need not know of them. Each is
// one more basis column, which is 1 at the prior's residual and zero elsewhere. Its coefficients are the prior's derivatives.
func (p *Plan) addPriors(problem *lm.Problem) {
	g, sums, squares := p.g, &problem.Sums, p.g.Const(0)
	sums.Gradient, sums.Gram = slices.Clone(sums.Gradient), slices.Clone(sums.Gram)
	for _, prior := range p.Model.PriorResiduals() {
		column := len(sums.Gradient)
		for _, k := range p.free() {
			if param, slope := &problem.Params[k], g.Derivative(prior, p.Model.Params[k].Node); !slope.Is(0) {
				param.Terms, param.Silencers = append(slices.Clone(param.Terms), lm.Term{Coefficient: p.plain(slope), Column: column}), nil
			}
		}
		sums.Gradient, squares = append(sums.Gradient, p.plain(prior)), g.Add(squares, g.Square(p.plain(prior)))
		sums.Gram = append(append(sums.Gram, slices.Repeat([]*expr.Node{g.Const(0)}, column)...), g.Const(1))
	}
	problem.Priors = len(p.Model.Priors)
	for _, sum := range []**expr.Node{&sums.Cost, &sums.RSS, &sums.RoughCost} {
		if *sum != nil {
			*sum = g.Add(*sum, squares)
		}
	}
	if robust, count := sums.Robust, g.Const(float64(problem.Priors)); robust != nil {
		sums.Robust = []*expr.Node{g.Add(robust[0], count), g.Add(robust[1], squares), g.Add(robust[2], count), g.Add(robust[3], count)}
	}
}

// repeatedResiduals warns of each formula that is the same on every row, beside others that are not.
func (p *Plan) repeatedResiduals() (warnings []string) {
	onRows := func(r *expr.Node) bool { return r.On(expr.OnRows) }
	rest := p.Residuals
	for _, outputs := range p.Model.Formulas() {
		if o := outputs[0]; !slices.ContainsFunc(rest[:len(outputs)], onRows) && slices.ContainsFunc(p.Residuals, onRows) {
			warnings = append(warnings, fmt.Sprintf("line %d: %s uses no column, so it counts once for every row; to count it once in the fit, write it under priors", o.Pos.Line, o.Text))
		}
		rest = rest[len(outputs):]
	}
	return warnings
}
