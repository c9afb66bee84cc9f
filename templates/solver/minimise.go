package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A general minimiser works in legs. In each, the spec's method goes as far as it
// can, and no method is trusted to know where it is. A quick test then confirms a
// regular minimum. Any other point is inspected, which either finds a lower one
// for the next leg or says what kind of point it is.

// minimiser is one run of a general method.
type minimiser struct {
	*fit
	here, first spot
	typical     vector // each parameter's size at the start, or 1
	scale       vector // the unit in which the method measures it

	// A leg ends at the count of iterations in legEnd, on a fall under legTolerance times
	// the cost, or on a step under resolution times the parameter's size plus its floor.
	legEnd, runEnd           int
	legTolerance, resolution float64
	floor                    vector
	idle                     int // steps in a row that gained nothing

	rounding   float64 // the value's error, as last measured
	refinings  int     // legs that began with a fall too small for the values to show
	bottomless bool    // the cost was -Inf somewhere
	overflowed bool    // it was infinite, not NaN, at the last point outside its domain

	h      matrix // the lower triangle of the Hessian
	curved bool   // h is that of here
}

const (
	// closeEnough is a relative distance from a regular minimum that one Newton step takes to rounding.
	closeEnough = 1e-8
	// The iterations in a leg, and the whole and the short legs in a run if the options set no limit.
	legIterations      = 1000 + 100*NumParams
	wholeLegs, anyLegs = 20, 200 + 10*NumParams
)

// minimise finds a minimum of the cost, plus the penalty if there is one, by a general method.
func (f *fit) minimise(start *vector) outcome {
	m := minimiser{fit: f, runEnd: f.limit(wholeLegs * legIterations), legTolerance: f.options.Tolerance, resolution: closeEnough}
	m.here.x = *start
	if m.weigh(&m.here); m.here.value > math.MaxFloat64 {
		return outcome{x: *start, cost: math.NaN(), rss: math.NaN(), status: BadStart}
	}
	m.first = m.here
	for k, x := range start {
		m.typical[k] = rt.If(x != 0, math.Abs(x), min(1, rt.If(upper[k] > lower[k], upper[k]-lower[k], 1)))
		m.scale[k], m.floor[k] = m.typical[k], 1e-4*m.typical[k]
	}
	f.trace(method, m.cost(), start)
	status := m.runLegs()
	return outcome{x: m.here.x, cost: m.cost(), rss: f.squaresAt(&m.here), status: status, regular: status == Converged}
}

func (m *minimiser) runLegs() Status {
	halfway, earlier := (m.iterations+m.runEnd)/2, m.here.x
	for leg := range anyLegs {
		m.legEnd, m.idle = min(m.iterations+legIterations, m.runEnd), 0
		m.runLeg()
		if m.here.value < -1e290 && m.plunged() {
			return Unbounded
		}
		if usesValuesOnly {
			// The verdict needs the gradient, and a point without one can have none.
			reached := m.here
			if m.weighSlopes(&m.here); m.here.value > math.MaxFloat64 {
				m.here = reached
				return m.explainStall()
			}
		}
		if m.confirm() {
			return Converged
		}
		if m.iterations >= m.runEnd {
			break
		}
		if leg == 0 {
			m.gauge()
		}
		if status, moved := m.inspect(); !moved {
			return status
		}
		if m.iterations < halfway && leg < anyLegs/2 {
			earlier = m.here.x
		}
		// The minimum is not a regular one, or the start gave the wrong scale.
		m.legTolerance, m.resolution, m.floor = 0, 2*roundoff, vector{}
	}
	return m.explainLimit(&earlier)
}

func (m *minimiser) runLeg() {
	switch {
	case method == "golden":
		m.legByGoldenSection()
	case method == "hooke-jeeves":
		m.legByPatterns()
	case method == "nelder-mead":
		m.legBySimplex()
	case usesHessian:
		m.legByNewton()
	default:
		m.legAlongLines()
	}
}

func (m *minimiser) cost() float64 { return m.here.value + m.here.offset }

// weigh evaluates at p what the method uses.
func (m *minimiser) weigh(p *spot) {
	if usesValuesOnly {
		m.weighValue(p)
	} else {
		m.weighSlopes(p)
	}
}

// weighValue sets p's value, which is +Inf outside the domain.
func (m *minimiser) weighValue(p *spot) {
	m.valueAt(p)
	m.screen(p)
}

// weighSlopes sets the gradient too, which is zero for a fixed parameter.
func (m *minimiser) weighSlopes(p *spot) {
	m.slopesAt(p)
	if hasFixed {
		for k := range fixed {
			p.gradient[k] = rt.If(fixed[k], 0, p.gradient[k])
		}
	}
	if m.screen(p); !allFinite(p.gradient[:]) {
		p.value = math.Inf(1)
	}
}

// screen counts -Inf as outside the domain too, because an overflow on the way can give it.
func (m *minimiser) screen(p *spot) {
	if !rt.Finite(p.value+p.offset) || !allFinite(p.x[:]) {
		m.bottomless = m.bottomless || math.IsInf(p.value, -1)
		m.overflowed, p.value = !math.IsNaN(p.value), math.Inf(1)
	}
}

func (m *minimiser) weighCurves() {
	if !m.curved {
		m.curvesAt(&m.here, &m.h)
		m.curved = true
	}
}

// moveTo makes p the current point, in the name of a method.
func (m *minimiser) moveTo(p *spot, by string) {
	m.here, m.curved = *p, false
	m.trace(by, m.cost(), &m.here.x)
}

// blur returns the least change of the value that cannot be rounding.
func (m *minimiser) blur() float64 { return 1e-13*math.Abs(m.here.value) + m.rounding }

// riseTo returns the change of the value from here to p. Where that is lost in
// rounding it integrates the gradient instead, which keeps its digits far longer.
func (m *minimiser) riseTo(p *spot) (rise float64) {
	if change := p.value - m.here.value; !(math.Abs(change) <= m.blur()) {
		return change
	}
	for k, x := range p.x {
		rise += (m.here.gradient[k] + p.gradient[k]) / 2 * (x - m.here.x[k])
	}
	return min(max(rise, -2*m.blur()), math.MaxFloat64)
}

// near reports whether x is too close to here for the leg to go on.
func (m *minimiser) near(x *vector) bool {
	for k, from := range m.here.x {
		if math.Abs(x[k]-from) > m.resolution*(math.Abs(from)+m.floor[k]) {
			return false
		}
	}
	return true
}

// spent notes a step's fall, and reports whether the leg has nothing more to gain.
func (m *minimiser) spent(fall float64) bool {
	if m.idle++; fall > 1e-6*m.blur() {
		m.idle = 0
	}
	// A measured error may be far above that of a much lower value.
	if fall > 1e3*m.rounding {
		m.rounding = 0
	}
	vanished := m.resolution == closeEnough && math.Abs(m.here.value) < 1e-24*math.Abs(m.first.value)
	return vanished || m.idle > 3+NumParams || fall < m.legTolerance*math.Abs(m.cost())
}

// movable marks the parameters that are neither fixed nor pressed against a bound.
func (p *spot) movable() (free mask) {
	for k := range free {
		held := hasFixed && fixed[k] || hasBounds && p.blocked(k, -p.gradient[k])
		free[k] = !held
	}
	return free
}

// blocked reports whether a bound keeps parameter k from moving that way.
func (p *spot) blocked(k int, way float64) bool {
	return way < 0 && p.x[k] <= lower[k] || way > 0 && p.x[k] >= upper[k] || lower[k] == upper[k]
}

// unblock takes out of d what the bounds do not allow.
func (p *spot) unblock(d *vector) {
	for k, way := range d {
		if p.blocked(k, way) {
			d[k] = 0
		}
	}
}

// plus returns the point that is a multiple of d away, kept inside the bounds.
func (p *spot) plus(multiple float64, d *vector) (x vector) {
	for k := range x {
		x[k] = within(k, p.x[k]+multiple*d[k])
	}
	return x
}

// plunged reports whether the value has fallen out of all proportion to what it was at the start.
func (m *minimiser) plunged() bool {
	size := math.Abs(m.first.value)
	for k, slope := range m.first.gradient {
		size += math.Abs(slope) * m.typical[k]
	}
	return m.here.value < -1e12*rt.If(size > 0, size, 1)
}

// grown reports whether a parameter is that many times its typical size.
func (m *minimiser) grown(times float64) bool {
	for k, x := range m.here.x {
		if math.Abs(x) > times*m.typical[k] {
			return true
		}
	}
	return false
}

// explainStall says why no step lowers the cost at a point that is no minimum.
func (m *minimiser) explainStall() Status {
	if m.bottomless || m.plunged() {
		return Unbounded
	}
	// A logarithm never plunges, but falls as much in its last decade as in any.
	for k, x := range m.here.x {
		growth := math.Abs(x) / m.typical[k]
		if (growth > 1e30 || growth < 1e-30) && math.Abs(x*m.here.gradient[k]) > 1e-4*(m.first.value-m.here.value) {
			return Unbounded
		}
	}
	for k, x := range m.here.x {
		if math.Abs(x) > rt.If(fades[k] && m.overflowed, 10, 1e12)*m.typical[k] {
			return Diverged
		}
	}
	return Stalled
}

// explainLimit says why the iterations ran out, given the point halfway through them.
func (m *minimiser) explainLimit(earlier *vector) Status {
	if m.options.MaxIterations > 0 && m.iterations >= m.runEnd {
		return IterationLimit
	}
	if status := m.explainStall(); status != Stalled {
		return status
	}
	for k, x := range m.here.x {
		if math.Abs(x) > max(10*m.typical[k], 1.05*math.Abs(earlier[k])) {
			return Diverged
		}
	}
	return IterationLimit
}
