package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Both of Newton's methods step to the minimum of the quadratic model, within a
// restraint that tightens when the cost falls by less than the model promised.
// They converge quadratically, and are the best choice for a smooth cost unless
// its Hessian is dear. Method newton adds a damping to the Hessian's diagonal, and
// factors it. Method trust-region bounds the step's length, and needs only products
// with the Hessian, which is cheaper for many parameters.

// restraint keeps a step where the quadratic model holds.
type restraint struct {
	diagonal        vector // the squares of the parameters' norms
	damping, growth float64
	radius          float64
}

func (m *minimiser) legByNewton() {
	r := restraint{damping: 1e-3, growth: 2}
	for moved := true; m.iterations < m.legEnd; {
		if moved {
			m.weighCurves()
			r.adapt(m)
		}
		var p spot
		if p.x = m.restrainedPoint(&r); m.near(&p.x) || !(r.damping < math.MaxFloat64) {
			return
		}
		var step vector
		for k := range step {
			step[k] = p.x[k] - m.here.x[k]
		}
		bend := curveTimes(&m.h, &step)
		promise, fall := -dot(&step, &m.here.gradient)-dot(&step, &bend)/2, 0.0
		if m.iterations++; promise > 0 {
			m.weighSlopes(&p)
			fall = -m.riseTo(&p)
		}
		moved = fall > 0
		if r.judge(rt.If(moved, fall/promise, 0), &step, &bend); moved {
			if m.moveTo(&p, method); m.spent(fall) {
				return
			}
		}
	}
}

// adapt sets the norms from the Hessian's diagonal, and lets them shrink only gradually.
// Where that is small they come from the slope, or from the coupling to other
// parameters, for which the damping would otherwise have to stifle them all.
func (r *restraint) adapt(m *minimiser) {
	var sizes, own vector
	for k, x := range m.here.x {
		sizes[k] = max(math.Abs(x), m.scale[k])
		own[k] = max(math.Abs(m.h[k][k]), 0.1*math.Abs(m.here.gradient[k])/sizes[k], 0.1*r.diagonal[k])
	}
	r.diagonal = own
	for j := range own {
		for k, coupling := range m.h[j][:j] {
			if coupling = math.Abs(coupling); coupling*coupling > 4*own[j]*own[k] && !fixed[j] && !fixed[k] {
				r.diagonal[j] = max(r.diagonal[j], coupling*min(coupling/own[k], sizes[k]/sizes[j]))
				r.diagonal[k] = max(r.diagonal[k], coupling*min(coupling/own[j], sizes[j]/sizes[k]))
			}
		}
	}
}

// judge tightens or loosens the restraint by the share of its promise that a step kept.
func (r *restraint) judge(gain float64, step, bend *vector) {
	if method == "trust-region" {
		r.resize(gain, step)
		return
	}
	if gain <= 0 {
		// A damping far below the curvature along the step would hardly shorten it.
		square := 0.0
		for k, s := range step {
			square += s * r.diagonal[k] * s
		}
		r.damping, r.growth = max(r.damping*r.growth, 1e-15), 2*r.growth
		if curve := dot(step, bend) / square; 0.5*curve > r.damping && rt.Finite(curve) {
			r.damping = 0.5 * curve
		}
		return
	}
	// Nielsen's rule, but faster where the model is all but exact.
	excess := 2*gain - 1
	r.damping *= max(1-excess*excess*excess, rt.If(math.Abs(gain-1) < 0.05, 0.03, 1.0/3))
	r.damping, r.growth = max(r.damping, 1e-30), 2
}

// restrainedPoint returns where the restrained step leads. A parameter that would
// cross a bound stops there, and the rest are solved for again.
func (m *minimiser) restrainedPoint(r *restraint) vector {
	free, gradient, x := m.here.movable(), m.here.gradient, m.here.x
	for k := range free {
		free[k] = free[k] && r.diagonal[k] > 0
	}
	for {
		var step, held vector
		if method == "trust-region" {
			step = r.truncatedStep(&m.h, &gradient, &free)
		} else {
			step = r.shiftedStep(&m.h, &gradient, &free)
		}
		crossed := false
		for k, from := range m.here.x {
			if !free[k] {
				continue
			}
			if x[k] = within(k, from+step[k]); hasBounds && math.Abs(x[k]-(from+step[k])) > 0 {
				free[k], held[k], crossed = false, x[k]-from, true
			}
		}
		if !crossed {
			return x
		}
		push := curveTimes(&m.h, &held)
		addMultiple(&gradient, 1, &push)
	}
}

// shiftedStep solves with the damped Hessian, after raising the damping until that is safely positive definite.
func (r *restraint) shiftedStep(h *matrix, gradient *vector, free *mask) (step vector) {
	var t triangle
	damped := *h
	for failed := false; r.damping < math.MaxFloat64; {
		for k := range damped {
			damped[k][k] = h[k][k] + r.damping*r.diagonal[k]
		}
		switch {
		case t.factor(&damped, gradient, free, flatCurve) >= 0:
			r.damping, failed = max(4*r.damping, 1e-15), true
		case failed:
			r.damping, failed = 1.5*r.damping, false
		default:
			return t.newtonStep(gradient, free)
		}
	}
	return step
}
