package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A crawl that ends at anything but a strict minimum is examined as a
// least-squares descent is: probes look for a lower point from which to go on,
// and otherwise tell a true minimum from a plateau or a run to infinity.

// settle goes from the loaded point to a minimum of the merit.
func (c *crawl) settle() (status Status, regular bool) {
	for escapes := 0; ; escapes++ {
		if status = c.descend(); status == IterationLimit || status == Diverged {
			return status, false
		}
		if c.dropVanished(true); isAffine() {
			return status, true
		}
		lowest := lowPoint{x: c.x, fall: 10 * c.noise}
		status, regular = c.examine(status, &lowest)
		switch {
		case lowest.x == c.x:
			return status, regular
		case escapes == mostEscapes:
			return Stalled, false
		}
		c.load(lowest.x)
		c.held = 0
	}
}

// lowPoint is the lowest point that probes have found.
type lowPoint struct {
	x    vector
	fall float64
}

// sample returns the fall to x, and notes it if it is the greatest yet.
func (c *crawl) sample(lowest *lowPoint, x vector) float64 {
	c.f.evaluations++
	fall := c.fall(&x, true)
	if fall > lowest.fall && fall > 1e-13*c.merit {
		*lowest = lowPoint{x, fall}
	}
	return fall
}

// examine says what kind of point c is at, unless it finds a lower one.
func (c *crawl) examine(status Status, lowest *lowPoint) (verdict Status, regular bool) {
	stationary, exact := status == Converged, c.merit <= 4*c.noise
	regular = stationary && (exact || c.curvesUp(lowest) && c.sharp)
	verdict, strict := status, regular
	var suspects mask
	for k, x := range c.x {
		dead := c.isDead(k, stationary)
		if suspects[k] = !fixed[k] && (dead || !strict); !suspects[k] {
			continue
		}
		var only mask
		only[k], regular = true, false
		if flat, responds := c.probe(lowest, &only); dead && flat && responds && !linear[k] && verdict != Diverged {
			if verdict = Plateau; math.Abs(x) > 2*math.Abs(c.origin[k]) {
				verdict = Diverged
			}
		}
	}
	if lowest.x == c.x && !regular {
		c.probe(lowest, &suspects)
	}
	switch {
	case lowest.x != c.x:
	case c.ranOff(stationary):
		return Diverged, false
	case verdict == Stalled && (exact || c.settlesOnKink(lowest)):
		verdict = Converged
	}
	return verdict, regular || verdict == Converged && exact
}

// isDead reports whether the model seems no longer to respond to parameter k.
func (c *crawl) isDead(k int, stationary bool) bool {
	faint := c.norms[k]*math.Abs(c.x[k]) <= 1e3*c.noise+1e-10*c.merit
	return faint && (c.norms[k] <= 1e-8*c.history.strongest[k] || c.x[k] != 0 && (!stationary || c.doubted))
}

// ranOff reports whether parameters are on their way to infinity. Far along such a
// valley the slope is lost in rounding, but the Jacobian has lost rank too.
func (c *crawl) ranOff(stationary bool) bool {
	grown := c.history.ranAway(c.asLocal())
	if grown && !stationary {
		return true
	}
	if grown || c.doubted {
		first := c.origin
		for k := range first {
			// A zero may have hidden the other parameters.
			first[k] = rt.If(first[k] == 0, c.x[k], first[k])
		}
		if c.f.lackAt(c.x) > c.f.lackAt(first) {
			return true
		}
	}
	if c.sharp && c.held == c.movable {
		return false
	}
	// Terms that have grown far beyond the data must cancel each other.
	bare, largest := withoutLinear(c.x), 0.0
	for k, x := range c.x {
		if linear[k] && math.Abs(x) > 10*math.Abs(c.origin[k]) {
			largest = max(largest, c.norms[k]*math.Abs(x))
		}
	}
	return largest > 1e4*c.merit && largest > 1e4*c.f.sizeAt(&bare) && c.f.lackAt(c.x) > 0
}

// lackAt returns by how much the Jacobian at x lacks full rank, to half the digits.
func (f *fit) lackAt(x vector) int {
	var (
		m    local
		free mask
	)
	for k := range free {
		free[k] = !fixed[k]
	}
	f.linearise(&m, x, true)
	return m.problem.solve(&free, nil, 1e-9).lacking
}

// curvesUp reports whether the merit curves up in every direction that the held
// facets leave open. If it does not, it probes along one in which it does not.
func (c *crawl) curvesUp(lowest *lowPoint) bool {
	if c.held == c.movable {
		return true
	}
	if !c.curve() {
		return false
	}
	var (
		reduced matrix
		t       triangle
		v       vector
	)
	open := c.reduce(c.curvature, &reduced)
	for k := range reduced {
		// The merit over a step's length squared is the natural unit of curvature.
		reduced[k][k] -= 1e-10 / c.merit
	}
	failed := t.factor(&reduced, &v, &open, 1e-10)
	if failed < 0 {
		return true
	}
	// A little is added instead, so that flat directions pass and one that curves down shows.
	for k := range reduced {
		reduced[k][k] += 1e-7 / c.merit
	}
	if failed = t.factor(&reduced, &v, &open, 0); failed < 0 {
		return false
	}
	v[failed] = 1
	for k := failed - 1; k >= 0; k-- {
		for j := k + 1; j <= failed; j++ {
			v[k] -= t[k][j] * v[j] / t[k][k]
		}
	}
	d := unitRay(c.along(&v))
	for size := 64 * c.merit; lowest.x == c.x && size > 1e-9*c.merit; size /= 8 {
		for _, side := range [...]float64{-size, size} {
			var u ray
			for k := range u {
				u[k] = side * d[k]
			}
			x := c.after(&u)
			c.sample(lowest, c.corrected(&x))
		}
	}
	return false
}

// probe scales the marked parameters by each factor. flat says that the merit
// does not change on one side nearby, and responds that it does somewhere, or could.
func (c *crawl) probe(lowest *lowPoint, marked *mask) (flat, responds bool) {
	for i, factor := range probeFactors {
		x := c.x
		for k := range x {
			if marked[k] {
				x[k] = within(k, rt.If(x[k] == 0, factor, factor*x[k]))
			}
		}
		if x == c.x {
			continue
		}
		fall := c.sample(lowest, x)
		same := math.Abs(fall) <= 100*c.noise+1e-13*c.merit
		flat, responds = flat || same && i < 2, responds || !same && rt.Finite(fall)
		if canProject && withoutLinear(x) != withoutLinear(c.x) {
			x = c.f.withLinearFitted(x)
			c.sample(lowest, x)
			for k, norm := range c.norms {
				responds = responds || linear[k] && norm == 0 && x[k] != within(k, 0)
			}
		}
	}
	return flat, responds
}

// settlesOnKink handles a minimum at which the model has a corner in one
// parameter, as when a change point lies on a row. With the others at their
// best, the merit must then rise a little on either side.
func (c *crawl) settlesOnKink(lowest *lowPoint) (found bool) {
	origin, merit, noise := c.x, c.merit, c.noise
	for k := 0; k < NumParams && !found && lowest.x == origin; k++ {
		if fixed[k] || linear[k] || c.norms[k] == 0 {
			continue
		}
		hair := max(1e-7*merit, 1e3*noise) / c.norms[k]
		c.pinned[k], found = true, true
		for _, side := range [...]float64{0, -hair, hair} {
			x := origin
			x[k] = within(k, x[k]+side)
			if c.load(x); c.merit == math.Inf(1) || c.descend() != Converged {
				found = false
			}
			if fall := merit - c.merit; fall > max(lowest.fall, 1e-13*merit) {
				*lowest = lowPoint{c.x, fall}
			}
			if found = found && c.merit < merit+1e-5*merit+1e5*noise; !found {
				break
			}
		}
		c.pinned[k] = false
		c.load(origin)
	}
	return found
}
