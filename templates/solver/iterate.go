package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// The generated iteration is Levenberg-Marquardt with variable projection. Each
// iteration is one pass over the rows and the kernel step, whose Gauss-Newton
// steps finish most fits. Once a step fails or convergence is slow, the kernel
// damp follows it. solve.Progress decides on the changes of phase and the ending.

// The values of state.verdict. Any other, even NaN, rejects the last pass.
const (
	running  = 0
	finished = 1
	slow     = 2
	levelled = 4
)

// undamped is state.phase until the fit meets trouble.
const undamped = 0

// entering is its value when damp is to take the fit over.
const entering = 1

// readOptions readies f and its state for any number of fits.
func (f *fit) readOptions() {
	f.state.tolerance, f.state.hold = f.progress.ReadOptions(&model, f.options), vector{}
	if !computesBounds && f.held != (mask{}) {
		f.setHold()
	}
}

// setHold tells the kernels which parameters are held.
func (f *fit) setHold() {
	for k, held := range f.allHeld() {
		f.state.hold[k] = rt.If(held, math.Inf(1), 0)
	}
}

// iterate runs the iteration to its end, or until the fit is cancelled, which it reports by false.
func (f *fit) iterate() bool {
	s := f.state
	for f.cancelled == nil || !f.cancelled() {
		if integrates && damps {
			view := f.view()
			f.rough = f.progress.NextIsRough(&view)
		}
		if !hasTracks && f.rows <= blockRows {
			pass(s, f.d, f.cache, 0, f.rows)
		} else {
			f.pass()
		}
		if unrolled {
			step(s)
		} else {
			f.stepInLoops()
		}
		if integrates && f.rough {
			f.endRoughPass()
		}
		if damps && unrolled && s.phase != undamped {
			damp(s)
		}
		if damps && !unrolled && s.phase != undamped {
			f.dampInLoops()
		}
		if !f.progress.GoesOn(s.verdict) && (f.progress.EndsSmoothly(s.verdict, damps && s.phase != undamped) || !f.review()) {
			return true
		}
	}
	return false
}

// review handles a pass that is out of the ordinary, and reports whether the iteration goes on.
func (f *fit) review() bool {
	view := f.view()
	if !damps {
		return f.progress.Review(&view, method, nil, f.keepErrors)
	} else if unrolled {
		return f.progress.Review(&view, method, func() { damp(f.state) }, f.keepErrors)
	}
	return f.progress.Review(&view, method, f.dampInLoops, f.keepErrors)
}

// view shows the state to the library.
func (f *fit) view() (v solve.State) {
	s := f.state
	v.Model, v.Options, v.Rows = &model, f.options, f.fittedRows()
	v.X, v.Last, v.Best, v.Start, v.End = s.x[:], s.last[:], s.best[:], s.start[:], f.end[:]
	v.Hold, v.Sums = s.hold[:], s.sums[:numSums-1]
	v.Cost, v.Predicted, v.Verdict = &s.cost, &s.predicted, &s.verdict
	if hasLoss {
		v.RSS, v.Blend = &s.rss, &s.blend
	}
	if damps {
		v.Phase, v.Damping, v.Radius, v.LeastUndamped = &s.phase, &s.damping, &s.radius, &s.leastUndamped
		v.Anchor, v.Norms, v.AnchorNorms = s.anchor[:], s.norms[:], s.anchorNorms[:]
	}
	return v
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
	res.Iterations, res.Evaluations, res.Status = max(f.progress.Passes-1, 1), f.progress.Passes, Converged
	if res.StdErr = (Params{}); f.options.StdErr {
		f.keepErrors()
		f.addStdErr(res)
	}
}
