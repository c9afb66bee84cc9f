package minimise

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Method golden is Brent's, for one free parameter. It brackets a minimum. It then steps to
// the vertex of the parabola through the three lowest points, while each such step is under
// half the one before last, and otherwise cuts the bracket's longer side in the golden ratio.
//
// An iteration costs one value. It converges faster than linearly to a smooth minimum, and
// finds a corner as surely, at about five values a digit. For a smooth cost newton is faster still.

// goldenShare is the smaller part of an interval that is cut in the golden ratio.
const goldenShare = 2 - math.Phi

// sample is the value with the free parameter at some place.
type sample struct{ at, value float64 }

func (d *descent) byGoldenSection() problem.Stop {
	for k := range d.units {
		if d.canMove(k) {
			low, high := d.bracket(k)
			return d.narrow(k, low, high)
		}
	}
	return problem.Settled
}

// bracket walks downhill in growing steps, and returns a point on either side that is no lower, or on a bound.
func (d *descent) bracket(k int) (low, high sample) {
	// The steps' ratio itself grows by this factor, so that about a hundred span all of float64's range.
	const acceleration = 1.1

	var ends [2]sample
	for side, sign := range [...]float64{1, -1} {
		walked := false
		for step, ratio := sign*firstStep*d.units[k], math.Phi; d.mayStep(); step, ratio = step*ratio, acceleration*ratio {
			from, moved := sample{d.current.X[k], d.current.Value}, false
			if ends[side], moved = d.tryAt(k, d.e.Clamp(k, from.at+step)); !moved {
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

// narrow shrinks a bracket around the current point.
func (d *descent) narrow(k int, low, high sample) problem.Stop {
	// No step is shorter than this, which ends the approach to a minimum at zero before numbers lose digits to underflow.
	const shortest = 1e-300

	second, third := low, high
	if high.value < low.value {
		second, third = high, low
	}
	step, earlier := high.at-low.at, high.at-low.at
	for d.mayStep() {
		best, least := sample{d.current.X[k], d.current.Value}, d.leastStep(k)+shortest
		longer := rt.If(high.at-best.at > best.at-low.at, high.at, low.at) - best.at
		if !(math.Abs(longer) > 2*least) || max(low.value, high.value)-best.value < d.tolerated() {
			return problem.Settled
		}
		vertex := stepToVertex(best, second, third)
		if to := best.at + vertex; math.Abs(vertex) < math.Abs(earlier)/2 && low.at < to && to < high.at {
			step, earlier = vertex, step
		} else {
			step, earlier = goldenShare*longer, longer
		}
		if to := best.at + step; math.Abs(step) < least || min(to-low.at, high.at-to) < least {
			step = math.Copysign(least, longer)
		}
		// Whichever of the new point and the old best is higher becomes an end of the bracket.
		higher, moved := d.tryAt(k, best.at+step)
		if moved {
			higher = best
		}
		if higher.at < d.current.X[k] {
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
	return d.interruption()
}

// stepToVertex returns the step from a to the vertex of the parabola through the three samples.
func stepToVertex(a, b, c sample) float64 {
	p, q := (a.at-b.at)*(a.value-c.value), (a.at-c.at)*(a.value-b.value)
	return ((a.at-c.at)*q - (a.at-b.at)*p) / (2 * (p - q))
}

// tryAt evaluates the cost with parameter k at that place, and moves there if it is lower.
func (d *descent) tryAt(k int, at float64) (_ sample, moved bool) {
	d.trial.X[k] = at
	d.e.Iterations++
	d.e.Value(&d.trial)
	if moved = d.trial.Value < d.current.Value; moved {
		d.accept(&d.trial)
	}
	return sample{at, d.trial.Value}, moved
}
