package lm

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

// gaussNewtonStep is the undamped step from a pass. It leads to end, or with the dither to next.
type gaussNewtonStep struct {
	end, next []*expr.Node
	predicted *expr.Node
}

func (s *judge) gaussNewtonStep() (step gaussNewtonStep) {
	g, aside, straight := s.G, s.dither(), s.move(s.factors.solve())
	turned := slices.Clone(straight)
	// The direction does not wait for the dither's size, which is known last.
	zeros := slices.Repeat([]*expr.Node{s.number(0)}, len(s.variables))
	for place, u := range s.factors.turn(zeros, len(s.Eliminated), func(j int) *expr.Node { return s.factors.inverse[j] }) {
		v := s.variables[place]
		turned[v.param] = g.Sub(turned[v.param], g.Mul(g.Call("roughroot", aside), g.Mul(u, s.perUnit(v))))
	}
	step.end, _ = s.clampAll(straight)
	next, inside := s.clampAll(turned)
	// A step that a bound has cut short predicts nothing.
	step.next, step.predicted = next, g.Sub(s.provided(inside, s.gap, s.number(0)), s.scaled("ditherCost", ditherCost, aside))
	return step
}

// Step returns the stores of the kernel that serves the fits without trouble. It moves an Undamped
// lane on, or ends it. If it cannot, it makes the lane Troubled, and leaves the pass to Damp.
//
// The form that is alone serves one lane, which must be Undamped. It moves the point in any case, and leaves the old one in
// Norms. So the processor can begin the next pass while it is still working out the verdict.
func (it *Iteration) Step(alone bool) []kernel.Store {
	g, scalars, out := it.G, &it.Scalars, stores{g: it.G}
	s := it.newJudge(double, !it.Damps())
	var active *expr.Node
	if !alone {
		active = it.call("isUndamped", it.isIn(slot.Undamped))
	}
	step := s.gaussNewtonStep()
	sound, done := g.And(active, s.isUsable(), s.isRegular(), s.isFair(), s.hasDigits), s.isMinimum(step.end)
	if it.Damps() {
		sound = g.And(sound, g.Or(done, s.isFast()))
	}
	moves := it.call("moves", it.butNot(it.call("isSound", sound), done))
	out.set(active, scalars[slot.Phase], g.If(sound, g.If(done, s.finalPhase(), it.phase(slot.Undamped)), it.phase(slot.Troubled)))
	out.set(sound, scalars[slot.Predicted], step.predicted)
	// The last step is taken unevaluated. But under a loss the plain sum of squares cannot be predicted.
	if it.hasLoss() {
		s.keepBest(&out, sound, nil, step.end)
		out.set(moves, scalars[slot.Blend], s.nextBlend(nil))
	} else {
		s.keepBest(&out, sound, done, step.end)
	}
	if it.Sums.States != nil {
		out.set(active, scalars[slot.Leeway], g.If(g.And(sound, done), s.leeway(), it.number(0)))
	}
	if alone {
		for k := range it.Params {
			out.set(nil, it.Norms[k], it.x(k))
		}
		moves = nil
	}
	for _, k := range it.free() {
		out.set(moves, it.x(k), step.next[k])
	}
	return out.list
}

// leeway returns slot.Leeway. A relative error ε in the states, or in the parameters that drive them, changes the n
// residuals by a vector of the length ε·√(States + effects). That is random beside them, so S changes by 2·√(S/n) times as much.
func (s *judge) leeway() *expr.Node {
	g := s.G
	return g.Call("sqrt", g.Div(g.Mul(s.size(s.cost), s.count()), s.times(4, g.Add(s.Sums.States, s.effects()))))
}

// EarlyStep is Step for a stack's early steps, in float32. Its Converged and Troubled
// mean that float64 should take over, from Best. It has no Damp, so it shortens a step that fails.
func (it *Iteration) EarlyStep() []kernel.Store {
	g, scalars, out := it.G, &it.Scalars, stores{g: it.G}
	early, precision := *it, *single
	if it.Sums.RoughCost != nil {
		early.Sums.Cost, precision.costError = it.Sums.RoughCost, roughError
	}
	s := early.newJudge(&precision, false)
	step, active := s.gaussNewtonStep(), it.isIn(slot.Undamped)
	accepted := g.And(active, s.isUsable(), s.isNoHigher())
	regular := g.And(accepted, s.isRegular(), s.hasDigits)
	done, fast := g.And(regular, s.isMinimum(step.end)), g.And(regular, s.isFair(), s.isFast())
	goesOn := g.Or(fast, it.butNot(g.And(active, g.Less(scalars[slot.Cost], it.number(math.Inf(1)))), accepted))

	out.set(active, scalars[slot.Phase], g.If(done, it.phase(slot.Converged), g.If(goesOn, it.phase(slot.Undamped), it.phase(slot.Troubled))))
	out.set(nil, scalars[slot.Predicted], g.If(fast, step.predicted, it.number(0)))
	s.keepBest(&out, accepted, done, step.end)
	for _, k := range it.free() {
		out.set(goesOn, it.x(k), g.If(fast, step.next[k], it.shortened(k, it.Best, it.named("shortening", shortening))))
	}
	if it.hasLoss() {
		out.set(fast, scalars[slot.Blend], s.nextBlend(done))
	}
	return out.list
}

// shortened returns parameter k at that share of the way from the best point to the pass's.
func (it *Iteration) shortened(k int, best []*expr.Node, share *expr.Node) *expr.Node {
	g := it.G
	return g.Add(best[k], g.Mul(share, g.Sub(it.x(k), best[k])))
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
	arrived := g.And(resumes, it.isIn(slot.Converged))
	store(scalars[slot.Volume], g.If(arrived, scalars[slot.Volume], it.number(math.Inf(-1))))
	store(scalars[slot.Blend], g.If(arrived, scalars[slot.Blend], it.number(1)))
	store(scalars[slot.Secant], g.If(g.And(arrived, it.positive(scalars[slot.Secant])), it.number(-1), it.number(0)))
	store(scalars[slot.Phase], it.phase(slot.Undamped))
	store(scalars[slot.Cost], infinity)
	store(scalars[slot.Predicted], it.number(0))
	return list
}
