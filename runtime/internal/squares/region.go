package squares

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// Levenberg-Marquardt, as Moré's trust region: the step minimises the linearised problem
// within a radius, in which each parameter is weighed by the norm of its column. A step
// costs one pass and a few small factorisations.
//
// Variable projection damps only the nonlinear parameters, as in Kaufman's method, and solves
// for the linear ones at every point. It takes fewer steps and needs no start for those, but a
// nonlinear parameter runs off to infinity more easily.

// region is a trust region.
type region struct {
	radius float64 // zero until the first step sets it
	// A step's length is that of its parameters times the scales, or of its variables times the weights.
	scales, weights []float64
	damping         float64 // Levenberg and Marquardt's λ
	// markSum is the sum when it last made real progress, and steps counts those since.
	markSum float64
	steps   int
}

const (
	// firstRadius is a share of the parameters' own length. From random starts of
	// NIST's problems, larger ones jump over poles and end in fewer true minima.
	firstRadius = 0.2
	// leastGainRatio is the share of its predicted reduction that a step must achieve, as in MINPACK.
	leastGainRatio = 1e-4
	// radiusSlack is the share by which a step's length may miss the radius.
	radiusSlack = 0.1
)

// rescale updates the scales for a new point. They follow a column's norm up
// but not down, which keeps a parameter from racing onto a plateau. After a far start
// that leaves them out of all proportion, so they begin afresh whenever progress has been slow for long.
func (d *descent) rescale() {
	// A scale stays within this factor of the norm, so that the squares of the weights are ordinary numbers.
	const mostWeight = 1e30
	// So many steps that leave this share of the sum are slow.
	const slowSteps, realProgress = 10, 0.9

	defer d.e.Arena.Release(d.e.Arena.Mark())
	r, here := &d.region, &d.here
	norms, scaled, damped := d.e.Arena.Clone(here.Norms), d.e.Arena.Vector(d.e.Params), d.free
	if d.project {
		d.projectNorms(norms)
		damped = damped.Without(d.e.Linear)
	}
	if r.steps++; !(here.Sum > realProgress*r.markSum) || r.markSum == 0 {
		r.markSum, r.steps = here.Sum, 0
	} else if r.steps%slowSteps == 0 {
		clear(r.scales)
	}
	clear(r.weights)
	for k, norm := range norms {
		if r.scales[k] = max(norm, min(r.scales[k], mostWeight*norm)); damped.Has(k) {
			r.weights[k], scaled[k] = r.scales[k]/here.Norms[k], r.scales[k]*here.X[k]
		}
	}
	if r.radius == 0 {
		r.radius = firstRadius * dense.Norm(scaled)
	}
	if r.radius == 0 {
		r.radius = math.Sqrt(here.Sum)
	}
}

// projectNorms leaves of each norm the part that the linear parameters cannot make up for. When two basis
// functions draw together their coefficients grow without bound, and the whole norms with them, but these parts do not.
func (d *descent) projectNorms(norms []float64) {
	// Less of a unit column than this is rounding error.
	const leastPart = 1e-14

	defer d.e.Arena.Release(d.e.Arena.Mark())
	n := d.e.Params
	basis, column, count := d.e.Arena.Matrix(n, n), d.e.Arena.Vector(n), 0
	for _, linear := range [...]bool{true, false} {
		for k := range n {
			if !d.free.Has(k) || d.e.Linear.Has(k) != linear {
				continue
			}
			for i := range column {
				column[i] = d.here.Factor.At(i, k)
			}
			if !linear {
				basis.Top(count).Orthogonalise(column)
				norms[k] *= max(dense.Norm(column), leastPart)
			} else if basis.Extend(count, column, leastPart) {
				count++
			}
		}
	}
}

// length returns the length of the step u in the region's measure.
func (r *region) length(u []float64) float64 {
	var weighted [dense.MaxSize]float64
	for k, weight := range r.weights {
		weighted[k] = u[k] * weight
	}
	return dense.Norm(weighted[:len(u)])
}

// resize adapts the radius to a step of that length and gain ratio, by the customary rule.
func (r *region) resize(gainRatio, length float64) {
	switch {
	case gainRatio > 0.75:
		r.radius = max(r.radius, 2*length)
	case gainRatio > 0.25:
	case gainRatio > -1:
		r.radius = min(r.radius, length) / 2
	default:
		r.radius = min(r.radius, length) / 4
	}
}

// advanceInRegion shrinks the region until its step lowers the cost.
func (d *descent) advanceInRegion() bool {
	// A step that predicts under this multiple of the resolution tells nothing, and the region then grows by the factor.
	const leastTelling, growth = 10, 100

	e, here, r := d.e, &d.here, &d.region
	defer e.Arena.Release(e.Arena.Mark())
	x, u := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	d.rescale()
	for rejected := false; !e.Done(d.end); {
		predicted := d.dampedStep(x)
		here.StepTo(u, x)
		e.Iterations++
		d.evaluate(&d.trial, x)
		actual, resolution := here.Sum-d.trial.Sum, here.Resolution()
		d.newton.compare(actual, here.Factor, u)
		if math.Abs(actual) <= resolution && predicted <= leastTelling*resolution {
			if rejected || !(r.radius < r.length(d.step)) {
				return false
			}
			r.radius *= growth
			continue
		}
		gainRatio := actual / max(predicted, resolution)
		if r.resize(gainRatio, r.length(u)); gainRatio > leastGainRatio {
			return true
		}
		if rejected = true; !(r.radius > 0) {
			return false
		}
	}
	return false
}

// dampedStep sets x to the model's best point within the region, and returns the reduction that it predicts.
func (d *descent) dampedStep(x []float64) (predicted float64) {
	e, here, model := d.e, &d.here, d.model()
	defer e.Arena.Release(e.Arena.Mark())
	u := e.Arena.Vector(e.Params)
	reduction := func() float64 {
		here.StepTo(u, x)
		return model.Reduction(u)
	}
	switch {
	case d.region.length(d.step) <= (1+radiusSlack)*d.region.radius:
		e.BoundedStep(x, here, model, d.step, d.free, nil)
		return reduction()
	case methods[d.method].dogLeg:
		d.dogLeg(u)
		e.After(x, here, u)
		return reduction()
	}
	damped, damping := e.Arena.Triangle(e.Params), e.Arena.Vector(e.Params)
	d.findDamping(u, damping, damped)
	e.BoundedStep(x, here, model, u, d.free, damping)
	if predicted = reduction(); d.accelerates() {
		d.accelerate(x, u, damped)
	}
	return predicted
}

// findDamping finds the λ whose step u has about the length of the radius, by Newton's method on the
// reciprocal of that length. It leaves the root of each variable's damping in damping, and the damped problem in damped.
func (d *descent) findDamping(u, damping []float64, damped dense.Triangle) {
	const (
		mostRounds       = 20    // two or three are usual
		firstShare       = 1e-3  // of the upper limit, while no lower one is known, as in MINPACK
		widest           = 1e200 // keeps λ times a squared weight finite
		projectedDamping = 1e-8  // of a linear parameter: just enough to survive a loss of rank
	)
	e, r, model := d.e, &d.region, d.model()
	defer e.Arena.Release(e.Arena.Mark())
	v := e.Arena.Vector(e.Params)
	model.Gradient(v)
	for k, weight := range r.weights {
		if v[k] /= weight; weight == 0 {
			v[k] = 0
		}
	}
	low, high := 0.0, min(max(dense.Norm(v)/r.radius, 1/widest), widest)
	for range mostRounds {
		if !(low < r.damping && r.damping <= high) {
			r.damping = max(firstShare*high, math.Sqrt(low)*math.Sqrt(high))
		}
		for k, weight := range r.weights {
			if damping[k] = math.Sqrt(r.damping) * weight; weight == 0 {
				damping[k] = projectedDamping
			}
		}
		damped.Restrict(e.Arena, model, d.free, nil, damping)
		damped.BackSubstitute(u)
		length := r.length(u)
		if math.Abs(length-r.radius) <= radiusSlack*r.radius {
			return
		}
		if length > r.radius {
			low = r.damping
		} else {
			high = r.damping
		}
		for k, weight := range r.weights {
			v[k] = weight * weight * (u[k] / length)
		}
		damped.SolveLower(v)
		r.damping += (length - r.radius) / r.radius / dense.Dot(v, v)
	}
}
