package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// goldenShare is the smaller part of an interval that is cut in the golden ratio.
const goldenShare = 2 - math.Phi

// legByGoldenSection is Brent's method for one free parameter. It brackets a
// minimum, and then steps to the vertex of the parabola through the three lowest
// points while such steps keep shrinking, and otherwise cuts the bracket's longer
// side in the golden ratio. It compares values only, and finds a corner as surely as a smooth minimum.
func (m *minimiser) legByGoldenSection() {
	k := 0
	for fixed[k] {
		k++
	}
	low, high := m.bracket(k)
	second, third := low, high
	if high.value < low.value {
		second, third = high, low
	}
	step, earlier := high.at-low.at, high.at-low.at
	for m.iterations < m.legEnd {
		best := linePoint{at: m.here.x[k], value: m.here.value}
		least := m.resolution*(math.Abs(best.at)+m.floor[k]) + 1e-300
		longer := rt.If(high.at-best.at > best.at-low.at, high.at, low.at) - best.at
		if !(math.Abs(longer) > 2*least) || max(low.value, high.value)-best.value < m.legTolerance*math.Abs(m.cost()) {
			return
		}
		a, b := (best.at-second.at)*(best.value-third.value), (best.at-third.at)*(best.value-second.value)
		vertex := ((best.at-third.at)*b - (best.at-second.at)*a) / (2 * (a - b))
		if to := best.at + vertex; math.Abs(vertex) < 0.5*math.Abs(earlier) && low.at < to && to < high.at {
			step, earlier = vertex, step
		} else {
			step, earlier = goldenShare*longer, longer
		}
		if to := best.at + step; math.Abs(step) < least || min(to-low.at, high.at-to) < least {
			step = math.Copysign(least, longer)
		}
		// Whichever of the new point and the old best is higher becomes an end of the bracket.
		higher, moved := m.tryAt(k, best.at+step)
		if moved {
			higher = best
		}
		if higher.at < m.here.x[k] {
			low = higher
		} else {
			high = higher
		}
		if higher.value <= second.value {
			second, third = higher, second
		} else if higher.value <= third.value {
			third = higher
		}
	}
}

// bracket walks downhill in growing strides, and returns a point on either side that is no lower, or on a bound.
func (m *minimiser) bracket(k int) (low, high linePoint) {
	var ends [2]linePoint
	for side, stride := range [2]float64{0.25 * m.scale[k], -0.25 * m.scale[k]} {
		walked := false
		for growth := math.Phi; m.iterations < m.legEnd; stride, growth = stride*growth, 1.1*growth {
			from, moved := linePoint{at: m.here.x[k], value: m.here.value}, false
			if ends[side], moved = m.tryAt(k, within(k, from.at+stride)); !moved {
				break
			}
			ends[1-side], walked = from, true
		}
		if walked {
			break
		}
	}
	return ends[1], ends[0]
}

// tryAt evaluates the cost with parameter k at x, and moves there if that is lower.
func (m *minimiser) tryAt(k int, x float64) (_ linePoint, moved bool) {
	p := m.here
	p.x[k] = x
	m.iterations++
	m.weighValue(&p)
	if moved = p.value < m.here.value; moved {
		m.moveTo(&p, method)
	}
	return linePoint{at: x, value: p.value}, moved
}
