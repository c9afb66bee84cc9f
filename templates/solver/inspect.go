package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A point that is no regular minimum may be a singular one, a corner, a saddle, a
// plateau, or just where the method gave up. The inspection feels for a lower value
// along each parameter, the Hessian's axes and a few other directions, at every
// distance. Only if it finds none does it go by the derivatives.

// terrain is what an inspection knows of the surroundings. The spectrum is the
// Hessian's, in the free parameters times their norms.
type terrain struct {
	spectrum
	free         mask
	sizes, norms vector
	blur         float64 // values closer than this are alike
	lowest       spot
	walls        [NumParams]int // the sides of each parameter on which the cost rises
}

// Under flatCurve, an axis's curvature may be rounding. Under weakCurve, higher derivatives may outweigh it.
const flatCurve, weakCurve = 1e-13, 1e-6

// mostRefinings bounds the moves of one run that only the gradient justifies, because it may be rounding too.
const mostRefinings = 30

// inspect moves to a lower point if it can find one, and otherwise says what kind of point here is.
func (m *minimiser) inspect() (status Status, moved bool) {
	var t terrain
	m.snap()
	m.survey(&t)
	m.feelAround(&t)
	if hasBounds {
		m.feelBehindBounds(&t)
	}
	step, promise := t.stepFrom(&m.here.gradient, flatCurve)
	stationary := promise <= t.blur || m.surroundsZero(&t)

	p, fall := m.searchAlong(&step, 1, 0.1)
	switch {
	case t.lowest.value < m.here.value && !(p.value < t.lowest.value):
		p = t.lowest
		m.weighSlopes(&p)
		moved, stationary = rt.Finite(p.value), false
	case fall > t.blur:
		moved = true
	case fall > 0 && m.refinings < mostRefinings:
		// Only the gradient shows this fall. A last one needs no further leg.
		m.refinings++
		if moved = fall > 1e-6*t.blur && m.options.Tolerance <= 0; !moved {
			m.here, m.curved = p, false
		}
	}
	switch {
	case moved:
		m.iterations++
		m.moveTo(&p, "verify")
		m.chooseUnits(&t)
		return NotRun, true
	case m.grown(1e12) && m.rounding > 1e-6*(m.first.value-m.here.value):
		return m.explainStall(), false // it has run until rounding is all that is left
	case !stationary, length(&m.here.x) > 1e290:
		return m.explainStall(), false
	case m.fadesAway(&t):
		if m.grown(5) && m.first.value > m.here.value+t.blur {
			return Diverged, false
		}
		return Plateau, false
	}
	p, saddle := m.offSaddle(&t)
	if !saddle {
		return Converged, false
	}
	if m.refinings++; m.refinings > mostRefinings {
		return Saddle, false
	}
	m.iterations++
	m.moveTo(&p, "verify")
	return NotRun, true
}

// gauge finds a typical size for each parameter that started at zero, if the first
// guess is far out: the distance over which it changes the value by its own size.
func (m *minimiser) gauge() {
	level := rt.If(m.first.value != 0, math.Abs(m.first.value), 1)
	for k, x := range m.first.x {
		if x != 0 || fixed[k] {
			continue
		}
		matters := func(size float64) bool {
			above, below := m.first, m.first
			above.x[k], below.x[k] = within(k, size), within(k, -size)
			m.valueAt(&above)
			m.valueAt(&below)
			return math.Abs(above.value-m.first.value) >= level || math.Abs(below.value-m.first.value) >= level
		}
		size := m.typical[k]
		for size > 1e-200 && matters(size/100) {
			size /= 100
		}
		for size < 1e200 && !matters(size) {
			size *= 100
		}
		if 1e-200 < size && size < 1e200 && math.Abs(math.Log10(size/m.typical[k])) > 5 {
			m.typical[k] = size
		}
	}
}

// snap tries the parameters that have all but reached a bound, or zero, exactly
// there. No relative test could end the approach to a singular minimum at zero.
func (m *minimiser) snap() {
	p := m.here
	for k, x := range p.x {
		for _, mark := range [...]float64{0, lower[k], upper[k]} {
			if !fixed[k] && math.Abs(x-mark) < 1e-6*m.typical[k] {
				p.x[k] = within(k, mark)
			}
		}
	}
	if p.x != m.here.x {
		if m.weighSlopes(&p); p.value <= m.here.value {
			m.here, m.curved = p, false
		}
	}
}

func (m *minimiser) survey(t *terrain) {
	m.weighCurves()
	t.free, t.lowest = m.here.movable(), m.here
	m.rounding = 8 * m.roundingAt(&m.here.x)
	for k, x := range m.here.x {
		if t.free[k] {
			m.rounding += 4 * math.Abs(m.h[k][k]) * (roundoff * x) * (roundoff * x)
		}
	}
	if !rt.Finite(m.rounding) {
		m.rounding = math.Abs(m.here.value)
	}
	t.blur = m.blur() + rt.If(m.options.Tolerance > 0, m.options.Tolerance*math.Abs(m.cost()), 0)
	// A second derivative may be zero or mere rounding, so a norm allows for the slope and the blur too.
	for k, x := range m.here.x {
		t.sizes[k] = max(math.Abs(x), m.typical[k])
		slope := math.Sqrt(math.Abs(m.here.gradient[k])) / math.Sqrt(t.sizes[k])
		norm := max(math.Sqrt(math.Abs(m.h[k][k])), 1e-3*slope, 1e3*math.Sqrt(m.blur())/t.sizes[k])
		t.norms[k] = rt.If(norm > 0, norm, 1/t.sizes[k])
	}
	var a matrix
	scaleCurves(&a, &m.h, &t.norms, &t.free)
	t.diagonalise(&a)
}

// chooseUnits gives the next leg units in which the cost curves alike in every parameter.
// Near a corner the curvature means nothing, and the parameters' own sizes serve.
func (m *minimiser) chooseUnits(t *terrain) {
	longest := 0.0
	for k, x := range m.here.x {
		m.scale[k] = rt.If(x != 0, math.Abs(x), m.typical[k])
		if t.free[k] {
			longest = max(longest, 1/(t.norms[k]*t.sizes[k]))
		}
	}
	for k, norm := range t.norms {
		if unit := 1 / (norm * longest); !usesValuesOnly && !hasCorners && t.free[k] && unit > 0 && rt.Finite(unit) {
			m.scale[k] = unit
		}
	}
}

// axis returns an eigenvector in the parameters' own units, at a length that changes one of them by its size.
func (t *terrain) axis(i int) (d vector) {
	for k := range d {
		d[k] = t.axes[i][k] / t.norms[k]
	}
	return t.normalised(&d)
}

func (t *terrain) normalised(d *vector) (unit vector) {
	longest := 0.0
	for k := range d {
		longest = max(longest, math.Abs(d[k])/t.sizes[k])
	}
	for k := range d {
		if longest > 0 && rt.Finite(longest) {
			unit[k] = d[k] / longest
		}
	}
	return unit
}

// stepFrom returns Newton's step along the axes that curve by more than least, turned
// downhill on those that curve down, and about the fall that all the axes promise.
func (t *terrain) stepFrom(gradient *vector, least float64) (step vector, promise float64) {
	for i, curve := range t.curves {
		if !t.free[i] {
			continue
		}
		slope := 0.0
		for k := range step {
			slope += t.axes[i][k] * (gradient[k] / t.norms[k])
		}
		promise += slope * slope / max(math.Abs(curve), flatCurve)
		for k := range step {
			if math.Abs(curve) > least {
				step[k] -= slope / math.Abs(curve) * t.axes[i][k] / t.norms[k]
			}
		}
	}
	return step, promise
}

// obliqueReach bounds a walk that changes several parameters, in their sizes.
// Farther along a level valley, rounding would pass for a fall.
const obliqueReach = 4

func (m *minimiser) feelAround(t *terrain) {
	weak := false
	for _, side := range [...]float64{-1, 1} {
		for k := range t.free {
			var d vector
			if d[k] = side * t.sizes[k]; !fixed[k] {
				if wall, rose := m.feel(t, d, math.MaxFloat64); rose && rt.Finite(wall.value) {
					t.walls[k]++
				}
			}
			if !t.free[k] || NumParams == 1 {
				continue
			}
			axis := t.axis(k)
			d = vector{}
			addMultiple(&d, side, &axis)
			if m.feel(t, d, obliqueReach); math.Abs(t.curves[k]) < weakCurve {
				weak = true
				m.feelValley(t, &d)
			}
		}
	}
	// Where several axes are flat, as for x*y*z at zero, the way down may lie between them.
	for i := 0; weak && i < 16; i++ {
		var d vector
		for k := range d {
			if !fixed[k] {
				d[k] = (unevenly((i*NumParams+k+3)*(i*NumParams+k+3)) - 1.5) * t.sizes[k]
			}
		}
		m.feel(t, d, obliqueReach)
	}
}

// feel walks from here along d in growing strides, up to reach times the sizes, and
// for as long as the value falls. If it rises first, feel returns that point.
func (m *minimiser) feel(t *terrain, d vector, reach float64) (wall spot, rose bool) {
	if hasBounds {
		m.here.unblock(&d)
	}
	if d = t.normalised(&d); d == (vector{}) {
		return wall, false
	}
	at, p := 4*roundoff, m.here
	// The sizes may be far too large for what happens here.
	for ; at > 1e-290; at /= 4096 {
		p.x = m.here.plus(at, &d)
		if m.weighValue(&p); p.value <= m.here.value+t.blur {
			break
		}
	}
	for lowest, fell := m.here.value, false; ; {
		switch {
		case p.value < lowest-t.blur:
			if lowest, fell = p.value, true; p.value < t.lowest.value {
				t.lowest = p
			}
		case fell:
			return wall, false
		case p.value > m.here.value+t.blur:
			return p, true
		}
		at *= rt.If(at < 0.01 || fell, 8, rt.If(at < 100, 2, 1e3))
		x := m.here.plus(at, &d)
		if !fell && at > reach || x == p.x && at > 1 {
			return wall, false
		}
		p.x = x
		m.weighValue(&p)
	}
}

// feelValley looks along a flat axis for a valley that bends away from the straight line.
func (m *minimiser) feelValley(t *terrain, d *vector) {
	for _, at := range [...]float64{1e-3, 3e-2, 0.5} {
		p := spot{x: m.here.plus(at, d)}
		for i, last := 0, math.MaxFloat64; i < 10; i++ {
			if m.weighSlopes(&p); !(p.value < last) {
				break
			}
			if last = p.value; p.value < min(t.lowest.value, m.here.value-t.blur) {
				t.lowest = p
			}
			back, _ := t.stepFrom(&p.gradient, weakCurve)
			p.x = p.plus(1, &back)
		}
	}
}

// feelBehindBounds handles a parameter on its bound that silences another, as a
// weight of zero does its term's. The way down may open only once that one has moved.
func (m *minimiser) feelBehindBounds(t *terrain) {
	for j, onBound := range m.here.x {
		inward := rt.If(onBound <= lower[j], 1, rt.If(onBound >= upper[j], -1, 0))
		for k, x := range m.here.x {
			if inward == 0 || k == j || fixed[j] || fixed[k] {
				continue
			}
			for _, multiple := range [...]float64{0.25, -0.25, 1, -1, 4, -4} {
				p := m.here
				p.x[k] = within(k, x+multiple*t.sizes[k])
				if m.weighValue(&p); !(math.Abs(p.value-m.here.value) <= t.blur) {
					break
				}
				p.x[j] = within(j, onBound+inward*1e-3*t.sizes[j])
				if m.weighValue(&p); p.value < min(t.lowest.value, m.here.value-t.blur) {
					t.lowest = p
				}
			}
		}
	}
}
