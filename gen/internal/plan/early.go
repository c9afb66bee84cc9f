package plan

import "github.com/optgen/optgen/gen/internal/expr"

// The early steps of FitStack are the undamped iteration's, in float32. They only improve a start:
// the verdict is Step's. They end in one of three ways, and the State then stays as it is.
//
//	finished    the next pass is likely to converge, or float32 can do no more
//	unsuitable  float32 cannot hold the fit, which begins again in float64
//	rejected    the fit needs damping, and is made as Fit makes it
const unsuitable = slow

// Here S is twice the cost, P the predicted reduction of S, and N = earlyRounding·Σ‖Jₖxₖ‖².
const (
	earlyRoundoff = 0x1p-23
	earlyRounding = 4 * earlyRoundoff * earlyRoundoff
	// The error of S is at most earlyCostError·S + N/earlyCostError, as in Step, plus
	// earlyProjectionError times what the linear parameters take off it.
	earlyCostError       = 1e-3
	earlyProjectionError = 1e-4
	// A pivot's rounding error, in roundoffs, may be mostEarlyError times the pivot. That leaves a step a digit or two.
	mostEarlyError = 3e5
	// The first S must exceed leastEarlyCost·N, so that rounding the start to float32 hardly changes the residuals.
	leastEarlyCost = 1e4
	// Sums outside these limits may have underflowed, or may overflow in a product.
	leastEarlySum, greatestEarlySum = 1e-25, 1e30

	// The next P is taken to be P²/P₀. The steps end once that is under tolerance·S, or under
	// leastEarlyShare·S + N, which float32 cannot resolve.
	leastEarlyShare = 1e-10

	// As in templates/solver/iterate.go, so many steps that fail are shortened by that factor.
	mostShortenings = 2
	shortening      = 0.3
	// After such a step S must end under leastRecovery times what it was then. Otherwise Fit might doubt the minimum.
	leastRecovery = 2.0 / 3
)

// earlySlots follow the State, and are zero as a fit begins. The first three are where runtime/solve expects them.
type earlySlots struct {
	verdict  *expr.Node
	passes   *expr.Node // in float32
	bar      *expr.Node // the most that S may be at x
	failures *expr.Node // of steps
	failedAt *expr.Node // S at the first of those
}

func (earlySlots) count() int { return 5 }

func (p *Plan) newEarlySlots() earlySlots {
	slot := func(i int, name string) *expr.Node { return p.g.Var(p.State.Size+i, name) }
	return earlySlots{slot(0, "earlyVerdict"), slot(1, "passes"), slot(2, "bar"), slot(3, "failures"), slot(4, "failedAt")}
}

// earlyStores returns the State after an early step.
func (p *Plan) earlyStores(e earlySlots) []Store {
	g, s, number := p.g, p.slots, p.g.Const
	times := func(factor float64, n *expr.Node) *expr.Node { return g.Mul(number(factor), n) }
	zero, one := number(0), number(1)
	n := p.newNormal()
	linear, others := p.unknowns()
	for _, k := range others {
		n.eliminate(k)
	}
	cost, _ := n.cost()
	predicted, effects := n.factors.reduction(len(linear)), n.effects()
	next, inside := n.move()
	noise, uncertainty := times(earlyRounding, effects), times(earlyProjectionError, n.projected)
	isFirst, isLater := g.Compare(expr.Equal, e.passes, zero), g.Less(zero, e.passes)

	size := g.Add(g.Add(effects, n.sum), predicted)
	sound := g.And(g.Less(number(leastEarlySum), n.margin), g.Less(number(leastEarlySum), n.sum), g.Less(size, number(greatestEarlySum)),
		g.Less(dot(g, n.errors, n.factors.inverse), number(mostEarlyError)))
	accepted := g.And(sound, g.Or(
		g.And(isFirst, g.Less(times(leastEarlyCost, noise), cost)),
		g.And(isLater, g.LessEq(g.Sub(cost, uncertainty), e.bar))))

	// P₀ is zero at the start, and after a step that a bound cut short.
	before := g.If(isFirst, zero, s.predicted)
	enough := g.Add(g.Mul(g.Add(s.tolerance, number(leastEarlyShare)), cost), noise)
	done := g.And(inside, g.Or(g.LessEq(predicted, enough), g.LessEq(g.Mul(predicted, g.Div(predicted, before)), enough)))
	isSlow := g.And(g.Less(zero, before), g.Less(g.Add(times(slowRate, before), noise), predicted), g.Less(predicted, times(largeResidual, cost)))
	recovered := g.Or(g.Compare(expr.Equal, e.failures, zero), g.Less(cost, times(leastRecovery, e.failedAt)))
	good := g.If(isSlow, number(rejected), g.If(done, g.If(recovered, number(finished), number(rejected)), number(running)))
	bad := g.If(isFirst, number(unsuitable), g.If(g.Less(e.failures, number(mostShortenings)), number(running), number(rejected)))

	runs := g.Compare(expr.Equal, e.verdict, number(running))
	var stores []Store
	store := func(to, ifAccepted, otherwise *expr.Node) {
		stores = append(stores, Store{to, g.If(runs, g.If(accepted, ifAccepted, otherwise), to)})
	}
	store(e.verdict, good, bad)
	store(e.passes, g.Add(e.passes, one), g.Add(e.passes, one))
	store(e.failures, e.failures, g.Add(e.failures, one))
	store(e.failedAt, e.failedAt, g.If(g.Compare(expr.Equal, e.failures, zero), s.cost, e.failedAt))
	expected := provided(g, inside, predicted, zero)
	atWorst := g.Add(g.Add(times(1+earlyCostError, cost), uncertainty), times(1/earlyCostError, noise))
	store(e.bar, g.Sub(atWorst, times(leastGainRatio, expected)), g.Add(e.bar, times(leastGainRatio*(1-shortening), s.predicted)))
	store(s.cost, cost, s.cost)
	store(s.predicted, expected, times(shortening, s.predicted))
	if p.robust() {
		share := g.Call("sqrt", g.Call("min", g.Div(predicted, cost), one))
		store(s.blend, g.Call("max", share, number(leastBlend)), one)
	}
	for _, k := range p.free() {
		x := p.Model.Params[k].Node
		store(s.x[k], next[k], g.Add(s.last[k], times(shortening, g.Sub(x, s.last[k]))))
		store(s.last[k], n.at(x), s.last[k])
	}
	return stores
}
