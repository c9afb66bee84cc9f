package plan

import (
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
	m := p.Model
	x := Variable{"x", vectorType}
	p.routine(Routine{
		Name: "startOf", Doc: "computes the spec's starts from the first n rows", Params: []Variable{Data, Rows}, Results: []Variable{x},
	}, func(b *body) {
		for k := range m.Params {
			b.set(x.at(k), p.start(k))
		}
	})
	derived := Variable{"e", Array{"numDerived", equationType}}
	p.routine(Routine{
		Name: "derivedEquations", Doc: "returns the derived values and their gradients", Params: []Variable{Data, Point}, Results: []Variable{derived}, Limits: true,
	}, func(b *body) {
		var formulas []*expr.Node
		for _, d := range m.Derived {
			formulas = append(formulas, d.Node)
		}
		if p.setFromTape(b, derived, formulas, p.free()) {
			return
		}
		for i, f := range formulas {
			p.setEquation(b, derived, i, f, p.free(), unchanged)
		}
	})
	coefficients := Variable{"values", floats("numTerms")}
	p.routine(Routine{
		Name: "coefficients", Doc: "computes the coefficient of each of the terms", Params: []Variable{Data, Point}, Results: []Variable{coefficients},
	}, func(b *body) {
		for i, t := range slices.Concat(p.fused.terms...) {
			b.set(coefficients.at(i), t.Coefficient)
		}
	})
}

// rowEquations is the result that several routines have: an equation for each of a row's residuals.
var rowEquations = Variable{"e", Array{"perRow", equationType}}

// setEquation sets equation i to f's derivatives by those parameters, and to its value, each in the given form.
func (p *Plan) setEquation(b *body, equations Variable, i int, f *expr.Node, params []int, form func(*expr.Node) *expr.Node) {
	for _, k := range params {
		if d := p.g.Derivative(f, p.Model.Params[k].Node); !d.Is(0) {
			b.set(equations.at(i, k), form(d))
		}
	}
	b.set(equations.at(i, len(p.Model.Params)), form(f))
}

// setRounding sets equation i's bound on the rounding error of f, in the given form.
func (p *Plan) setRounding(b *body, equations Variable, i int, f *expr.Node, form func(*expr.Node) *expr.Node) {
	b.set(equations.at(i, len(p.Model.Params)+1), form(p.g.RoundingBound(f)))
}

func (p *Plan) planRowRoutines() {
	m := p.Model
	left, sigma, right := Variable{"left", floats("perRow")}, Variable{"sigma", floats("perRow")}, Variable{"right", floats("perRow")}
	p.routine(Routine{
		Name: "observe", Doc: "returns each output's left side and its sigma, or 1 if that is fitted, at row i", Params: []Variable{Data, Row}, Results: []Variable{left, sigma},
	}, func(b *body) {
		for j, o := range m.Outputs {
			b.set(left.at(j), p.or(o.Left, 0))
			if p.fitsNoise() {
				o.Sigma = nil
			}
			b.set(sigma.at(j), p.or(o.Sigma, 1))
		}
	})
	p.routine(Routine{
		Name: "predictRow", Doc: "returns each output's right side at row i", Params: atRow(), Results: []Variable{right},
	}, func(b *body) {
		for j, n := range m.Rights() {
			b.set(right.at(j), n)
		}
	})
	residuals := Variable{"r", floats("perRow")}
	p.routine(Routine{
		Name: "residualRow", Doc: "returns the residuals of row i", Params: atRow(), Results: []Variable{residuals},
	}, func(b *body) {
		for i, r := range p.Residuals {
			b.set(residuals.at(i), r)
		}
	})

	setEquations := func(b *body) {
		if p.setFromTape(b, rowEquations, p.Residuals, p.all()) {
			return
		}
		for i, r := range p.Residuals {
			p.setEquation(b, rowEquations, i, r, p.all(), unchanged)
		}
	}
	equations := []Variable{rowEquations}
	p.routine(Routine{
		Name: "limitRow", Doc: "is equationRow, without the rounding errors, with zero times anything taken as zero", Params: atRow(), Results: equations, Limits: true,
	}, setEquations)
	p.routine(Routine{Name: "equationRow", Doc: "returns the derivatives, residuals and rounding errors of row i", Params: atRow(), Results: equations}, func(b *body) {
		if setEquations(b); b.routine.Taped != nil {
			return
		}
		for i, r := range p.Residuals {
			p.setRounding(b, rowEquations, i, r, unchanged)
		}
	})
	weights := Variable{"weights", Pointer{floats("perRow")}}
	p.routine(Routine{
		Name: "addCurvature", Doc: "adds the Hessians of row i's residuals, each times its weight, to h",
		Params: atRow(weights, hessian), Limits: true,
	}, func(b *body) { p.addHessians(b, p.Residuals, weights) })

	r, terms := Variable{"r", Pointer{floats("perRow")}}, Variable{"terms", Array{"perRow", floats("4")}}
	p.routine(Routine{
		Name: "lossAt", Doc: "returns, for each of row i's residuals r, twice the loss, its derivative, a curvature that is not negative, and the true one",
		Params: atRow(r), Results: []Variable{terms}, Limits: true,
	}, func(b *body) {
		given := newVector(len(m.Outputs), func(j int) *expr.Node { return b.read(r.at(j)) })
		for j, l := range p.rowLosses(given, unchanged, false) {
			for i, term := range []*expr.Node{l.Twice, l.Influence, l.Weight, l.Curvature} {
				b.set(terms.at(j, i), term)
			}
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
		Name: "wideRow", Doc: "is limitRow, with the rounding errors, in wide numbers, with zeros in the data taken as 2^-bits",
		Params: atRow(bits), Results: []Variable{rowEquations}, Wide: true,
	}, func(b *body) {
		exact, wide := g.WithoutCancellation(), widener(b)
		for i, r := range p.Residuals {
			p.setEquation(b, rowEquations, i, exact(r), p.all(), wide)
			p.setRounding(b, rowEquations, i, exact(r), wide)
		}
	})
	right, bound := Variable{"right", floats("perRow")}, Variable{"bound", floats("perRow")}
	p.routine(Routine{
		Name: "widePrediction", Doc: "is predictRow, with a bound on its rounding error, as wideRow computes them",
		Params: atRow(bits), Results: []Variable{right, bound}, Wide: true,
	}, func(b *body) {
		exact, wide := g.WithoutCancellation(), widener(b)
		for j, n := range p.Model.Rights() {
			b.set(right.at(j), wide(exact(n)))
			b.set(bound.at(j), wide(g.RoundingBound(exact(n))))
		}
	})
}

// widens reports whether a row that is not finite is redone in wide numbers. That
// helps only a formula that can bring an overflow back, and is for short ones.
func (p *Plan) widens() bool {
	const most = 400
	size, helps := 0, false
	sigmas := map[*expr.Node]bool{}
	for _, o := range p.Model.Outputs {
		sigmas[o.Sigma] = true
	}
	for _, n := range expr.Sorted(p.Residuals...) {
		if size++; n.Op != expr.Add && n.Op != expr.Sub {
			size += n.Params.Len()
		}
		helps = helps || n.On(expr.OnRows|expr.OnParams) && (n.Op == expr.Div && !sigmas[n.Args[1]] || Costly(n) && !multiplied(n))
	}
	return helps && size <= most && !p.secant() && !p.dynamic() && !p.fitsNoise() && len(p.Model.Tables) == 0
}

// residualHessiansAreShort reports whether the second derivatives are few enough to
// generate. Their number can grow with the formula times the parameters squared. A track has none.
// Those of a table or of fitted noise take longer than differences of the pass.
func (p *Plan) residualHessiansAreShort() bool {
	const most = 4000
	size := 0
	for _, n := range expr.Sorted(p.Residuals...) {
		if k := n.Params.Len(); n.Op != expr.Add && n.Op != expr.Sub {
			size += k * (k + 1) / 2
		}
	}
	return size <= most && !p.dynamic() && !p.fitsNoise() && !p.looksUp()
}
