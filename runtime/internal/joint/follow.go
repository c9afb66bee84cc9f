package joint

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/squares"
)

// This file is one set's share of an evaluation of the profile.

// The local parameters follow until Gauss-Newton predicts under this share of the set's cost. The error of the profile's
// gradient is at most the root of it, so the fine tolerance leaves ten digits. The coarse one is for coming near a minimum.
const fineTolerance, coarseTolerance = 1e-20, 1e-10

// follow moves the local parameters of s to their minimum at those shared values, and sets its last point and its reduced equations.
func (w *worker) follow(s *part, shared []float64, afresh bool, tolerance float64) {
	e, x := &w.e, s.last.x
	l := e.NewLinearisation()
	from := func(start []float64, effort rt.Effort) {
		copy(x, start)
		w.fit.putShared(x, shared)
		w.minimiseLocals(s, &l, rt.Options{Effort: effort, Tolerance: tolerance})
	}
	from(choose(afresh, s.start, s.best.x), rt.Quick)
	if !l.Defined() && !e.Refused && !s.locals.Empty() && s.frozen.Empty() {
		// The normal effort knows what to do about a start of zeros at which the model is not finite.
		from(s.start, choose(afresh && !e.Quick, rt.Normal, rt.Quick))
	}
	s.last = point{x, l.Sum, l.RSS, l.Noise, termSquares(&l, s.locals)}
}

// minimiseLocals descends from the last point of s, and leaves the linearised problem in l. The generated
// iteration does nearly all of that work. The library's descent finishes what that leaves, and the verdict what stops at a corner.
func (w *worker) minimiseLocals(s *part, l *problem.Linearisation, options rt.Options) {
	// A descent that takes more steps goes on in the next evaluation.
	const mostSteps = 30

	e, x, locals := &w.e, s.last.x, s.locals.Without(s.frozen)
	var el elimination
	finished := func() bool {
		if w.linearise(l, x, locals); !l.Defined() {
			return true
		}
		el = eliminate(e, l, e.Active(l).Intersect(locals), w.fit.columns)
		return el.localReduction() <= options.Tolerance*e.Size(l.Sum)+l.Noise || w.passesLeft() < 2
	}
	hopeless := false
	if generated := e.Pass == problem.NormalPass && !e.Global; !locals.Empty() && (generated || options.Effort != rt.Quick) {
		status := w.fitAlone(x, dense.All(e.Params).Without(locals), options).Status
		hopeless = status == rt.Diverged || status == rt.Plateau
	}
	cornered := false
	if !finished() && (!hopeless || e.Piecewise) {
		var stop problem.Stop
		w.holdingAllBut(locals, func() { stop = squares.Descend(e, x, mostSteps, true) })
		cornered = !finished() && el.localReduction() > l.Resolution() && (stop == problem.Stuck || stop == problem.OutOfSteps && e.Piecewise)
	}
	if cornered {
		e.SetStart(x)
		w.holdingAllBut(locals, func() { descendAndJudge(e, x) })
		cornered = !finished()
	}
	if !l.Defined() {
		return
	}
	if s.sloping = el.localReduction() > l.Resolution(); cornered {
		el.blend(e)
	}
	el.reduce(e.Arena, s.reduced)
}

// holdingAllBut calls fit with only those parameters free. It keeps one pass back, for the caller to linearise with.
func (w *worker) holdingAllBut(free dense.Set, fit func()) {
	e := &w.e
	fixed := e.Fixed
	e.Fixed, e.MaxEvaluations = dense.All(e.Params).Without(free), e.MaxEvaluations-1
	fit()
	e.Fixed, e.MaxEvaluations, e.Refused = fixed, e.MaxEvaluations+1, false
}

// linearise sets l to the problem at x. Those of the local parameters that are linear and only rounding error first
// become zero, as they do in a single fit, so that a shared parameter which they multiply is seen to have no effect.
func (w *worker) linearise(l *problem.Linearisation, x []float64, locals dense.Set) {
	// A term is rounding error within this multiple of the residuals' own.
	const roundingMultiple = 4

	e, changed := &w.e, false
	if e.Linearise(l, x, false); !l.Defined() || w.passesLeft() < 1 {
		return
	}
	for k, v := range x {
		if locals.Has(k) && e.Linear.Has(k) && v != e.Clamp(k, 0) && l.Norms[k] > 0 && l.Norms[k]*math.Abs(v) <= roundingMultiple*math.Sqrt(l.Noise) {
			x[k], changed = e.Clamp(k, 0), true
		}
	}
	if changed {
		e.Linearise(l, x, false)
	}
}
