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
	// Under this share of S₀, the cube of the machine epsilon, S is below the rounding errors of any data that are not zero.
	vanishedShare = 1e-47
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
	// Vanishing says that S is on its way to zero, as it is when the data are, and no relative test can end the descent.
	Vanishing
)

// Pass describes the point that a descent has just accepted.
type Pass struct {
	// Singular says that the Jacobian lacks rank.
	Singular bool
	// Sum is S, Rounding is what rounding does to it, and Gap is the reduction that the Gauss-Newton step predicts.
	Sum, Rounding, Gap float64
	// Size stands for S wherever a share of it is taken. The two differ only for a cost whose zero is arbitrary.
	Size float64
	// Volume is log₂ det(JᵀJ), to within a constant.
	Volume float64
	// Variance is S over the number of residuals.
	Variance float64
	// Travel is ‖D·Δx‖², from the point of the last pass after which Marked was true.
	Travel float64
}

// Watch follows one descent. The zero value is ready to use.
type Watch struct {
	// WasRegular says that the Jacobian has had full rank. A redundant model's never has, so it loses none.
	WasRegular bool

	passes              int
	suspected, arriving bool
	first               float64 // S₀
	// last is at the last point that was accepted, and mark at the one where the stretch began. distance lies between them.
	last, mark struct{ sum, size, volume float64 }
	distance   float64
	// openGap is the gap when it last closed, or S last fell.
	openGap float64
	// These are the counts of passes at which the stretch began, S last fell, and the gap last closed.
	marked, gained, closed int
}

// Begun reports whether the Watch has had a pass.
func (w *Watch) Begun() bool { return w.passes > 0 }

// Marked reports whether a stretch has begun at the last pass.
func (w *Watch) Marked() bool { return w.marked == w.passes }

// Arriving reports whether the descent was last seen to near a singular point.
func (w *Watch) Arriving() bool { return w.arriving }

// Accept takes a pass that has moved the descent. Its Travel must be zero if it is the first.
func (w *Watch) Accept(p *Pass) Finding {
	if !w.Begun() {
		w.first, w.mark.sum, w.last.sum = p.Size, math.Inf(1), math.Inf(1)
	}
	w.passes++
	w.WasRegular = w.WasRegular || !p.Singular
	level := levelShare*p.Size + roundingMultiple*p.Rounding
	if w.last.sum-p.Sum > level {
		w.openGap, w.gained = p.Gap, w.passes
	} else if p.Gap < closing*w.openGap {
		w.openGap, w.closed = p.Gap, w.passes
	}

	gain, stretch, travel := w.mark.sum-p.Sum, level, p.Travel
	if w.passes > patience && p.Gap < p.Size/2 && slowShare*p.Variance > level {
		stretch = slowShare * p.Variance
	}
	// A stretch that has gained more than a level one must have travelled that much farther.
	travelled := travel >= farTravel*w.first && travel*level >= farTravel*w.first*gain
	fading, lastFading := w.mark.volume-p.Volume, w.last.volume-p.Volume
	faded := fading > logFading || p.Singular && w.WasRegular
	// On the way to a singular point the distance that each fading takes shrinks. On the way to infinity it
	// does not. Once J has lost rank its determinant is rounding error, so the last regular pass decides.
	distance := math.Sqrt(travel)
	if !p.Singular {
		w.arriving = lastFading > 0 && (distance-w.distance)*fading < shrinking*distance*lastFading
	}
	w.suspected = (travelled && faded || w.suspected && gain <= stretch) && !w.arriving

	w.last.sum, w.last.size, w.last.volume, w.distance = p.Sum, p.Size, p.Volume, distance
	if gain > stretch {
		w.mark, w.distance, w.marked = w.last, 0, w.passes
	}
	// A fading column keeps its chance correlation with the residuals, so the gap stays open. At a minimum it closes.
	if w.suspected && p.Size > vanishedShare*w.first && w.passes-w.marked >= confirmingPasses && (p.Singular || p.Gap >= slowShare*p.Variance) {
		return RanOff
	}
	return w.finding()
}

// Reject takes a pass that has left the descent where it was. The first pass must be accepted.
func (w *Watch) Reject() Finding {
	w.passes++
	return w.finding()
}

func (w *Watch) finding() Finding {
	switch {
	case w.last.size <= vanishedShare*w.first:
		return Vanishing
	case w.passes-w.closed < levelPasses:
	case w.passes-w.gained >= levelPasses && w.suspected:
		return RanOff
	case w.passes-w.gained >= levelPasses:
		return Level
	case w.passes-max(w.marked, w.closed) >= crawlingPasses:
		return Crawling
	}
	return Descending
}

// Renew gives a descent that was found Level as many passes again.
func (w *Watch) Renew() { w.gained = w.passes }
