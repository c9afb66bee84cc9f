package solver

import "math"

// dogLeg is Powell's step for a region that the undamped step overshoots: down
// the gradient to the model's lowest point there, then towards the undamped step
// as far as the region allows. It needs no further factorisation when a step is
// rejected, and suits systems of equations. It returns the point and the fall that it promises.
func (d *descent) dogLeg(weights *vector) (x vector, promised float64) {
	m, radius := d.m, d.region.radius
	var down vector
	gradient := d.model().gradient()
	for k, weight := range weights {
		if d.free[k] {
			down[k] = -gradient[k] / weight / weight
		}
	}
	change := d.model().times(&down)
	lowest := -dot(&gradient, &down) / dot(&change, &change)

	var u, turn, a, b vector
	addMultiple(&u, min(lowest, radius/weighted(&down, weights)), &down)
	for k, weight := range weights {
		turn[k] = d.full.u[k] - u[k]
		a[k], b[k] = u[k]*weight/radius, turn[k]*weight/radius
	}
	// The share of the turn solves |a + share*b| = 1.
	if room, size := 1-dot(&a, &a), length(&b); room > 1e-12 {
		along := dot(&a, &b) / size
		addMultiple(&u, room/(along+math.Sqrt(along*along+room))/size, &turn)
	}
	x = m.after(&u)
	u = m.stepTo(&x)
	return x, d.model().fall(&u)
}
