package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Budget counts a fit's work, and holds it to the user's limits.
//
// Once the passes are used up or the fit is cancelled, every evaluation fails as if its
// point lay outside the model's domain. So a method needs no care to keep to the limit,
// and only asks Spent to end sooner.
type Budget struct {
	// Iterations counts the steps that were tried, and Evaluations the passes over the rows.
	Iterations, Evaluations int
	// MaxIterations and MaxEvaluations are the limits, or math.MaxInt.
	MaxIterations, MaxEvaluations int
	// Refused says that an evaluation has failed for want of passes, so that no conclusion holds.
	Refused bool
	// Cancelled says that the caller has given the fit up.
	Cancelled bool
	// Tolerance is the user's: the share of the cost under which a predicted reduction ends a fit. Zero asks for all the digits.
	Tolerance float64
	// Quick allows one descent, and no probes.
	Quick bool
	// Thorough asks for a search from many starts.
	Thorough bool
	// Quiet turns the trace off.
	Quiet bool
	// Bottomless says that the cost has been minus infinity somewhere.
	Bottomless bool

	trace        func(rt.Iteration)
	otherMinimum func([]float64, float64)
	cancelled    func() bool
	// closing says that the pass in hand is the one that a fit keeps back.
	closing bool
	lifted  float64 // what the library adds to the cost
}

// LoosestTolerance keeps a fit from calling any start a minimum.
const LoosestTolerance = 0.1

// ScreeningTolerance leaves a cost the digits by which a search tells its minima apart.
const ScreeningTolerance = 1e-9

// FullAccuracy is the relative error that the integrator allows in a step. With it the sum of squares keeps six
// digits unless the noise is under about a thousandth of the signal, and the parameters keep six in any case.
const FullAccuracy = 1e-10

// IntegratedTolerance is the default for a model with differential equations. The step that is then left is a few millionths
// of a standard error. It is still taken, which leaves about as much as the integrator's own error moves the minimum by.
const IntegratedTolerance = 1e-12

// Dither returns the share of the cost by which a long step is turned aside, in a fit with that tolerance.
func Dither(tolerance float64) float64 {
	// A step that is turned aside by so many times the tolerance cannot end at a saddle whose downward curvature is over a tenth
	// of Gauss-Newton's upward one. With less than the least it would take many passes to fall off, and with more than the most it would undo the step.
	const multiple, least, most = 100, 1e-8, 1e-3

	dither := rt.Least(multiple*tolerance, most)
	return rt.If(dither > least, dither, least)
}

func newBudget(s *Settings) Budget {
	limit := func(n int) int {
		if n > 0 {
			return n
		}
		return math.MaxInt
	}
	return Budget{
		Iterations: s.Iterations, Evaluations: s.Evaluations,
		MaxIterations: limit(s.Options.MaxIterations), MaxEvaluations: limit(s.Options.MaxEvaluations),
		Tolerance: rt.If(s.Options.Tolerance > 0, min(s.Options.Tolerance, LoosestTolerance), 0),
		Quick:     s.Options.Effort == rt.Quick,
		Thorough:  s.Options.Effort == rt.Thorough,
		trace:     s.Options.Trace, otherMinimum: s.Options.OtherMinimum, cancelled: s.Cancelled,
	}
}

// BeginPasses counts that many passes over the rows, and reports whether they may be made.
func (b *Budget) BeginPasses(passes int) bool {
	b.Cancelled = b.Cancelled || b.cancelled != nil && b.cancelled()
	if b.Refused = b.Refused || b.Cancelled && !b.closing || passes > b.MaxEvaluations-b.Evaluations; b.Refused {
		return false
	}
	b.Evaluations += passes
	return true
}

// MeasureLast returns the cost and the RSS at x, by the pass that a fit keeps back. That may be made even once the fit is cancelled.
func (e *Evaluator) MeasureLast(x []float64) (cost, rss float64) {
	refused := e.Refused
	e.MaxEvaluations, e.Refused, e.closing = e.MaxEvaluations+1, false, true
	cost, rss = e.Measure(x)
	e.MaxEvaluations, e.Refused, e.closing = e.MaxEvaluations-1, refused || e.Refused, false
	return cost, rss
}

// Spent reports whether the user's limits allow no further step.
func (b *Budget) Spent() bool { return b.Refused || b.Iterations >= b.MaxIterations }

// Done reports whether a descent that must end at that count of iterations has to stop.
func (b *Budget) Done(end int) bool { return b.Iterations >= end || b.Spent() }

// Trace reports a point to the user's trace, if there is one. The method's name
// must be a constant: one that came from the Model would move the fit to the heap.
func (b *Budget) Trace(method string, cost float64, x []float64) {
	if b.trace != nil && !b.Quiet {
		b.trace(rt.Iteration{Number: b.Iterations, Method: method, Cost: cost - b.lifted, Params: append([]float64(nil), x...)})
	}
}

// WantsOtherMinimum reports whether the user has asked to be told of a second minimum.
func (b *Budget) WantsOtherMinimum() bool { return b.otherMinimum != nil }

// ReportOtherMinimum tells the user of one.
func (b *Budget) ReportOtherMinimum(x []float64, cost float64) {
	b.otherMinimum(append([]float64(nil), x...), cost-b.lifted)
}
