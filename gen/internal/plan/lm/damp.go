package lm

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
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
	// leastDamping is always added. It lies well under the least sound pivot, so it slows no fit that can converge.
	leastDamping = 1e-12
	// cautiousDamping is the first λ in the phase Cautious. It at least halves the Gauss-Newton step.
	// In the phase Retrying it is retryingDamping, which turns the step away from the direction that has failed.
	cautiousDamping, retryingDamping = 1, 0.01

	// The radius is radiusDecay·‖s‖ after a rejection, ‖s‖ after a poor step, and otherwise max(radiusGrowth·‖s‖, radiusDecay times itself).
	// So steps along a valley lengthen geometrically, and reach its asymptote or its far end in tens of passes.
	radiusDecay  = 0.5
	radiusGrowth = 3
	// After a step that more than doubled the cost, or left the domain, it is wildDecay·‖s‖.
	// Each further rejection in a row multiplies that factor by furtherDecay.
	wildDecay, furtherDecay = 0.25, 0.5
	// The first radius is ampleRadius times the first step, or the share shortening of it if a step has already failed.
	ampleRadius = 4
	// A step that fails before there is a model is tried once more at the share shortening. Then the best point's pass is made again.
	shortening = 0.3

	// A rejected pass is made again with only the linear parameters moved, if that promises a fair gain, and for as long as it cuts the excess to this share.
	leastRecovery = 0.5
	// In a nearly singular direction the dither is at most the root of mostInflation times as long as in a regular one.
	mostInflation = 100
)

// damperSlots are Damp's own.
type damperSlots struct {
	damping, radius, decay, excess *expr.Node
	model                          quadratic
	// These describe the last step: the change of each damped parameter, its scaled length, and the model's curvature along it.
	change            []*expr.Node
	length, curvature *expr.Node
}

func (it *Iteration) newDamperSlots(state *kernel.State) (s damperSlots) {
	g, m := it.G, len(it.Others)
	s.damping, s.radius = state.Scalar(g, "damping", "Marquardt's λ"), state.Scalar(g, "radius", "of the trust region")
	s.decay = state.Scalar(g, "decay", "of the radius, at the last step")
	s.excess = state.Scalar(g, "excess", "of the cost in a pass that is being made again")
	s.change = state.Array(g, "change", m, "of each damped parameter, in the last step")
	s.length, s.curvature = state.Scalar(g, "length", "of that step"), state.Scalar(g, "curvature", "along it")
	s.model.norms = newVector(m, func(i int) *expr.Node { return it.Norms[it.Others[i]] })
	s.model.gradient = state.Array(g, "gradient", m, "at best, scaled by the norms")
	s.model.hessian = state.Array(g, "hessian", m*(m+1)/2, "likewise, as a lower triangle")
	s.model.coupling = state.Array(g, "coupling", len(it.Eliminated)*m, "how the best linear parameters follow the others")
	if !it.Projects || slices.ContainsFunc(it.Eliminated, func(k int) bool { return it.Params[k].Lower != nil || it.Params[k].Upper != nil }) {
		s.model.shift = state.Array(g, "shift", len(it.Eliminated), "the linear parameters' own step from best")
		s.model.gain = state.Array(g, "gain", min(len(it.Eliminated), 1), "and what it takes off the cost")
	}
	return s
}

// damper builds Damp.
type damper struct {
	*normal
	damperSlots
	out stores
	// These are truths: of the lane's waiting for Damp, of its having a model, and of the pass's being accepted.
	waits, hasModel, accepted *expr.Node
	// best and cost are the lane's once the pass is judged. reduction is by how much S has fallen in it, noise its N, and aside the square of the next step's dither.
	best                          []*expr.Node
	cost, reduction, noise, aside *expr.Node
}

// Damp returns the stores of that kernel. It judges the pass of each lane that is neither Undamped nor ended, and gives the lane its next point.
func (it *Iteration) Damp() []kernel.Store {
	g, scalars, phase := it.G, &it.Scalars, it.Scalars[slot.Phase]
	d := &damper{normal: it.newNormal(double, true), damperSlots: it.damper, out: stores{g: g}}
	d.waits, d.hasModel = it.call("waits", g.And(it.positive(phase), g.Less(phase, it.phase(slot.Converged)))), it.call("hasModel", it.isIn(slot.Damped))
	s := it.newJudge(double, true)
	done, exact := d.judgePass(s)
	modelled, goesOn := g.Or(d.accepted, d.hasModel), it.call("goesOn", it.butNot(d.waits, g.Or(done, exact)))

	model := d.renewModel()
	repeats := it.call("repeats", d.repeats())
	// The step is chosen afresh unless there is no model yet, or the pass is made again.
	proposes := it.call("proposes", it.butNot(g.And(d.waits, modelled), repeats))
	damping, radius, decay := d.adapt()
	d.out.set(proposes, d.decay, decay)
	next, predicted := d.propose(proposes, model, it.call("newDamping", damping), radius)

	for _, k := range it.free() {
		otherwise := g.If(it.isIn(slot.Troubled), it.shortened(k, d.best, it.named("shortening", shortening)), d.best[k])
		d.out.set(goesOn, it.x(k), g.If(proposes, next[k], it.unless(repeats, otherwise, it.clamp(k, d.moved[k]))))
	}
	d.out.set(d.waits, scalars[slot.Predicted], g.If(proposes, predicted, g.If(modelled, scalars[slot.Predicted], it.number(0))))
	d.out.set(d.waits, phase, g.If(done, s.finalPhase(), g.If(exact, it.phase(slot.Doubted), g.If(modelled, it.phase(slot.Damped), it.phase(slot.Retrying)))))
	if it.hasLoss() {
		d.out.set(goesOn, scalars[slot.Blend], g.If(d.accepted, it.blend(s.gap, s.cost), it.number(1)))
	}
	return d.out.list
}

// judgePass keeps the pass if it is accepted, and describes it for the runtime. It returns the truth of its being at a minimum, and that of its being the
// second exact one in a row. That leaves nothing to gain whatever J does, but only the library can tell an exact fit from an asymptote.
func (d *damper) judgePass(s *judge) (done, exact *expr.Node) {
	g, scalars := d.G, &d.Scalars
	usable, regular, undamped := s.isUsable(), s.isRegular(), s.move(s.factors.solve())
	d.accepted, d.noise, d.aside = d.call("isAccepted", g.And(d.waits, usable, s.isNoHigher())), s.noise, s.dither()
	d.reduction = d.call("reduction", g.If(usable, g.Sub(scalars[slot.Cost], s.cost), d.number(math.Inf(-1))))
	s.keepBest(&d.out, d.accepted, nil, undamped)
	d.cost, d.best = d.out.after(scalars[slot.Cost]), newVector(len(d.Best), func(k int) *expr.Node { return d.out.after(d.Best[k]) })

	d.out.set(nil, scalars[slot.Accepted], d.indicator(d.accepted))
	d.out.set(nil, scalars[slot.Gap], s.gap)
	d.out.set(nil, scalars[slot.Rounding], s.noise)
	d.out.set(nil, scalars[slot.Singular], g.If(regular, d.number(0), d.number(1)))
	d.out.set(nil, scalars[slot.Variance], g.Div(d.size(s.cost), d.count()))
	undamped, _ = d.clampAll(undamped)
	return g.And(d.accepted, regular, s.isMinimum(undamped)), g.And(d.accepted, g.Less(d.size(g.Add(s.cost, scalars[slot.Cost])), d.scaled("exactMultiple", exactMultiple, s.noise)))
}

// renewModel stores and returns the model at the best point: that of the pass if it is accepted.
func (d *damper) renewModel() quadratic {
	g, old := d.G, d.model
	fresh := d.gaussNewton(old.shift != nil, newVector(len(old.norms), func(i int) *expr.Node {
		return g.If(d.hasModel, old.norms[i], d.named("leastNorm", leastNorm))
	}))
	fresh.hessian = fresh.corrected(g, old, d.change, d.reduction, d.size(d.Scalars[slot.Cost]), d.hasModel)
	for _, v := range d.variables {
		d.out.set(d.accepted, d.Norms[v.param], g.Call("max", d.norm(v), g.If(d.hasModel, d.Norms[v.param], d.number(0))))
	}
	choose := func(fresh, kept []*expr.Node) []*expr.Node {
		return newVector(len(kept), func(i int) *expr.Node {
			d.out.set(d.accepted, kept[i], fresh[i])
			return g.If(d.accepted, fresh[i], kept[i])
		})
	}
	return quadratic{
		choose(fresh.norms, old.norms), choose(fresh.gradient, old.gradient), choose(fresh.hessian, old.hessian),
		choose(fresh.coupling, old.coupling), choose(fresh.shift, old.shift), choose(fresh.gain, old.gain),
	}
}

// repeats returns the truth of the pass's being made again with the linear parameters moved, or nil if there are none. They may have been
// so far off that a good step has seemed bad: under a loss, against a bound, or where S has lost its digits in their projection.
func (d *damper) repeats() *expr.Node {
	if len(d.Eliminated) == 0 {
		return nil
	}
	g, scalars := d.G, &d.Scalars
	excess, promise := g.Neg(d.reduction), g.Sub(d.Sums.Cost, d.scaled("roundedProjection", 1+d.projectionError, d.gain))
	repeats := g.And(d.butNot(d.hasModel, d.accepted), g.Less(excess, d.scaled("leastRecovery", leastRecovery, d.excess)),
		g.Less(promise, g.Sub(d.cost, d.scaled("leastGainRatio", leastGainRatio, scalars[slot.Predicted]))))
	d.out.set(d.waits, d.excess, g.If(repeats, excess, d.number(math.Inf(1))))
	return repeats
}

// adapt returns the damping and the radius that follow from the last step. Without a model the radius is in lengths of the next.
func (d *damper) adapt() (damping, radius, decay *expr.Node) {
	g, scalars := d.G, &d.Scalars
	gained := g.Add(d.reduction, g.Add(d.scaled("costError", d.costError, d.size(d.cost)), d.scaled("perCostError", 1/d.costError, d.noise)))
	exceeds := func(name string, ratio float64) *expr.Node {
		return g.And(d.accepted, g.LessEq(d.scaled(name, ratio, scalars[slot.Predicted]), gained))
	}
	good, fair := exceeds("goodGainRatio", goodGainRatio), d.call("isFair", exceeds("poorGainRatio", poorGainRatio))
	raised, first := d.scaled("dampingGrowth", dampingGrowth, g.Add(d.damping, d.named("leastDamping", leastDamping))), d.scaled("firstDamping", firstDamping, d.curvature)
	damping = g.If(fair, g.If(good, d.scaled("dampingDecay", dampingDecay, d.damping), d.damping), g.If(g.Less(raised, first), first, raised))

	wider := g.Call("max", d.scaled("radiusGrowth", radiusGrowth, d.length), d.scaled("radiusDecay", radiusDecay, d.radius))
	decay = g.Mul(g.If(g.Less(g.Neg(d.reduction), d.size(d.cost)), d.named("radiusDecay", radiusDecay), d.named("wildDecay", wildDecay)), d.decay)
	radius = g.If(d.accepted, g.If(fair, wider, d.length), g.Mul(decay, d.length))
	decay = g.If(d.accepted, d.number(1), d.scaled("furtherDecay", furtherDecay, d.decay))

	return g.If(d.hasModel, damping, g.If(d.isIn(slot.Cautious), d.named("cautiousDamping", cautiousDamping), g.If(d.isIn(slot.Retrying), d.named("retryingDamping", retryingDamping), d.number(0)))),
		g.If(d.hasModel, radius, g.If(d.isIn(slot.Retrying), d.named("shortening", shortening), d.named("ampleRadius", ampleRadius))), decay
}

// propose returns the point of the next pass, and the reduction that the model predicts there. It stores the step where it is taken.
func (d *damper) propose(taken *expr.Node, model quadratic, damping, radius *expr.Node) (next []*expr.Node, predicted *expr.Node) {
	g, factors := d.G, ldl{g: d.G}
	for i, k := range d.Others {
		row := factors.reduce(newVector(i, func(j int) *expr.Node { return model.hessian.at(i, j) }), model.gradient[i])
		inverse := g.Inv(row.pivot(g, g.Add(model.hessian.at(i, i), g.Add(g.Add(damping, d.named("leastDamping", leastDamping)), d.Hold[k]))))
		if stays := d.pressed(k, d.best[k], model.gradient[i]); stays != nil {
			inverse = g.If(stays, d.number(0), inverse)
		}
		factors.add(row, inverse)
	}
	aside := g.If(d.accepted, d.aside, d.number(0))
	u := factors.turn(factors.scaled, 0, func(i int) *expr.Node {
		return g.Mul(aside, g.Call("least", g.Mul(factors.inverse[i], model.hessian.at(i, i)), d.named("mostInflation", mostInflation)))
	})
	// The linear parameters' own step counts by its effect on the residuals.
	gain := d.number(0)
	if len(model.gain) > 0 {
		gain = model.gain[0]
	}
	length := g.Call("sqrt", g.Add(dot(g, u, u), gain))
	radius = d.call("newRadius", g.If(d.hasModel, radius, g.Mul(radius, d.call("fullLength", length))))
	share := d.call("share", g.If(g.Less(radius, length), g.Div(radius, length), d.number(1)))

	next = slices.Clone(d.best)
	step := newVector(len(u), func(i int) *expr.Node {
		k, step := d.Others[i], g.Neg(g.Mul(share, u[i]))
		to := g.Add(d.best[k], g.Mul(step, g.Inv(model.norms[i])))
		next[k] = d.clamp(k, to)
		if d.out.set(taken, d.change[i], g.Sub(next[k], d.best[k])); next[k] != to {
			return g.Mul(g.Sub(next[k], d.best[k]), model.norms[i])
		}
		return step
	})
	for place, k := range d.Eliminated {
		to := g.Add(d.best[k], dot(g, model.coupling[place*len(u):][:len(u)], step))
		if len(model.shift) > 0 {
			to = g.Add(to, g.Mul(share, model.shift[place]))
		}
		next[k] = d.clamp(k, to)
	}
	linear, curved := g.Mul(g.Square(share), gain), dot(g, step, model.hessian.times(g, step))
	squared := g.Add(dot(g, step, step), linear)
	d.out.set(taken, d.damping, damping)
	d.out.set(taken, d.radius, radius)
	d.out.set(taken, d.length, g.Call("sqrt", squared))
	d.out.set(taken, d.curvature, g.Div(g.Add(curved, linear), squared))
	// The model's reduction is -2gᵀs - sᵀBs, and t(2 - t) times the linear parameters' gain.
	predicted = g.Call("abs", g.Add(d.times(2, dot(g, model.gradient, step)), curved))
	predicted = g.Add(predicted, g.Sub(g.Mul(d.times(2, share), gain), linear))
	return next, g.Sub(predicted, d.scaled("ditherCost", ditherCost, aside))
}
