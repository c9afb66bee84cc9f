package lm

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library/slot"
)

// These rules judge every pass. With S₀ and P₀ those of the best point, a pass is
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
	// It is slow if slowRate·P₀ < P < largeResidual·S + exactMultiple·N. Either the residuals will stay large, and their second
	// derivatives, which Gauss-Newton leaves out, matter. Or they are sinking into their rounding errors only linearly, as at an asymptote.
	slowRate, largeResidual = 0.1, 0.1

	// No minimum is declared unless S + Σ‖Jₖxₖ‖² > leastJudged, below which N underflows, or the data are all zero.
	leastJudged = 1e-250
	// A corner within nearCorner standard errors may hide a way down. Residuals within exactMultiple·N leave none.
	nearCorner, exactMultiple = 0.02, 100

	// Gauss-Newton cannot see a saddle, and a symmetric start slides along its mirror line into one. So the first step, and any with
	// P > longStep·ε², is turned aside by ε, where ε² = dither·(S - P). It may raise S by up to ditherCost·ε².
	longStep, ditherCost = 1e5, 4

	// Under a loss, the share of the reweighted curvature is √(P/S), or near the minimum nearBlend·P/S, which
	// converges quadratically. It is at least leastBlend, which keeps the Hessian definite where the loss is straight.
	nearBlend, leastBlend = 10, 1e-4

	// In float32 the first S must exceed leastFirstCost·N, so that rounding the start hardly changes the residuals.
	// The next P is taken to be P²/P₀, and the steps end once that is under (tolerance + leastResolved)·S + N.
	leastFirstCost, leastResolved = 1e4, 1e-10
)

// judge builds those rules.
type judge struct {
	*normal
	// cost is S at the pass's point, with the most that may be wrong with it, and uncertainty is that part.
	cost, uncertainty *expr.Node
	gap, noise        *expr.Node // P and N
	logVolume         *expr.Node // nil if J is constant
}

// newJudge completes the factorisation, and sets the numbers on which the rules rest.
func (it *Iteration) newJudge(p *precision, allowsZeros bool) *judge {
	g, s := it.G, &judge{normal: it.newNormal(p, allowsZeros)}
	for _, k := range s.Others {
		s.eliminate(k)
	}
	// The linear parameters' step is exact but for rounding, yet at a wild point it cancels most of the sum, and leaves anything.
	s.uncertainty = s.scaled("projectionError", s.projectionError, s.projected)
	s.cost = g.Add(g.Sub(s.Sums.Cost, s.projected), s.uncertainty)
	s.gap = g.Add(s.factors.reduction(len(s.Eliminated)), g.Sub(s.gain, s.projected))
	s.noise = s.scaled("squaredRounding", 4*s.roundoff*s.roundoff, s.call("effects", s.effects()))
	if !s.isAffine() {
		s.logVolume = s.call("logVolume", s.volume())
	}
	s.call("passCost", s.cost)
	s.call("uncertainty", s.uncertainty)
	s.call("passGap", s.gap)
	s.call("noise", s.noise)
	return s
}

// isFinite returns the truth of the pass's having enough rows, and of its sums and scales being ordinary numbers.
func (s *judge) isFinite() *expr.Node {
	g := s.G
	size := g.Add(g.Add(s.effects(), s.Sums.Cost), s.gap)
	for _, v := range s.variables {
		if v.scale.Op != expr.Const {
			size = g.Add(size, g.Call("abs", s.perUnit(v)))
		}
	}
	finite := g.Less(size, s.named("greatestSum", s.greatestSum))
	if s.LeastRows > 0 {
		finite = g.And(finite, g.LessEq(s.number(float64(s.LeastRows)), s.Sums.Rows))
	}
	if s.isSingle {
		isLater := g.Less(s.Scalars[slot.Cost], s.number(math.Inf(1)))
		finite = g.And(finite, g.Less(s.named("leastSum", s.leastSum), s.size(s.Sums.Cost)), g.Or(isLater, g.Less(s.times(leastFirstCost, s.noise), s.size(s.cost))))
	}
	return finite
}

// keepsJacobian returns the truth of J's not having evaporated, or nil. A column that an amplitude of zero has silenced comes back with it.
func (s *judge) keepsJacobian() *expr.Node {
	if s.logVolume == nil {
		return nil
	}
	g := s.G
	silenced := newVector(len(s.Others), func(i int) *expr.Node { return s.isSilenced(s.Others[i], false) })
	return g.Or(g.Or(silenced...), g.Less(g.Sub(s.Scalars[slot.Volume], s.named("logEvaporation", logEvaporation)), s.logVolume), g.Less(s.cost, s.changed("realGain", realGain, s.Scalars[slot.Cost])))
}

// isSilenced returns the truth of all of parameter k's silencers being zero, and with forGood of their having to stay so. It is nil if k has none, or zeros are not allowed.
func (s *judge) isSilenced(k int, forGood bool) (truth *expr.Node) {
	if !s.allowsZeros {
		return nil
	}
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
func (s *judge) isBlank() *expr.Node {
	if !s.allowsZeros || s.Likelihood {
		return nil
	}
	truth := s.is(s.Sums.Cost, 0)
	for _, gradient := range s.Sums.Gradient {
		if !s.hasLoss() || s.Sums.Robust != nil {
			truth = s.G.And(truth, s.is(gradient, 0))
		}
	}
	return truth
}

// isRegular returns the truth of J's having full rank in the parameters that can move and have an effect.
func (s *judge) isRegular() (truth *expr.Node) {
	for _, v := range s.variables {
		truth = s.G.And(truth, s.G.Or(v.sound, v.stays, s.isSilenced(v.param, true)))
	}
	return s.call("isRegular", truth)
}

// fallsBy returns the truth of S's having fallen by that much, to within rounding.
func (s *judge) fallsBy(least *expr.Node) *expr.Node {
	g := s.G
	bar := g.Sub(s.changed("roundedCost", 1+s.costError, s.Scalars[slot.Cost]), least)
	return g.LessEq(s.cost, g.Add(bar, s.scaled("roundedNoise", 4/s.costError, s.noise)))
}

// isFair returns the truth of the last step's having been so.
func (s *judge) isFair() *expr.Node {
	last := s.Scalars[slot.Predicted]
	return s.fallsBy(s.G.Call("least", last, s.scaled("leastGainRatio", leastGainRatio, last)))
}

// isFast returns the truth of its not having been slow.
func (s *judge) isFast() *expr.Node {
	g, last := s.G, s.Scalars[slot.Predicted]
	large := g.Add(s.scaled("largeResidual", largeResidual, s.size(s.cost)), s.scaled("exactMultiple", exactMultiple, s.noise))
	return g.Or(g.LessEq(last, s.number(0)), g.LessEq(s.gap, g.Add(s.scaled("slowRate", slowRate, last), s.noise)), g.LessEq(large, s.gap))
}

// isUsable returns the truth of the pass's being finite, with a J that has not evaporated.
func (s *judge) isUsable() *expr.Node {
	return s.call("isUsable", s.G.And(s.call("isFinite", s.isFinite()), s.call("keepsJacobian", s.keepsJacobian())))
}

// isNoHigher returns the truth of S's not having risen by more than rounding and the dither explain.
func (s *judge) isNoHigher() *expr.Node {
	return s.fallsBy(s.G.Call("least", s.Scalars[slot.Predicted], s.number(0)))
}

// keepBest makes the pass's point the best one where the truth holds. Where last holds too, which may be nil, it
// takes the end of the Gauss-Newton step instead, with the cost that is predicted there.
func (s *judge) keepBest(out *stores, where, last *expr.Node, point []*expr.Node) {
	g, scalars := s.G, &s.Scalars
	out.set(where, scalars[slot.Cost], s.unless(last, s.cost, g.Call("max", g.Sub(g.Sub(s.cost, s.uncertainty), s.gap), s.number(0))))
	for _, k := range s.free() {
		out.set(where, s.Best[k], s.unless(last, s.at(s.x(k)), point[k]))
	}
	if s.logVolume != nil {
		out.set(where, scalars[slot.Volume], s.unlessWeighing(s.logVolume, scalars[slot.Volume]))
	}
	if s.hasLoss() && !s.isSingle {
		out.set(where, scalars[slot.RSS], s.Sums.RSS)
	}
}

// isMinimum returns the truth of a regular pass's being at one, given the point of the next.
func (s *judge) isMinimum(next []*expr.Node) *expr.Node {
	g, tolerance := s.G, s.Scalars[slot.Tolerance]
	if s.isSingle {
		enough := g.Add(g.Mul(g.Add(tolerance, s.number(leastResolved)), s.size(s.cost)), s.noise)
		truth := g.And(g.Less(s.number(math.Inf(-1)), s.Scalars[slot.Volume]), g.LessEq(s.nextGap(), enough))
		if s.hasLoss() {
			truth = g.And(truth, s.hasSettled())
		}
		return truth
	}
	truth := g.And(
		g.LessEq(g.Add(s.gap, s.uncertainty), g.Add(g.Mul(tolerance, s.size(s.cost)), s.noise)),
		g.Or(g.Less(s.named("leastJudged", leastJudged), g.Add(s.effects(), s.size(s.Sums.Cost))), s.isBlank()))
	if s.logVolume == nil {
		return truth
	}
	length := s.number(0)
	for _, v := range s.variables[len(s.Eliminated):] {
		length = g.Add(length, s.effect(v, g.Sub(next[v.param], s.x(v.param))))
	}
	short := g.LessEq(length, g.Add(g.Mul(g.Add(s.scaled("mostCancelling", mostCancelling, tolerance), s.named("shortStep", shortStep)), s.size(s.cost)), s.scaled("worstCondition", 1/s.leastPivot, s.noise)))
	return s.call("isMinimum", g.And(s.call("isStationary", truth), s.call("isShort", short), s.hasSettled()))
}

// hasSettled returns the truth of J's having done so, or nil if it is constant. A weighing pass has
// other weights than the one before, so it cannot tell. But it is made only once J has settled.
func (s *judge) hasSettled() *expr.Node {
	if s.logVolume == nil {
		return nil
	}
	g := s.G
	return g.Less(s.unlessWeighing(g.Call("abs", g.Sub(s.logVolume, s.Scalars[slot.Volume])), s.number(0)), s.named("logSettled", logSettled))
}

// unlessWeighing returns the usual value, but the other in a pass whose Blend is Weighing.
func (s *judge) unlessWeighing(usual, other *expr.Node) *expr.Node {
	if !s.hasLoss() || s.isSingle {
		return usual
	}
	return s.G.If(s.G.Compare(expr.Equal, s.Scalars[slot.Blend], s.weighing()), other, usual)
}

// nextGap returns P·min(P/P₀, 1), which is about the P of the next pass. Under a loss an early
// step is far cheaper than a second pass in float64, so there that ratio is taken to be at least leastRate.
func (s *judge) nextGap() *expr.Node {
	const leastRate = 0.03

	g := s.G
	rate := g.Call("least", g.Div(s.gap, g.Call("max", s.Scalars[slot.Predicted], s.number(0))), s.number(1))
	if s.hasLoss() && s.isSingle {
		rate = g.Call("max", rate, s.number(leastRate))
	}
	return g.Mul(s.gap, rate)
}

// nextBlend returns the Blend after an undamped step. A pass that is expected to be the last has the weights of the standard
// errors, which spares them one of their own. That must also be allowed, unless this truth is nil.
func (s *judge) nextBlend(allowed *expr.Node) *expr.Node {
	g := s.G
	enough := g.Mul(s.Scalars[slot.Tolerance], s.size(s.cost))
	if !s.isSingle {
		enough = g.Add(enough, s.noise)
	} else {
		allowed = g.And(allowed, g.Less(s.noise, enough))
	}
	isLast := g.And(allowed, s.hasSettled(), g.LessEq(s.nextGap(), enough))
	return g.If(isLast, s.weighing(), s.blend(s.gap, s.cost))
}

// finalPhase returns the phase of a minimum: Doubted if Σ 1/d² > 1/(nearCorner·σₖ)² for some parameter, with σₖ² = S/(rows·‖Jₖ‖²).
func (s *judge) finalPhase() *expr.Node {
	g := s.G
	var cornered *expr.Node
	reach := s.scaled("cornerReach", nearCorner*nearCorner/float64(s.PerRow), g.Sub(s.size(s.cost), s.scaled("exactMultiple", exactMultiple, s.noise)))
	for _, v := range s.variables {
		if nearness := s.Params[v.param].Nearness; nearness != nil && !s.isSingle {
			near := g.Less(g.Add(g.Mul(s.Sums.Rows, s.effect(v, s.number(1))), s.Hold[v.param]), g.Mul(reach, nearness))
			cornered = g.Or(cornered, s.butNot(near, s.isSilenced(v.param, true)))
		}
	}
	if cornered == nil {
		return s.phase(slot.Converged)
	}
	return g.If(cornered, s.phase(slot.Doubted), s.phase(slot.Converged))
}

// dither returns ε², or zero if this step is not turned aside. A linear least-squares problem has no saddle.
func (s *judge) dither() *expr.Node {
	g := s.G
	if s.logVolume == nil {
		return s.number(0)
	}
	squared := g.Mul(s.Scalars[slot.Dither], g.Call("abs", g.Sub(g.Sub(s.size(s.cost), s.uncertainty), s.gap)))
	turns := g.Or(s.is(s.Scalars[slot.Volume], math.Inf(-1)), g.Less(s.scaled("longStep", longStep, squared), s.gap))
	return s.call("aside", g.If(turns, squared, s.number(0)))
}

// blend returns the share of reweighting in a loss's curvature, for the pass after an accepted one.
func (it *Iteration) blend(gap, cost *expr.Node) *expr.Node {
	g := it.G
	share := g.Call("least", g.Div(gap, it.size(cost)), it.number(1))
	return g.Call("max", g.Call("least", g.Call("sqrt", share), it.scaled("nearBlend", nearBlend, share)), it.named("leastBlend", leastBlend))
}
