package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/rk"
)

// mostUnrolled is the most operations in the explicit step, or in the implicit one, that become a kernel. A larger
// one would add more to the package than most users want to keep, so the library takes it in loops.
const mostUnrolled = 5000

// StepNames lists the kernels that Plan.Steps may have.
var StepNames = []string{"spreadExplicit", "spreadInterpolate", "spreadImplicit", "packedExplicit", "packedInterpolate", "packedImplicit"}

// seed stands for the seeds of the spread form, which only its kernels read.
var seed = Variable{Name: "seed"}

// planSteps makes the integrator's kernels, in the two forms that package scheme describes. hoist moves what is constant out of a formula.
//
// The spread form is the quicker for one fit, and is small whatever the number of parameters. The packed one does more for a vector of fits.
func (p *Plan) planSteps(s *System, hoist func(*expr.Node) *expr.Node) {
	if len(p.Model.Targets) == 0 {
		return
	}
	var seeds []*expr.Node
	for k := range s.Params {
		seeds = append(seeds, s.read(seed.at(k)))
	}
	bySeeds := func(f *expr.Node) *expr.Node {
		sum := s.throughStates(f, func(i int) *expr.Node { return s.read(solution.at(len(s.States) + i)) })
		for k, weight := range seeds {
			sum = p.g.Add(sum, p.g.Mul(s.byParamAlone(f, k), weight))
		}
		return sum
	}
	var byParams []func(*expr.Node) *expr.Node
	for k := range s.Params {
		byParams = append(byParams, func(f *expr.Node) *expr.Node { return s.byParam(f, k) })
	}
	spread := p.stepProblem(s, "spread", []func(*expr.Node) *expr.Node{bySeeds}[:min(1, len(seeds))], hoist)
	var packed *rk.Problem
	if len(seeds) > 1 && p.iterates() && p.observesColumn() && !p.Model.OmitsStack {
		packed = p.stepProblem(s, "packed", byParams, hoist)
	}
	for _, problem := range []*rk.Problem{spread, packed} {
		if problem == nil {
			continue
		}
		if explicit := problem.Explicit(); fitsKernel(explicit.Roots(), 0) {
			p.Steps = append(p.Steps, explicit, problem.Interpolate())
			if implicit := problem.Implicit(); fitsKernel(implicit.Roots(), 0) {
				p.Steps = append(p.Steps, implicit)
			}
		}
	}
}

// stepProblem states the system with the sensitivities that those derivatives give. It returns nil if its steps are sure to be too large.
func (p *Plan) stepProblem(s *System, prefix string, derivatives []func(*expr.Node) *expr.Node, hoist func(*expr.Node) *expr.Node) *rk.Problem {
	// Each part of the solution takes about so many operations besides its rates.
	const opsOfAPart = 150

	n, rates := len(s.States), slices.Clone(s.rates)
	if !fitsKernel(rates, opsOfAPart*n*(1+len(derivatives))) {
		return nil
	}
	ready := func(formulas []*expr.Node) []*expr.Node { return mapped(mapped(formulas, hoist), p.plain) }
	linearised := s.jacobian()
	problem := &rk.Problem{
		G: p.g, Prefix: prefix, States: n, Params: len(derivatives), Observed: s.Observed, Elapsed: s.argument(elapsedAt),
		Jacobian: ready(linearised[:n*n]), Rounding: ready(linearised[n*n:]), Divisors: ready(s.divisors()),
	}
	for _, derivative := range derivatives {
		rates = append(rates, mapped(s.rates, derivative)...)
		problem.JacobianBy = append(problem.JacobianBy, ready(mapped(linearised[:n*n], derivative)))
	}
	problem.Rates, problem.ByTime = ready(rates), ready(mapped(rates, s.byTime))
	problem.Place = func(leaf *expr.Node) (index int, inSolution bool) {
		place := s.places[leaf]
		if place.Name == seed.Name {
			return s.constantsAt() + len(s.constants) + place.Indices[0], false
		}
		return place.Indices[0], place.Name == solution.Name
	}
	return problem
}

// fitsKernel reports whether the formulas, with so many more operations, can be a kernel.
func fitsKernel(formulas []*expr.Node, more int) bool {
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
