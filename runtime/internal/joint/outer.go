package joint

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/squares"
)

// This file offers a profile to the library as a problem of its own, with one row: the pooled equations.
//
// Those equations give the profile's gradient and its Gauss-Newton matrix, but their squares do not sum to its value.
// That is how the equations of a reweighted loss stand to the loss, so the problem is stated as one. It offers no
// second derivatives, so the verdict takes the true Hessian from differences of the gradient.

// evaluator returns an Evaluator of the profile, for a fit from start. Its vectors stay in the profile's arena.
func (p *profile) evaluator(start []float64, options rt.Options) *problem.Evaluator {
	n := len(p.columns)
	model := problem.Model{
		Params: n, PerRow: n + 1, BlockRows: 1, Cost: problem.RobustLoss, Method: "hybrid",
		Linear: make([]bool, n), Differenced: true, Piecewise: p.Model.Piecewise, AbsoluteSigma: p.Model.AbsoluteSigma, Lift: p.Model.Lift,
	}
	for j, k := range p.columns {
		model.Linear[j] = problem.Marks(p.Model.Linear).Has(k)
	}
	e := new(problem.Evaluator)
	x, out := make([]float64, n), make([]float64, (n+1)*(n+4))
	outer := problem.Problem{Model: &model, Rows: 1, Lower: p.lower, Upper: p.upper, X: x, In: make([]float64, n+1), Out: out}
	outer.Eval = func(what problem.Request, _, _ int) bool {
		if what != problem.Equations && what != problem.Residuals && what != problem.LossTerms {
			return false
		}
		p.evaluate(x)
		p.answer(what, out)
		e.Refused = e.Refused || p.refused()
		return true
	}
	*e = problem.New(&outer, &problem.Settings{Options: options}, start, p.arena, nil)
	e.Condensed = -model.PerRow
	for i := range p.parts {
		e.Condensed += p.parts[i].spare()
	}
	return e
}

// answer writes the results of a request at the last point.
func (p *profile) answer(what problem.Request, out []float64) {
	n := len(p.columns)
	for i := range n + 1 {
		switch r := p.equations.At(i, n); what {
		case problem.Equations:
			copy(out[i*(n+2):], p.equations.Row(i))
		case problem.Residuals:
			out[i] = r
		default:
			copy(out[4*i:], []float64{choose(i == n, p.last.sum, 0), r, 1, 1})
		}
	}
	if !p.last.defined() {
		for i := range out {
			out[i] = math.NaN()
		}
	}
}

// userEvaluator is evaluator for the fit itself, whose steps count against the user's limit.
func (p *profile) userEvaluator(start []float64) *problem.Evaluator {
	o := &p.Options
	e := p.evaluator(start, rt.Options{Effort: choose(o.Effort == rt.Quick, rt.Quick, rt.Normal), Tolerance: o.Tolerance, MaxIterations: o.MaxIterations})
	e.Iterations = p.iterations
	return e
}

// roughTolerance is the share of the cost that a descent may leave, if it only has to come near a minimum.
const roughTolerance = 1e-8

// approach descends until the best point is near enough to a minimum for the sets to be judged there.
func (p *profile) approach() {
	if len(p.columns) == 0 {
		return
	}
	defer p.arena.Release(p.arena.Mark())
	e := p.userEvaluator(p.best.x)
	p.descendRoughly(e)
	p.iterations = e.Iterations
}

func (p *profile) descendRoughly(e *problem.Evaluator) {
	// A descent that takes longer is in a valley, or is held up by a set that has to be settled first.
	const mostSteps = 50

	e.Tolerance = max(e.Tolerance, e.Size(roughTolerance))
	squares.Descend(e, slices.Clone(p.best.x), mostSteps, false)
}

// verify descends from the best point to the last digits, and returns the verdict on the point that is then the best.
// A redundant parameter is held, because the profile is level along it but for rounding.
func (p *profile) verify(start []float64) rt.Status {
	defer p.arena.Release(p.arena.Mark())
	x := slices.Clone(p.best.x)
	e := p.userEvaluator(start)
	p.evaluate(x)
	e.Fixed = p.redundant.Intersect(p.absorbed)
	if e.Free().Empty() {
		return choose(p.last.defined(), rt.Converged, rt.IterationLimit)
	}
	status := descendAndJudge(e, x).Status
	if p.iterations = e.Iterations; p.refused() {
		return rt.IterationLimit
	}
	if status != rt.Converged {
		return choose(status == rt.BadStart, rt.Stalled, status)
	}
	// The verdict's last steps are too short for the cost to show, so its point need not be the lowest seen.
	switch p.evaluate(x); {
	case !p.last.defined():
		return choose(p.refused(), rt.IterationLimit, rt.Stalled)
	case p.last.sum > p.best.sum+p.best.margin()+p.Options.Tolerance*p.best.sum, !e.Fixed.Without(p.absorbed).Empty():
		return rt.Stalled
	}
	if p.keep(); p.fallsBeside() {
		return rt.Stalled
	}
	return rt.Converged
}
