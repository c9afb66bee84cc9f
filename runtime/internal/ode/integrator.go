package ode

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

const (
	// The next step is the one that would just meet the tolerance, times safety, within these factors of the last.
	safety      = 0.9
	mostGrowth  = 6
	mostCutback = 0.1
	// A step is stretched by up to this factor to reach a stop, which saves a very short one after it.
	mostStretch = 1.05
	// The first step is this share of the span, or of the liveReach of the fastest mode if that is shorter.
	firstShare = 0.25
	// A step under this share of the time since the origin has lost its digits: the solution has a singularity there.
	shortestStep = 16 * dense.Epsilon
	// But a state may come to rest right beside a pole. So in a system that has one, the origin follows steps under this share.
	closeToPole = 1e-6
	// A pulse is looked for if it lasts this share of the span.
	briefestPulse = 1e-9
)

// integrator advances the solution of one System by single steps. It proposes each, and is told how the attempt has gone.
type integrator struct {
	*System
	arguments []float64

	// direction is 1, or -1 to go back in time. Lengths of time, such as these four, are positive either way.
	direction float64
	span      float64 // of the whole walk
	elapsed   float64 // since the origin
	proposed  float64 // the length of the next step
	last      float64 // that of the last
	// attempts counts the steps that may still be tried.
	attempts int
	// steps counts those that have been accepted.
	steps float64
	step  step

	// y is the solution and rate its derivative. A method leaves those at the end of its step in next
	// and nextRate, which after an accepted step hold those at its beginning.
	y, rate, next, nextRate []float64
	// stale says that the solution or the arguments have changed since rate was computed.
	stale bool
	// jacobian and rounding are the two parts of linearised.
	linearised, jacobian, rounding []float64
	divisors                       []float64

	walk
	accuracy
	stiffness
	lanes    lanes
	explicit explicit
	implicit implicit
	switches switches
}

// step is the one at hand.
type step struct {
	// The attempt at it has that length, and ends so long after the origin. first is the length of the first attempt.
	length, end, first float64
	// It may be no longer than longest, and the next may be growth times as long.
	longest, growth float64
	// open says that an attempt at it has failed, and linearised that the loops have its Jacobian.
	open, linearised bool
}

func newIntegrator(s *System) *integrator {
	n, size := s.States, s.size()
	in := &integrator{
		System: s, arguments: make([]float64, s.constantsAt()+s.Constants), linearised: make([]float64, n*n+n), divisors: make([]float64, 2*s.Poles),
		y: make([]float64, size), rate: make([]float64, size), next: make([]float64, size), nextRate: make([]float64, size),
		walk: newWalk(s), accuracy: newAccuracy(s), explicit: newExplicit(s), implicit: newImplicit(s), switches: newSwitches(s),
	}
	in.jacobian, in.rounding = in.linearised[:n*n], in.linearised[n*n:]
	return in
}

// begin puts the solution at the start, to be followed for the signed time span. The columns must already be set.
func (in *integrator) begin(span float64) {
	in.lanes.vacate()
	in.direction, in.span, in.elapsed, in.steps, in.stale = math.Copysign(1, span), math.Abs(span), 0, 0, false
	in.stiff, in.votes, in.patience, in.left = false, 0, leastPatience, in.span
	in.arguments[originAt], in.step.open = in.start.From[0], false
	clear(in.arguments[in.flowsAt():in.sidesAt()])
	copy(in.y, in.start.Initial)
	in.proposed = firstShare * in.span
	in.chooseSides()
	in.evaluate(in.Rates, 0, in.y, in.rate)
	// To begin later is to lag behind: S = ∂y₀/∂p - f·∂t₀/∂p.
	for k, shift := range in.start.From[1:] {
		if shift != 0 {
			dense.AddScaled(in.sensitivities(in.y, k), -shift, in.rate[:in.States])
			in.stale = true
		}
	}
	in.beginAccuracy()
	in.evaluate(in.Jacobian, 0, in.y, in.linearised)
	if radius := in.spectralRadius(); radius*in.proposed > firstShare*in.liveReach && !math.IsInf(radius, 0) {
		in.proposed = firstShare * in.liveReach / radius
	}
}

// sensitivities returns the part of a solution that belongs to parameter k.
func (in *integrator) sensitivities(y []float64, k int) []float64 {
	return y[(k+1)*in.States:][:in.States]
}

// evaluate calls a routine at the length of time ahead.
func (in *integrator) evaluate(routine Routine, ahead float64, y, out []float64) {
	in.arguments[elapsedAt] = in.direction * (in.elapsed + ahead)
	routine(in.arguments, y, out)
}

// until returns the time from the origin to t.
func (in *integrator) until(t float64) float64 { return in.direction * (t - in.arguments[originAt]) }

// moveOrigin makes the present, which is t, the origin. Steps can then be as short as a sudden change there needs.
// It must come before any such change of the solution or the arguments.
func (in *integrator) moveOrigin(t float64) {
	in.leaveLanes()
	for c := range in.Columns {
		in.arguments[columnsAt+2*c] += in.arguments[columnsAt+2*c+1] * in.direction * in.elapsed
	}
	in.arguments[originAt], in.elapsed, in.stale = t, 0, true
}

// open begins a step. It reports false if the equations have no solution from here on.
func (in *integrator) open() bool {
	s := &in.step
	s.longest, s.growth, s.first, s.linearised = math.Inf(1), mostGrowth, 0, false
	if in.Switches > 0 {
		if !in.settle() {
			return false
		}
		s.longest = in.timeToSwitch()
	}
	if in.Pace != nil {
		s.longest = min(s.longest, in.timeToPulse())
	}
	return true
}

// timeToPulse returns the longest step that the rates' pace allows. Where that is not known, as for log(t) at zero, the steps double from the origin on.
func (in *integrator) timeToPulse() float64 {
	pace := in.explicit.out[:1]
	if in.evaluate(in.Pace, 0, in.y, pace); !dense.Finite(pace) {
		return max(in.elapsed, briefestPulse*in.span)
	}
	return max(1/pace[0], briefestPulse*in.span)
}

// propose sets the length of an attempt at a step that does not pass the time stop. It reports false if none can be made.
// The length is not above zero if the origin has moved onto the stop, at a switch.
func (in *integrator) propose(stop float64) bool {
	s := &in.step
	if in.attempts <= 0 || !s.open && !in.open() {
		return false
	}
	if in.Poles > 0 && in.proposed < closeToPole*in.elapsed {
		in.moveOrigin(in.arguments[originAt] + in.direction*in.elapsed)
	}
	in.attempts--
	s.length, s.end = smaller(in.proposed, s.longest), in.until(stop)
	if left := s.end - in.elapsed; left <= smaller(mostStretch*in.proposed, s.longest) {
		s.length = left
	} else if s.end = in.elapsed + s.length; !(s.length > shortestStep*in.elapsed) {
		return false
	}
	if !s.open {
		s.first = s.length
	}
	in.excusesZeros = s.length < negligibleStep*s.first
	return true
}

// tryInLoops makes the attempt without a kernel. It reports false if the rates are not defined at the step's beginning.
func (in *integrator) tryInLoops() (sound bool) {
	if in.leaveLanes(); in.stale {
		in.evaluate(in.Rates, 0, in.y, in.rate)
		in.stale, in.implicit.predicts = false, false
	}
	if !dense.Finite(in.rate) {
		return false
	}
	if !in.step.linearised {
		in.evaluate(in.Jacobian, 0, in.y, in.linearised)
		in.noteFeedback()
		in.step.linearised = true
	}
	try := in.tryExplicit
	if in.stiff {
		try = in.tryImplicit
	}
	factor := try(in.step.length)
	if in.passesPole() {
		factor = math.NaN()
	}
	if in.passes(factor) {
		in.y, in.next, in.rate, in.nextRate = in.next, in.y, in.nextRate, in.rate
		if in.notePeaks(); in.stiff {
			in.implicit.keepPolynomial()
		}
		in.accept(in.spectralRadius())
	}
	return true
}

// passesPole reports whether a divisor has changed its sign on the way to next.
func (in *integrator) passesPole() bool {
	before, after := in.divisors[:in.Poles], in.divisors[in.Poles:]
	if in.Poles > 0 {
		in.evaluate(in.Divisors, 0, in.y, before)
		in.evaluate(in.Divisors, in.step.length, in.next, after)
	}
	for j := range before {
		if before[j]*after[j] < 0 {
			return true
		}
	}
	return false
}

// passes reports whether the attempt is to be accepted, given the factor by which it could have been longer. That may be NaN.
func (in *integrator) passes(factor float64) bool {
	s := &in.step
	s.open = false
	if !(factor >= 1) {
		if math.IsNaN(factor) && in.crossGrazedSwitch() {
			return false
		}
		in.proposed, s.growth, s.open = s.length*larger(mostCutback, safety*factor), 1, true
		return false
	}
	if in.Switches > 0 {
		if share := in.shareBeforeSwitch(s.length); share < 1 {
			s.longest, s.open = share*s.length, share > 0
			return false
		}
	}
	// A step that was cut short says little about a longer one.
	in.proposed = smaller(safety*factor*s.length, larger(s.growth*s.length, in.proposed))
	return true
}

// accept moves on to the end of the step. radius is the Jacobian's at its beginning.
func (in *integrator) accept(radius float64) {
	in.elapsed, in.last = in.step.end, in.step.length
	in.steps++
	if in.isInStep(in.entry) {
		in.writeRowsInStep()
	}
	in.chooseMethod(in.last, radius)
}
