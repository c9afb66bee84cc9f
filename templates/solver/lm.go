package solver

import "math"

// Levenberg-Marquardt, as Moré's trust region: the step minimises the linearised
// problem within a radius, in which each parameter is weighed by the norm of its
// column. A step costs one pass and a few small factorisations. It is the method
// to use when no parameter is linear.

// region is a trust region.
type region struct {
	radius float64 // zero until the first step sets it
	scales vector  // a step's length is that of its parameters times these
	lambda float64
}

// rescale updates the scales for a new point. They follow a column's norm up
// but not down, which keeps a parameter from racing onto a plateau.
func (r *region) rescale(d *descent) (weights vector) {
	m := d.m
	var scaled vector
	norms, damped := m.norms, d.free
	if canProject && d.project {
		m.projectNorms(&norms, &damped)
	}
	for k, norm := range norms {
		if r.scales[k] = max(norm, min(r.scales[k], 1e30*norm)); damped[k] {
			weights[k], scaled[k] = r.scales[k]/m.norms[k], r.scales[k]*m.x[k]
		}
	}
	if r.radius == 0 {
		r.radius = firstRadius * length(&scaled)
	}
	if r.radius == 0 {
		r.radius = math.Sqrt(m.sum)
	}
	return weights
}

// firstRadius is a share of the parameters' own length. From random starts of
// NIST's problems, larger ones jump over poles and end in fewer true minima.
const firstRadius = 0.2

func weighted(u, weights *vector) float64 {
	var v vector
	for k := range v {
		v[k] = u[k] * weights[k]
	}
	return length(&v)
}

// resize adapts the radius to a step of that length, which kept that share of its promise.
func (r *region) resize(gain, length float64) {
	switch {
	case gain > 0.75:
		r.radius = max(r.radius, 2*length)
	case gain > 0.25:
	case gain > -1:
		r.radius = 0.5 * min(r.radius, length)
	default:
		r.radius = 0.25 * min(r.radius, length)
	}
}

// advanceInRegion shrinks the region until its step lowers the cost.
func (f *fit) advanceInRegion(d *descent) bool {
	var trial local
	m, r := d.m, &d.region
	weights := r.rescale(d)
	for rejected := false; f.iterations < d.limit; {
		x, promised := f.dampedStep(d, &weights)
		u := m.stepTo(&x)
		size := weighted(&u, &weights)
		f.try(d, &trial, x)
		fall := m.sum - trial.sum
		if d.hasCurved {
			d.newton.compare(fall, m.problem.fall(&u), d.curved.fall(&u))
		}
		if math.Abs(fall) <= m.slack() && promised <= 10*m.slack() {
			// The step is too short to tell anything.
			if rejected || !(r.radius < weighted(&d.full.u, &weights)) {
				return false
			}
			r.radius *= 100
			continue
		}
		gain := fall / max(promised, m.slack())
		if r.resize(gain, size); gain > 1e-4 {
			*m = trial
			return true
		}
		if rejected = true; !(r.radius > 0) {
			return false
		}
	}
	return false
}

// dampedStep returns the best point of the model within the region, and the fall that it promises.
func (f *fit) dampedStep(d *descent, weights *vector) (x vector, promised float64) {
	m := d.m
	if weighted(&d.full.u, weights) <= 1.1*d.region.radius {
		x = m.confine(d.model(), d.full.u, d.free, nil, f.cutoff())
		u := m.stepTo(&x)
		return x, d.model().fall(&u)
	}
	if usesDogLeg {
		return d.dogLeg(weights)
	}
	var damped triangle
	u, damping := d.region.damp(d.model(), &d.free, weights, &damped)
	x = m.confine(d.model(), u, d.free, &damping, f.cutoff())
	u = m.stepTo(&x)
	promised = d.model().fall(&u)
	if accelerates && !d.project && !d.isCurved {
		f.accelerate(m, &x, &damped, &d.free, weights)
	}
	return x, promised
}

// damp finds the damping whose step is within a tenth of the radius, by Newton's
// method on the inverse of its length. It leaves the damped problem in damped.
func (r *region) damp(t *triangle, free *mask, weights *vector, damped *triangle) (u, damping vector) {
	var slopes vector
	for k, slope := range t.gradient() {
		if weights[k] > 0 {
			slopes[k] = slope / weights[k]
		}
	}
	low, high := 0.0, min(max(length(&slopes)/r.radius, 1e-200), 1e200)
	for range 20 {
		if !(low < r.lambda && r.lambda <= high) {
			r.lambda = max(1e-3*high, math.Sqrt(low)*math.Sqrt(high))
		}
		for k, weight := range weights {
			if damping[k] = math.Sqrt(r.lambda) * weight; weight == 0 {
				damping[k] = 1e-8 // a projected parameter: just enough to survive a loss of rank
			}
		}
		*damped = t.restrict(free, nil, &damping)
		u = damped.backSubstitute()
		size := weighted(&u, weights)
		if math.Abs(size-r.radius) <= 0.1*r.radius {
			break
		}
		if size > r.radius {
			low = r.lambda
		} else {
			high = r.lambda
		}
		var pull vector
		for k := range pull {
			pull[k] = weights[k] * weights[k] * (u[k] / size)
		}
		pull = damped.forwardSubstitute(&pull)
		r.lambda += (size - r.radius) / r.radius / dot(&pull, &pull)
	}
	return u, damping
}
