package solver

import "math"

// fadesAway reports whether here only seems a minimum, because the effect of a
// parameter has died away. A level valley or a flat floor is a true minimum.
func (m *minimiser) fadesAway(t *terrain) bool {
	var travel, outward vector
	for k, x := range m.here.x {
		if !t.free[k] {
			continue
		}
		travel[k], outward[k] = x-m.first.x[k], x
		var own vector
		own[k] = t.sizes[k]
		if fades[k] && (m.levelsOff(t, &own) || !hasCorners && t.walls[k] < 2 && m.ignores(t, k)) {
			return true
		}
		axis := t.axis(k)
		if math.Abs(t.curves[k]) < weakCurve && (m.levelsOff(t, &axis) || m.ranOffAlong(t, &axis)) {
			return true
		}
	}
	return m.levelsOff(t, &travel) || m.levelsOff(t, &outward)
}

// riseAt returns the value at a multiple of d from here, less that here.
func (m *minimiser) riseAt(multiple float64, d *vector) float64 {
	p := spot{x: m.here.plus(multiple, d)}
	m.weighValue(&p)
	return p.value - m.here.value
}

// levelsOff reports whether the cost is level without end on one side of here along d, and not on the other.
func (m *minimiser) levelsOff(t *terrain, d *vector) bool {
	fading := false
	for k := range d {
		fading = fading || fades[k] && math.Abs(d[k]) > 1e-3*t.sizes[k]
	}
	if !fading {
		return false
	}
	for _, side := range [...]float64{-1, 1} {
		open := true
		for k := range d {
			end := math.Copysign(math.MaxFloat64, side*d[k])
			open = open && (math.Abs(d[k]) <= 1e-3*t.sizes[k] || within(k, end) == end)
		}
		if open && m.riseAt(-side, d) > 1e5*t.blur && m.staysLevel(t, side, d) {
			return true
		}
	}
	return false
}

// staysLevel reports whether the cost is level far out along a side of d, or until its formula overflows.
func (m *minimiser) staysLevel(t *terrain, side float64, d *vector) bool {
	if far := m.riseAt(8*side, d); !math.IsInf(far, 1) {
		return far <= 1e3*t.blur && m.riseAt(side, d) <= 100*t.blur
	}
	var way vector
	addMultiple(&way, side, d)
	wall, rose := m.feel(t, way, 8)
	return !rose || math.IsInf(wall.value, 1) && m.overflowed
}

// ranOffAlong reports whether a flat axis is that of a fading parameter which has grown beyond all measure.
func (m *minimiser) ranOffAlong(t *terrain, axis *vector) bool {
	for k, x := range m.first.x {
		if fades[k] && x != 0 && t.sizes[k] > 1e6*math.Abs(x) && math.Abs(axis[k]) > 0.1*t.sizes[k] {
			return m.riseAt(0.01, axis) <= 1e6*t.blur
		}
	}
	return false
}

// ignores reports whether parameter k has no effect, here or with the others moved a little.
func (m *minimiser) ignores(t *terrain, k int) bool {
	p := m.here
	for j, x := range p.x {
		if nudge := 1e-3 * unevenly(j) * t.sizes[j]; !fixed[j] {
			if p.x[j] = within(j, x+nudge); p.x[j] == x {
				p.x[j] = within(j, x-nudge)
			}
		}
	}
	m.weighSlopes(&p)
	return math.Abs(p.gradient[k])*t.sizes[k] <= m.blur() && math.Abs(m.h[k][k])*t.sizes[k]*t.sizes[k] <= m.blur()
}

// offSaddle returns a point a little way along an axis that curves down, if the gradient
// there bears that out. The way down from a saddle may be too shallow for the values to show.
func (m *minimiser) offSaddle(t *terrain) (p spot, found bool) {
	for i, curve := range t.curves {
		if curve >= 0 {
			continue
		}
		axis := t.axis(i)
		for _, at := range [...]float64{1e-3, -1e-3} {
			p.x = m.here.plus(at, &axis)
			m.weighSlopes(&p)
			step := p.x
			addMultiple(&step, -1, &m.here.x)
			bend := curveTimes(&m.h, &step)
			foreseen, seen := dot(&step, &bend), dot(&step, &p.gradient)-dot(&step, &m.here.gradient)
			if math.Abs(seen-foreseen) < -0.01*foreseen && m.riseTo(&p) < 0 {
				return p, true
			}
		}
	}
	return p, false
}
