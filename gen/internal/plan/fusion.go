package plan

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// fusion is what one pass over the rows sums for a least-squares model.
//
// Each column of the Jacobian is written as a sum of terms, a coefficient that
// is the same on every row times a basis column. The pass sums the products of
// the basis columns with each other and with the residual; the coefficients are
// applied afterwards, outside the loop.
//
// For variable projection no basis column depends on a linear parameter. The
// same sums then give the Jacobian for any values of those, the best included.
type fusion struct {
	projects bool
	terms    [][]term // by parameter
	columns  int
	// sums has, for each sum, the pairs whose products it adds on each row: the
	// cost, then the gradient, then the lower triangle of the Gram matrix, and
	// under a loss the plain sum of squares.
	sums [][][2]*expr.Node

	// basis[c][i] is column c for residual i.
	basis [][]*expr.Node
	// These are of a row's last residual, as the pass computes them.
	residual *expr.Node
	loss     spec.LossTerms
}

type term struct {
	coefficient *expr.Node
	column      int
}

func (f *fusion) gradient(column int) int { return 1 + column }

func (f *fusion) gram(i, j int) int {
	i, j = max(i, j), min(i, j)
	return 1 + f.columns + i*(i+1)/2 + j
}

// cost estimates the cycles for each row, from operations timed in the vector kernel.
func (f *fusion) cost() float64 {
	var roots []*expr.Node
	for _, pair := range slices.Concat(f.sums...) {
		roots = append(roots, pair[0], pair[1])
	}
	cost := float64(len(roots) / 2)
	for _, n := range expr.Sorted(roots...) {
		if len(n.Args) > 0 && n.On(expr.OnRows) && n.On(expr.OnParams) {
			cost += float64(n.Cost())
		}
	}
	return cost
}

// Costly reports whether n's own operation takes a polynomial or more.
func Costly(n *expr.Node) bool { return n.Cost() >= expr.PolynomialCost }

// weight returns 1/sigma, or NaN where sigma is not a finite number above zero.
func (p *Plan) weight() *expr.Node {
	g, sigma := p.g, p.Model.Sigma
	if sigma == nil {
		return g.Const(1)
	}
	good := g.And(g.Less(g.Const(0), sigma), g.LessEq(sigma, g.Const(math.MaxFloat64)))
	return g.If(good, g.Inv(sigma), g.Const(math.NaN()))
}

// fuse returns the sums for the model, with or without projection.
func (p *Plan) fuse(projects bool) *fusion {
	g, m := p.g, p.Model
	f := &fusion{projects: projects, terms: make([][]term, len(m.Params))}
	a := newArranger(g)
	expand, weight := exponentials(g), p.weight()
	residuals := make([]*expr.Node, len(m.Residuals))
	for i, r := range m.Residuals {
		residuals[i] = expand(r)
	}

	var basis [][]*expr.Node
	if len(residuals) == 1 {
		for _, column := range f.factor(a, p.partials(residuals[0], projects), weight) {
			basis = append(basis, []*expr.Node{column})
		}
	} else {
		for c, k := range p.free() {
			f.terms[k] = []term{{g.Const(1), c}}
			basis = append(basis, nil)
			for _, r := range residuals {
				basis[c] = append(basis[c], a.arrange(g.Mul(g.Derivative(r, m.Params[k].Node), weight)))
			}
		}
	}

	f.basis, f.columns = basis, len(basis)
	f.sums = make([][][2]*expr.Node, f.gram(f.columns, 0))
	if p.robust() {
		f.sums = append(f.sums, nil)
	}
	add := func(sum int, a, b *expr.Node) {
		if !a.Is(0) && !b.Is(0) {
			f.sums[sum] = append(f.sums[sum], [2]*expr.Node{a, b})
		}
	}
	for i, r := range residuals {
		r = a.arrange(g.Mul(r, weight))
		f.residual = r
		influence, curvature := r, g.Const(1)
		if p.robust() {
			f.loss = p.lossTerms(r, a.arrange, true)
			influence, curvature = f.loss.Influence, blended(g, f.loss, p.blend())
			add(0, f.loss.Twice, g.Const(1))
			add(len(f.sums)-1, r, r)
		} else {
			add(0, r, r)
		}
		for c := range basis {
			add(f.gradient(c), basis[c][i], influence)
			for d := range c + 1 {
				add(f.gram(c, d), g.Mul(curvature, basis[c][i]), basis[d][i])
			}
		}
	}
	return f
}

// partial is a part of the derivative by one parameter: multiplier times formula.
type partial struct {
	param               int
	multiplier, formula *expr.Node
}

// partials returns r's derivatives. For projection they are taken apart, so that
// the linear parameters are in the multipliers only.
func (p *Plan) partials(r *expr.Node, projects bool) (parts []partial) {
	g, params := p.g, p.Model.Params
	zero := map[*expr.Node]*expr.Node{}
	for k, param := range params {
		if projects && p.Linear.Has(k) {
			zero[param.Node] = g.Const(0)
		}
	}
	withoutLinear := g.Substituter(zero)
	for _, k := range p.free() {
		d := g.Derivative(r, params[k].Node)
		parts = append(parts, partial{k, g.Const(1), withoutLinear(d)})
		for _, param := range params {
			if zero[param.Node] != nil {
				parts = append(parts, partial{k, param.Node, g.Derivative(d, param.Node)})
			}
		}
	}
	return slices.DeleteFunc(parts, func(s partial) bool { return s.formula.Is(0) })
}

// factor sets the terms from the parts, and returns the basis columns.
func (f *fusion) factor(a *arranger, parts []partial, weight *expr.Node) (columns []*expr.Node) {
	g := a.g
	products := make([]product, len(parts))
	for i, s := range parts {
		products[i] = a.times(a.split(s.formula), a.split(weight))
	}
	// Short products come first, so that the long ones can build on them.
	for size := range mostFactors + 1 {
		for _, p := range products {
			if len(p.factors) == size {
				a.multiply(p.factors)
			}
		}
	}
	for i, s := range parts {
		column := a.multiply(products[i].factors)
		if !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
		t := term{g.Mul(s.multiplier, products[i].coefficient), slices.Index(columns, column)}
		terms := f.terms[s.param]
		if same := slices.IndexFunc(terms, func(u term) bool { return u.column == t.column }); same >= 0 {
			terms[same].coefficient = g.Add(terms[same].coefficient, t.coefficient)
		} else {
			f.terms[s.param] = append(terms, t)
		}
	}
	return columns
}
