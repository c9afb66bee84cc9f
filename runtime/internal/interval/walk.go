package interval

import (
	"cmp"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// walk follows one parameter's profile from the estimate to one end of its interval. It steps outwards until
// a point is outside, and then narrows the bracket. The steps are short, because the end is the first crossing
// of the threshold: beyond a ridge the profile may fall again, as it does where two terms have changed places.
//
// A refit can only overestimate the profile. So a point that is inside is certain, and one that seems outside is tried from other starts.
type walk struct {
	*threshold
	refit refit
	param int
	side  float64
	// scale is a first guess at the distance to the end.
	scale float64
	// inner is the farthest point that is known to be inside, and previous the one before it.
	inner, previous point
	// slopes has the rate at which each parameter was last seen to follow the one that is held.
	slopes []float64
	lowest ending
	fits   int
}

// refit fits from start, with some more parameters held.
type refit func(start []float64, held dense.Set) ending

// point is a point of the profile.
type point struct {
	ending
	at, height float64
}

func (p point) inside() bool { return p.height < 1 }

// mostFits limits the refits for one end. A smooth profile takes about six, and an edge that must be found by bisection about a hundred.
const mostFits = 400

func (h *threshold) newWalk(r refit, k int, side float64) *walk {
	origin := point{ending: ending{h.X, h.least, true}, at: h.X[k]}
	w := &walk{threshold: h, refit: r, param: k, side: side, inner: origin, previous: origin, lowest: origin.ending, slopes: make([]float64, len(h.X))}
	h.setTrace(w.slopes, k)
	// Without a standard error, the guess is the distance to the end if no other parameter followed, or a tenth of the parameter.
	alone, tenth := math.Sqrt(h.rise)/h.norms[k], math.Abs(h.X[k])/10
	guesses := [...]float64{h.halfWidth(k), rt.If(h.Roles[k] == rt.OnBound, alone, 0), tenth, alone, 1}
	w.scale = guesses[slices.IndexFunc(guesses[:], func(guess float64) bool { return guess > 0 && rt.Finite(guess) })]
	return w
}

func (w *walk) distance(at float64) float64 { return math.Abs(at - w.X[w.param]) }

// findEnd returns the end and its kind.
func (w *walk) findEnd() (float64, rt.End) {
	k, bound := w.param, w.bound(w.param, w.side)
	switch {
	case w.Roles[k] == rt.Fixed:
		return math.NaN(), rt.EndNone
	case w.exact && w.Roles[k] == rt.Estimated:
		// Over a few rounding errors any model is linear.
		return w.e.Clamp(k, w.X[k]+w.side*w.halfWidth(k)), rt.EndFound
	}
	for w.fits < mostFits {
		at := w.next()
		if w.hasLevelledOff() {
			at = bound
		}
		switch {
		case w.inner.at == bound:
			return bound, rt.EndAtBound
		case math.IsInf(at, 0):
			return at, rt.EndOpen
		}
		outer := w.probe(at)
		if !outer.inside() {
			outer = w.retry(outer, w.inner.x)
		}
		if outer.inside() {
			w.advance(outer)
		} else if end, kind := w.narrow(outer); kind != rt.EndNone {
			return end, kind
		}
	}
	return w.inner.at, rt.EndUnverified
}

// next returns the next value to try on the way out.
func (w *walk) next() float64 {
	const (
		// A step aims to gain this much height, and at most to overshoot the end a little.
		gain, highest = 0.55, 1.05
		// It at most doubles the distance. Beyond so many scales, where the profile follows the distance's logarithm, it may quadruple it.
		near = 8
		// Many models are singular where a parameter is zero, and fit well again beyond. So a step across zero first stops at this share of the estimate.
		besideZero = 1e-3
	)
	from, gone := w.inner.at, w.distance(w.inner.at)
	step := gain * w.scale
	if gone > 0 {
		step = max(step, rt.If(gone < near*w.scale, gone, 3*gone))
		if rate := (w.inner.height - w.previous.height) / math.Abs(from-w.previous.at); rate > 0 {
			step = min(step, min(gain, highest-w.inner.height)/rate)
		}
	}
	at := from + w.side*step
	if at == from {
		at = math.Nextafter(from, w.side*math.Inf(1))
	}
	if stop := besideZero * w.X[w.param]; from/stop > 1 && at/stop < 1 && stop != 0 {
		at = stop
	}
	return w.e.Clamp(w.param, at)
}

// hasLevelledOff reports whether the profile is far out, and rises so slowly with the logarithm of the distance that it would not reach the threshold among the float64s.
func (w *walk) hasLevelledOff() bool {
	// Nearer than this many times the estimate or the scale, a level stretch may be a gap between two rows.
	const far = 1e4

	gone := w.distance(w.inner.at)
	if gone < far*max(w.scale, math.Abs(w.X[w.param])) {
		return false
	}
	rate := (w.inner.height - w.previous.height) / math.Log(gone/w.distance(w.previous.at))
	return w.inner.height+rate*(math.Log(dense.Huge)-math.Log(gone)) < 1
}

// narrow closes in on the end between the inner point and outer, by secant steps on the height and by bisection.
// It returns EndNone if the outer point proves to be inside after all, so that the walk must go on.
func (w *walk) narrow(outer point) (float64, rt.End) {
	// The end is found to about this share of its distance.
	const precision = 1e-7

	last, before := outer, w.inner
	tolerance := precision + w.resolution/w.rise
	for first := true; math.Abs(last.height-1) > tolerance && !w.isTight(outer.at, precision); first = false {
		if w.fits >= mostFits {
			return w.inner.at, rt.EndUnverified
		}
		at := last.at + (1-last.height)*(last.at-before.at)/(last.height-before.height)
		// The secant is trusted within the bracket, while its steps halve the error.
		trusted := first || math.Abs(last.height-1) < math.Abs(before.height-1)/2
		if !trusted || !(min(w.inner.at, outer.at) < at && at < max(w.inner.at, outer.at)) {
			at = middle(w.inner.at, outer.at)
		}
		if before, last = last, w.probe(at); last.inside() {
			w.advance(last)
		} else {
			outer = last
		}
	}
	crosses := math.Abs(last.height-1) <= tolerance
	if !crosses {
		last = w.retry(outer, w.inner.x)
	}
	// The path may have led the other parameters into a corner that the estimate's own valley avoids.
	if last = w.retry(last, w.X); last.height < 1-2*tolerance {
		w.advance(last)
		clear(w.slopes)
		return 0, rt.EndNone
	}
	if crosses {
		return last.at, foundIf(last.converged)
	}
	return w.atJump(last)
}

// atJump returns the end where the profile leaps over the threshold, between the inner point and outer.
func (w *walk) atJump(outer point) (float64, rt.End) {
	switch {
	case outer.at == w.bound(w.param, w.side):
		return outer.at, rt.EndAtBound
	case sign(outer.at) != sign(w.inner.at):
		return 0, rt.EndAtEdge
	case math.IsInf(outer.sum, 1):
		return w.inner.at, rt.EndAtEdge
	}
	// Only a formula that chooses between branches has a true jump. In any other the refits have run out of digits.
	return w.inner.at, foundIf(outer.converged && w.e.Piecewise)
}

// isTight reports whether the inner point and outer agree to that share of their size and of their distance from the estimate, or are both as good as zero.
func (w *walk) isTight(outer, precision float64) bool {
	// A prefactor's end may lie many decades below its estimate, so only this share of the scale counts as zero.
	const vanishing = 1e-30

	size := math.Abs(outer)
	return math.Abs(outer-w.inner.at) <= precision*min(size, max(w.distance(outer), w.scale))+2*dense.Epsilon*size+vanishing*w.scale
}

// middle returns a number between two, halfway by ratio if they differ greatly. It never tries zero itself, where
// a formula may be 0/0 though the model is smooth, but closes in on it from both sides.
func middle(inner, outer float64) float64 {
	const wideRatio, towardsZero = 4, 1.0 / 64

	small, large := min(math.Abs(inner), math.Abs(outer)), max(math.Abs(inner), math.Abs(outer))
	switch {
	case inner == 0:
		return towardsZero * outer
	case sign(inner) == -sign(outer) && math.Abs(outer) > 2*math.Abs(inner):
		return -inner
	case sign(inner) != sign(outer):
		return towardsZero * inner
	case large > wideRatio*small:
		return math.Copysign(math.Sqrt(small)*math.Sqrt(large), inner)
	}
	return inner/2 + outer/2
}

func sign(x float64) int { return cmp.Compare(x, 0) }

// advance makes p the inner point.
func (w *walk) advance(p point) {
	for j := range w.slopes {
		// A parameter that is running off gives no direction.
		slope := (p.x[j] - w.inner.x[j]) / (p.at - w.inner.at)
		w.slopes[j] = rt.If(p.converged && w.inner.converged && rt.Finite(slope), slope, 0)
	}
	w.previous, w.inner = w.inner, p
}

// probe returns the profile at a value, from the start that the slopes predict.
func (w *walk) probe(at float64) point {
	start := slices.Clone(w.inner.x)
	dense.AddScaled(start, at-w.inner.at, w.slopes)
	p := w.fitFrom(start, at)
	if !p.inside() && !p.converged {
		return w.retry(p, w.inner.x)
	}
	return p
}

// retry returns the lower of p and the refit from another start.
func (w *walk) retry(p point, start []float64) point {
	if other := w.fitFrom(start, p.at); other.sum < p.sum-w.resolution || other.converged && other.sum <= p.sum+w.resolution {
		return other
	}
	return p
}

func (w *walk) fitFrom(start []float64, at float64) point {
	start = slices.Clone(start)
	start[w.param] = at
	end := w.refit(start, dense.Only(w.param))
	if w.fits++; end.sum < w.lowest.sum {
		w.lowest = end
	}
	return point{end, at, w.height(end.sum)}
}
