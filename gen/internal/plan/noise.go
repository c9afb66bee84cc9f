package plan

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Where sigma has parameters, a residual u = (f - y)/σ costs u²/2 + log σ. Fisher scoring takes that cost's expected
// Hessian, ∂f∂fᵀ/σ² + 2∂σ∂σᵀ/σ². It is least squares with a second equation for each residual: √2·∂σ/σ, with the value (1 - u²)/√2.

// fitsNoise reports whether the cost is that.
func (p *Plan) fitsNoise() bool { return p.Model.Loss.FitsNoise() }

// withNoise appends what the second equations differentiate, and their weights, to those of the residuals.
func (p *Plan) withNoise(formulas, weights []*expr.Node) (_, _ []*expr.Node) {
	for i := 0; p.fitsNoise() && i < len(p.Model.Outputs); i++ {
		formulas, weights = append(formulas, p.inPass(p.Model.Outputs[i].Sigma)), append(weights, p.g.Mul(p.g.Const(math.Sqrt2), weights[i]))
	}
	return formulas, weights
}

// sumNoise adds the second equation of the residual u, which is element i of the basis columns.
//
// Fisher's step multiplies σ by (1 + u²)/2, which overshoots wildly where σ is much too small. So far from the minimum the equation has the true curvature, u², if that is more.
func (p *Plan) sumNoise(f *fusion, i int, u *expr.Node) {
	g, one := p.g, p.g.Const(1)
	value := g.Mul(g.Const(1/math.Sqrt2), g.Sub(one, g.Square(u)))
	curvature := g.Add(one, g.Mul(g.Sub(p.blend(), p.weighs()), g.Call("max", g.Sub(g.Square(u), one), g.Const(0))))
	for c, column := range f.basis {
		f.add(f.gradient(c), column[i], value)
		for d := range c + 1 {
			f.add(f.gram(c, d), g.Mul(curvature, column[i]), f.basis[d][i])
		}
	}
}

// planNoise offers log σ to the library.
func (p *Plan) planNoise() {
	p.flag("fitsNoise", p.fitsNoise(), "sigma has parameters")
	p.routine(Routine{
		Name: "sigmaRow", Doc: "returns the equation of log sigma for each of row i's residuals", Params: atRow(), Results: []Variable{rowEquations}, Limits: true,
	}, func(b *body) {
		var logs []*expr.Node
		for _, o := range p.Model.Outputs {
			logs = append(logs, p.g.Call("log", p.or(o.Sigma, 1)))
		}
		if p.setFromTape(b, rowEquations, logs, p.all()) {
			return
		}
		for i, log := range logs {
			p.setEquation(b, rowEquations, i, log, p.all(), unchanged)
		}
	})
}
