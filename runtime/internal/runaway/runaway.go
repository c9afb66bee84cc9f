// Package runaway has the one rule by which a descent is found to run off towards infinity.
//
// On the way to an asymptote the cost levels off while the parameters go on, and the Jacobian degenerates. So a
// descent has run off if, over a stretch in which S, twice the cost, has hardly fallen,
//
//	it has travelled    ‖D·Δx‖² ≥ farTravel·S₀
//	and J has faded     det(JᵀJ) has fallen by the factor fading, or J has lost rank
//
// D has the greatest norm that each column of J has had, and S₀ is S where the watch began. So the distance is the
// effect that the move would have had on the residuals. It depends on no unit, no origin and no order of the rows.
//
// Neither sign is enough alone. A descent that nears a singular minimum sees J fade, but has nowhere left to go. One
// that follows a long valley to a regular minimum travels, but J keeps its rank and the cost keeps falling.
package runaway

import "math"

const (
	// A gain under levelShare·S is level. For up to a thousand rows that is a hundredth of the noise's variance, or the
	// worth of a tenth of a standard error. So is a gain under roundingMultiple times what rounding does to S.
	levelShare, roundingMultiple = 1e-5, 4e9
	// farTravel is a hundred times the level gain: at a regular minimum such a move would have raised the cost as much.
	farTravel = 1e-3
	// logFading is log₂ of the factor fading. Near a minimum the determinant changes by far less.
	logFading = 2
	// confirmingPasses more level passes show that the descent was not about to turn a corner.
	confirmingPasses = 2
	// After levelPasses without a gain the descent has stopped, unless the gap has shrunk to the share closing of what it was.
	levelPasses, closing = 6, 0.3
)

// Finding is what a Watch makes of a descent so far.
type Finding uint8

// The findings.
const (
	// Descending says that the descent should go on.
	Descending Finding = iota
	// RanOff says that it is on its way to an asymptote.
	RanOff
	// Level says that it has stopped gaining, without a sign of one.
	Level
)

// Pass describes a descent's best point after a pass over the rows.
type Pass struct {
	// Accepted says that the pass has found this point. Otherwise only Sum and Volume are read.
	Accepted bool
	// Singular says that the Jacobian lacks rank.
	Singular bool
	// Sum is S, Rounding is what rounding does to it, and Gap is the reduction that the Gauss-Newton step predicts.
	Sum, Rounding, Gap float64
	// Volume is log₂ det(JᵀJ), to within a constant.
	Volume float64
}

// Trail is a Watch's memory for each parameter. The caller owns it, so that it can stay on the stack.
type Trail struct {
	// Mark is where the level stretch began, and Scales is D.
	Mark, Scales []float64
}

// Watch follows one descent. The zero value is ready to use.
type Watch struct {
	// WasRegular says that the Jacobian has had full rank. A redundant model's never has, so it loses none.
	WasRegular bool

	begun, suspected    bool
	first               float64 // S₀
	markSum, markVolume float64
	sinceMark           int
	// lastSum is from the last pass, and lastGap from the last that made progress.
	lastSum, lastGap float64
	sinceProgress    int
	rounding         float64
}

// Begun reports whether the Watch has had a pass.
func (w *Watch) Begun() bool { return w.begun }

// Note takes the next pass. x is the best point, and norms has those of the Jacobian's columns there. The first pass must be accepted.
func (w *Watch) Note(t Trail, x, norms []float64, p Pass) Finding {
	if !w.begun {
		w.begun, w.first, w.markSum, w.lastSum = true, p.Sum, math.Inf(1), math.Inf(1)
		clear(t.Scales)
		copy(t.Mark, x)
	}
	if p.Accepted {
		w.rounding, w.WasRegular = p.Rounding, w.WasRegular || !p.Singular
	}
	level := levelShare*p.Sum + roundingMultiple*w.rounding
	gain := w.markSum - p.Sum
	// A stretch that has gained more than a level one must have travelled that much farther.
	suspect := p.Accepted && t.travel(x, norms)*level >= farTravel*w.first*max(level, gain) && w.hasFaded(p)

	w.sinceMark++
	w.suspected = suspect || w.suspected && gain <= level
	if gain > level {
		w.markSum, w.markVolume, w.sinceMark = p.Sum, p.Volume, 0
		copy(t.Mark, x)
	}
	w.sinceProgress++
	if w.lastSum-p.Sum > level || p.Accepted && p.Gap < closing*w.lastGap {
		w.lastGap, w.sinceProgress = p.Gap, 0
	}
	w.lastSum = p.Sum

	stopped := w.sinceProgress >= levelPasses
	switch {
	case w.suspected && (stopped || p.Accepted && w.sinceMark >= confirmingPasses):
		return RanOff
	case stopped:
		return Level
	}
	return Descending
}

func (w *Watch) hasFaded(p Pass) bool {
	return p.Volume < w.markVolume-logFading || p.Singular && w.WasRegular
}

// travel brings the scales up to date, and returns ‖D·Δx‖² from the mark.
func (t Trail) travel(x, norms []float64) (squared float64) {
	for k, norm := range norms {
		if norm > t.Scales[k] {
			t.Scales[k] = norm
		}
		effect := t.Scales[k] * (x[k] - t.Mark[k])
		squared += effect * effect
	}
	return squared
}
