package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/plan/rk"
)

// mostUnrolled is the most operations in a step that becomes a kernel, which is enough for about five states with six parameters.
// A larger one would add more to the package than most users want to keep, so the library takes it in loops.
const mostUnrolled = 9000

// planSteps makes the kernels of the integrator's two methods. hoist moves what is constant out of a formula.
func (p *Plan) planSteps(s *System, hoist func(*expr.Node) *expr.Node) {
	// Each part of the solution takes about so many operations besides its rates.
	const opsOfAPart = 100

	rates := s.allRates()
	if !s.fitsKernel(rates, opsOfAPart*len(rates)) || len(p.Model.Targets) == 0 {
		return
	}
	ready := func(formulas []*expr.Node) []*expr.Node { return mapped(mapped(formulas, hoist), p.plain) }
	n, linearised := len(s.States), s.jacobian()
	problem := rk.Problem{
		G: p.g, States: n, Params: len(s.Params), Observed: s.Observed, Elapsed: s.argument(elapsedAt),
		Rates: ready(rates), Jacobian: ready(linearised[:n*n]), Rounding: ready(linearised[n*n:]), ByTime: ready(mapped(rates, s.byTime)),
	}
	for k := range s.Params {
		problem.JacobianBy = append(problem.JacobianBy, ready(mapped(linearised[:n*n], func(element *expr.Node) *expr.Node { return s.byParam(element, k) })))
	}
	problem.Place = func(leaf *expr.Node) (index int, inSolution bool) {
		return s.places[leaf].Indices[0], s.places[leaf].Name == solution.Name
	}
	for _, k := range []*kernel.Kernel{
		{Name: "explicitStep", Doc: "tries a step of the explicit method", Stores: problem.Explicit()},
		{Name: "implicitStep", Doc: "tries a step of the implicit method", Stores: problem.Implicit()},
	} {
		if s.fitsKernel(k.Roots(), 0) {
			p.Steps = append(p.Steps, k)
		}
	}
}

// fitsKernel reports whether the formulas, with so many more operations, can be a kernel.
func (s *System) fitsKernel(formulas []*expr.Node, more int) bool {
	nodes := expr.Sorted(formulas...)
	return len(nodes)+more <= mostUnrolled && !slices.ContainsFunc(nodes, func(n *expr.Node) bool { return n.On(expr.OnVars) && n.LacksVectorForm() != "" })
}

// sumStates adds the sum of lm.Sums.States.
func (p *Plan) sumStates(f *fusion, a *arranger) {
	if !p.integrates() {
		return
	}
	g := p.g
	f.states = len(f.sums)
	for _, r := range p.Residuals {
		effect := g.Const(0)
		for i := range p.Model.Equations.States {
			track, leaf := g.Track(expr.StateTrack{Equations: p.Model.Equations, State: i}), g.RowVar(-1, "state")
			slope := g.Derivative(g.Substituter(map[*expr.Node]*expr.Node{track: leaf})(r), leaf)
			effect = g.Add(effect, g.Call("abs", g.Mul(g.Substituter(map[*expr.Node]*expr.Node{leaf: track})(slope), track)))
		}
		f.add(f.states, a.arrange(effect), a.arrange(effect))
	}
}
