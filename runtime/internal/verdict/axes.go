package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Under flatCurvature, an axis's curvature may be rounding error. Under weakCurvature, higher derivatives may outweigh it.
const flatCurvature, weakCurvature = 1e-13, 1e-6

// axes are the eigenvectors of the reduced Hessian, after it has been scaled to a diagonal of about 1.
type axes struct {
	curvatures []float64
	// directions has each axis as a row, in the model's variables, and slopes the gradient along it.
	directions dense.Matrix
	slopes     []float64
	weakest    int
}

// weak reports whether the Hessian cannot be relied on to make the cost rise along axis i.
func (a *axes) weak(i int) bool { return a.curvatures[i] < weakCurvature }

// findAxes returns the axes, in the arena, and completes the model's predicted reduction:
//
//	gap + Σ slope²/(2*max(|curvature|, flatCurvature))
func (j *judge) findAxes() axes {
	e, m := j.e, &j.model
	n, tangents := m.dimension(), m.tangents()
	a := axes{curvatures: e.Arena.Vector(n), directions: e.Arena.Matrix(n, e.Params), slopes: e.Arena.Vector(n)}
	defer e.Arena.Release(e.Arena.Mark())
	scaled, units := e.Arena.Matrix(n, n), e.Arena.Vector(n)
	hessian := m.reducedHessian()
	for i := range units {
		// A second derivative may be zero or mere rounding error. So a unit also makes a curvature weak if, over
		// the parameters' sizes, it is lost beside the slope or the resolution.
		perSize := 0.0
		for k, v := range tangents.Row(i) {
			perSize = max(perSize, math.Abs(v)/j.scales[k]/j.sizes[k])
		}
		units[i] = max(
			math.Sqrt(math.Abs(hessian.At(i, i))),
			math.Sqrt(weakCurvature*math.Abs(m.reducedGradient[i]))*math.Sqrt(perSize),
			math.Sqrt(j.here.resolution/weakCurvature)*perSize)
	}
	for i, unit := range units {
		for k, v := range hessian.Row(i) {
			scaled.Set(i, k, v/unit/units[k])
		}
	}
	eigen := scaled.Eigen(e.Arena)
	m.predicted = m.gap
	for i, curvature := range eigen.Values {
		v := eigen.Vectors.Row(i)
		for k, unit := range units {
			v[k] /= unit
		}
		tangents.Combine(a.directions.Row(i), v)
		a.curvatures[i], a.slopes[i] = curvature, dense.Dot(v, m.reducedGradient)
		m.predicted += a.slopes[i] * a.slopes[i] / (2 * max(math.Abs(curvature), flatCurvature))
		if curvature < a.curvatures[a.weakest] {
			a.weakest = i
		}
	}
	return a
}

// probeAxes walks along Newton's step, turned downhill on the axes that curve down, and to either side along the weak axes.
func (j *judge) probeAxes(a *axes) {
	// Where several axes are flat, as for x*y*z at zero, the way down may lie between them. So many mixtures meet each orthant of four axes.
	const mixtures = 16

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	weights, v, d := e.Arena.Vector(len(a.curvatures)), e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	along := func(sides ...float64) {
		a.directions.Combine(v, weights)
		for _, side := range sides {
			if j.inParameters(d, v) {
				dense.Scale(d, side)
				j.walk(d, obliqueReach, true)
			}
		}
	}
	if !j.stationary() {
		for i, curvature := range a.curvatures {
			weights[i] = -a.slopes[i] / max(math.Abs(curvature), flatCurvature)
		}
		along(1)
	}
	weak := 0
	for i := range weights {
		if clear(weights); a.weak(i) || i == a.weakest {
			weights[i] = 1
			along(1, -1)
			weak++
		}
	}
	for mixture := 0; weak > 1 && mixture < mixtures && !j.foundLower(); mixture++ {
		for i := range weights {
			index := mixture*len(weights) + i + 3
			weights[i] = rt.If(a.weak(i), dense.Uneven(index*index)-1.5, 0)
		}
		along(1)
	}
}

// curvesDown reports whether the gradient, a little way along a feasible axis, bears out a negative
// curvature. The way down from a saddle may be too shallow for the values to show. It leaves that point in the trial.
func (j *judge) curvesDown(a *axes) bool {
	// The distance is a share of the sizes. The change of the slope must be within mostError of what the curvature predicts.
	const distance, mostError = 1e-3, 0.01

	e, trial, m := j.e, &j.trial, &j.model
	defer e.Arena.Release(e.Arena.Mark())
	d, step, product, origin := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params), e.Arena.Vector(e.Params), newSample(e, j.here.x)
	for i, curvature := range a.curvatures {
		if curvature >= 0 || j.exact() || !j.inParameters(d, a.directions.Row(i)) {
			continue
		}
		j.lagrangianGradient(&origin)
		for _, side := range [...]float64{distance, -distance} {
			if e.Move(trial.x, j.here.x, side, d); !constraints.Restore(e, trial.x, j.scales, j.active.tight) || j.distance(trial.x) < distance/2 {
				continue
			}
			for k, scale := range j.scales {
				step[k] = (trial.x[k] - j.here.x[k]) * scale
			}
			m.hessian.MulVec(product, step)
			j.lagrangianGradient(trial)
			predicted, seen := dense.Dot(step, product), dense.Dot(step, trial.gradient)-dense.Dot(step, origin.gradient)
			// The slope integrates to a fall only if the curvature outweighs the slope here.
			if trial.defined() && math.Abs(seen-predicted) < -mostError*predicted && dense.Dot(step, origin.gradient)+seen/2 < 0 {
				return true
			}
		}
	}
	return false
}

// leaveSaddle moves to the trial, along which the cost curves down, unless it is higher there.
func (j *judge) leaveSaddle() Finding {
	if j.trial.value > j.here.value+j.here.resolution {
		return Finding{Status: rt.Saddle}
	}
	j.moveTo(&j.trial)
	return Finding{Status: rt.Saddle, Resume: true}
}
