// Package linesearch looks for a lower point along a line.
package linesearch

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Sample is a function's value and slope at some distance along the line.
type Sample struct{ At, Value, Slope float64 }

// Search describes a search. It settles on a distance t that meets Wolfe's strong conditions:
//
//	f(t) <= f(0) + sufficientDecrease*t*f'(0)
//	|f'(t)| <= Flatten*|f'(0)|
type Search struct {
	// First is the first distance to try, and Longest the greatest that is allowed.
	First, Longest float64
	// Flatten is the share of the slope that may be left: see Flatten.
	Flatten float64
	// Weak accepts any slope above zero too, as Wolfe's weak conditions do. A quasi-Newton
	// method learns of a corner only from a point beyond it.
	Weak bool
}

// sufficientDecrease is the customary constant of Armijo's condition.
const sufficientDecrease = 1e-4

// Flatten returns the share of the slope that the spec's kind of search may leave, for a method
// whose soft search leaves that much. Backtracking accepts any slope, and an exact search nearly none.
func Flatten(kind string, soft float64) float64 {
	const exact = 1e-6
	switch kind {
	case "exact":
		return exact
	case "backtracking":
		return math.Inf(1)
	}
	return soft
}

// Run searches from the origin, whose slope is negative, and returns the sample that it settles on, or the origin.
func (s Search) Run(origin Sample, along func(at float64) (value, slope float64)) Sample {
	const (
		mostSamples = 100 // enough to shrink or grow the distance by 60 decades
		growth      = 4   // of the distance, until the minimum is bracketed
	)
	// The minimum lies beyond best, towards other once that is known.
	best, other := origin, Sample{At: math.Inf(1)}
	next := min(s.First, s.Longest)
	for range mostSamples {
		p := Sample{At: next}
		p.Value, p.Slope = along(next)
		switch {
		case !(p.Value <= origin.Value+sufficientDecrease*p.At*origin.Slope && p.Value <= best.Value && rt.Finite(p.Slope)):
			other = p
		case math.Abs(p.Slope) <= -s.Flatten*origin.Slope, s.Weak && p.Slope > 0:
			return p
		case (p.Slope > 0) == (other.At > p.At):
			best, other = p, best
		default:
			best = p
		}
		if next = interpolate(best, other); math.IsInf(other.At, 1) {
			next = min(growth*best.At, s.Longest)
		}
		if next == best.At || next == other.At || math.Abs((next-best.At)*origin.Slope) < dense.Epsilon*math.Abs(origin.Value) {
			break
		}
	}
	return best
}

// interpolate returns the minimum of the cubic through two samples, kept off the ends.
func interpolate(a, b Sample) float64 {
	const (
		margin  = 0.05 // of the bracket at each end, so that it always shrinks
		retreat = 0.1  // the share that is kept when the far end lies outside the domain
	)
	width, share := b.At-a.At, retreat
	if rt.Finite(b.Value) {
		near, far := a.Slope*width, b.Slope*width
		cubic := near + far - 3*(b.Value-a.Value)
		root := math.Sqrt(cubic*cubic - near*far)
		if share = 1 - (far+root-cubic)/(far-near+2*root); !(0 < share && share < 1) {
			share = 0.5
		}
	}
	return a.At + min(max(share, margin), 1-margin)*width
}
