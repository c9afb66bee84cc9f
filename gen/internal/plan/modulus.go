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
			terms = append(terms, p.lossTerms(o, residuals[i], arrange, fast))
		case o.Part == spec.RealPart:
			re, im := residuals[i], residuals[i+1]
			modulus := g.Call("hypot", re, im)
			if fast {
				modulus = g.Call("sqrt", g.Add(g.Square(re), g.Square(im)))
			}
			l := p.lossTerms(o, modulus, arrange, fast)
			terms = append(terms,
				spec.LossTerms{Twice: l.Twice, Influence: g.Mul(l.Weight, re), Weight: l.Weight, Curvature: l.Curvature},
				spec.LossTerms{Twice: g.Const(0), Influence: g.Mul(l.Weight, im), Weight: l.Weight, Curvature: l.Weight})
		}
	}
	return terms
}

// addRadialCurvature adds what the Gram matrix has beyond the weight's share, for the complex residual whose real
// part is residual i. That is excess·(u·a)(u·b) for the basis columns a and b, where u = r/|r|.
func (f *fusion) addRadialCurvature(g *expr.Graph, residuals []*expr.Node, i int, excess *expr.Node) {
	// The excess vanishes with the residual, so this only keeps 0/0 away.
	const leastSquare = 1e-300

	re, im := residuals[i], residuals[i+1]
	factor := g.Div(excess, g.Call("max", g.Add(g.Square(re), g.Square(im)), g.Const(leastSquare)))
	along := func(c int) *expr.Node { return g.Add(g.Mul(re, f.basis[c][i]), g.Mul(im, f.basis[c][i+1])) }
	for c := range f.basis {
		for d := range c + 1 {
			f.add(f.gram(c, d), g.Mul(factor, along(c)), along(d))
		}
	}
}
