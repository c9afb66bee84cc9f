package plan

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// A loss ρ acts on the modulus of a complex residual r, which is a vector of two parts. With w = ρ′(|r|)/|r|, the weight,
// the gradient of ρ(|r|) by the parts is w·r. Its Hessian has the eigenvalue ρ″ along r, and w across it.

// rowLosses returns the loss's terms for each of a row's residuals, as lossTerms would. The real part of a complex
// residual has all its loss and the curvature along it. The imaginary part has the curvature across it.
func (p *Plan) rowLosses(residuals []*expr.Node, arrange func(*expr.Node) *expr.Node, fast bool) (terms []spec.LossTerms) {
	g := p.g
	for i, o := range p.Model.Outputs {
		switch {
		case o.Part == spec.Whole || !p.robust():
			terms = append(terms, p.lossTerms(o, residuals[i], g.Square(residuals[i]), arrange, fast))
		case o.Part == spec.RealPart:
			re, im := residuals[i], residuals[i+1]
			modulus := g.Call("hypot", re, im)
			square := g.Square(modulus)
			if fast {
				square = g.Add(g.Square(re), g.Square(im))
				modulus = g.Call("sqrt", square)
			}
			l := p.lossTerms(o, modulus, square, arrange, fast)
			terms = append(terms,
				spec.LossTerms{Twice: l.Twice, Influence: g.Mul(l.Weight, re), Weight: l.Weight, Curvature: l.Curvature, Bend: l.Bend},
				spec.LossTerms{Twice: g.Const(0), Influence: g.Mul(l.Weight, im), Weight: l.Weight, Curvature: l.Weight})
		}
	}
	return terms
}

// weighted returns element i of a basis column, times the loss's curvature. For a complex residual that
// is the matrix w·I + bend·r·rᵀ, which mixes the elements of its two parts.
func (p *Plan) weighted(column, residuals []*expr.Node, losses []spec.LossTerms, i int) *expr.Node {
	g, part := p.g, p.Model.Outputs[i].Part
	switch {
	case !p.robust():
		return column[i]
	case part == spec.Whole:
		return g.Mul(p.blended(losses[i]), column[i])
	}
	re, other := i, i+1
	if part == spec.ImaginaryPart {
		re, other = i-1, i-1
	}
	l := losses[re]
	bend := g.If(g.Less(l.Curvature, p.leastCurvature()), g.Const(0), g.Mul(g.Sub(g.Const(1), p.blend()), l.Bend))
	diagonal, mixed := g.Add(l.Weight, g.Mul(g.Mul(bend, residuals[i]), residuals[i])), g.Mul(g.Mul(bend, residuals[re]), residuals[re+1])
	return g.Add(g.Mul(diagonal, column[i]), g.Mul(mixed, column[other]))
}
