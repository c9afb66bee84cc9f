package plan

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/lm"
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
	terms    [][]lm.Term // by parameter
	columns  int
	// sums has, for each sum, the pairs whose products it adds on each row: the
	// cost, then the gradient, then the lower triangle of the Gram matrix. Under a
	// loss the plain sum of squares follows, and under a robust one the sums for its errors.
	sums [][][2]*expr.Node
	// roughCost, unless it is zero, is the place of a sum that stands for the cost in a stack's early steps. No other pass makes it.
	roughCost int
	// nearness has the place among the sums of lm.Param.Nearness, by parameter.
	nearness map[int]int
	// states, unless it is zero, is that of lm.Sums.States.
	states int

	// basis[c][i] is column c for residual i.
	basis [][]*expr.Node
}

// robustSums is the number of sums in lm.Sums.Robust.
const robustSums = 4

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
func (p *Plan) weight(sigma *expr.Node) *expr.Node {
	g := p.g
	if sigma == nil {
		return g.Const(1)
	}
	good := g.And(g.Less(g.Const(0), sigma), g.LessEq(sigma, g.Const(math.MaxFloat64)))
	return g.If(good, g.Inv(sigma), g.Const(math.NaN()))
}

// inPass returns a sigma, which may be nil, in the form that shares its powers with the residuals.
func (p *Plan) inPass(sigma *expr.Node) *expr.Node {
	if sigma == nil || !p.fitsNoise() {
		return sigma
	}
	return exponentials(p.g)(sigma)
}

// fuse returns the sums for the model, with or without projection.
func (p *Plan) fuse(projects bool) *fusion {
	g, m := p.g, p.Model
	f := &fusion{projects: projects, terms: make([][]lm.Term, len(m.Params))}
	a := p.newArranger()
	residuals := mapped(m.Residuals, exponentials(g))
	var weights []*expr.Node
	for _, o := range m.Outputs {
		weights = append(weights, p.weight(p.inPass(o.Sigma)))
	}
	formulas, weights := p.withNoise(slices.Clone(residuals), weights)
	weighed := func(formula *expr.Node, i int) *expr.Node { return a.arrange(g.Mul(formula, weights[i])) }

	if p.sharesBasis() {
		f.factor(a, p.partials(formulas, projects), weights)
	} else {
		for c, k := range p.free() {
			f.terms[k], f.basis = []lm.Term{{Coefficient: g.Const(1), Column: c}}, append(f.basis, nil)
			for i, r := range formulas {
				f.basis[c] = append(f.basis[c], weighed(g.Derivative(r, m.Params[k].Node), i))
			}
		}
	}
	for i, r := range residuals {
		residuals[i] = weighed(r, i)
	}
	p.sumProducts(f, residuals, p.rowLosses(residuals, a.arrange, true))
	p.sumNearness(f, a)
	p.sumStates(f, a)
	for _, turn := range m.Turns {
		f.rewrite(turn.BySeries(g))
	}
	return f
}

// rewrite changes the sums and the terms' coefficients.
func (f *fusion) rewrite(change func(*expr.Node) *expr.Node) {
	for _, pairs := range f.sums {
		for i, pair := range pairs {
			pairs[i] = [2]*expr.Node{change(pair[0]), change(pair[1])}
		}
	}
	for _, terms := range f.terms {
		for i, t := range terms {
			terms[i].Coefficient = change(t.Coefficient)
		}
	}
}

// sumProducts sets the sums from the basis columns, and from a row's residuals and their losses.
func (p *Plan) sumProducts(f *fusion, residuals []*expr.Node, losses []spec.LossTerms) {
	one := p.g.Const(1)
	f.columns = len(f.basis)
	f.sums = make([][][2]*expr.Node, f.gram(f.columns, 0))
	for i, r := range residuals {
		loss := losses[i]
		if !p.robust() {
			f.add(0, r, r)
		} else {
			f.add(0, loss.Twice, one)
			pairs := [][2]*expr.Node{{r, r}}
			if p.Model.Loss.Counts() {
				f.roughCost, pairs = f.gram(f.columns, 0)+1, append(pairs, [2]*expr.Node{loss.Rough, one})
			} else if p.Model.Loss.Scaled {
				pairs = append(pairs, [][2]*expr.Node{{loss.Weight, one}, {loss.Influence, loss.Influence}, {loss.Curvature, one}, {loss.Curvature, loss.Curvature}}...)
			}
			for j, pair := range pairs {
				f.add(f.gram(f.columns, 0)+j, pair[0], pair[1])
			}
		}
		for c, column := range f.basis {
			f.add(f.gradient(c), column[i], loss.Influence)
			for d := range c + 1 {
				f.add(f.gram(c, d), p.weighted(column, residuals, losses, i), f.basis[d][i])
			}
		}
		if p.fitsNoise() {
			p.sumNoise(f, len(residuals)+i, r)
		}
	}
}

// sumNearness adds the sums that tell how near each parameter is to a corner. Where a formula chooses its branch by
// the sign of s, parameter k is |s/(∂s/∂xₖ)| from it.
func (p *Plan) sumNearness(f *fusion, a *arranger) {
	// This keeps a row that is right on its corner from giving infinity.
	const leastSquare = 1e-200

	g := p.g
	f.nearness = map[int]int{}
	for _, s := range g.Switches(p.Residuals...) {
		inverse := g.Inv(g.Add(g.Square(a.arrange(s)), g.Const(leastSquare)))
		for _, k := range p.free() {
			if slope := g.Derivative(s, p.Model.Params[k].Node); !slope.Is(0) {
				if _, ok := f.nearness[k]; !ok {
					f.nearness[k] = len(f.sums)
				}
				f.add(f.nearness[k], inverse, g.Square(a.arrange(slope)))
			}
		}
	}
}

// add adds the product of a and b to a sum, which may be the next.
func (f *fusion) add(sum int, a, b *expr.Node) {
	if sum == len(f.sums) {
		f.sums = append(f.sums, nil)
	}
	if !a.Is(0) && !b.Is(0) {
		f.sums[sum] = append(f.sums[sum], [2]*expr.Node{a, b})
	}
}
