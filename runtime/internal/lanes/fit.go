package lanes

import (
	"math"
	"math/bits"
	"strings"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/runaway"
	"github.com/optgen/optgen/runtime/library/slot"
)

// A fit makes one descent, or two. A weak signal has many local minima and asymptotes, and bold and cautious steps lead to
// different ones. So a descent that runs off, stops short or takes too long is followed by a second from the start, damped from its first step.
// The lower ending counts. It waits in the fit's Result.

const (
	// MostFree is the most free parameters that a model with these kernels has.
	MostFree = 16

	// A descent that has not ended in so many passes is left to the library. The two of a quick fit leave it some of their hundred.
	descentPasses, quickDescentPasses = 60, 40
	// After trialPasses, the second descent is given up if its last few passes have gained under leastPace of the way down to the first's end.
	trialPasses, fewPasses, leastPace = 6, 4, 0.03
	// An undamped fit's last step gains several digits beyond its tolerance. A damped fit takes none, so it goes on at least to dampedTolerance.
	dampedTolerance = 1e-8
	// Two minima are one if their costs differ by less than the tolerance plus sameMinimum. Two failures stop short of their asymptotes by about sameFailure.
	sameMinimum, sameFailure = 1e-7, 1e-4
)

// fit is what the loop remembers of the fit in a lane.
type fit struct {
	index  int // among the Results
	passes int
	// began counts the passes before the descent at hand, and end is the count at which that must end. From due on the fit is reviewed whatever its phase.
	began, end, due int
	// rough, second and weighing say that it is in its rough passes, in its second descent, and at the pass for the errors under a loss.
	rough, second, weighing bool

	// watched says that the descent is damped, so that watch follows it.
	watched bool
	watch   runaway.Watch
	mark    [MostFree]float64
	costs   [fewPasses]float64 // of the last passes
	first   float64            // S at the end of the first descent
}

// reset readies a lane for its next fit.
func (r *loop) reset(i int) {
	f := &r.fits[i]
	f.second, f.weighing = false, false
	// A fit that the user's limit ends must report a true cost.
	f.rough = r.Model.Integrated && r.limit == math.MaxInt
	*r.lane(i).Scalar(slot.Accuracy) = rt.If(f.rough, r.roughAccuracy(), problem.FullAccuracy)
	r.beginDescent(i, 0)
}

func (r *loop) beginDescent(i, began int) {
	f := &r.fits[i]
	f.began, f.watched, f.end = began, false, r.end(f, began)
	if f.due = f.end; r.Options.Trace != nil || f.second {
		f.due = 0
	}
	r.lane(i).Aim(r.tolerance)
	if f.rough {
		*r.lane(i).Scalar(slot.Tolerance) = max(r.tolerance, roughTolerance)
	}
}

// end returns the count of passes at which a descent must end.
func (r *loop) end(f *fit, began int) int {
	switch {
	case f.rough:
		return roughPasses
	case r.Options.Effort == rt.Quick:
		return min(began+quickDescentPasses, 2*quickDescentPasses, r.limit)
	}
	return min(began+descentPasses, r.limit)
}

// review looks at a fit after a pass, and reports whether the iteration has done with it.
func (r *loop) review(i int) (ended bool) {
	f := &r.fits[i]
	if f.weighing {
		return true
	}
	if r.Options.Trace != nil && f.passes > 0 {
		r.trace(f, r.lane(i))
	}
	status := r.judge(f, uint(i))
	switch {
	case status == rt.NotRun:
		return false
	case r.Model.Integrated && status != rt.BadStart && r.sharpen(i, status):
		return false
	}
	l, result := r.lane(i), r.Results.At(f.index)
	if !f.second || r.beats(f, status, *l.Scalar(slot.Cost)/2, result.Outcome) {
		result.Take(l, r.hasLoss(), status, f.passes)
	}
	switch {
	case f.passes >= r.limit:
	case !f.second && r.Damp != nil && (status == rt.Diverged || status == rt.IterationLimit || status == rt.Stalled && *l.Scalar(slot.Phase) == slot.Damped):
		l.Begin(slot.Cautious)
		f.second, f.first = true, 2*result.Cost
		r.beginDescent(i, f.passes)
		return false
	case result.Status == rt.Converged && r.hasLoss() && r.keepsErrors():
		f.weighing = true
		return l.hasWeighed()
	}
	return true
}

// judge returns how the descent has ended, or NotRun if it goes on. Stalled stands for any ending that only the library can name.
func (r *loop) judge(f *fit, i uint) rt.Status {
	phase, cost := r.scalars[slot.Phase][i%slot.Lanes], r.scalars[slot.Cost][i%slot.Lanes]
	switch {
	case phase == slot.Converged:
		return rt.Converged
	case phase == slot.Idle, cost > math.MaxFloat64:
		return rt.BadStart
	case phase == slot.Doubted, phase == slot.Troubled:
		return rt.Stalled
	case phase == slot.Damped:
		switch r.watch(f, i) {
		case runaway.RanOff:
			return rt.Diverged
		case runaway.Level:
			return rt.Stalled
		case runaway.Vanishing:
			r.scalars[slot.Phase][i%slot.Lanes] = slot.Doubted
			return rt.Stalled
		case runaway.Crawling:
			return rt.IterationLimit
		}
	}
	if f.passes >= f.end || f.second && r.lags(f, cost) {
		return rt.IterationLimit
	}
	return rt.NotRun
}

// watch shows the pass in lane i to the rule for runaways.
func (r *loop) watch(f *fit, i uint) runaway.Finding {
	i %= slot.Lanes
	scalars, best, norms := r.scalars, r.best, r.norms[:len(r.best)]
	if !f.watched {
		// Only a regular pass gives an undamped step.
		f.watched, f.watch = true, runaway.Watch{WasRegular: f.passes > f.began+1}
		if !f.rough {
			scalars[slot.Tolerance][i] = min(r.tolerance, dampedTolerance)
		}
	}
	if scalars[slot.Accepted][i] == 0 {
		return f.watch.Reject()
	}
	var pass runaway.Pass
	pass.Singular, pass.Sum, pass.Rounding = scalars[slot.Singular][i] != 0, scalars[slot.Cost][i], scalars[slot.Rounding][i]
	pass.Gap, pass.Volume, pass.Variance = scalars[slot.Gap][i], scalars[slot.Volume][i], scalars[slot.Variance][i]
	if pass.Size = Size(r.Model, pass.Sum, scalars[slot.RSS][i]); f.watch.Begun() {
		for place, k := range r.free[:r.frees] {
			effect := norms[k][i] * (best[k][i] - f.mark[place])
			pass.Travel += effect * effect
		}
	}
	finding := f.watch.Accept(&pass)
	if f.watch.Marked() {
		for place, k := range r.free[:r.frees] {
			f.mark[place] = best[k][i]
		}
	}
	return finding
}

// lags notes S in the second descent, and reports whether that falls too slowly to reach the end of the first.
func (r *loop) lags(f *fit, sum float64) bool {
	earlier := &f.costs[uint(f.passes)%fewPasses]
	gain, behind := *earlier-sum, sum-f.first
	*earlier = sum
	return f.passes-f.began > trialPasses && gain < leastPace*behind
}

// beats reports whether the second descent's ending replaces the first's. Of two that are alike, the one that says more counts.
func (r *loop) beats(f *fit, status rt.Status, cost float64, first *Outcome) bool {
	excess, size := cost-first.Cost, Size(r.Model, 2*first.Cost, first.RSS)/2
	switch {
	case status == rt.Converged:
		return excess <= (sameMinimum+r.tolerance)*size
	case status == rt.Diverged:
		return excess < sameFailure*size
	case f.watched && f.watch.Arriving():
		return excess < 0
	}
	return excess < -sameFailure*size
}

// Size returns what stands for S, twice the cost, wherever a share of it is taken. Under fitted noise the zero
// of S depends on the units, so it is the plain sum of squares, which is about the number of residuals.
func Size(m *problem.Model, sum, rss float64) float64 {
	return rt.If(m.Cost == problem.FittedNoise, rss, sum)
}

func (r *loop) hasLoss() bool { return r.Model.Cost != problem.SumOfSquares }

// keepsErrors reports whether the standard errors of a minimum are wanted, and come from the kernel.
func (r *loop) keepsErrors() bool {
	return r.Options.StdErr && r.Errors != nil && r.Options.Effort != rt.Thorough
}

// finish completes the results of those lanes' fits, with the library's help where the iteration could not settle one, and frees the lanes.
func (r *loop) finish(lanes Set) {
	if r.keepsErrors() {
		r.Errors(lanes)
	}
	for r.busy &^= lanes; lanes != 0; lanes &= lanes - 1 {
		i := bits.TrailingZeros32(lanes)
		f, l := &r.fits[i], r.lane(i)
		result := r.Results.At(f.index)
		result.Count(f.passes)
		if !r.settle(f, l, result) {
			r.Resume(i, f.index)
		}
		*l.Scalar(slot.Phase) = slot.Idle
		r.reset(i)
	}
}

// settle sets the standard errors, and reports whether the result is then final.
func (r *loop) settle(f *fit, l Lane, result Result) bool {
	switch {
	case r.Options.Effort == rt.Thorough:
		return false
	case result.Status == rt.Converged && !r.Options.StdErr:
		return true
	case result.Status == rt.Converged:
		return r.keepsErrors() && f.weighing == r.hasLoss() && r.Results.TakeErrors(f.index, l)
	}
	result.LackErrors(r.Options)
	return result.Status == rt.Diverged && r.Options.Effort == rt.Quick
}

// trace reports the lowest point of either descent.
func (r *loop) trace(f *fit, l Lane) {
	// A name that was the Model's own would take the fit to the heap with it.
	it := rt.Iteration{Number: f.passes - 1, Method: strings.Clone(r.Model.Method), Cost: *l.Scalar(slot.Cost) / 2, Params: make([]float64, l.params)}
	for k := range it.Params {
		it.Params[k] = *l.Element(slot.Best, k)
	}
	if first := r.Results.At(f.index); f.second && first.Cost < it.Cost {
		it.Cost = first.Cost
		copy(it.Params, first.Params())
	}
	r.Options.Trace(it)
}
