package plan

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// atRow returns the parameters of a routine that works on one row at one point.
func atRow(more ...Variable) []Variable { return append([]Variable{Data, Row, Point}, more...) }

// or returns n, or the number if n is nil.
func (p *Plan) or(n *expr.Node, otherwise float64) *expr.Node {
	if n == nil {
		return p.g.Const(otherwise)
	}
	return n
}

// planRoutines offers the scalar functions, which keep the user's arrangement of the formulas.
func (p *Plan) planRoutines() {
	p.planRowRoutines()
	p.planWideRoutines()
	g, m := p.g, p.Model
	x := Variable{"x", vectorType}
	p.routine(Routine{
		Name: "startOf", Doc: "computes the spec's starts from the first n rows", Params: []Variable{Data, Rows}, Results: []Variable{x},
	}, func(b *body) {
		for k, param := range m.Params {
			start := 1.0
			if p.Linear.Has(k) && !m.Loss.Counts {
				start = 0
			}
			b.set(x.at(k), p.or(param.Start, start))
		}
	})
	values, gradients := Variable{"values", floats("numDerived")}, Variable{"gradients", Array{"numDerived", vectorType}}
	p.routine(Routine{
		Name: "derive", Doc: "computes the derived values and their gradients",
		Params: []Variable{Data, Point}, Results: []Variable{values, gradients}, Limits: true,
	}, func(b *body) {
		for i, derived := range m.Derived {
			b.set(values.at(i), derived.Node)
			for _, k := range p.free() {
				b.set(gradients.at(i, k), g.Derivative(derived.Node, m.Params[k].Node))
			}
		}
	})
	coefficients := Variable{"values", floats("numTerms")}
	p.routine(Routine{
		Name: "coefficients", Doc: "computes the coefficient of each of the terms", Params: []Variable{Data, Point}, Results: []Variable{coefficients},
	}, func(b *body) {
		for i, t := range slices.Concat(p.fused.terms...) {
			b.set(coefficients.at(i), t.coefficient)
		}
	})
}

// The results that several routines have for each of a row's residuals.
var (
	rowEquations = Variable{"e", Array{"perRow", equationType}}
	rowBounds    = Variable{"bound", floats("perRow")}
)

// setEquation sets one of rowEquations to the gradient and the value of r, each in the given form.
func (p *Plan) setEquation(b *body, i int, r *expr.Node, form func(*expr.Node) *expr.Node) {
	for k, param := range p.Model.Params {
		if d := p.g.Derivative(r, param.Node); !d.Is(0) {
			b.set(rowEquations.at(i, k), form(d))
		}
	}
	b.set(rowEquations.at(i, len(p.Model.Params)), form(r))
}

func (p *Plan) planRowRoutines() {
	g, m := p.g, p.Model
	left, sigma, right := Variable{"left", FloatType}, Variable{"sigma", FloatType}, Variable{"right", FloatType}
	p.routine(Routine{
		Name: "observe", Doc: "returns the model's left side and sigma at row i", Params: []Variable{Data, Row}, Results: []Variable{left, sigma},
	}, func(b *body) {
		b.set(left.at(), p.or(m.Left, 0))
		b.set(sigma.at(), p.or(m.Sigma, 1))
	})
	p.routine(Routine{
		Name: "predictRow", Doc: "returns the model's right side at row i", Params: atRow(), Results: []Variable{right},
	}, func(b *body) { b.set(right.at(), p.or(m.Right, math.NaN())) })
	residuals := Variable{"r", floats("perRow")}
	p.routine(Routine{
		Name: "residualRow", Doc: "returns the residuals of row i", Params: atRow(), Results: []Variable{residuals},
	}, func(b *body) {
		for i, r := range p.Residuals {
			b.set(residuals.at(i), r)
		}
	})

	setEquations := func(b *body) {
		for i, r := range p.Residuals {
			p.setEquation(b, i, r, unchanged)
		}
	}
	p.routine(Routine{
		Name: "textbookRow", Doc: "returns the derivatives and residuals of row i", Params: atRow(), Results: []Variable{rowEquations},
	}, setEquations)
	p.routine(Routine{
		Name: "singularRow", Doc: "is textbookRow with zero times anything taken as zero", Params: atRow(), Results: []Variable{rowEquations}, Limits: true,
	}, setEquations)
	p.routine(Routine{
		Name: "roundingRow", Doc: "bounds the rounding errors of row i's residuals, in units of the roundoff",
		Params: atRow(), Results: []Variable{rowBounds}, Limits: true,
	}, func(b *body) {
		for i, r := range p.Residuals {
			b.set(rowBounds.at(i), g.RoundingBound(r))
		}
	})
	weights := Variable{"weights", Pointer{floats("perRow")}}
	p.routine(Routine{
		Name: "curveRow", Doc: "adds the Hessians of row i's residuals, each times its weight, to the lower triangle of h",
		Params: atRow(weights, hessian), Limits: true,
	}, func(b *body) { p.addHessians(b, p.Residuals, weights) })

	r := Variable{"r", FloatType}
	terms := []Variable{{"twice", FloatType}, {"influence", FloatType}, {"weight", FloatType}, {"curvature", FloatType}}
	p.routine(Routine{
		Name: "lossAt", Doc: "returns, for row i's residual r, twice the loss, its derivative, a curvature that is not negative, and the true one",
		Params: atRow(r), Results: terms, Limits: true,
	}, func(b *body) {
		l := p.lossTerms(b.read(r.at()), unchanged, false)
		for i, term := range []*expr.Node{l.Twice, l.Influence, l.Weight, l.Curvature} {
			b.set(terms[i].at(), term)
		}
	})
}

// planWideRoutines offers the routines for rows on which plain numbers overflow.
func (p *Plan) planWideRoutines() {
	g, bits := p.g, Variable{"bits", FloatType}
	widener := func(b *body) func(*expr.Node) *expr.Node {
		wide := g.Widener(b.read(bits.at()))
		return func(n *expr.Node) *expr.Node { return wide(b.plain(n)) }
	}
	p.routine(Routine{
		Name: "wideRow", Doc: "is singularRow and roundingRow in wide numbers, with zeros in the data taken as 2^-bits",
		Params: atRow(bits), Results: []Variable{rowEquations, rowBounds}, Wide: true,
	}, func(b *body) {
		exact, wide := g.WithoutCancellation(), widener(b)
		for i, r := range p.Residuals {
			p.setEquation(b, i, exact(r), wide)
			b.set(rowBounds.at(i), wide(g.RoundingBound(exact(r))))
		}
	})
	right, bound := Variable{"right", FloatType}, Variable{"bound", FloatType}
	p.routine(Routine{
		Name: "wideRight", Doc: "is predictRow, with a bound on its rounding error, as wideRow computes them",
		Params: atRow(bits), Results: []Variable{right, bound}, Wide: true,
	}, func(b *body) {
		exact, wide := g.WithoutCancellation()(p.or(p.Model.Right, 0)), widener(b)
		b.set(right.at(), wide(exact))
		b.set(bound.at(), wide(g.RoundingBound(exact)))
	})
}

// widens reports whether a row that is not finite is redone in wide numbers. That
// helps only a formula that can bring an overflow back, and is for short ones.
func (p *Plan) widens() bool {
	const most = 400
	size, helps := 0, false
	for _, n := range expr.Sorted(p.Residuals...) {
		if size++; n.Op != expr.Add && n.Op != expr.Sub {
			size += n.Params.Len()
		}
		helps = helps || n.On(expr.OnRows|expr.OnParams) && (n.Op == expr.Div && n.Args[1] != p.Model.Sigma || Costly(n) && !multiplied(n))
	}
	return helps && size <= most && !p.secant()
}

// residualHessiansAreShort reports whether the second derivatives are few enough to
// generate. Their number can grow with the formula times the parameters squared.
func (p *Plan) residualHessiansAreShort() bool {
	const most = 4000
	size := 0
	for _, n := range expr.Sorted(p.Residuals...) {
		if k := n.Params.Len(); n.Op != expr.Add && n.Op != expr.Sub {
			size += k * (k + 1) / 2
		}
	}
	return size <= most
}
