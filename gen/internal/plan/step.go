package plan

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// The generated iteration is Levenberg-Marquardt on the normal equations, with
// the linear parameters projected out. One iteration is a pass, then Step, and
// for a fit that has needed damping then Damp. Neither has a branch, so each can
// run on a fit in every lane. Step takes the undamped Gauss-Newton step, and it
// alone declares convergence. What is rare is left to templates/solver/iterate.go.

// The State's verdicts, as the templates read them.
const (
	running  = iota
	finished // at a well-conditioned stationary point
	slow     // the pass is accepted, but Gauss-Newton converges only linearly
	rejected
	levelled // Damp's: the cost has stopped falling, at no such point
)

// The State's phases.
const (
	undamped = iota
	entering // Damp is to make its first model, from the next pass
	damped
)

// Here S is twice the cost, P the undamped predicted reduction gᵀH⁻¹g of S, and N = rounding·Σ‖Jₖxₖ‖².
const (
	// A step is accepted if S ≤ (1 + costError)·S₀ - leastGainRatio·P₀ + noiseError·N. The rounding
	// error of S is about √(N·S), and the first and the last term together exceed that.
	leastGainRatio = 0.1
	costError      = 1e-9
	noiseError     = 4 / costError

	// Convergence is slow if slowRate·P₀ < P < largeResidual·S: the residuals will stay large,
	// and their second derivatives, which Gauss-Newton leaves out, matter.
	slowRate      = 0.1
	largeResidual = 0.1

	// A point is stationary if P ≤ tolerance·S + N, provided that S + Σ‖Jₖxₖ‖² > leastJudged,
	// below which N underflows.
	leastJudged = 1e-250

	// A parameter has settled if its step δ has δ² ≤ (shrinkage·δ₀)² + (smallStep·x)².
	// One that runs off to zero or infinity may predict little, but its steps do not shrink.
	shrinkage = 0.5
	smallStep = 0.01
	// It has an effect if ‖Jₖxₖ‖² > leastEffect·N: doubling it changes the last three digits of the model.
	leastEffect = 1e6
	// It has left its start if ‖Jₖ(xₖ - startₖ)‖² ≥ leastTravel·S, which is more than rounding
	// can do. Descent leads away from a saddle, unless it begins on it.
	leastTravel = 1e-22

	// Under a loss, the share of the reweighted curvature is √(P/S), but at least
	// leastBlend, which keeps the Hessian definite where the loss is straight.
	leastBlend = 1e-4
)

// iterates reports whether fits begin with the generated iteration.
func (p *Plan) iterates() bool { return p.fused != nil && p.allowsFastPath() }

func (p *Plan) planStep() {
	if !p.unrolled() {
		return
	}
	p.Step = p.stateKernel("step", "judges the pass at s.x, and moves s.x on by a Gauss-Newton step", p.stepStores())
	if _, others := p.unknowns(); len(others) > 0 {
		p.Damp = p.stateKernel("damp", "follows step, and gives a damped fit a Levenberg-Marquardt step instead", p.dampStores())
	}
}

func (p *Plan) stateKernel(name, doc string, stores []Store) *Kernel {
	inState := p.inState()
	for i := range stores {
		stores[i].Value = inState(stores[i].Value)
	}
	return &Kernel{Name: name, Doc: doc, Stores: stores, Lanes: true}
}

// stepStores returns the State after Step. In a damped fit the best point is Damp's to keep.
func (p *Plan) stepStores() []Store {
	g, s, number := p.g, p.slots, p.g.Const
	times := func(factor float64, n *expr.Node) *expr.Node { return g.Mul(number(factor), n) }
	n := p.newNormal()
	linear, others := p.unknowns()
	for _, k := range others {
		n.eliminate(k)
	}
	cost, uncertainty := n.cost()
	predicted, effects := n.factors.reduction(len(linear)), n.effects()
	next, inside := n.move()

	remaining, atWorst := g.Add(predicted, uncertainty), g.Add(cost, uncertainty)
	bar := g.Sub(times(1+costError, s.cost), times(leastGainRatio, s.predicted))
	accepted := g.And(
		n.wellConditioned(),
		g.Less(g.Add(effects, g.Add(n.sum, remaining)), number(greatestSum)),
		g.LessEq(atWorst, g.Add(bar, times(noiseError*rounding, effects))))
	noise := times(rounding, effects)
	done := g.And(
		g.LessEq(remaining, g.Add(g.Mul(s.tolerance, cost), noise)),
		g.Less(number(leastJudged), g.Add(effects, n.sum)),
		inside, n.settled(next, cost, noise))

	going, keeps := number(running), accepted
	var stores []Store
	if len(others) > 0 {
		// P₀ is zero at the start, and after a step that a bound cut short.
		isSlow := g.And(g.Less(number(0), s.predicted), g.Less(times(slowRate, s.predicted), predicted), g.Less(predicted, times(largeResidual, cost)))
		going, keeps = g.If(isSlow, number(slow), going), g.And(accepted, g.Compare(expr.Equal, s.phase, number(undamped)))
		stores = append(stores, Store{s.undamped, predicted})
	}
	keep := func(to, value *expr.Node) { stores = append(stores, Store{to, g.If(keeps, value, to)}) }
	keep(s.cost, g.If(done, cost, atWorst))
	keep(s.predicted, provided(g, inside, predicted, number(0)))
	if p.robust() {
		keep(s.rss, s.sums[len(s.sums)-2])
		share := g.Call("sqrt", g.Call("min", g.Div(predicted, cost), number(1)))
		stores = append(stores, Store{s.blend, g.If(accepted, g.Call("max", share, number(leastBlend)), number(1))})
	}
	for _, k := range p.free() {
		x := p.Model.Params[k].Node
		keep(s.best[k], n.at(x))
		stores = append(stores, Store{s.x[k], next[k]}, Store{s.last[k], x})
	}
	return append([]Store{{s.verdict, g.If(accepted, g.If(done, number(finished), going), number(rejected))}}, stores...)
}

// settled returns the truth, for each nonlinear parameter that is neither held
// nor on an active bound, of its having settled, having an effect and having left its start.
func (n *normal) settled(next []*expr.Node, cost, noise *expr.Node) (truth *expr.Node) {
	g, infinity := n.g, n.g.Const(math.Inf(1))
	var weakest, leastMoved *expr.Node
	for place, v := range n.variables {
		k := v.param
		x := n.Model.Params[k].Node
		if n.Linear.Has(k) {
			if v.scale.Op != expr.Const {
				truth = g.And(truth, g.Less(g.Call("abs", next[k]), infinity))
			}
			continue
		}
		room := g.Add(g.Mul(g.Const(shrinkage*shrinkage), g.Square(g.Sub(x, n.slots.last[k]))), g.Mul(g.Const(smallStep*smallStep), g.Square(x)))
		truth = g.And(truth, g.LessEq(g.Sub(g.Square(g.Sub(next[k], x)), room), g.Const(0)))
		exempt := n.slots.hold[k]
		if n.active(k, x, x) != nil {
			exempt = g.If(g.Compare(expr.Equal, n.factors.inverse[place], g.Const(0)), infinity, g.Const(0))
		}
		weakest = least(g, weakest, g.Add(n.effect(v, x), exempt))
		leastMoved = least(g, leastMoved, g.Add(n.effect(v, g.Sub(next[k], n.slots.start[k])), exempt))
	}
	if weakest == nil {
		return truth
	}
	return g.And(truth, g.Less(g.Mul(g.Const(n.leastEffect()), noise), weakest), g.LessEq(g.Mul(g.Const(leastTravel), cost), leastMoved))
}
