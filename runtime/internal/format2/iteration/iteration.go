// Package iteration steers the generated iteration, which is Levenberg-Marquardt with variable projection.
//
// Each of its iterations is one pass over the rows and the kernel step, whose Gauss-Newton steps finish most
// fits. Once a step fails or convergence is slow, the kernel damp follows it. The generated loop runs the
// kernels, and calls Review for what is rare: the changes of phase, the trace, the limits and the endings.
//
// Package solve exports State and Progress, so their exported parts keep their meanings for good.
package iteration

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// State has views of the numbers that a model's kernels work on. Each cost is twice the fit's.
type State struct {
	Model   *problem.Model
	Options *rt.Options
	// Rows counts the rows that are fitted.
	Rows int
	// X is the point of the next pass, Last the one from which the step to X was taken, and Best the last that was accepted.
	X, Last, Best []float64
	// Start is the fit's start, and End receives the point at which the best descent ended.
	Start, End []float64
	// Hold is infinite for a parameter that is held, and otherwise zero.
	Hold []float64
	// Sums has the results of the last pass, as Problem.Sums has.
	Sums []float64
	// Cost is that of Best, and Predicted the reduction that is predicted for X.
	Cost, Predicted *float64
	// Verdict is 0 to go on, 1 for a minimum, 2 for slow convergence and 4 for a cost that has levelled off. Any other, even NaN, rejects the last pass.
	Verdict *float64

	// RSS is the plain sum of squares at Best, and Blend the share of reweighting in the loss's curvature. They are nil without a loss.
	RSS, Blend *float64

	// The rest are nil if every free parameter is projected out, which leaves nothing to damp.
	//
	// Phase is 0 while the fit is undamped, and 1 to have damp take it over.
	Phase *float64
	// Damping is Marquardt's λ, and Radius that of the trust region.
	Damping, Radius *float64
	// LeastUndamped is the Gauss-Newton predicted reduction before the cost levelled off.
	LeastUndamped *float64
	// Anchor is Best as it was when the cost last fell by much.
	Anchor []float64
	// Norms and AnchorNorms have the norms of the damped parameters' columns of the Jacobian, at Best and at Anchor.
	Norms, AnchorNorms []float64
}

func (s *State) damps() bool { return s.Phase != nil }

// The values of State.Verdict.
const (
	running  = 0
	finished = 1
	slow     = 2
	levelled = 4
)

// The values of State.Phase.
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
	// defaultTolerance leaves the parameters about 1e-12 standard errors from the
	// minimum. Most fits meet the rounding errors of their residuals first.
	defaultTolerance = 1e-24
	// differencedTolerance is for derivatives that are differences, which have fewer digits.
	differencedTolerance = 1e6 * defaultTolerance
)

// Progress is what the iteration keeps outside the State.
type Progress struct {
	// Passes counts the passes over the rows.
	Passes int
	// Converged says that the State holds a minimum, which is the fit's result.
	Converged bool

	traced      bool
	rough       bool // the last pass was integrated with a loose tolerance
	reviewsAll  bool // no ending is smooth, as a trace or a search must see it
	tolerance   float64
	limit       int     // of passes, from the options
	unreviewed  int     // the passes that may be made before the next review
	firstReview int     // its value as a fit begins
	failures    int     // of undamped steps
	firstEnded  int     // the passes of the first descent, once it has ended
	startCost   float64 // the cost at the start, or a lower bound on it, once a step has failed
	end         ending
}

// ReadOptions readies p for any number of fits, and returns the tolerance for the kernels.
func (p *Progress) ReadOptions(m *problem.Model, o *rt.Options) (tolerance float64) {
	switch {
	case o.Tolerance > 0:
		p.tolerance = rt.Least(o.Tolerance, problem.LoosestTolerance)
	case m.Integrated:
		p.tolerance = problem.IntegratedTolerance
	case m.Differenced:
		p.tolerance = differencedTolerance
	default:
		p.tolerance = defaultTolerance
	}
	p.limit, p.firstReview, p.traced = math.MaxInt, 0, o.Trace != nil
	if o.MaxEvaluations > 0 {
		p.limit = o.MaxEvaluations
	}
	if o.MaxIterations > 0 {
		p.limit = min(p.limit-1, o.MaxIterations) + 1
	}
	p.reviewsAll = p.traced || o.Effort == rt.Thorough
	if !p.traced {
		p.firstReview = min(p.limit, undampedPasses)
	}
	return p.tolerance
}

// Begin readies p for the next fit.
func (p *Progress) Begin() {
	p.Passes, p.failures, p.firstEnded, p.unreviewed = 0, 0, 0, p.firstReview
}

// GoesOn counts a pass, and reports whether it needs no review.
func (p *Progress) GoesOn(verdict float64) bool {
	p.Passes++
	return verdict == running && p.Passes < p.unreviewed
}

// EndsSmoothly reports whether the fit has converged without trouble, and so needs no review either.
func (p *Progress) EndsSmoothly(verdict float64, damped bool) bool {
	p.Converged = verdict == finished
	return p.Converged && !p.reviewsAll && !damped && p.failures == 0
}

// Review handles any other pass, and reports whether the iteration goes on. method is the name for the trace: one that came
// from the Model would move the fit to the heap. damp runs that kernel, and keepErrors saves the standard errors of a minimum.
func (p *Progress) Review(s *State, method string, damp, keepErrors func()) bool {
	goesOn := p.review(s, method, damp, keepErrors)
	// A minimum from which a search goes on is an ending like any other.
	if !goesOn && p.Converged && p.searches(s) {
		p.record(s, keepErrors)
		p.Converged = false
	}
	return goesOn
}

func (p *Progress) review(s *State, method string, damp, keepErrors func()) bool {
	if s.damps() && *s.Phase == undamped && !p.Converged && (*s.Verdict != running || p.Passes >= undampedPasses) {
		p.leaveGaussNewton(s, damp)
	}
	if p.traced {
		p.trace(s, method)
	}
	limit := p.firstEnded + normalPasses
	if s.Options.Effort == rt.Quick {
		limit = p.firstEnded + quickPasses
	}
	if p.firstEnded > 0 && !p.isBelow(*s.Cost, p.end.cost) {
		limit = p.firstEnded + trialPasses
	}
	if p.firstEnded > 0 && !rt.Finite(p.startCost) {
		// The second descent's first point tells how much the first gained.
		if p.startCost = *s.Cost; rt.Finite(p.startCost) && !p.doubts(s) {
			p.Converged = false
			return false
		}
	}
	if limit = min(limit, p.limit); s.damps() && *s.Phase != undamped && !p.traced && rt.Finite(p.startCost) {
		p.unreviewed = limit
	}
	return *s.Verdict == running && p.Passes < limit || p.endDescent(s, keepErrors)
}

// trace reports the lowest point of either descent.
func (p *Progress) trace(s *State, method string) {
	cost, x := *s.Cost, s.Best
	if p.firstEnded > 0 && p.end.cost < cost {
		cost, x = p.end.cost, s.End
	}
	s.Options.Trace(rt.Iteration{Number: p.Passes - 1, Method: method, Cost: cost / 2, Params: append([]float64(nil), x...)})
}

// leaveGaussNewton shortens a step that failed, or hands the fit to damp, whose first model must be that of the best point.
func (p *Progress) leaveGaussNewton(s *State, damp func()) {
	if p.failures == 0 {
		p.startCost = rt.Least(*s.Cost, math.MaxFloat64)
	}
	*s.Damping, *s.Radius = 0, ampleRadius
	if *s.Verdict == running || *s.Verdict == slow || p.Passes == 1 {
		*s.Phase = entering
		damp()
		return
	}
	if p.failures++; p.failures <= mostShortenings && rt.AllFinite(s.Last) {
		for k, from := range s.Best {
			s.X[k] = from + shortening*(s.Last[k]-from)
		}
		*s.Predicted *= shortening
	} else {
		// The sums of the best point are gone, so its pass is made again.
		copy(s.X, s.Best)
		*s.Predicted, *s.Phase, *s.Radius = 0, entering, shortening
	}
	copy(s.Last, s.Best)
	*s.Verdict = running
}
