package plan

import (
	"maps"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/plan/lm"
	"github.com/optgen/optgen/gen/internal/spec"
)

// mostIterated is the most free parameters of a model with the generated iteration. Its kernels grow with the cube
// of their number, and so does the time to compile them. A larger model is fitted by the library's loops, from the same pass.
const mostIterated = 16

// iterates reports whether fits begin with the generated iteration.
func (p *Plan) iterates() bool {
	return p.fused != nil && p.allowsFastPath() && len(p.free()) <= mostIterated
}

// isLarge reports whether they would but for the model's size.
func (p *Plan) isLarge() bool { return p.fused != nil && p.allowsFastPath() && !p.iterates() }

// planIteration makes that iteration's kernels.
func (p *Plan) planIteration() {
	if !p.iterates() {
		return
	}
	p.iteration = lm.New(p.leastSquares(), p.slots.Slots, &p.State)
	p.Step = p.stateKernel("step", "judges an undamped fit's pass, and takes a Gauss-Newton step", p.iteration.Step(false))
	p.StepAlone = p.stateKernel("stepAlone", "is step for one fit, but moves its point in any case, and leaves the old one in norms", p.iteration.Step(true))
	p.StepAlone.Alone = true
	if p.iteration.Accelerates() {
		p.Accelerate = p.stateKernel("accelerate", "follows step, and corrects it by secants", p.iteration.Accelerate())
	}
	if p.iteration.Damps() {
		p.Damp = p.stateKernel("damp", "judges any other pass, and takes a Levenberg-Marquardt step", p.iteration.Damp())
	}
	p.Errors = p.stateKernel("stdErrors", "takes the standard errors of a minimum from its last pass", p.iteration.Errors())
}

func (p *Plan) stateKernel(name, doc string, stores []kernel.Store) *kernel.Kernel {
	inState, k := p.inState(), &kernel.Kernel{Name: name, Doc: doc, Stores: stores, Names: map[*expr.Node]string{}}
	values := expr.Sorted(k.Roots()...)
	for i := range stores {
		stores[i].Value = inState(stores[i].Value)
	}
	for _, n := range values {
		if p.iteration != nil && p.iteration.Names[n] != "" {
			k.Names[inState(n)] = p.iteration.Names[n]
		}
	}
	return k
}

// leastSquares states the problem for the iteration's kernels.
func (p *Plan) leastSquares() lm.Problem {
	f, sums := p.fused, p.slots.sums
	problem := lm.Problem{G: p.g, Projects: f.projects, PerRow: len(p.Residuals), KnownScatter: p.absoluteSigma(), Likelihood: p.fitsNoise()}
	problem.Eliminated, problem.Others = p.orderOfElimination()
	if len(p.Model.Columns) > 0 {
		problem.LeastRows = p.leastRows()
	}
	end := f.gram(f.columns, 0)
	problem.Sums = lm.Sums{Cost: sums[0], Rows: p.slots.rowCount(), Gradient: sums[f.gradient(0):f.gram(0, 0)], Gram: sums[f.gram(0, 0):end]}
	if p.Prepare != nil {
		problem.Sums.Cost = p.g.Add(sums[0], p.slots.flaws())
	}
	if p.robust() {
		problem.Sums.RSS = sums[end]
	}
	if f.roughCost > 0 {
		problem.Sums.RoughCost = sums[f.roughCost]
	}
	if f.states > 0 {
		problem.Sums.States = sums[f.states]
	}
	if p.Model.Loss.Scaled {
		problem.Sums.Robust = sums[end+1:][:robustSums]
	}
	for _, d := range p.Model.Derived[:len(p.slots.DerivedAt)/2] {
		problem.Derived = append(problem.Derived, p.derivedInKernel(d.Node))
	}
	silencers := p.silencers()
	for k, param := range p.Model.Params {
		described := lm.Param{Node: param.Node, Fixed: param.Fixed, Linear: p.Linear.Has(k), Terms: f.terms[k], Silencers: silencers[k]}
		described.Lower, described.Upper = p.bounds(k)
		if place, ok := f.nearness[k]; ok {
			described.Nearness = sums[place]
		}
		problem.Params = append(problem.Params, described)
	}
	p.addPriors(&problem)
	return problem
}

// derivedInKernel returns a derived value as a kernel needs it, or nil if it or its gradient needs Go.
func (p *Plan) derivedInKernel(formula *expr.Node) *expr.Node {
	// A longer formula would add more to the package than it saves.
	const mostOperations = 100

	formula = p.plain(formula)
	roots := []*expr.Node{formula}
	if formula.On(expr.OnSummary|expr.OnRows) || len(expr.Sorted(formula)) > mostOperations {
		return nil
	}
	for _, k := range p.free() {
		roots = append(roots, p.g.Derivative(formula, p.Model.Params[k].Node))
	}
	if slices.ContainsFunc(expr.Sorted(roots...), func(n *expr.Node) bool { return n.LacksVectorForm() != "" }) {
		return nil
	}
	return formula
}

// orderOfElimination returns the free parameters that are solved for and never damped, and the others. The linear ones come
// first, and of those the bounded ones last, where the gradient that decides the active set allows for the moves of the rest.
func (p *Plan) orderOfElimination() (eliminated, others []int) {
	rank := func(k int) int {
		switch param := p.Model.Params[k]; {
		case !p.Linear.Has(k):
			return 2
		case param.HasMin() || param.HasMax():
			return 1
		}
		return 0
	}
	order, count := p.free(), p.Linear.Len()
	slices.SortStableFunc(order, func(j, k int) int { return rank(j) - rank(k) })
	if p.Model.Method == spec.LM {
		count = 0
	}
	return order[:count], order[count:]
}

// silencers returns, for each parameter whose derivatives vanish with the linear parameters, those of them that it takes.
func (p *Plan) silencers() map[int][]int {
	silencers, alone := map[int][]int{}, map[int]bool{}
	for _, part := range p.partials(p.Residuals, true) {
		if part.multiplier.Op == expr.Param {
			silencers[part.param] = append(silencers[part.param], part.multiplier.Index)
		} else {
			alone[part.param] = true
		}
	}
	maps.DeleteFunc(silencers, func(k int, _ []int) bool { return alone[k] })
	return silencers
}

// bounds returns the min and the max of parameter k as the kernels read them, each nil if there is none.
func (p *Plan) bounds(k int) (low, high *expr.Node) {
	param := p.Model.Params[k]
	if param.Lower != nil {
		low = p.slots.lower[k]
	} else if param.HasMin() {
		low = p.g.Const(param.Min)
	}
	if param.Upper != nil {
		high = p.slots.upper[k]
	} else if param.HasMax() {
		high = p.g.Const(param.Max)
	}
	return low, high
}
