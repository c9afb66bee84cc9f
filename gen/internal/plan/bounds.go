package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/spec"
)

// ComputesBounds reports whether some bound comes from the data or the inputs.
func (p *Plan) ComputesBounds() bool {
	return slices.ContainsFunc(p.Model.Params, func(param spec.Param) bool { return param.Lower != nil || param.Upper != nil })
}

// planBounds tells the templates about the bounds.
func (p *Plan) planBounds() {
	params := p.Model.Params
	p.flag("hasBounds", slices.ContainsFunc(params, func(param spec.Param) bool { return param.HasMin() || param.HasMax() }), "some parameter has a bound")
	p.flag("computesBounds", p.ComputesBounds(), "and some bound comes from the data or the inputs")
	p.table("lower", vectorType, listOf(len(params), func(k int) Float { return Float(params[k].Min) }), "holds each parameter's min")
	p.table("upper", vectorType, listOf(len(params), func(k int) Float { return Float(params[k].Max) }), "holds each parameter's max")
	low, high := Variable{"low", vectorType}, Variable{"high", vectorType}
	p.routine(Routine{
		Name: "boundsOf", Doc: "computes the spec's bounds from the first n rows", Params: []Variable{Data, Rows}, Results: []Variable{low, high},
	}, func(b *body) {
		for k, param := range params {
			b.set(low.at(k), p.or(param.Lower, param.Min))
			b.set(high.at(k), p.or(param.Upper, param.Max))
		}
	})
}
