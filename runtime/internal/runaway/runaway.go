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

import (
	"math"
)

const (
	// A gain under levelShare·S is level. For up to a thousand rows that is a hundredth of the noise's variance, or the
	// worth of a tenth of a standard error. So is a gain under roundingMultiple times what rounding does to S.
	levelShare, roundingMultiple = 1e-5, 4e9
	// After patience passes a gain under slowShare of the noise's variance is level too, unless the model still promises half of S.
	// That ends a crawl along a curved valley, and spares the descents that are merely slow to begin.
	patience, slowShare = 20, 0.1
	// farTravel is a hundred times the level gain: at a regular minimum such a move would have raised the cost as much.
	farTravel = 1e-3
	// logFading is log₂ of the factor fading. Near a minimum the determinant changes by far less.
	logFading = 2
	// A descent is arriving if its last step has gone under the share shrinking of the stretch's distance, for the same fading.
	shrinking = 0.7
	// confirmingPasses more level passes show that the descent was not about to turn a corner.
	confirmingPasses = 2
	// After levelPasses without a gain the descent has stopped, unless the gap has shrunk to the share closing of what it was.
	levelPasses, closing = 6, 0.3
	// After crawlingPasses in one stretch it is given up, with the same exception.
	crawlingPasses = 20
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
	// Crawling says that it still gains, but too little to matter.
	Crawling
)

// Pass describes a descent's best point after a pass over the rows.
type Pass struct {
	// Accepted says that the pass has found this point. Otherwise nothing else is read.
	Accepted bool
	// Singular says that the Jacobian lacks rank.
	Singular bool
	// Sum is S, Rounding is what rounding does to it, and Gap is the reduction that the Gauss-Newton step predicts.
	Sum, Rounding, Gap float64
	// Volume is log₂ det(JᵀJ), to within a constant.
	Volume float64
	// Variance is S over the number of residuals.
	Variance float64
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

	passes    int
	suspected bool
	first     float64 // S₀
	// last is the last pass that was accepted, and mark the one at which the stretch began.
	last, mark Pass
	// openGap is the gap when it last closed, or S last fell.
	distance                           float64 // from the mark to the last
	openGap                            float64
	sinceMark, sinceGain, sinceClosing int
}

// Begun reports whether the Watch has had a pass.
func (w *Watch) Begun() bool { return w.passes > 0 }

// Note takes the next pass. x is the best point, and norms has those of the Jacobian's columns there. The first pass must be accepted.
func (w *Watch) Note(t Trail, x, norms []float64, p Pass) Finding {
	if !w.Begun() {
		w.first, w.mark.Sum, w.last.Sum = p.Sum, math.Inf(1), math.Inf(1)
		clear(t.Scales)
		copy(t.Mark, x)
	}
	w.passes, w.sinceMark, w.sinceGain, w.sinceClosing = w.passes+1, w.sinceMark+1, w.sinceGain+1, w.sinceClosing+1
	if p.Accepted {
		w.accept(t, x, norms, p)
	}
	stopped := min(w.sinceGain, w.sinceClosing) >= levelPasses
	switch {
	case w.suspected && (stopped || p.Accepted && w.sinceMark >= confirmingPasses):
		return RanOff
	case stopped:
		return Level
	case min(w.sinceMark, w.sinceClosing) >= crawlingPasses:
		return Crawling
	}
	return Descending
}

func (w *Watch) accept(t Trail, x, norms []float64, p Pass) {
	level := levelShare*p.Sum + roundingMultiple*p.Rounding
	if w.last.Sum-p.Sum > level {
		w.openGap, w.sinceGain = p.Gap, 0
	} else if p.Gap < closing*w.openGap {
		w.openGap, w.sinceClosing = p.Gap, 0
	}
	w.WasRegular = w.WasRegular || !p.Singular

	gain, stretch := w.mark.Sum-p.Sum, level
	if w.passes > patience && p.Gap < p.Sum/2 {
		stretch = max(level, slowShare*p.Variance)
	}
	// A stretch that has gained more than a level one must have travelled that much farther.
	travel := t.travel(x, norms)
	travelled := travel*level >= farTravel*w.first*max(level, gain)
	faded := p.Volume < w.mark.Volume-logFading || p.Singular && w.WasRegular
	// On the way to a singular point the distance that each fading takes shrinks. On the way to infinity it does not.
	distance, fallen := math.Sqrt(travel), w.last.Volume-p.Volume
	arriving := !p.Singular && fallen > 0 && (distance-w.distance)*(w.mark.Volume-p.Volume) < shrinking*distance*fallen
	w.suspected = (travelled && faded || w.suspected && gain <= stretch) && !arriving
	if w.last, w.distance = p, distance; gain > stretch {
		w.mark, w.distance, w.sinceMark = p, 0, 0
		copy(t.Mark, x)
	}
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

// Renew gives a descent that was found Level as many passes again.
func (w *Watch) Renew() { w.sinceGain = 0 }
