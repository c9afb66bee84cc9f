package plan

import (
	"fmt"
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// routine registers a routine. stores, which may be dear, runs only if the templates call it.
func (p *Plan) routine(r Routine, stores func(set setter)) {
	p.Routines[r.Name] = func() Routine {
		made, plain := r, powers(p.g)
		stores(func(value *expr.Node, target string, indices ...any) {
			made.Stores = append(made.Stores, Store{p.g.Var(0, fmt.Sprintf(target, indices...)), plain(value)})
		})
		return made
	}
}

// setter adds a store to a routine. Its target is a format for the indices.
type setter func(value *expr.Node, target string, indices ...any)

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
	g, m := p.g, p.Model
	p.routine(Routine{
		Name: "startOf", Doc: "computes the spec's starts from the first n rows",
		Signature: "(d *Data, n int) (x vector)",
	}, func(set setter) {
		for k, param := range m.Params {
			start := 1.0
			if p.Linear.Has(k) && !m.Loss.Counts {
				start = 0
			}
			set(p.or(param.Start, start), "x[%d]", k)
		}
	})
	p.routine(Routine{
		Name: "derive", Doc: "computes the derived values and their gradients", Limits: true,
		Signature: "(d *Data, x *vector) (values [numDerived]float64, gradients [numDerived]vector)",
	}, func(set setter) {
		for i, derived := range m.Derived {
			set(derived.Node, "values[%d]", i)
			for _, k := range p.free() {
				if d := g.Derivative(derived.Node, m.Params[k].Node); !d.Is(0) {
					set(d, "gradients[%d][%d]", i, k)
				}
			}
		}
	})
	p.routine(Routine{
		Name: "coefficients", Doc: "computes the coefficient of each of the terms",
		Signature: "(d *Data, x *vector) (values [len(terms)]float64)",
	}, func(set setter) {
		i := 0
		for _, terms := range p.fused.terms {
			for _, t := range terms {
				set(t.coefficient, "values[%d]", i)
				i++
			}
		}
	})
}

func (p *Plan) planRowRoutines() {
	g, m := p.g, p.Model
	p.routine(Routine{
		Name: "observe", Doc: "returns the model's left side and sigma at row i",
		Signature: "(d *Data, i int) (left, sigma float64)",
	}, func(set setter) {
		set(p.or(m.Left, 0), "left")
		set(p.or(m.Sigma, 1), "sigma")
	})
	p.routine(Routine{
		Name: "predictRow", Doc: "returns the model's right side at row i",
		Signature: "(d *Data, i int, x *vector) (right float64)",
	}, func(set setter) { set(p.or(m.Right, math.NaN()), "right") })
	p.routine(Routine{
		Name: "residualRow", Doc: "returns the residuals of row i",
		Signature: "(d *Data, i int, x *vector) (r [perRow]float64)",
	}, func(set setter) {
		for i, r := range p.Residuals {
			set(r, "r[%d]", i)
		}
	})

	equations := func(set setter) {
		for i, r := range p.Residuals {
			for k, param := range m.Params {
				if d := g.Derivative(r, param.Node); !d.Is(0) {
					set(d, "e[%d][%d]", i, k)
				}
			}
			set(r, "e[%d][NumParams]", i)
		}
	}
	const signature = "(d *Data, i int, x *vector) (e [perRow]equation)"
	p.routine(Routine{Name: "textbookRow", Doc: "returns the derivatives and residuals of row i", Signature: signature}, equations)
	p.routine(Routine{
		Name: "singularRow", Doc: "is textbookRow with zero times anything taken as zero", Signature: signature, Limits: true,
	}, equations)

	p.routine(Routine{
		Name: "wideRow", Wide: true, Doc: "is singularRow and roundingRow in wide numbers, with zeros in the data taken as 2^-bits",
		Signature: "(d *Data, i int, x *vector, bits float64) (e [perRow]equation, bound [perRow]float64)",
	}, func(set setter) {
		exact, plain, wide := g.WithoutCancellation(), powers(g), g.Widener(g.Var(0, "bits"))
		for i, r := range p.Residuals {
			r = exact(r)
			for k, param := range m.Params {
				if d := g.Derivative(r, param.Node); !d.Is(0) {
					set(wide(plain(d)), "e[%d][%d]", i, k)
				}
			}
			set(wide(plain(r)), "e[%d][NumParams]", i)
			set(wide(plain(g.RoundingBound(r))), "bound[%d]", i)
		}
	})
	p.routine(Routine{
		Name: "wideRight", Wide: true, Doc: "is predictRow, with a bound on its rounding error, as wideRow computes them",
		Signature: "(d *Data, i int, x *vector, bits float64) (right, bound float64)",
	}, func(set setter) {
		right, plain, wide := g.WithoutCancellation()(p.or(m.Right, 0)), powers(g), g.Widener(g.Var(0, "bits"))
		set(wide(plain(right)), "right")
		set(wide(plain(g.RoundingBound(right))), "bound")
	})
	p.routine(Routine{
		Name: "roundingRow", Doc: "bounds the rounding errors of row i's residuals, in units of the roundoff", Limits: true,
		Signature: "(d *Data, i int, x *vector) (bound [perRow]float64)",
	}, func(set setter) {
		for i, r := range p.Residuals {
			set(g.RoundingBound(r), "bound[%d]", i)
		}
	})
	p.routine(Routine{
		Name: "curveRow", Doc: "adds the second derivatives of row i's residuals, each times its pull, to the lower triangle of h",
		Signature: "(d *Data, i int, x *vector, pull *[perRow]float64, h *matrix)", Limits: true,
	}, func(set setter) { p.addCurves(set, p.Residuals) })
	p.routine(Routine{
		Name: "lossAt", Doc: "returns, for row i's residual r, twice the loss, its slope, a curvature that is not negative, and the true one", Limits: true,
		Signature: "(d *Data, i int, x *vector, r float64) (twice, pull, weight, bend float64)",
	}, func(set setter) {
		l := p.lossTerms(g.Var(0, "r"), unchanged, false)
		set(l.Twice, "twice")
		set(l.Influence, "pull")
		set(l.Weight, "weight")
		set(l.Curvature, "bend")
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

// curvesCheaply reports whether the second derivatives are few enough to
// generate. Their number can grow with the formula times the parameters squared.
func (p *Plan) curvesCheaply() bool {
	const most = 4000
	size := 0
	for _, n := range expr.Sorted(p.Residuals...) {
		if k := n.Params.Len(); n.Op != expr.Add && n.Op != expr.Sub {
			size += k * (k + 1) / 2
		}
	}
	return size <= most
}
