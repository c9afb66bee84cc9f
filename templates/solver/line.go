package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// linePoint is a function's value and slope at some distance along a line.
type linePoint struct{ at, value, slope float64 }

// searchLine looks along a line, from origin, whose slope is negative, up to
// longest, beginning at first. It returns the point that it settles on, or origin.
//
// Each kind of search demands a share of the fall that the slope promises.
// Backtracking is content with that. A soft search also wants the slope's size
// down to flatten times the first (Wolfe's strong conditions), and an exact one to nearly nothing.
func searchLine(along func(at float64) (value, slope float64), origin linePoint, first, longest, flatten float64) linePoint {
	if lineSearch == "exact" {
		flatten = min(flatten, 1e-6)
	}
	if lineSearch == "backtracking" {
		flatten += math.Inf(1) // any slope will do
	}
	// The minimum lies beyond best, towards other once that is known.
	best, other := origin, linePoint{at: math.Inf(1)}
	next := min(first, longest)
	for range 100 {
		p := linePoint{at: next}
		p.value, p.slope = along(next)
		switch {
		case !(p.value <= origin.value+1e-4*p.at*origin.slope && p.value <= best.value && rt.Finite(p.slope)):
			other = p
		case math.Abs(p.slope) <= -flatten*origin.slope:
			return p
		case hasCorners && isQuasiNewton && lineSearch == "soft" && p.slope > 0:
			return p // Beyond a corner the method learns of it, and on it there is no way on.
		case (p.slope > 0) == (other.at > p.at):
			best, other = p, best
		default:
			best = p
		}
		if next = between(best, other); math.IsInf(other.at, 1) {
			next = min(4*best.at, longest)
		}
		if next == best.at || next == other.at || math.Abs((next-best.at)*origin.slope) < roundoff*math.Abs(origin.value) {
			break
		}
	}
	return best
}

// between returns the minimum of the cubic through two points, kept off the ends.
func between(a, b linePoint) float64 {
	width, share := b.at-a.at, 0.1
	if rt.Finite(b.value) {
		near, far := a.slope*width, b.slope*width
		bow := near + far - 3*(b.value-a.value)
		root := math.Sqrt(bow*bow - near*far)
		if share = 1 - (far+root-bow)/(far-near+2*root); !(0 < share && share < 1) {
			share = 0.5
		}
	}
	return a.at + min(max(share, 0.05), 0.95)*width
}
