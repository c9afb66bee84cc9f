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
	// The first step is this share of the fastest time constant, or of the span if that is shorter.
	firstShare = 0.25
	// A step under this share of the time since the origin has lost its digits: the solution has a singularity there.
	shortestStep = 16 * dense.Epsilon
)

// integrator advances the solution of one System by single steps.
type integrator struct {
	*System
	arguments []float64

	// direction is 1, or -1 to go back in time. Lengths of time, such as these three, are positive either way.
	direction float64
	elapsed   float64 // since the origin
	proposed  float64 // the length of the next step
	last      float64 // that of the last
	// attempts counts the steps that may still be tried.
	attempts int
	// steps counts those that have been accepted.
	steps float64

	// y is the solution and rate its derivative. A method leaves those at the end of its step in next
	// and nextRate, which after an accepted step hold those at its beginning.
	y, rate, next, nextRate []float64
	// stale says that the arguments have changed since rate was computed.
	stale bool
	// jacobian and rounding are the two parts of linearised.
	linearised, jacobian, rounding []float64

	// observed has what is written for one row, and polynomials the interpolant of each of those numbers.
	observed    []float64
	polynomials []polynomial

	accuracy
	stiffness
	explicit explicit
	implicit implicit
	switches switches
}

func newIntegrator(s *System) *integrator {
	n, size := s.States, s.size()
	in := &integrator{
		System: s, arguments: make([]float64, s.constantsAt()+s.Constants), linearised: make([]float64, n*n+n),
		y: make([]float64, size), rate: make([]float64, size), next: make([]float64, size), nextRate: make([]float64, size),
		accuracy: newAccuracy(s), explicit: newExplicit(s), implicit: newImplicit(s), switches: newSwitches(s),
	}
	in.observed = make([]float64, len(s.Observed)*(1+s.Params))
	in.polynomials = make([]polynomial, len(in.observed))
	in.jacobian, in.rounding = in.linearised[:n*n], in.linearised[n*n:]
	return in
}

// begin puts the solution at the start, to be followed for the signed time span. The columns must already be set.
func (in *integrator) begin(start *Start, span float64) {
	in.direction, in.elapsed, in.steps, in.stale = math.Copysign(1, span), 0, 0, false
	in.stiff, in.votes, in.patience, in.left = false, 0, leastPatience, math.Abs(span)
	in.arguments[originAt] = start.From[0]
	copy(in.arguments[in.constantsAt():], start.Constants)
	copy(in.y, start.Initial)
	in.proposed = firstShare * math.Abs(span)
	in.chooseSides()
	in.evaluate(in.Rates, 0, in.y, in.rate)
	// To begin later is to lag behind: S = ∂y₀/∂p - f·∂t₀/∂p.
	for k, shift := range start.From[1:] {
		if shift != 0 {
			dense.AddScaled(in.sensitivities(in.y, k), -shift, in.rate[:in.States])
			in.stale = true
		}
	}
	in.beginAccuracy(start.Params)
	in.evaluate(in.Jacobian, 0, in.y, in.linearised)
	if radius := in.spectralRadius(); radius*in.proposed > firstShare && !math.IsInf(radius, 0) {
		in.proposed = firstShare / radius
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
func (in *integrator) moveOrigin(t float64) {
	for c := range in.Columns {
		in.arguments[columnsAt+2*c] += in.arguments[columnsAt+2*c+1] * in.direction * in.elapsed
	}
	in.arguments[originAt], in.elapsed, in.stale = t, 0, true
}

// step takes one step that meets the tolerance, and does not pass the time stop. It reports false if there is none.
func (in *integrator) step(stop float64) bool {
	if in.Switches > 0 && !in.settle() {
		return false
	}
	if in.stale {
		in.evaluate(in.Rates, 0, in.y, in.rate)
		in.stale, in.implicit.predicts = false, false
	}
	if !dense.Finite(in.rate) {
		return false
	}
	in.evaluate(in.Jacobian, 0, in.y, in.linearised)
	longest, growth := in.timeToSwitch(), float64(mostGrowth)
	for first := min(in.proposed, longest, in.until(stop)-in.elapsed); in.attempts > 0; in.attempts-- {
		h, end := min(in.proposed, longest), in.until(stop)
		if left := end - in.elapsed; left <= min(mostStretch*in.proposed, longest) {
			h = left
		} else if end = in.elapsed + h; !(h > shortestStep*in.elapsed) {
			return false
		}
		if h <= 0 {
			// The origin has moved onto the stop, at a switch.
			in.last = 0
			return true
		}
		in.excusesZeros = h < negligibleStep*first
		factor := safety * in.try(h)
		if math.IsNaN(factor) && in.crossGrazedSwitch() {
			in.attempts--
			return in.step(stop)
		}
		if !(factor >= safety) {
			in.proposed, growth = h*mostCutback, 1
			if factor > mostCutback {
				in.proposed = h * factor
			}
			continue
		}
		if share := in.shareBeforeSwitch(h); share == 0 {
			in.attempts--
			return in.step(stop)
		} else if share < 1 {
			longest = share * h
			continue
		}
		// A step that was cut short says little about a longer one.
		in.proposed = min(factor*h, max(growth*h, in.proposed))
		in.accept(h, end)
		return true
	}
	return false
}

// try takes a step into next, and returns the factor by which it could have been longer, which may be NaN.
func (in *integrator) try(h float64) float64 {
	if in.stiff {
		return in.tryImplicit(h)
	}
	return in.tryExplicit(h)
}

func (in *integrator) accept(h, end float64) {
	in.y, in.next, in.rate, in.nextRate = in.next, in.y, in.nextRate, in.rate
	in.elapsed, in.last = end, h
	in.attempts--
	in.steps++
	in.notePeaks()
	if in.stiff {
		in.implicit.keepPolynomial()
	}
	in.chooseMethod(h)
}
