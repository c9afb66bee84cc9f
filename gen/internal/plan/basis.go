package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/lm"
)

// This file finds the basis columns of a fusion. A column has an element for each of a row's residuals.

// sharesBasis reports whether the Jacobian is written in basis columns, which projection needs. The items of
// `residuals` are often many and unrelated, so that each parameter's derivatives are best left as they are.
func (p *Plan) sharesBasis() bool {
	return len(p.Residuals) == 1 || p.Model.HasSides() || p.Model.IsComplex() || p.Model.HasShapes()
}

// partial is a part of the derivatives by one parameter: multiplier times rate times a formula for each residual.
type partial struct {
	param int
	// multiplier is 1 or a linear parameter, and rate is 1 unless the parameter is a rotation's.
	multiplier, rate *expr.Node
	formulas         []*expr.Node
}

// partials returns the residuals' derivatives. For projection they are taken apart, so that
// the linear parameters are in the multipliers only.
func (p *Plan) partials(residuals []*expr.Node, projects bool) (parts []partial) {
	g, params := p.g, p.Model.Params
	zero := map[*expr.Node]*expr.Node{}
	for k, param := range params {
		if projects && p.Linear.Has(k) {
			zero[param.Node] = g.Const(0)
		}
	}
	withoutLinear := g.Substituter(zero)
	by := func(formulas []*expr.Node, x *expr.Node) []*expr.Node {
		return mapped(formulas, func(f *expr.Node) *expr.Node { return g.Derivative(f, x) })
	}
	add := func(k int, rate *expr.Node, d []*expr.Node) {
		parts = append(parts, partial{k, g.Const(1), rate, mapped(d, withoutLinear)})
		for _, param := range params {
			if zero[param.Node] != nil {
				parts = append(parts, partial{k, param.Node, rate, by(d, param.Node)})
			}
		}
	}
	for _, k := range p.free() {
		i := slices.IndexFunc(p.Model.Turns, func(turn expr.Rotation) bool { return slices.Contains(turn.Arguments, params[k].Node) })
		if i < 0 {
			add(k, g.Const(1), by(residuals, params[k].Node))
			continue
		}
		// A rotation's three parameters share the columns of three small turns, which cost each row far less than their own.
		for turn, axis := p.Model.Turns[i], 0; axis < 3; axis++ {
			add(k, turn.Rate(g, axis, slices.Index(turn.Arguments, params[k].Node)), turn.Turned(g, residuals, axis))
		}
	}
	return slices.DeleteFunc(parts, func(s partial) bool {
		return !slices.ContainsFunc(s.formulas, func(f *expr.Node) bool { return !f.Is(0) })
	})
}

// factor sets the terms and the basis columns from the parts. weights has 1/sigma for each residual.
func (f *fusion) factor(a *arranger, parts []partial, weights []*expr.Node) {
	g := a.g
	products := make([][]product, len(parts))
	for i, s := range parts {
		for j, formula := range s.formulas {
			products[i] = append(products[i], a.times(a.split(formula), a.split(weights[j])))
		}
	}
	// Short products come first, so that the long ones can build on them.
	all := slices.Concat(products...)
	for size := range mostFactors + 1 {
		for _, p := range all {
			if len(p.factors) == size {
				a.multiply(p.factors)
			}
		}
	}
	for i, s := range parts {
		coefficient, column := a.column(products[i])
		t := lm.Term{Coefficient: g.Mul(s.multiplier, g.Mul(s.rate, coefficient)), Column: slices.IndexFunc(f.basis, func(other []*expr.Node) bool { return slices.Equal(other, column) })}
		if t.Column < 0 {
			t.Column, f.basis = len(f.basis), append(f.basis, column)
		}
		terms := f.terms[s.param]
		if same := slices.IndexFunc(terms, func(u lm.Term) bool { return u.Column == t.Column }); same >= 0 {
			terms[same].Coefficient = g.Add(terms[same].Coefficient, t.Coefficient)
		} else {
			f.terms[s.param] = append(terms, t)
		}
	}
}

// column returns the products as a coefficient times a basis column. Their coefficients
// are taken out only if all that are not zero are the same but for their signs.
func (a *arranger) column(products []product) (coefficient *expr.Node, column []*expr.Node) {
	g := a.g
	coefficient = products[max(0, slices.IndexFunc(products, func(p product) bool { return !p.coefficient.Is(0) }))].coefficient
	for _, p := range products {
		switch element := a.multiply(p.factors); {
		case p.coefficient == coefficient:
			column = append(column, element)
		case p.coefficient.Is(0):
			column = append(column, p.coefficient)
		case p.coefficient == g.Neg(coefficient):
			column = append(column, g.Neg(element))
		}
	}
	if len(column) == len(products) {
		return coefficient, column
	}
	column = nil
	for _, p := range products {
		column = append(column, g.Mul(p.coefficient, a.multiply(p.factors)))
	}
	return g.Const(1), column
}
