package minimise

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// Method trust-region minimises the quadratic model within sᵀDs <= Δ², by conjugate
// gradients in the variables u = sqrt(D) s. As Steihaug proposed, they stop on the
// region's edge when a step would cross that, or the curvature is negative.
//
// An iteration costs a gradient, a Hessian and up to 2n products with it, but no
// factorisation, so it suits many parameters. For a few, newton is as good and copes
// better with a Hessian that is badly conditioned.

// steihaugVectors counts the work vectors of truncatedStep.
const steihaugVectors = 4

// truncatedStep sets the step in the free parameters.
func (m *quadraticModel) truncatedStep(free dense.Set) {
	// The residual's square has converged at the first share of its start, which is ten digits
	// of the step. Under the second, rounding alone may have left it along a level valley.
	const converged, roundingOnly = 1e-20, 1e-14

	clear(m.work.Data)
	units, u, residual, direction := m.work.Row(0), m.work.Row(1), m.work.Row(2), m.work.Row(3)
	for k := range units {
		if free.Has(k) {
			units[k] = 1 / math.Sqrt(m.scaling[k])
			residual[k] = -m.gradient[k] * units[k]
		}
	}
	if m.radius == 0 {
		m.radius = dense.Norm(residual)
	}
	copy(direction, residual)
	first := dense.Dot(residual, residual)
	// In exact arithmetic n iterations would do. Rounding spoils the conjugacy, so there are twice as many.
	for i, square := 0, first; i < 2*len(u) && square > converged*first; i++ {
		multiply(m.step, direction, units)
		m.hessian.MulVec(m.product, m.step)
		curvature, toEdge := dense.Dot(m.step, m.product), distanceToEdge(u, direction, m.radius)
		if !(square < toEdge*curvature) {
			if i == 0 || math.Abs(curvature) > flatCurvature*dense.Dot(direction, direction) || square > roundingOnly*first {
				dense.AddScaled(u, toEdge, direction)
			}
			break
		}
		toMinimum, before := square/curvature, square
		dense.AddScaled(u, toMinimum, direction)
		for k := range residual {
			residual[k] -= toMinimum * m.product[k] * units[k]
		}
		square = dense.Dot(residual, residual)
		for k := range direction {
			direction[k] = residual[k] + square/before*direction[k]
		}
	}
	multiply(m.step, u, units)
}

// distanceToEdge returns the positive t with |u + t*direction| = radius, in a form that does not cancel.
func distanceToEdge(u, direction []float64, radius float64) float64 {
	room, outwards := max(radius*radius-dense.Dot(u, u), 0), dense.Dot(u, direction)
	return room / (outwards + math.Hypot(outwards, math.Sqrt(dense.Dot(direction, direction))*math.Sqrt(room)))
}

// updateRadius shrinks the trust region after a poor step, and widens it after a good one.
func (m *quadraticModel) updateRadius(gainRatio float64) {
	// These are the customary limits of the gain ratio, and the new radius over the step's length beyond each.
	const poor, good, shrink, widen = 0.25, 0.75, 0.25, 3

	u := m.work.Row(0)
	for k, s := range m.step {
		u[k] = s * math.Sqrt(m.scaling[k])
	}
	switch length := dense.Norm(u); {
	case !(gainRatio >= poor):
		if length < m.radius {
			m.radius = length
		}
		m.radius *= shrink
	case gainRatio > good:
		m.radius = max(m.radius, widen*length)
	}
}

// multiply sets dst to the product of a and b, element by element.
func multiply(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for k := range dst {
		dst[k] = a[k] * b[k]
	}
}
