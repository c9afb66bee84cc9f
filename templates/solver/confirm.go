package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// confirm reports whether here is at a regular minimum, and if so moves to its
// last digits. The Hessian must be positive definite, Newton's step tiny, and
// the quadratic model true over a far longer distance than that step.
func (m *minimiser) confirm() bool {
	var t triangle
	last := math.Inf(1)
	for {
		free := m.here.movable()
		m.estimateCurves(&free)
		if t.factor(&m.h, &m.here.gradient, &free, 1e-12) >= 0 {
			return false
		}
		step := t.newtonStep(&m.here.gradient, &free)
		var sizes vector
		distance, fall := 0.0, -dot(&step, &m.here.gradient)/2
		for k, x := range m.here.x {
			if free[k] {
				width := math.Sqrt(math.Abs(m.here.value) / m.h[k][k])
				sizes[k] = max(math.Abs(x), min(width, m.typical[k]), m.floor[k], 1e-290)
				distance = max(distance, math.Abs(step[k])/sizes[k])
			}
		}
		tolerable := fall < m.options.Tolerance*math.Abs(m.cost())
		if (distance <= closeEnough || tolerable) && m.contracts(&t, &free, &step, &sizes, max(1e-6, 2*distance)) {
			m.takeLastSteps(&t, &free, step)
			return true
		}
		// A method that has come as near as it can see gets a few Newton steps.
		arrived := distance < 1e-4 || fall < 1e3*max(m.blur(), m.legTolerance*math.Abs(m.cost()))
		if !(arrived && closeEnough < distance && distance < 0.5*last) || m.iterations >= m.runEnd {
			return false
		}
		p := spot{x: m.here.plus(1, &step)}
		if m.weighSlopes(&p); !(m.riseTo(&p) <= 0) {
			return false
		}
		m.iterations++
		m.moveTo(&p, "verify")
		last = distance
	}
}

// estimateCurves sets h well enough for confirm. Where the fused pass has only the
// gradient, forward differences of it are faster than formulas that go row by row.
func (m *minimiser) estimateCurves(free *mask) {
	if usesHessian || differences || !passHasSlopes && hasObjectiveCurves {
		m.weighCurves()
		return
	}
	m.h, m.curved = matrix{}, false
	for k, x := range m.here.x {
		if !free[k] {
			continue
		}
		p, step := m.here, 3e-8*max(math.Abs(x), 0.01*m.typical[k])
		if p.x[k] = within(k, x+step); p.x[k] != x+step {
			p.x[k] = within(k, x-step)
		}
		m.weighSlopes(&p)
		for j, slope := range p.gradient {
			m.h[max(j, k)][min(j, k)] += rt.If(j == k, 1, 0.5) * (slope - m.here.gradient[j]) / (p.x[k] - x)
		}
	}
}

// newtonStep returns -(RᵀR)⁻¹ times a gradient, in the free variables for which t was factored.
func (t *triangle) newtonStep(gradient *vector, free *mask) (step vector) {
	for k := range t {
		if free[k] {
			sum := -gradient[k]
			for j := range k {
				sum -= t[j][k] * step[j]
			}
			step[k] = sum / t[k][k]
		}
	}
	for k := NumParams - 1; k >= 0; k-- {
		if free[k] {
			for j := k + 1; j < NumParams; j++ {
				step[k] -= t[k][j] * step[j]
			}
			step[k] /= t[k][k]
		}
	}
	return step
}

// contracts reports whether, from a point beyond the step by reach times the sizes,
// the same Hessian leads back to the same place. It does not at an inflection, a
// corner, a singular minimum or an asymptote, however small the gradient is there.
func (m *minimiser) contracts(t *triangle, free *mask, step, sizes *vector, reach float64) bool {
	p := spot{x: m.here.x}
	for k, x := range m.here.x {
		if free[k] {
			away := math.Copysign(reach*sizes[k]*unevenly(k), step[k])
			if p.x[k] = within(k, x+away); hasBounds && p.x[k] != x+away {
				p.x[k] = within(k, x-away)
			}
		}
	}
	m.weighSlopes(&p)
	for k, back := range t.newtonStep(&p.gradient, free) {
		if !(math.Abs(p.x[k]-m.here.x[k]+back-step[k]) <= 0.1*reach*sizes[k]) {
			return false
		}
	}
	return rt.Finite(p.value)
}

// unevenly returns a number from 1 to 2 for each i, in a sequence with no symmetry that a cost could share.
func unevenly(i int) float64 { return 1 + float64(uint32(i+1)*2654435769)*0x1p-32 }

// takeLastSteps takes the step, unevaluated if it cannot change the value, and otherwise the next few too.
func (m *minimiser) takeLastSteps(t *triangle, free *mask, step vector) {
	for range 3 {
		p := m.here
		p.x = m.here.plus(1, &step)
		if p.x == m.here.x || -dot(&step, &m.here.gradient) <= 4*roundoff*math.Abs(p.value) {
			m.here = p
			return
		}
		if m.weighSlopes(&p); !(m.riseTo(&p) < 0) {
			return
		}
		if m.here = p; m.options.Tolerance > 0 {
			return
		}
		step = t.newtonStep(&p.gradient, free)
	}
}
