package ode

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// There is no absolute tolerance, since that would depend on the units. The error of a step may be
//
//	in state i           Eᵢ = tolerance·max(|yᵢ|, floor·peakᵢ) + the rounding error of the rate, over the step
//	in its sensitivity   slack·max(tolerance·peakᵢₖ, Eᵢ/|pₖ|)
//
// where a peak is the greatest size so far.

const (
	// floor lets a state that has decayed to nothing stop holding the steps back.
	floor = 1e-6
	// At lostDepth times its floor a state has lost three digits. That matters only if it grows again from there:
	// if it feeds itself, or rises in steadyRises steps in a row.
	lostDepth   = 1e-3
	steadyRises = 3
	// slack is for the sensitivities. An error of 1e-8 in them moves a minimum by only that share of a standard error.
	slack = 100
	// A state that grows from zero as a high power of the time has the same relative error in a first step of any
	// length. It is excused once the step has been cut to this share, when it is far too small to matter.
	negligibleStep = 1e-6
	// leastError keeps a state that stays zero from dividing by zero, and all errors out of the subnormal numbers.
	leastError = 1e-300
	// The error estimates add up rates with weights of this total size, and so their rounding errors too.
	roundingGain = 8
)

// accuracy is what the control of the error keeps.
type accuracy struct {
	tolerance float64
	// peaks has the greatest size so far of each part of the solution, and weights the reciprocal of the error that it may have.
	peaks, weights []float64
	// floors has each state's floor, which is zero for one that is known to recover. rises counts the steps in a row in which it has grown at lostDepth.
	floors []float64
	rises  []int
	// recovered says that a state has grown again from lostDepth, so that the integration must be repeated.
	recovered bool
	// params has the parameters, and perParam has 1/|pₖ|, or zero for one that is zero.
	params, perParam []float64
	excusesZeros     bool
}

func newAccuracy(s *System) accuracy {
	return accuracy{
		peaks: make([]float64, s.size()), weights: make([]float64, s.size()),
		floors: make([]float64, s.States), rises: make([]int, s.States), params: make([]float64, s.Params), perParam: make([]float64, s.Params),
	}
}

func (in *integrator) beginAccuracy(params []float64) {
	for i, y := range in.y {
		in.peaks[i] = math.Abs(y)
	}
	for k, p := range params {
		if in.perParam[k] = 0; math.Abs(p) > leastError {
			in.perParam[k] = 1 / math.Abs(p)
		}
	}
	copy(in.params, params)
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

// weigh sets the weights for a step of length h to next.
func (in *integrator) weigh(h float64) {
	n, y := in.States, in.y
	next, peaks, weights := in.next[:len(y)], in.peaks[:len(y)], in.weights[:len(y)]
	for i := range n {
		allowed := in.tolerance*larger(larger(math.Abs(y[i]), math.Abs(next[i])), in.floors[i]*peaks[i]) + leastError
		// A state that relaxes within the step forgets the rounding errors of its rate as quickly.
		if noise := roundingGain * dense.Epsilon * in.rounding[i] * h; noise > allowed && noise < math.MaxFloat64 {
			allowed = larger(allowed, noise/(1+h*math.Abs(in.jacobian[i*n+i])))
		}
		weights[i] = 1 / allowed
		j := i
		for _, per := range in.perParam {
			j += n
			weights[j] = 1 / (slack * larger(in.tolerance*larger(peaks[j], math.Abs(next[j]))+leastError, allowed*per))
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

// notePeaks follows an accepted step.
func (in *integrator) notePeaks() {
	peaks := in.peaks[:len(in.y)]
	for i, y := range in.y {
		peaks[i] = larger(peaks[i], math.Abs(y))
	}
	for i, share := range in.floors {
		if !(math.Abs(in.next[i]) < lostDepth*share*peaks[i]) {
			in.rises[i] = 0
			continue
		}
		// One that leaps from the depths in a single step is driven from outside, and owes nothing to its lost digits.
		if in.rises[i]++; !(in.y[i]/in.next[i] > 1) {
			in.rises[i] = 0
		}
		if in.rises[i] >= steadyRises || in.next[i] != 0 && in.direction*in.jacobian[i*in.States+i] > 0 {
			in.floors[i], in.recovered = 0, true
		}
	}
}
