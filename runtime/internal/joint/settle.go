package joint

import (
	"cmp"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// This file judges each set's local parameters at the profile's best point, and looks for lower minima of them.
//
// A set whose local parameters have no minimum, as happens to one that is only noise, would lower the profile a little
// in every evaluation. So its nonlinear parameters are frozen where they ended. The others can then be verified, but the fit has failed.

// ending is where a fit of one set's local parameters has ended.
type ending struct {
	point
	status rt.Status
}

// consider keeps the lower of two endings, or of two alike the one that converged.
func (b *ending) consider(other *ending) {
	if margin := b.margin(); other.sum < b.sum-margin || other.sum <= b.sum+margin && other.status == rt.Converged && b.status != rt.Converged {
		b.copy(&other.point)
		b.status = other.status
	}
}

// round is what one round of settling knows of all the sets.
type round struct {
	effort rt.Effort
	// variance is the median of the sets' residual variances, and usual has the median of each of their parameters.
	variance float64
	usual    []float64
}

// settle gives each part its verdict. It reports whether the profile has changed, so that the shared parameters must be judged again.
func (p *profile) settle(number int) (changed bool) {
	// Only the first rounds search, since there is always another way to fit the noise of a faint set.
	const thoroughRounds, rescuingRounds = 2, 6

	r := round{effort: p.Options.Effort, usual: make([]float64, p.Model.Params)}
	if r.effort == rt.Thorough && number >= thoroughRounds {
		r.effort = rt.Normal
	}
	before := make([]ending, len(p.parts))
	for i := range p.parts {
		s := &p.parts[i]
		s.last.copy(&s.best)
		before[i] = ending{s.last, s.status}
	}
	p.current, p.tolerance = false, fineTolerance
	r.variance = p.medianVariance()
	p.each(func(w *worker, s *part) { w.judge(s, r.effort) })
	if r.effort != rt.Quick && number < rescuingRounds && !p.refused() {
		p.rescue(&r)
	}
	p.best = point{x: p.best.x}
	for i := range p.parts {
		s := &p.parts[i]
		changed = p.adopt(s, &before[i], r.variance) || changed
		p.best.add(&s.best)
	}
	return changed
}

// variance returns the set's own estimate of the noise's, or NaN.
func (s *part) variance() float64 {
	return choose(s.spare() > 0, s.best.sum/float64(s.spare()), math.NaN())
}

func (p *profile) medianVariance() float64 {
	variance := median(len(p.parts), func(i int) float64 { return p.parts[i].variance() })
	return choose(rt.Finite(variance), variance, 0)
}

// adopt freezes or frees s by its new status, and reports whether it has changed since before. A set that has failed goes
// back to where it was, unless it has gained more than the noise's variance, or has converged for the first time.
func (p *profile) adopt(s *part, before *ending, variance float64) (changed bool) {
	gain, converged := before.sum-s.best.sum, s.status == rt.Converged
	if before.status != rt.NotRun && before.status != rt.Converged {
		if gain <= variance+before.margin() && (!converged || s.thawed) {
			s.best.copy(&before.point)
			s.status = before.status
			return false
		}
		s.thawed = s.thawed || converged
	}
	if s.frozen = (dense.Set{}); !converged {
		nonlinear := p.nonlinear(s)
		s.frozen = choose(nonlinear.Empty(), s.locals, nonlinear)
	}
	return !converged || before.status != rt.Converged || gain > before.margin()
}

// nonlinear returns the local parameters of s in which the model is not linear.
func (f *fit) nonlinear(s *part) dense.Set { return s.locals.Without(dense.SetOf(f.Model.Linear)) }

// fitLocals fits the local parameters of s from their values in start.
func (w *worker) fitLocals(s *part, start []float64, options rt.Options) ending {
	x := w.arena.Clone(s.best.x)
	for k, v := range start {
		if s.locals.Has(k) {
			x[k] = w.e.Clamp(k, v)
		}
	}
	end := w.fitAlone(x, dense.All(len(x)).Without(s.locals), options)
	// A fit of the set alone counts every prior.
	if end.Cost += s.lifted; w.e.CountPriors() < len(w.e.Priors) && rt.Finite(end.Cost) {
		end.Cost, end.RSS = w.e.Measure(x)
	}
	return ending{point{x: x, sum: choose(rt.Finite(end.Cost), 2*end.Cost, math.Inf(1)), rss: end.RSS, noise: s.best.noise}, end.Status}
}

// judge sets the status of s, and may lower its best point. The set is first fitted from its own start, so that it is
// never worse off for the path that the shared parameters took. If that converges on the best point, the point is verified.
func (w *worker) judge(s *part, effort rt.Effort) {
	e := &w.e
	if s.status = rt.Converged; s.locals.Empty() {
		return
	}
	own := w.fitLocals(s, s.start, rt.Options{Effort: effort})
	if own.status == rt.Converged && math.Abs(own.sum-s.best.sum) <= s.best.margin() && w.isBeside(s, own.x) {
		s.best.copy(&own.point)
		return
	}
	// The verdict tells a parameter that has run off by comparing it with its start.
	here := ending{point: point{x: w.arena.Clone(s.best.x), noise: s.best.noise}}
	start := w.arena.Clone(s.start)
	for _, k := range w.fit.columns {
		start[k] = here.x[k]
	}
	e.Fixed = dense.All(e.Params).Without(s.locals)
	e.SetStart(start)
	end := descendAndJudge(e, here.x)
	if here.sum, here.rss, here.status = 2*end.Cost, end.RSS, end.Status; !(here.sum <= s.best.sum+s.best.margin()) {
		here.copy(&s.best)
		here.status = choose(e.Spent(), rt.IterationLimit, rt.Stalled)
	}
	here.consider(&own)
	s.best.copy(&here.point)
	s.status = here.status
}

// isBeside reports whether x is the best point of s, to within what the cost can show of each parameter. It tidies x as linearise does.
func (w *worker) isBeside(s *part, x []float64) bool {
	l, step := w.e.NewLinearisation(), w.arena.Vector(len(x))
	w.linearise(&l, x, s.locals)
	l.StepTo(step, s.best.x)
	return l.Defined() && dense.Dot(step, step) <= s.best.margin()
}

// rescue gives further starts to the sets that have failed or fit badly: the other sets' medians, and for the worst a brief search.
// A set in a wrong minimum would otherwise pull the shared parameters with it.
func (p *profile) rescue(r *round) {
	// The searches of one round are for so many sets, and each has so many passes.
	const mostSearched, briefPasses = 32, 2000

	if !slices.ContainsFunc(p.parts, func(s part) bool { return !p.nonlinear(&s).Empty() }) {
		return
	}
	for k := range r.usual {
		r.usual[k] = median(len(p.parts), func(i int) float64 {
			return choose(p.parts[i].status == rt.Converged, p.parts[i].best.x[k], math.NaN())
		})
	}
	variance := p.medianVariance()
	p.each(func(w *worker, s *part) {
		if s.misfit = w.misfits(s, variance); s.misfit || s.status != rt.Converged {
			w.retry(s, r.usual, rt.Options{})
		}
	})
	var worst []*part
	for i := range p.parts {
		if s := &p.parts[i]; s.misfit && !s.searched && r.effort != rt.Thorough {
			worst = append(worst, s)
		}
	}
	slices.SortStableFunc(worst, func(a, b *part) int { return cmp.Compare(b.variance(), a.variance()) })
	p.sweep(min(len(worst), mostSearched), briefPasses, func(w *worker, i int) {
		s := worst[i]
		w.bind(s.set)
		w.retry(s, s.best.x, rt.Options{Effort: rt.Thorough, MaxEvaluations: briefPasses})
		w.release(s.set)
		s.searched = true
	})
}

// misfits reports whether the residuals of s are too large beside the other sets', or are mostly a smooth curve.
func (w *worker) misfits(s *part, variance float64) bool {
	// The ratio of a variance from d degrees of freedom to the true one has the standard deviation sqrt(2/d). It seldom exceeds 1 by so many.
	const deviations = 5

	if w.fit.nonlinear(s).Empty() || s.spare() == 0 || s.best.sum <= s.best.margin() {
		return false
	}
	return s.variance() > variance*(1+deviations*math.Sqrt(2/float64(s.spare()))) ||
		w.e.BeginPasses(1) && stats.MissesSignal(w.e.Problem(), s.best.x)
}

// retry fits s from another start. It takes a lower point that is no minimum only if the gain is beyond the noise.
func (w *worker) retry(s *part, start []float64, options rt.Options) {
	if !dense.Finite(start) {
		return
	}
	other := w.fitLocals(s, start, options)
	if other.status == rt.IterationLimit { // a search that is cut short has only found a start
		other = w.fitLocals(s, other.x, rt.Options{})
	}
	if other.status == rt.Converged || !stats.NoiseOf(w.e.Model, s.spare()).Covers(s.best.sum-other.sum, other.sum) {
		best := ending{s.best, s.status}
		best.consider(&other)
		s.best, s.status = best.point, best.status
	}
}
