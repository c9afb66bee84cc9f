package plan

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// A robust loss ρ acts on the length of a formula's residuals r: the elements of a vector, or the parts of a complex number. With
// w = ρ′(|r|)/|r|, the weight, the gradient of ρ(|r|) by r is w·r. Its Hessian has the eigenvalue ρ″ along r, and w across it.

// joins reports whether residual i shares its loss with the one before.
func (p *Plan) joins(i int) bool {
	return i < len(p.Model.Outputs) && p.Model.Loss.Scaled && p.Model.Outputs[i].Continues()
}

// sharing returns the residuals from lo up to hi that share the loss of residual i.
func (p *Plan) sharing(i int) (lo, hi int) {
	for lo = i; p.joins(lo); {
		lo--
	}
	for hi = i + 1; p.joins(hi); {
		hi++
	}
	return lo, hi
}

// rowLosses returns the loss's terms for each of a row's residuals, as lossTerms would. The first of those
// that share a loss has all of it, and the curvature along them. The others have the curvature across them.
func (p *Plan) rowLosses(residuals []*expr.Node, arrange func(*expr.Node) *expr.Node, fast bool) (terms []spec.LossTerms) {
	g := p.g
	for len(terms) < len(residuals) {
		lo, hi := p.sharing(len(terms))
		r, o := residuals[lo:hi], p.Model.Outputs[lo]
		if len(r) == 1 {
			terms = append(terms, p.lossTerms(o, r[0], g.Square(r[0]), arrange, fast))
			continue
		}
		length := r[0]
		for _, element := range r[1:] {
			length = g.Call("hypot", length, element)
		}
		square := g.Square(length)
		if fast {
			square = g.Sum(mapped(r, g.Square)...)
			length = g.Call("sqrt", square)
		}
		l := p.lossTerms(o, length, square, arrange, fast)
		terms = append(terms, spec.LossTerms{Twice: l.Twice, Influence: g.Mul(l.Weight, r[0]), Weight: l.Weight, Curvature: l.Curvature, Bend: l.Bend})
		for _, element := range r[1:] {
			terms = append(terms, spec.LossTerms{Twice: g.Const(0), Influence: g.Mul(l.Weight, element), Weight: l.Weight, Curvature: l.Weight})
		}
	}
	return terms
}

// weighted returns element i of a basis column, times the loss's curvature. For residuals that
// share a loss that is the matrix w·I + bend·r·rᵀ, which mixes their elements.
func (p *Plan) weighted(column, residuals []*expr.Node, losses []spec.LossTerms, i int) *expr.Node {
	// For so few residuals it is cheaper to form that matrix, which all the columns share, than to project each column on r.
	const few = 3

	g := p.g
	lo, hi := p.sharing(i)
	switch {
	case !p.robust(), p.fitsNoise():
		return column[i]
	case hi-lo == 1:
		return g.Mul(p.blended(losses[i]), column[i])
	}
	l, sum := losses[lo], g.Const(0)
	bend := g.If(g.Less(l.Curvature, p.leastCurvature()), g.Const(0), g.Mul(g.Sub(g.Const(1), p.blend()), l.Bend))
	if hi-lo > few {
		for j := lo; j < hi; j++ {
			sum = g.Add(sum, g.Mul(residuals[j], column[j]))
		}
		return g.Add(g.Mul(l.Weight, column[i]), g.Mul(g.Mul(bend, residuals[i]), sum))
	}
	for j := lo; j < hi; j++ {
		element := g.Mul(g.Mul(bend, residuals[min(i, j)]), residuals[max(i, j)])
		if j == i {
			element = g.Add(l.Weight, element)
		}
		sum = g.Add(sum, g.Mul(element, column[j]))
	}
	return sum
}
