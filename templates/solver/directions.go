package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The methods here need only the gradient. Each iteration searches along a line,
// and they differ in its direction, which they choose in the parameters over their scales.
//
// The quasi-Newton methods build an estimate of the inverse Hessian from the steps
// and converge faster than linearly: bfgs is the usual choice, dfp needs closer
// line searches, and sr1 can estimate a Hessian that is not positive definite.
// Conjugate gradients keep only the last direction, so a step is cheaper, and they take
// more steps. Steepest descent keeps nothing, and zigzags in any narrow valley.

// course is what a method remembers from one line to the next.
type course struct {
	free             mask
	slopes, heading  vector // the last gradient and direction
	steps            int    // since the last fresh start
	stride, promised float64
	inverse          matrix  //optgen:optional
	unit             float64 //optgen:optional
}

func (m *minimiser) legAlongLines() {
	var c course
	for m.iterations < m.legEnd {
		c.choose(m)
		var d vector
		for k := range d {
			d[k] = c.heading[k] * m.scale[k]
		}
		slope := dot(&c.heading, &c.slopes)
		first, flatten := c.firstStride(slope)
		p, fall := m.searchAlong(&d, first, flatten)
		if !(fall > 0) {
			if c.steps == 0 {
				return
			}
			c.steps = 0
			continue
		}
		var step, change vector
		arrived := m.near(&p.x)
		for k := range step {
			if c.free[k] {
				step[k] = (p.x[k] - m.here.x[k]) / m.scale[k]
				change[k] = (p.gradient[k] - m.here.gradient[k]) * m.scale[k]
			}
			// A step that a bound cut short says nothing of the distance to go.
			if hasBounds && step[k] != 0 && p.blocked(k, step[k]) {
				arrived, fall = false, math.Inf(1)
			}
		}
		if isQuasiNewton {
			c.updateInverse(&step, &change)
		}
		c.steps, c.promised = c.steps+1, dot(&step, &c.slopes)
		m.iterations++
		if m.moveTo(&p, method); m.spent(fall) || arrived {
			return
		}
	}
}

// choose sets the heading. It starts afresh, straight downhill, if the method's own does not lead down.
func (c *course) choose(m *minimiser) {
	var slopes vector
	free := m.here.movable()
	for k := range slopes {
		if free[k] {
			slopes[k] = m.here.gradient[k] * m.scale[k]
		}
	}
	if c.steps > 0 {
		if isQuasiNewton {
			c.headByInverse(&m.here, &slopes, &free)
		} else {
			c.headByConjugates(&slopes, &free)
		}
		if hasBounds {
			m.here.unblock(&c.heading)
		}
		if slope := dot(&c.heading, &slopes); slope < 0 && rt.Finite(slope) {
			c.slopes, c.free = slopes, free
			return
		}
	}
	size := length(&slopes)
	for k := range slopes {
		c.heading[k] = -slopes[k] / size
	}
	c.slopes, c.free, c.steps, c.stride = slopes, free, 0, size
}

// firstStride returns where the line search begins, and the share of the slope that it may leave.
func (c *course) firstStride(slope float64) (first, flatten float64) {
	flatten = 0.1
	if method == "bfgs" || method == "sr1" {
		flatten = 0.9
	}
	if c.steps == 0 {
		return 0.25, flatten
	}
	switch {
	case isQuasiNewton:
		return 1, flatten
	case lineSearch == "backtracking":
		return 3 * c.promised / slope, flatten
	default:
		return c.promised / slope, flatten
	}
}

// headByConjugates adds to the way downhill a share of the last heading. Polak and
// Ribière's share falls to zero by itself where progress is poor, and Hestenes and
// Stiefel's does not rely on an exact search. Fletcher and Reeves's needs fresh starts.
func (c *course) headByConjugates(slopes *vector, free *mask) {
	// The last heading and both gradients are taken over the last gradient's length, so no square overflows.
	var now, before, change vector
	for k := range now {
		now[k], before[k] = slopes[k]/c.stride, c.slopes[k]/c.stride
		change[k] = now[k] - before[k]
	}
	share := 0.0
	switch method {
	case "cg-fr":
		share = rt.If(c.steps%(3*NumParams) == 0, 0, dot(&now, &now))
	case "cg-pr":
		share = dot(&now, &change)
	case "cg-hs":
		share = dot(&now, &change) / dot(&c.heading, &change)
	}
	if !(share > 0) || *free != c.free {
		share = 0
	}
	size := length(&now)
	for k := range now {
		c.heading[k] = (share*c.heading[k] - now[k]) / size
	}
	c.stride *= size
}

// searchAlong searches from here along d, as far as the nearest bound. It returns the
// lowest point that it saw and the fall to it, or here and zero if none was low enough.
func (m *minimiser) searchAlong(d *vector, first, flatten float64) (best spot, fall float64) {
	// Changes are counted from a base whose rounding is that of the parameters, which ends the search.
	longest, base, stop := math.MaxFloat64, 0.0, -1
	if hasBounds {
		m.here.unblock(d)
	}
	for k, way := range d {
		if way == 0 {
			continue
		}
		base += math.Abs(m.here.gradient[k] * m.here.x[k])
		if hasBounds {
			if room := (rt.If(way > 0, upper[k], lower[k]) - m.here.x[k]) / way; room < longest {
				longest, stop = room, k
			}
		}
	}
	best = m.here
	origin := linePoint{0, base, dot(d, &m.here.gradient)}
	if !(origin.slope < 0) {
		return best, 0
	}
	settled := searchLine(func(at float64) (value, slope float64) {
		p := spot{x: m.here.plus(at, d)}
		if stop >= 0 && at == longest {
			p.x[stop] = rt.If(d[stop] > 0, upper[stop], lower[stop])
		}
		m.weighSlopes(&p)
		rise := m.riseTo(&p)
		if -rise >= fall {
			best, fall = p, -rise
		}
		return base + rise, dot(d, &p.gradient)
	}, origin, first, longest, flatten)
	if settled.at == 0 {
		return m.here, 0
	}
	return best, fall
}
