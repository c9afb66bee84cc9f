package plan

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Damp keeps a quadratic model at the best point, so a rejected step costs only
// its own pass. The next step is -t(B + λI)⁻¹g. The damping λ turns it towards the
// gradient, and t ≤ 1 keeps it in a trust region, which acts at once where λ would
// need several passes to find its size. Both follow the gain ratio ρ.
const (
	// If ρ > goodGainRatio then λ ← dampingDecay·λ. If ρ < poorGainRatio then
	// λ ← max(dampingGrowth·λ, firstDamping·sᵀBs/sᵀs): enough to shorten the step s by a tenth.
	goodGainRatio = 0.6
	poorGainRatio = 0.25
	dampingDecay  = 0.2
	dampingGrowth = 4
	firstDamping  = 0.1
	// leastDamping is always added. It lies well under leastPivot, so it slows no fit that can converge.
	leastDamping = 1e-12

	// The radius is radiusDecay·‖s‖ after a rejection, ‖s‖ after a poor step, and
	// otherwise max(radiusGrowth·‖s‖, radiusDecay times itself).
	radiusDecay  = 0.5
	radiusGrowth = 4
	// After a step that more than doubled the cost, or left the domain, it is wildDecay·‖s‖.
	wildDecay = 0.25
)

// A step is level if neither its actual nor its predicted reduction exceeds
// levelShare·S + noiseError·N. For up to a thousand rows that is a hundredth of
// the noise's variance, or the worth of a tenth of a standard error.
const (
	levelShare = 1e-5
	// The cost has levelled off after so many level steps. One does not count if the next predicts
	// more than gathering times as much, as when the damping is still wearing off. The count begins
	// again if the undamped P falls under converging times its least so far, as it does near a minimum.
	levelSteps = 3
	gathering  = 2
	converging = 0.3
)

// costPrecision is the share of S that may be in doubt at an accepted point. It lies well under levelShare.
const costPrecision = 1e-7

// damper builds Damp.
type damper struct {
	*normal
	others []int
	stores []Store

	isDamped, isEntering, hasModel *expr.Node // the truths of the phases
	accepted                       *expr.Node
	trial, reduction               *expr.Node // twice the cost of the pass, and how far that is under the best
}

// dampStores returns the State after Damp. What Step and the passes read stays as it is in an undamped fit.
func (p *Plan) dampStores() []Store {
	g, s, number := p.g, p.slots, p.g.Const
	_, others := p.unknowns()
	d := &damper{normal: p.newNormal(), others: others}
	d.isDamped = g.Less(number(undamped), s.phase)
	d.isEntering, d.hasModel = g.Compare(expr.Equal, s.phase, number(entering)), g.Compare(expr.Equal, s.phase, number(damped))

	// Only the linear parameters need be well conditioned for the cost to be known.
	fresh := d.gaussNewton(others)
	cost, uncertainty := d.cost()
	d.trial = g.Add(cost, uncertainty)
	d.reduction = g.Sub(s.cost, d.trial)
	size := g.Add(d.sum, d.effects())
	for i := range others {
		size = g.Add(size, g.Add(g.Call("abs", fresh.gradient[i]), g.Call("abs", fresh.hessian.at(i, i))))
	}
	sound := g.And(d.isDamped, d.wellConditioned(), g.Less(size, number(greatestSum)))
	stepAccepted := g.Less(s.verdict, number(rejected))
	conclusive := d.conclusive()
	d.accepted = g.And(sound, conclusive, g.Or(stepAccepted, d.isEntering, g.Less(number(0), d.reduction)))

	change := newVector(len(others), func(i int) *expr.Node { return g.Sub(d.param(others[i]), s.best[others[i]]) })
	fresh.hessian = fresh.corrected(g, s.model, change, d.reduction, s.cost, d.hasModel)
	model := d.keepModel(fresh)
	best := newVector(len(s.best), func(k int) *expr.Node { return g.If(d.accepted, d.at(d.param(k)), s.best[k]) })

	judged := d.hasModel
	if conclusive != nil {
		judged = g.And(judged, g.Less(number(0), g.If(sound, g.If(conclusive, number(1), number(0)), number(1))))
	}
	damping, radius := d.adapt(change, judged)
	next, predicted := d.propose(model, best, damping, radius)
	if conclusive != nil {
		again, _ := d.move()
		for k := range next {
			next[k] = g.If(sound, g.If(conclusive, next[k], again[k]), next[k])
		}
	}
	level := d.countLevel(model, best, predicted, stepAccepted, judged)

	verdict := g.If(g.Less(level, number(levelSteps)), number(running), number(levelled))
	verdict = g.If(g.And(d.accepted, g.Compare(expr.Equal, s.verdict, number(finished))), number(finished), verdict)
	verdict = g.If(g.Or(sound, d.hasModel), verdict, number(rejected))
	d.stores = append([]Store{{s.verdict, g.If(d.isDamped, verdict, s.verdict)}}, d.stores...)
	d.store(s.phase, g.If(d.accepted, number(damped), s.phase))
	d.store(s.cost, g.If(d.accepted, d.trial, s.cost))
	d.store(s.predicted, g.If(g.Or(d.accepted, d.hasModel), predicted, s.predicted))
	if p.robust() {
		d.store(s.rss, g.If(d.accepted, s.sums[len(s.sums)-2], s.rss))
	}
	for _, k := range p.free() {
		d.store(s.best[k], best[k])
		d.store(s.last[k], g.If(d.isDamped, best[k], s.last[k]))
		d.store(s.x[k], g.If(d.isDamped, next[k], s.x[k]))
	}

	// Step has moved the point of the pass from x to last.
	with := map[*expr.Node]*expr.Node{}
	for _, k := range p.free() {
		with[d.param(k)] = s.last[k]
	}
	atLast := g.Substituter(with)
	for i := range d.stores {
		d.stores[i].Value = atLast(d.stores[i].Value)
	}
	return d.stores
}

// conclusive returns the truth of the pass's telling the cost at the best linear parameters, or
// nil if there are none. It does not if they cross a bound, or if they were so far off that the
// cost, which might be the lowest yet, has lost its digits. The pass is then made again with them in place.
func (d *damper) conclusive() *expr.Node {
	if len(d.variables) == 0 {
		return nil
	}
	g := d.g
	cost, uncertainty := d.cost()
	precise := g.LessEq(uncertainty, g.Add(d.times(costPrecision, cost), d.times(rounding, d.effects())))
	return g.And(d.feasible, g.Or(precise, g.Less(d.slots.cost, g.Sub(cost, uncertainty))))
}

func (d *damper) param(k int) *expr.Node { return d.Model.Params[k].Node }

func (d *damper) store(to, value *expr.Node) { d.stores = append(d.stores, Store{to, value}) }

func (d *damper) times(factor float64, n *expr.Node) *expr.Node { return d.g.Mul(d.g.Const(factor), n) }

// keepModel stores and returns the model at the best point: the fresh one if the pass is accepted.
func (d *damper) keepModel(fresh quadratic) quadratic {
	choose := func(fresh, kept []*expr.Node) []*expr.Node {
		return newVector(len(fresh), func(i int) *expr.Node {
			value := d.g.If(d.accepted, fresh[i], kept[i])
			d.store(kept[i], value)
			return value
		})
	}
	old := d.slots.model
	return quadratic{choose(fresh.norms, old.norms), choose(fresh.gradient, old.gradient), choose(fresh.hessian, old.hessian), choose(fresh.coupling, old.coupling)}
}

// adapt returns the damping and the radius that follow from the step that made that change, where it can be judged.
func (d *damper) adapt(change []*expr.Node, judged *expr.Node) (damping, radius *expr.Node) {
	g, s := d.g, d.slots
	step := newVector(len(change), func(i int) *expr.Node { return g.Mul(s.model.norms[i], change[i]) })
	squared := dot(g, step, step)
	length := g.Call("sqrt", squared)
	exceeds := func(ratio float64) *expr.Node {
		return g.And(d.accepted, g.LessEq(d.times(ratio, s.predicted), g.Add(d.reduction, d.times(costError, s.cost))))
	}
	good, fair := exceeds(goodGainRatio), exceeds(poorGainRatio)

	curvature := g.Div(g.Sub(d.times(-2, dot(g, s.model.gradient, step)), s.predicted), squared)
	raised, first := d.times(dampingGrowth, g.Add(s.damping, g.Const(leastDamping))), d.times(firstDamping, curvature)
	damping = g.If(fair, g.If(good, d.times(dampingDecay, s.damping), s.damping), g.If(g.Less(raised, first), first, raised))
	damping = g.If(judged, damping, s.damping)
	d.store(s.damping, damping)

	wider := g.Call("max", d.times(radiusGrowth, length), d.times(radiusDecay, s.radius))
	narrower := g.Mul(g.If(g.Less(d.trial, d.times(2, s.cost)), g.Const(radiusDecay), g.Const(wildDecay)), length)
	return damping, g.If(judged, g.If(d.accepted, g.If(fair, wider, length), narrower), s.radius)
}

// propose returns the point of the next pass, and the reduction that the model predicts there.
func (d *damper) propose(model quadratic, best []*expr.Node, damping, radius *expr.Node) (next []*expr.Node, predicted *expr.Node) {
	g, n, factors := d.g, len(d.others), ldl{g: d.g}
	for i, k := range d.others {
		row := newVector(i+1, func(j int) *expr.Node { return model.hessian.at(i, j) })
		row[i] = g.Add(row[i], g.Add(g.Add(damping, g.Const(leastDamping)), d.slots.hold[k]))
		factors.add(row, model.gradient[i], func(*expr.Node) *expr.Node { return d.active(k, best[k], model.gradient[i]) })
	}
	u := factors.solve()
	length := g.Call("sqrt", dot(g, u, u))
	// On entry the radius is given in lengths of the first step.
	radius = g.If(g.And(d.isEntering, d.accepted), g.Mul(radius, length), radius)
	d.store(d.slots.radius, radius)
	share := g.If(g.Less(radius, length), g.Div(radius, length), g.Const(1))

	next = append(next, best...)
	step := newVector(n, func(i int) *expr.Node {
		k, step := d.others[i], g.Neg(g.Mul(share, u[i]))
		to := g.Add(best[k], g.Mul(step, g.Inv(model.norms[i])))
		if next[k] = d.clamp(k, to); next[k] != to {
			return g.Mul(g.Sub(next[k], best[k]), model.norms[i])
		}
		return step
	})
	for place, v := range d.variables {
		next[v.param] = d.clamp(v.param, g.Add(best[v.param], dot(g, model.coupling[place*n:][:n], step)))
	}
	return next, g.Call("abs", model.reduction(g, step))
}

// countLevel stores and returns the count of level steps. It also keeps the point
// and the norms of the last real advance, by which the templates tell why the cost is level.
func (d *damper) countLevel(model quadratic, best []*expr.Node, predicted, stepAccepted, judged *expr.Node) *expr.Node {
	g, s, zero := d.g, d.slots, d.g.Const(0)
	bar := g.Add(d.times(levelShare, s.cost), g.If(d.accepted, d.times(noiseError*rounding, d.effects()), zero))
	advances := g.Or(d.isEntering, g.And(d.accepted, g.Less(bar, d.reduction)))
	restarts := g.Or(advances, g.Less(bar, s.predicted), g.And(stepAccepted, g.Less(s.undamped, d.times(converging, s.leastUndamped))))
	counts := g.If(judged, g.If(g.Less(d.times(gathering, s.predicted), predicted), zero, g.Const(1)), zero)
	level := g.If(restarts, zero, g.Add(s.level, counts))
	d.store(s.level, level)
	d.store(s.leastUndamped, g.If(g.And(restarts, stepAccepted), s.undamped, g.If(d.isEntering, g.Const(math.Inf(1)), s.leastUndamped)))
	for k, x := range best {
		d.store(s.anchor[k], g.If(advances, x, s.anchor[k]))
	}
	for i, norm := range model.norms {
		d.store(s.anchorNorms[i], g.If(advances, norm, s.anchorNorms[i]))
	}
	return level
}
