package ode

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/library/scheme"
)

// Package scheme has the rule for the error of a step. The kernels follow it as weigh and notePeaks do.

const (
	// floor lets a state that has decayed to nothing stop holding the steps back.
	// One that is not observed matters only through the others, whose own errors then limit the steps.
	floor, hiddenFloor = 1e-6, 1e-3
	// A state that grows from zero as a high power of the time has the same relative error in a first step of any
	// length. It is excused once the step has been cut to this share, when it is far too small to matter.
	negligibleStep = 1e-6
)

// accuracy is what the control of the error keeps.
type accuracy struct {
	tolerance float64
	// peaks has the greatest size so far of each part of the solution, and weights the reciprocal of the error that it may have.
	peaks, weights []float64
	// floors has each state's floor, which is zero for one that is known to recover. rises counts the steps in a row in which it has grown at LostDepth.
	floors []float64
	rises  []float64
	// recovered says that a state has grown again from LostDepth, so that the integration must be repeated.
	recovered bool
	// perParam has 1/|pₖ|, or zero for a parameter that is zero.
	perParam     []float64
	excusesZeros bool
}

func newAccuracy(s *System) accuracy {
	return accuracy{
		peaks: make([]float64, s.size()), weights: make([]float64, s.size()),
		floors: make([]float64, s.States), rises: make([]float64, s.States), perParam: make([]float64, s.Params),
	}
}

func (in *integrator) beginAccuracy() {
	for i, y := range in.y {
		in.peaks[i] = math.Abs(y)
	}
	for k, p := range in.start.Params {
		if in.perParam[k] = 0; math.Abs(p) > scheme.LeastError {
			in.perParam[k] = 1 / math.Abs(p)
		}
	}
	clear(in.rises)
	in.recovered = false
}

// larger is max without its care for NaN, which shows in the errors themselves.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 { return -larger(-a, -b) }

// weigh sets the weights for a step of length h to next.
func (in *integrator) weigh(h float64) {
	n, y := in.States, in.y
	next, peaks, weights := in.next[:len(y)], in.peaks[:len(y)], in.weights[:len(y)]
	for i := range n {
		allowed := in.tolerance*larger(larger(math.Abs(y[i]), math.Abs(next[i])), in.floors[i]*peaks[i]) + scheme.LeastError
		// A state that relaxes within the step forgets the rounding errors of its rate as quickly.
		if noise := scheme.RoundingGain * dense.Epsilon * in.rounding[i] * h; noise > allowed && noise < math.MaxFloat64 {
			allowed = larger(allowed, noise/(1+h*math.Abs(in.jacobian[i*n+i])))
		}
		weights[i] = 1 / allowed
		j := i
		for _, per := range in.perParam {
			j += n
			weights[j] = 1 / (scheme.Slack * larger(in.tolerance*larger(peaks[j], math.Abs(next[j]))+scheme.LeastError, allowed*per))
		}
	}
	if in.excusesZeros {
		for i := range y {
			if y[i] == 0 && in.rate[i] == 0 {
				weights[i] = 0
			}
		}
	}
}

// isLost reports whether that value of state i is under its LostDepth.
func (in *integrator) isLost(i int, y float64) bool {
	return math.Abs(y) < scheme.LostDepth*in.floors[i]*in.peaks[i]
}

// notePeaks follows an accepted step.
func (in *integrator) notePeaks() {
	peaks := in.peaks[:len(in.y)]
	for i, y := range in.y {
		peaks[i] = larger(peaks[i], math.Abs(y))
	}
	for i := range in.floors {
		// One that leaps from the depths in a single step is driven from outside, and owes nothing to its lost digits.
		if in.rises[i]++; !in.isLost(i, in.next[i]) || !(in.y[i]/in.next[i] > 1) {
			in.rises[i] = 0
		}
		if in.rises[i] >= scheme.SteadyRises {
			in.floors[i], in.recovered = 0, true
		}
	}
}

// noteFeedback looks in the Jacobian for a lost state that feeds itself.
func (in *integrator) noteFeedback() {
	for i, y := range in.y[:in.States] {
		if y != 0 && in.isLost(i, y) && in.direction*in.jacobian[i*in.States+i] > 0 {
			in.floors[i], in.recovered = 0, true
		}
	}
}
