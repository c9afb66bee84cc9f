package solver

import "math"

// truncatedStep minimises the quadratic model by conjugate gradients, in the
// parameters times their norms. As Steihaug proposed, it stops on the trust
// region's edge when a step would cross that or the model curves down.
func (r *restraint) truncatedStep(h *matrix, gradient *vector, free *mask) (step vector) {
	var units, residual, u vector
	for k := range units {
		if free[k] {
			units[k] = 1 / math.Sqrt(r.diagonal[k])
			residual[k] = -gradient[k] * units[k]
		}
	}
	if r.radius == 0 {
		r.radius = length(&residual)
	}
	d, square := residual, dot(&residual, &residual)
	for i, enough := 0, 1e-20*square; i < 2*NumParams && square > enough; i++ {
		for k := range step {
			step[k] = d[k] * units[k]
		}
		bend := curveTimes(h, &step)
		curve, across, own := dot(&step, &bend), dot(&u, &d), dot(&d, &d)
		room := max(r.radius*r.radius-dot(&u, &u), 0)
		toEdge := room / (across + math.Hypot(across, math.Sqrt(own)*math.Sqrt(room)))
		if !(square < toEdge*curve) {
			// Rounding alone may have left a slope along a level valley.
			if i == 0 || math.Abs(curve) > flatCurve*own || square > 1e6*enough {
				addMultiple(&u, toEdge, &d)
			}
			break
		}
		addMultiple(&u, square/curve, &d)
		for k := range residual {
			residual[k] -= square / curve * bend[k] * units[k]
		}
		before := square
		square = dot(&residual, &residual)
		for k := range d {
			d[k] = residual[k] + square/before*d[k]
		}
	}
	for k := range step {
		step[k] = u[k] * units[k]
	}
	return step
}

// resize shrinks the trust region after a poor step, and widens it after a good one.
func (r *restraint) resize(gain float64, step *vector) {
	var u vector
	for k := range u {
		u[k] = step[k] * math.Sqrt(r.diagonal[k])
	}
	switch taken := length(&u); {
	case !(gain >= 0.25):
		if taken < r.radius {
			r.radius = taken
		}
		r.radius /= 4
	case gain > 0.75:
		r.radius = max(r.radius, 3*taken)
	}
}
