package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The generated iteration is Levenberg-Marquardt with variable projection. Each
// iteration is one pass over the rows and the kernel step, whose Gauss-Newton
// steps finish most fits. Once a step fails or convergence is slow, the kernel
// damp follows it. This file handles what is rare: the changes of phase.

// The values of state.verdict. Any other, even NaN, rejects the last pass.
const (
	running  = 0
	finished = 1
	slow     = 2
	levelled = 4
)

// The values of state.phase.
const (
	undamped = 0
	entering = 1
)

const (
	// These limit each of the iteration's two descents, by the effort.
	quickPasses  = 50
	normalPasses = 100
	// A fit that Gauss-Newton has not finished in undampedPasses is slow, whatever the verdict.
	undampedPasses = 14
	// The first few steps that fail are only shortened, which is cheaper than damping, and often enough.
	mostShortenings = 2
	shortening      = 0.3
	// The radius with which a fit enters damp is in lengths of its first step.
	ampleRadius = 4
)

// progress is what the iteration keeps outside the state.
type progress struct {
	passes      int
	limit       int     // of passes, from the options
	unreviewed  int     // the passes that may be made before the next review
	firstReview int     // its value as a fit begins
	failures    int     // of undamped steps
	firstEnded  int     // the passes of the first descent, once it has ended
	startCost   float64 // twice the cost at the start, or a lower bound on it, once a step has failed
	converged   bool    // at the point that the state holds
	end         ending
}

// readOptions readies f and its state for any number of fits.
func (f *fit) readOptions() {
	s, p := f.state, &f.progress
	s.tolerance, s.hold = f.tolerance(), vector{}
	if !computesBounds && f.held != (mask{}) {
		f.setHold()
	}
	p.limit = math.MaxInt
	if n := f.options.MaxEvaluations; n > 0 {
		p.limit = n
	}
	if n := f.options.MaxIterations; n > 0 {
		p.limit = min(p.limit-1, n) + 1
	}
	if f.options.Trace == nil {
		p.firstReview = min(p.limit, undampedPasses)
	}
}

// setHold tells the kernels which parameters are held.
func (f *fit) setHold() {
	for k := range f.state.hold {
		f.state.hold[k] = rt.If(f.holds(k), math.Inf(1), 0)
	}
}

func (f *fit) beginIteration() {
	if computesBounds {
		f.setHold()
	}
	p := &f.progress
	p.passes, p.failures, p.firstEnded, p.unreviewed = 0, 0, 0, p.firstReview
	f.beginDescent()
}

func (f *fit) beginDescent() {
	s := f.state
	// A copy of the whole array would load pairs of numbers that were just stored singly, which stalls the processor.
	for k := range s.start {
		s.x[k], s.last[k], s.best[k] = s.start[k], s.start[k], s.start[k]
	}
	s.cost, s.predicted = math.Inf(1), 0
	if damps {
		s.phase = undamped
	}
	if hasLoss {
		s.blend = 1
	}
}

func (f *fit) iterate() {
	s := f.state
	for {
		if f.rows <= blockRows {
			pass(s, f.d, f.cache, 0, f.rows)
		} else {
			f.pass()
		}
		if unrolled {
			step(s)
		} else {
			f.stepInLoops()
		}
		if damps && unrolled && s.phase != undamped {
			damp(s)
		}
		if damps && !unrolled && s.phase != undamped {
			f.dampInLoops()
		}
		if !f.goesOn() && (f.endsSmoothly() || !f.review()) {
			return
		}
	}
}

// goesOn counts a pass, and reports whether it needs no review.
func (f *fit) goesOn() bool {
	f.progress.passes++
	return f.state.verdict == running && f.progress.passes < f.progress.unreviewed
}

// endsSmoothly reports whether the fit has converged without trouble, and so needs no review either.
func (f *fit) endsSmoothly() bool {
	s, p := f.state, &f.progress
	p.converged = s.verdict == finished
	return p.converged && f.options.Trace == nil && (!damps || s.phase == undamped && p.failures == 0)
}

// review handles any other pass, and reports whether the iteration goes on.
func (f *fit) review() bool {
	s, p := f.state, &f.progress
	if damps && s.phase == undamped && !p.converged && (s.verdict != running || p.passes >= undampedPasses) {
		f.leaveGaussNewton()
	}
	f.iterations = p.passes - 1
	if damps && p.firstEnded > 0 && p.end.cost < s.cost {
		f.trace(method, p.end.cost/2, &p.end.x)
	} else {
		f.trace(method, s.cost/2, &s.best)
	}
	limit := p.firstEnded + normalPasses
	if f.options.Effort == Quick {
		limit = p.firstEnded + quickPasses
	}
	if damps && p.firstEnded > 0 && !f.isBelow(s.cost, p.end.cost) {
		limit = p.firstEnded + trialPasses
	}
	if damps && p.firstEnded > 0 && !rt.Finite(p.startCost) {
		// The second descent's first point tells how much the first gained.
		if p.startCost = s.cost; rt.Finite(s.cost) && !f.doubts() {
			p.converged = false
			return false
		}
	}
	if limit = min(limit, p.limit); damps && s.phase != undamped && f.options.Trace == nil && rt.Finite(p.startCost) {
		p.unreviewed = limit
	}
	return s.verdict == running && p.passes < limit || f.endDescent()
}

// leaveGaussNewton shortens a step that failed, or hands the fit to damp, whose first model must be that of the best point.
func (f *fit) leaveGaussNewton() {
	s, p := f.state, &f.progress
	if p.failures == 0 {
		p.startCost = rt.Least(s.cost, math.MaxFloat64)
	}
	s.damping, s.radius = 0, ampleRadius
	if s.verdict == running || s.verdict == slow || p.passes == 1 {
		s.phase = entering
		if unrolled {
			damp(s)
		} else {
			f.dampInLoops()
		}
		return
	}
	if p.failures++; p.failures <= mostShortenings && allFinite(s.last[:]) {
		for k, from := range s.best {
			s.x[k] = from + shortening*(s.last[k]-from)
		}
		s.predicted *= shortening
	} else {
		// The sums of the best point are gone, so its pass is made again.
		s.x, s.predicted, s.phase, s.radius = s.best, 0, entering, shortening
	}
	s.last, s.verdict = s.best, running
}

// reportConverged takes the last step unevaluated, except under a loss, where the
// plain sum of squares cannot be predicted.
func (f *fit) reportConverged(res *Result) {
	s := f.state
	if hasLoss {
		res.Params, res.Cost, res.RSS = paramsOf(&s.best), s.cost/2, s.rss
	} else {
		rss := rt.If(s.cost > s.predicted, s.cost-s.predicted, 0)
		res.Params, res.Cost, res.RSS = paramsOf(&s.x), rss/2, rss
	}
	res.Iterations, res.Evaluations, res.Status = max(f.progress.passes-1, 1), f.progress.passes, Converged
	if res.StdErr = (Params{}); f.options.StdErr {
		if keepsErrors {
			f.keepErrors()
		}
		f.addStdErr(res)
	}
}
