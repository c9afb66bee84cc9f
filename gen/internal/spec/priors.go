package spec

import (
	"math"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Prior is a residual that counts once in a fit. A line of `priors` gives one for each element.
type Prior struct {
	// Residual has a standard normal distribution. It and Weight, one of its factors, are NaN if the inputs give the line no distribution.
	Residual, Weight *expr.Node
	// Params has those that it uses, or with a covariance matrix that any element does.
	Params expr.ParamSet
	Text   string // of the line
}

// PriorResiduals returns each prior's.
func (m *Model) PriorResiduals() (residuals []*expr.Node) {
	for _, p := range m.Priors {
		residuals = append(residuals, p.Residual)
	}
	return residuals
}

func (r *reader) readPriors() {
	items, ok := r.items(r.top["priors"], "priors", `a list, with lines such as "- k ~ normal(1, 0.3)"`)
	r.mentionsLost = r.mentionsLost || !ok
	for _, v := range items {
		c := context{what: "a prior's distribution", forbidden: expr.OnRows | expr.OnParams, left: &context{what: "a prior", forbidden: expr.OnRows}}
		f := r.fits(r.parse(v, c, "a formula such as k ~ normal(1, 0.3)", r.parser.Prior))
		if r.note("prior ", v); f.Node != nil && r.checkPrior(v, f) {
			r.addPriors(v, f)
		}
	}
}

func (r *reader) checkPrior(v *value, f expr.Parsed) (sound bool) {
	left, before := f.Observed, len(r.errs.faults)
	for _, n := range left.Nodes {
		switch {
		case n.Params.Len() == 0:
			r.errs.Addf(v.pos, "the left side of a prior needs a parameter in each element")
		case n.On(expr.OnRows):
			r.errs.Addf(v.pos, "a prior counts once, so it cannot use a state or a convolution")
		}
	}
	switch {
	case len(expr.TableCalls(append(append(left.Nodes, f.Value.Nodes...), f.Spread.Nodes...)...)) > 0:
		r.errs.Addf(v.pos, "a prior cannot use a table; give the value as an input")
	case len(r.model.Priors)+len(left.Nodes) > maxPriors:
		r.errs.Addf(v.pos, "priors may have at most %d elements in all", maxPriors)
	case f.Spread.Shape.Len() > len(left.Nodes) && len(left.Nodes) > maxCorrelated:
		r.errs.Addf(v.pos, "a prior's covariance matrix may have at most %d rows", maxCorrelated)
	}
	return len(r.errs.faults) == before
}

// addPriors adds the residuals L⁻¹(left - mean), where LLᵀ is the covariance matrix.
func (r *reader) addPriors(v *value, f expr.Parsed) {
	g, left := r.model.Graph, f.Observed.Nodes
	correlated := f.Spread.Shape.Len() > len(left) || f.Spread.Shape.Columns > 0 && f.Observed.Shape.IsVector()
	element := func(b expr.Binding, i int) *expr.Node { return b.Nodes[min(i, len(b.Nodes)-1)] }
	isFinite := func(n *expr.Node) *expr.Node { return g.LessEq(g.Call("abs", n), g.Const(math.MaxFloat64)) }
	var (
		factor    [][]*expr.Node
		definite  *expr.Node
		all       expr.ParamSet
		residuals []*expr.Node
	)
	if correlated {
		factor, definite = cholesky(g, f.Spread.Nodes, len(left))
		all = g.Sum(left...).Params
	}
	for i, n := range left {
		mean, spread := element(f.Value, i), element(f.Spread, i)
		deviation := g.Sub(n, mean)
		if correlated {
			spread = factor[i][i]
			for j, earlier := range residuals {
				deviation = g.Sub(deviation, g.Mul(factor[i][j], earlier))
			}
		}
		weight := g.If(g.And(definite, g.Less(g.Const(0), spread), isFinite(spread), isFinite(mean)), g.Inv(spread), g.Const(math.NaN()))
		if weight.Op == expr.Const && math.IsNaN(weight.Value) || g.If(g.Less(g.Const(0), spread), g.Const(1), g.Const(0)).Is(0) {
			r.errs.Addf(v.pos, "a prior's spread must be above zero, or a symmetric positive definite matrix")
		}
		residuals = append(residuals, g.Mul(deviation, weight))
		r.model.Priors = append(r.model.Priors, Prior{residuals[i], weight, residuals[i].Params.Union(all), strings.Join(strings.Fields(v.text), " ")})
	}
}

// cholesky returns the lower triangular factor of an n by n matrix, and the truth of the matrix's being symmetric and positive definite.
func cholesky(g *expr.Graph, matrix []*expr.Node, n int) (factor [][]*expr.Node, definite *expr.Node) {
	// Mirrored elements may differ by the first share of the standard deviations' product, as after printing
	// with nine digits. A pivot under the second share of its variance is rounding error.
	const mostAsymmetry, leastPivot = 1e-8, 1e-14

	factor = make([][]*expr.Node, n)
	for i := range n {
		for j := range i + 1 {
			rest := matrix[i*n+j]
			for k := range j {
				rest = g.Sub(rest, g.Mul(factor[i][k], factor[j][k]))
			}
			if j == i {
				definite = g.And(definite, g.Less(g.Mul(g.Const(leastPivot), g.Call("abs", matrix[i*n+i])), rest))
				factor[i] = append(factor[i], g.Call("sqrt", rest))
				continue
			}
			if gap := g.Sub(matrix[i*n+j], matrix[j*n+i]); !gap.Is(0) {
				definite = g.And(definite, g.LessEq(g.Square(gap), g.Mul(g.Const(mostAsymmetry*mostAsymmetry), g.Mul(matrix[i*n+i], matrix[j*n+j]))))
			}
			factor[i] = append(factor[i], g.Mul(rest, g.Inv(factor[j][j])))
		}
	}
	return factor, definite
}
