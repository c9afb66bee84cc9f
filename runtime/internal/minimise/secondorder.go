package minimise

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Methods newton and trust-region both step towards the minimum of the quadratic model
//
//	m(s) = f + gᵀs + sᵀHs/2
//
// and shorten their steps when the gain ratio, the actual reduction over the predicted
// reduction m(0) - m(s), is poor. They measure a step by sᵀDs, with a diagonal scaling D
// that follows the Hessian's. This file has the iteration that they share.

// flatCurvature is the share of the scaling under which a curvature may be rounding error.
const flatCurvature = 1e-13

// quadraticModel is the state of a second-order method.
type quadraticModel struct {
	hessian  dense.Matrix
	gradient []float64 // of the model, once some parameters have stopped at their bounds
	scaling  []float64 // D
	step     []float64 // s
	product  []float64 // Hs

	damping, growth float64 // newton's μ, and its factor at the next failure
	radius          float64 // trust-region's Δ, or zero before the first step

	damped dense.Matrix   // newton's H + μD
	factor dense.Triangle // and its Cholesky factor
	work   dense.Matrix   // trust-region's vectors
}

func (d *descent) byQuadraticModels() problem.Stop {
	e, n := d.e, len(d.units)
	order, vectors := n, 0
	if d.method == trustRegion {
		order, vectors = 0, steihaugVectors
	}
	m := quadraticModel{
		hessian: d.hessian, gradient: e.Arena.Vector(n), scaling: e.Arena.Vector(n), step: e.Arena.Vector(n), product: e.Arena.Vector(n),
		damping: firstDamping, growth: firstGrowth,
		damped: e.Arena.Matrix(order, order), factor: e.Arena.Triangle(order), work: e.Arena.Matrix(vectors, n),
	}
	for accepted := true; d.mayStep(); {
		if accepted {
			d.needHessian()
			d.updateScaling(&m)
		}
		d.proposeStep(&m)
		switch near := d.near(d.trial.X); {
		case !(m.damping < math.MaxFloat64), near && !accepted:
			return problem.Stuck
		case near:
			return problem.Settled
		}
		dense.Sub(m.step, d.trial.X, d.current.X)
		m.hessian.MulVec(m.product, m.step)
		predicted := -dense.Dot(m.step, d.current.Gradient) - dense.Dot(m.step, m.product)/2
		reduction, gainRatio := 0.0, 0.0
		if e.Iterations++; predicted > 0 {
			e.Gradient(&d.trial)
			reduction = d.reductionTo(&d.trial)
		}
		if accepted = reduction > 0; accepted {
			gainRatio = reduction / predicted
		}
		if d.method == trustRegion {
			m.updateRadius(gainRatio)
		} else {
			m.updateDamping(gainRatio)
		}
		if accepted {
			if d.accept(&d.trial); d.settledAfter(reduction) {
				return problem.Settled
			}
		}
	}
	return d.interruption()
}

// updateScaling sets D from the Hessian's diagonal. Where that is small, D comes from the gradient,
// or from the coupling to other parameters, for which the damping would otherwise have to stifle them all.
func (d *descent) updateScaling(m *quadraticModel) {
	const (
		// Without curvature, the step -g/D moves a parameter by at most its size over this.
		gradientShare = 0.1
		// D keeps this share from one point to the next, so that an inflection does not release a wild step.
		memory = 0.1
		// A positive definite matrix has H[j][k]² < H[j][j]*H[k][k]. A coupling counts once it exceeds that by this factor.
		strongCoupling = 4
	)
	sizes, own := m.step, m.product // both are free between steps
	for k, v := range d.current.X {
		sizes[k] = max(math.Abs(v), d.units[k])
		own[k] = max(math.Abs(m.hessian.At(k, k)), gradientShare*math.Abs(d.current.Gradient[k])/sizes[k], memory*m.scaling[k])
		m.scaling[k] = own[k]
	}
	for j := range own {
		for k, coupling := range m.hessian.Row(j)[:j] {
			if coupling = math.Abs(coupling); coupling*coupling > strongCoupling*own[j]*own[k] && !d.e.Fixed.Has(j) && !d.e.Fixed.Has(k) {
				m.scaling[j] = max(m.scaling[j], coupling*min(coupling/own[k], sizes[k]/sizes[j]))
				m.scaling[k] = max(m.scaling[k], coupling*min(coupling/own[j], sizes[j]/sizes[k]))
			}
		}
	}
}

// proposeStep sets the trial point to where the method's step leads. A parameter that would
// cross a bound stops there, and the rest are solved for again.
func (d *descent) proposeStep(m *quadraticModel) {
	free, x := d.movable(), d.trial.X
	for k, from := range d.current.X {
		if x[k], m.gradient[k] = from, d.current.Gradient[k]; !(m.scaling[k] > 0) {
			free.Put(k, false)
		}
	}
	for crossed := true; crossed; {
		if d.method == trustRegion {
			m.truncatedStep(free)
		} else {
			m.dampedStep(free)
		}
		crossed = false
		for k, from := range d.current.X {
			if !free.Has(k) {
				continue
			}
			to := from + m.step[k]
			if x[k] = d.e.Clamp(k, to); x[k] < to || x[k] > to {
				free.Put(k, false)
				dense.AddScaled(m.gradient, x[k]-from, m.hessian.Row(k))
				crossed = true
			}
		}
	}
}
