package lm

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Step judges every pass, and it alone declares convergence. With S₀ and P₀ those of the best point, a pass is
//
//	accepted    if S ≤ S₀ to within rounding, and J has not evaporated
//	a minimum   if it is accepted, J has full rank and has settled, P ≤ tolerance·S + N, and the step δ is short
//
// An undamped fit goes on by the Gauss-Newton step while its passes are accepted, regular, fair and fast.
const (
	// J has evaporated if det(JᵀJ) has fallen by a factor of 1e8 in one step, unless S has fallen to the share realGain too. The
	// step has then left a parameter without effect, on a plateau from which no later one returns.
	logEvaporation, realGain = 26.6, 0.25
	// J has settled if that determinant has changed by less than a factor of 2. It never does on the way to an asymptote or a singular point.
	logSettled = 1
	// δ is short if Σ‖Jₖδₖ‖² ≤ (mostCancelling·tolerance + shortStep)·S, but for rounding. Along a curved valley a longer one has a small P too.
	mostCancelling, shortStep = 1e3, 1e-7

	// A pass is fair if S has fallen by leastGainRatio·P₀.
	leastGainRatio = 0.1
	// It is slow if slowRate·P₀ < P < largeResidual·S: the residuals will stay large,
	// and their second derivatives, which Gauss-Newton leaves out, matter.
	slowRate, largeResidual = 0.1, 0.1

	// No minimum is declared unless S + Σ‖Jₖxₖ‖² > leastJudged, below which N underflows, or the data are all zero.
	leastJudged = 1e-250
	// A corner within nearCorner standard errors may hide a way down. Residuals within exactMultiple·N leave none.
	nearCorner, exactMultiple = 0.02, 100

	// Gauss-Newton cannot see a saddle, and a symmetric start slides along its mirror line into one. So the first step, and any with
	// P > longStep·ε², is turned aside by ε, where ε² = dither·(S - P). It may raise S by up to ditherCost·ε².
	longStep, ditherCost = 1e5, 4

	// Under a loss, the share of the reweighted curvature is √(P/S), but at least
	// leastBlend, which keeps the Hessian definite where the loss is straight.
	leastBlend = 1e-4

	// In float32 the first S must exceed leastFirstCost·N, so that rounding the start hardly changes the residuals.
	// The next P is taken to be P²/P₀, and the steps end once that is under (tolerance + leastResolved)·S + N.
	leastFirstCost, leastResolved = 1e4, 1e-10
)

// stepper builds Step.
type stepper struct {
	*normal
	// cost is S at the pass's point, with the most that may be wrong with it, and uncertainty is that part.
	cost, uncertainty *expr.Node
	gap, noise        *expr.Node // P and N
	logVolume         *expr.Node // nil if J is constant
}

// Step returns the stores of that kernel. The one in float32 takes a stack's early steps: its Converged means that float64 should take over.
func (it *Iteration) Step(inFloat32 bool) []kernel.Store {
	s := stepper{normal: it.newNormal(double)}
	if inFloat32 {
		s.normal = it.newNormal(single)
	}
	s.measure()
	g, scalars := it.G, &it.Scalars
	active := g.Less(scalars[slot.Phase], it.number(slot.Troubled))
	aside := s.dither()
	next, inside := it.clampAll(s.move(s.factors.solveAside(len(it.Eliminated), func(j int) *expr.Node { return g.Mul(aside, s.factors.inverse[j]) })))
	usable, regular := g.And(s.isFinite(), s.keepsJacobian()), s.isRegular()
	accepted := g.And(active, usable, s.fallsBy(g.Call("least", scalars[slot.Predicted], it.number(0))))
	done := g.And(accepted, regular, s.isMinimum(next))
	fast := g.And(it.is(scalars[slot.Phase], slot.Undamped), accepted, regular, s.isFairAndFast())

	going := g.If(fast, it.number(slot.Undamped), it.number(slot.Troubled))
	// Early steps have no kernel Damp, so one that fails is only shortened.
	var shortens *expr.Node
	if inFloat32 {
		shortens = it.positive(g.Sub(it.indicator(g.And(active, g.Less(scalars[slot.Cost], it.number(math.Inf(1))))), it.indicator(accepted)))
		going = g.If(shortens, it.number(slot.Undamped), going)
	} else {
		// Two exact passes in a row leave nothing to gain, whatever J does. Only the library can tell an exact fit from an asymptote.
		going = g.If(g.And(accepted, g.Less(g.Add(s.cost, scalars[slot.Cost]), it.times(exactMultiple, s.noise))), it.number(slot.Doubted), going)
	}

	out := stores{g: g}
	out.set(active, scalars[slot.Phase], g.If(done, s.finalPhase(), going))
	// An undamped fit has shown that it can take its last step unevaluated. But under a loss the plain sum of squares cannot be predicted.
	last := g.And(done, it.is(scalars[slot.Phase], slot.Undamped))
	takesLast, cost := inFloat32 || !it.hasLoss(), s.cost
	if takesLast {
		cost = g.If(last, g.Call("max", g.Sub(g.Sub(cost, s.uncertainty), s.gap), it.number(0)), cost)
	}
	out.set(accepted, scalars[slot.Cost], cost)
	if s.logVolume != nil {
		out.set(accepted, scalars[slot.Volume], s.unlessWeighing(s.logVolume, scalars[slot.Volume]))
	}
	// A step that a bound has cut short predicts nothing.
	// unless returns the value, or where the step is shortened the other.
	moveOn := func(where, to, value, shortened *expr.Node) {
		if shortens != nil {
			where, value = g.Or(where, shortens), g.If(shortens, shortened, value)
		}
		out.set(where, to, value)
	}
	moveOn(fast, scalars[slot.Predicted], g.Sub(it.provided(inside, s.gap, it.number(0)), it.times(ditherCost, aside)), it.number(0))
	moves := g.If(done, it.number(0), it.indicator(fast))
	for _, k := range it.free() {
		best := s.at(it.x(k))
		if takesLast {
			best = g.If(last, next[k], best)
		}
		out.set(accepted, it.Best[k], best)
		moveOn(it.positive(moves), it.x(k), next[k], it.shortened(k, it.number(shortening)))
	}
	if it.hasLoss() && inFloat32 {
		out.set(fast, scalars[slot.Blend], s.nextBlend(done))
	} else if it.hasLoss() {
		out.set(it.positive(moves), scalars[slot.Blend], s.nextBlend(nil))
	}
	if !inFloat32 {
		s.describe(&out, active, accepted, usable, regular, aside)
	}
	return out.list
}

// measure completes the factorisation, and sets the numbers on which the rules rest.
func (s *stepper) measure() {
	g := s.G
	for _, k := range s.Others {
		s.eliminate(k)
	}
	// The linear parameters' step is exact but for rounding, yet at a wild point it cancels most of the sum, and leaves anything.
	s.uncertainty = s.times(s.projectionError, s.projected)
	s.cost = g.Add(g.Sub(s.Sums.Cost, s.projected), s.uncertainty)
	s.gap = g.Add(s.factors.reduction(len(s.Eliminated)), g.Sub(s.gain, s.projected))
	s.noise = s.times(4*s.roundoff*s.roundoff, s.effects())
	if !s.isAffine() {
		s.logVolume = s.volume()
	}
}

// describe stores what Damp and the runtime need to know about the pass.
func (s *stepper) describe(out *stores, active, accepted, usable, regular, aside *expr.Node) {
	g, scalars := s.G, &s.Scalars
	if s.hasLoss() {
		out.set(accepted, scalars[slot.RSS], s.Sums.RSS)
	}
	if !s.Damps() {
		return
	}
	out.set(active, scalars[slot.Accepted], s.indicator(accepted))
	out.set(active, scalars[slot.Gap], s.gap)
	out.set(active, scalars[slot.Rounding], s.noise)
	out.set(active, scalars[slot.Singular], g.If(regular, s.number(0), s.number(1)))
	out.set(active, s.before, scalars[slot.Phase])
	out.set(active, s.reduction, g.If(usable, g.Sub(scalars[slot.Cost], s.cost), s.number(math.Inf(-1))))
	out.set(active, s.aside, aside)
}

// isFinite returns the truth of the pass's having enough rows, and of its sums and scales being ordinary numbers.
func (s *stepper) isFinite() *expr.Node {
	g := s.G
	size := g.Add(g.Add(s.effects(), s.Sums.Cost), s.gap)
	for _, v := range s.variables {
		if v.scale.Op != expr.Const {
			size = g.Add(size, g.Call("abs", s.perUnit(v)))
		}
	}
	finite := g.Less(size, s.number(s.greatestSum))
	if s.LeastRows > 0 {
		finite = g.And(finite, g.LessEq(s.number(float64(s.LeastRows)), s.Sums.Rows))
	}
	if s.precision == single {
		isLater := g.Less(s.Scalars[slot.Cost], s.number(math.Inf(1)))
		finite = g.And(finite, g.Less(s.number(s.leastSum), s.Sums.Cost), g.Or(isLater, g.Less(s.times(leastFirstCost, s.noise), s.cost)))
	}
	return finite
}

// keepsJacobian returns the truth of J's not having evaporated, or nil. A column that an amplitude of zero has silenced comes back with it.
func (s *stepper) keepsJacobian() *expr.Node {
	if s.logVolume == nil {
		return nil
	}
	g := s.G
	silenced := newVector(len(s.Others), func(i int) *expr.Node { return s.isSilenced(s.Others[i], false) })
	return g.Or(g.Or(silenced...), g.Less(g.Sub(s.Scalars[slot.Volume], s.number(logEvaporation)), s.logVolume), g.Less(s.cost, s.times(realGain, s.Scalars[slot.Cost])))
}

// isSilenced returns the truth of all of parameter k's silencers being zero, and with forGood of their having to stay so. It is nil if k has none.
func (s *stepper) isSilenced(k int, forGood bool) (truth *expr.Node) {
	g := s.G
	for _, l := range s.Params[k].Silencers {
		if truth = g.And(truth, s.is(s.at(s.x(l)), 0)); forGood {
			stays := s.variables[slices.Index(s.free(), l)].stays
			truth = g.And(truth, g.Or(stays, s.positive(s.Hold[l]), s.isBlank()))
		}
	}
	return truth
}

// isBlank returns the truth of the data's being zeros, which linear parameters of zero fit exactly. S alone might only have underflowed.
func (s *stepper) isBlank() *expr.Node {
	truth := s.is(s.Sums.Cost, 0)
	for _, gradient := range s.Sums.Gradient {
		if !s.hasLoss() || s.Sums.Robust != nil {
			truth = s.G.And(truth, s.is(gradient, 0))
		}
	}
	return truth
}

// isRegular returns the truth of J's having full rank in the parameters that can move and have an effect.
func (s *stepper) isRegular() (truth *expr.Node) {
	for _, v := range s.variables {
		truth = s.G.And(truth, s.G.Or(v.sound, v.stays, s.isSilenced(v.param, true)))
	}
	return truth
}

// fallsBy returns the truth of S's having fallen by that much, to within rounding.
func (s *stepper) fallsBy(least *expr.Node) *expr.Node {
	g := s.G
	bar := g.Sub(s.times(1+s.costError, s.Scalars[slot.Cost]), least)
	return g.LessEq(s.cost, g.Add(bar, s.times(4/s.costError, s.noise)))
}

// isFairAndFast returns the truth of the last step's having been so.
func (s *stepper) isFairAndFast() *expr.Node {
	g, last := s.G, s.Scalars[slot.Predicted]
	fair := s.fallsBy(g.Call("least", last, s.times(leastGainRatio, last)))
	if !s.Damps() {
		return fair
	}
	fast := g.Or(g.LessEq(last, s.number(0)), g.LessEq(s.gap, g.Add(s.times(slowRate, last), s.noise)), g.LessEq(s.times(largeResidual, s.cost), s.gap))
	return g.And(fair, fast)
}

// isMinimum returns the truth of a regular pass's being at one, given the point of the next.
func (s *stepper) isMinimum(next []*expr.Node) *expr.Node {
	g, tolerance := s.G, s.Scalars[slot.Tolerance]
	if s.precision == single {
		enough := g.Add(g.Mul(g.Add(tolerance, s.number(leastResolved)), s.cost), s.noise)
		return g.And(g.Less(s.number(math.Inf(-1)), s.Scalars[slot.Volume]), g.LessEq(g.Call("least", s.nextGap(), s.gap), enough))
	}
	truth := g.And(
		g.LessEq(g.Add(s.gap, s.uncertainty), g.Add(g.Mul(tolerance, s.cost), s.noise)),
		g.Or(g.Less(s.number(leastJudged), g.Add(s.effects(), s.Sums.Cost)), s.isBlank()))
	if s.logVolume == nil {
		return truth
	}
	length := s.number(0)
	for _, v := range s.variables[len(s.Eliminated):] {
		length = g.Add(length, s.effect(v, g.Sub(next[v.param], s.x(v.param))))
	}
	short := g.LessEq(length, g.Add(g.Mul(g.Add(s.times(mostCancelling, tolerance), s.number(shortStep)), s.cost), s.times(1/s.leastPivot, s.noise)))
	return g.And(truth, short, s.hasSettled())
}

// hasSettled returns the truth of J's having done so, or nil if it is constant. A weighing pass has
// other weights than the one before, so it cannot tell. But it is made only once J has settled.
func (s *stepper) hasSettled() *expr.Node {
	if s.logVolume == nil {
		return nil
	}
	g := s.G
	return g.Less(s.unlessWeighing(g.Call("abs", g.Sub(s.logVolume, s.Scalars[slot.Volume])), s.number(0)), s.number(logSettled))
}

// unlessWeighing returns the usual value, but the other in a pass whose Blend is Weighing.
func (s *stepper) unlessWeighing(usual, other *expr.Node) *expr.Node {
	if !s.hasLoss() || s.precision == single {
		return usual
	}
	return s.G.If(s.is(s.Scalars[slot.Blend], slot.Weighing), other, usual)
}

// nextGap returns P²/P₀, which is about the P of the next pass.
func (s *stepper) nextGap() *expr.Node {
	g := s.G
	return g.Mul(s.gap, g.Div(s.gap, g.Call("max", s.Scalars[slot.Predicted], s.number(0))))
}

// nextBlend returns the Blend after an undamped step. A pass that is expected to be the last has the weights of the standard
// errors, which spares them one of their own. That must also be allowed, unless this truth is nil.
func (s *stepper) nextBlend(allowed *expr.Node) *expr.Node {
	g := s.G
	enough := g.Mul(s.Scalars[slot.Tolerance], s.cost)
	if s.precision == double {
		enough = g.Add(enough, s.noise)
	} else {
		allowed = g.And(allowed, g.Less(s.noise, enough))
	}
	isLast := g.And(allowed, s.hasSettled(), g.LessEq(g.Call("least", s.nextGap(), s.gap), enough))
	return g.If(isLast, s.number(slot.Weighing), s.blend(s.gap, s.cost))
}

// finalPhase returns the phase of a minimum: Doubted if Σ 1/d² > 1/(nearCorner·σₖ)² for some parameter, with σₖ² = S/(rows·‖Jₖ‖²).
func (s *stepper) finalPhase() *expr.Node {
	g := s.G
	var cornered *expr.Node
	reach := s.times(nearCorner*nearCorner/float64(s.PerRow), g.Sub(s.cost, s.times(exactMultiple, s.noise)))
	for _, v := range s.variables {
		if nearness := s.Params[v.param].Nearness; nearness != nil && s.precision == double {
			near := g.Less(g.Add(g.Mul(s.Sums.Rows, s.effect(v, s.number(1))), s.Hold[v.param]), g.Mul(reach, nearness))
			cornered = g.Or(cornered, g.And(near, s.is(s.indicator(s.isSilenced(v.param, true)), 0)))
		}
	}
	if cornered == nil {
		return s.number(slot.Converged)
	}
	return g.If(cornered, s.number(slot.Doubted), s.number(slot.Converged))
}

// dither returns ε², or zero if this step is not turned aside. A linear least-squares problem has no saddle.
func (s *stepper) dither() *expr.Node {
	g := s.G
	if s.logVolume == nil {
		return s.number(0)
	}
	squared := g.Mul(s.Scalars[slot.Dither], g.Call("abs", g.Sub(g.Sub(s.cost, s.uncertainty), s.gap)))
	return g.If(g.Or(s.is(s.Scalars[slot.Volume], math.Inf(-1)), g.Less(s.times(longStep, squared), s.gap)), squared, s.number(0))
}

// blend returns the share of reweighting in a loss's curvature, for the pass after an accepted one.
func (it *Iteration) blend(gap, cost *expr.Node) *expr.Node {
	g := it.G
	return g.Call("max", g.Call("sqrt", g.Call("least", g.Div(gap, cost), it.number(1))), it.number(leastBlend))
}

// Begin returns the stores of a stack's kernel that readies each lane's first pass. A lane whose Cost is
// finite has taken its early steps, and goes on from the best of them. Any other begins at its start.
func (it *Iteration) Begin() (list []kernel.Store) {
	g, scalars, infinity := it.G, &it.Scalars, it.number(math.Inf(1))
	store := func(to, value *expr.Node) { list = append(list, kernel.Store{To: to, Value: value}) }
	resumes := g.Less(scalars[slot.Cost], infinity)
	for k, param := range it.Params {
		start := it.clamp(k, it.Start[k])
		x := start
		if !param.Fixed {
			x = g.If(g.And(resumes, it.is(it.Hold[k], 0)), it.clamp(k, it.Best[k]), start)
		}
		store(it.x(k), x)
		store(it.Best[k], x)
		if start != it.Start[k] {
			store(it.Start[k], start)
		}
	}
	// Early steps that have met trouble may not have been turned aside, so they count as a start.
	arrived := g.And(resumes, it.is(scalars[slot.Phase], slot.Converged))
	store(scalars[slot.Volume], g.If(arrived, scalars[slot.Volume], it.number(math.Inf(-1))))
	store(scalars[slot.Blend], g.If(arrived, scalars[slot.Blend], it.number(1)))
	store(scalars[slot.Phase], it.number(slot.Undamped))
	store(scalars[slot.Cost], infinity)
	store(scalars[slot.Predicted], it.number(0))
	return list
}

// shortened returns parameter k at that share of the way from Best to the pass's point.
func (it *Iteration) shortened(k int, share *expr.Node) *expr.Node {
	g := it.G
	return g.Add(it.Best[k], g.Mul(share, g.Sub(it.x(k), it.Best[k])))
}
