package iteration

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// A weak signal has many local minima, and bold and cautious steps lead to
// different ones. So a descent that fails, or that had a step fail and gained
// little, is followed by a second from the start, damped from its first step.
// The lower ending counts.

// ending is how a descent ended. Its point is State.End.
type ending struct {
	cost, rss float64 // twice the cost, or +Inf if no pass was accepted; the plain sum of squares
	status    rt.Status
	undamped  float64 // the undamped step's predicted reduction, or +Inf if the model has no damping
	seen      bool    // a parameter was seen to run off while the cost was level
}

const (
	// cautiousDamping is the second descent's first λ, which at least halves the Gauss-Newton step.
	cautiousDamping = 1
	// It has trialPasses in which to get below the first, which is enough for nearly all that ever do.
	trialPasses = 8
	// Two endings are alike if their costs differ by less than the tolerance plus this share.
	sameCost = 1e-7
)

// endDescent records the ending if it is the best so far, and reports whether a second descent begins.
func (p *Progress) endDescent(s *State, keepErrors func()) bool {
	if p.firstEnded > 0 {
		// A minimum is not called a success when a lower point is known.
		if p.Converged = p.Converged && !p.isBelow(p.end.cost, *s.Cost); !p.Converged && p.isBelow(*s.Cost, p.end.cost) {
			p.record(s, keepErrors)
		}
		return false
	}
	if p.record(s, keepErrors); !s.damps() || p.Passes >= p.limit || !rt.Finite(*s.Cost) {
		return false
	}
	if smooth := p.failures == 0 && (*s.Phase == undamped || *s.Damping == 0); p.Converged && smooth || !p.doubts(s) {
		return false
	}
	p.firstEnded, p.unreviewed, p.Converged, p.startCost = p.Passes, 0, false, math.Inf(1)
	for k, x := range s.Start {
		s.X[k], s.Last[k], s.Best[k] = x, x, x
	}
	*s.Cost, *s.Predicted = math.Inf(1), 0
	*s.Phase, *s.Damping, *s.Radius = entering, cautiousDamping, ampleRadius
	if s.Blend != nil {
		*s.Blend = 1
	}
	return true
}

// doubts reports whether the first descent's ending is a failure, or a minimum that is hardly below the start.
func (p *Progress) doubts(s *State) bool {
	noise := stats.NoiseOf(s.Model, s.Rows*s.Model.PerRow-s.Model.Params)
	return p.end.status != rt.Converged || noise.Covers(p.startCost-p.end.cost, p.end.cost)
}

// isBelow reports whether one cost is lower than another, and not alike.
func (p *Progress) isBelow(cost, other float64) bool {
	return cost < other*(1-sameCost-p.tolerance)
}

// record makes the State's ending the best one.
func (p *Progress) record(s *State, keepErrors func()) {
	e, x := ending{cost: *s.Cost, rss: *s.Cost, status: rt.Stalled, undamped: math.Inf(1)}, s.Best
	if s.RSS != nil {
		e.rss = *s.RSS
	}
	if s.damps() {
		e.undamped = *s.LeastUndamped
	}
	switch {
	case *s.Verdict == finished:
		e.status = rt.Converged
		// The last step is taken unevaluated, except under a loss, where the plain sum of squares cannot be predicted.
		if s.RSS == nil {
			x, e.cost = s.X, max(*s.Cost-*s.Predicted, 0)
			e.rss = e.cost
		}
		if s.Options.StdErr {
			keepErrors()
		}
	case *s.Verdict == running:
		e.status = rt.IterationLimit
	case s.damps() && *s.Verdict == levelled:
		level := stretch{Start: s.Start, From: s.Anchor, To: s.Best, FromNorms: s.AnchorNorms, ToNorms: s.Norms, Hold: s.Hold, Sum: *s.Cost}
		e.status, e.seen = level.why(s.Model)
	}
	p.end = e
	copy(s.End, x)
}

// Accepted reports whether the iteration, which has ended, accepted a pass. That shows the data and the start to be sound.
func (p *Progress) Accepted() bool { return rt.Finite(p.end.cost) }

// Conclude returns the outcome, at s.End, of an iteration that has ended and is not Converged. If rescue is true
// the library is to go on from s.X. missesSignal makes a pass, and reports whether the residuals at s.End hold a signal.
func (p *Progress) Conclude(s *State, missesSignal func() bool) (end problem.Outcome, rescue bool) {
	// Nothing is gained by resuming where a parameter has run off.
	resume := s.Start
	if p.Accepted() && p.end.status != rt.Diverged {
		resume = s.End
	}
	end.Iterations, end.Evaluations = p.Passes-1, p.Passes
	quick := s.Options.Effort == rt.Quick
	switch {
	case p.searches(s):
		rescue = true
	case p.end.status == rt.Converged:
	case p.isLostInNoise(s):
		if !quick && p.Passes+1 < p.limit {
			end.Evaluations++
			rescue = missesSignal()
		}
	case p.Passes >= p.limit:
		p.end.status = rt.IterationLimit
	default:
		rescue = !quick
	}
	end.Status, end.Cost, end.RSS = p.end.status, p.end.cost/2, p.end.rss
	if !p.Accepted() {
		s.describeStart(&end)
	}
	copy(s.X, resume)
	return end, rescue
}

// searches reports whether the effort asks for a search, and the limits leave the few passes that the library needs to begin one.
func (p *Progress) searches(s *State) bool {
	const fewestPasses = 16
	return s.Options.Effort == rt.Thorough && p.limit-p.Passes > fewestPasses
}

// isLostInNoise applies failure.isLostInNoise to the better descent, and sets the status that says so.
func (p *Progress) isLostInNoise(s *State) bool {
	// Only a second descent gives the start's cost. One that the limit has cut short might yet have settled.
	if p.firstEnded == 0 || p.Passes >= p.limit && !p.end.seen {
		return false
	}
	end := failure{Start: s.Start, End: s.End, Sum: p.end.cost, Undamped: p.end.undamped, Rows: s.Rows, Status: p.end.status, Seen: p.end.seen}
	status, lost := end.isLostInNoise(s.Model, func() float64 { return p.startCost })
	if lost {
		p.end.status = status
	}
	return lost
}

// describeStart completes the outcome of a fit whose first pass was not accepted, from the sums that are still there.
func (s *State) describeStart(end *problem.Outcome) {
	if !rt.Finite(s.Sums[0]) {
		end.Status, end.Cost, end.RSS = rt.BadStart, math.NaN(), math.NaN()
		return
	}
	end.Cost, end.RSS = s.Sums[0]/2, s.Sums[0]
	if s.RSS != nil {
		end.RSS = s.Sums[len(s.Sums)-1]
	}
	gram := s.Sums[1+s.Model.Basis:]
	for c := range s.Model.Basis {
		if diagonal := gram[c*(c+3)/2]; diagonal == 0 {
			end.Status = rt.Plateau
		}
	}
}

// Prevails reports whether the iteration's outcome stands against the rescue's, which
// may end higher if it had to begin at the start again. The counts are the rescue's in either case.
func (p *Progress) Prevails(rescue problem.Outcome) bool {
	return p.end.status == rt.Diverged && rescue.Status != rt.NotRun && p.isBelow(p.end.cost, 2*rescue.Cost)
}
