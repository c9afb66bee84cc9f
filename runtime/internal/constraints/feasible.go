// Package constraints holds what is known about the feasible set: whether a point lies in it,
// how to return to it, and the augmented Lagrangian method that minimises over it.
package constraints

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// roundingMultiple is how many times the bound on its rounding error a constraint may miss by.
// The bound is of first order, and the nearest float64s to a feasible point miss by about as much again.
const roundingMultiple = 8

// Tolerance returns how far from zero a constraint with that equation at x may lie, and count as zero: roundingMultiple
// times its rounding error. The user's tolerance plays no part. Where the answer is zero no relative test can be met,
// so the whole term of a parameter that has vanished counts as rounding error.
func Tolerance(e *problem.Evaluator, equation, x []float64) float64 {
	rounding := equation[e.Params+1]
	for k, v := range x {
		if e.Vanished(k, v) {
			rounding += math.Abs(equation[k] * v)
		}
	}
	return roundingMultiple * rounding
}

// hold reports whether constraints with those equations at x are all met.
func hold(e *problem.Evaluator, equations dense.Matrix, x []float64) bool {
	for i := range equations.Rows {
		equation := equations.Row(i)
		if violation := e.Violation(i, equation[e.Params]); violation != 0 && !(violation <= Tolerance(e, equation, x) && rt.Finite(violation)) {
			return false
		}
	}
	return true
}

// Feasible reports whether x meets the constraints.
func Feasible(e *problem.Evaluator, x []float64) bool {
	defer e.Arena.Release(e.Arena.Mark())
	equations := e.NewConstraints()
	e.Constraints(equations, x)
	return hold(e, equations, x)
}

// Restore moves x to a nearby point that meets the constraints, and reports whether it found one. An inequality
// whose element of tight is not zero is made an equation; tight may be nil. Distance is measured in the
// parameters times the scales. It makes no pass over the rows.
//
// Each step is the shortest that meets the linearised constraints and the bounds, which is Newton's method.
func Restore(e *problem.Evaluator, x, scales, tight []float64) bool {
	// Near a regular point a handful of steps reach rounding error. At a cusp each gains only a bit or so.
	const mostSteps, mostHalvings = 100, 10

	if !e.Constrained() {
		return true
	}
	defer e.Arena.Release(e.Arena.Mark())
	r := restoration{e: e, scales: scales, tight: tight, equations: e.NewConstraints(), lengths: e.Arena.Vector(len(e.Equalities))}
	step, trial := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	e.Constraints(r.equations, x)
	for range mostSteps {
		r.measureGradients()
		distance := r.distance()
		if distance == 0 {
			break
		}
		if !r.shortestStep(step, x, distance) {
			if r.freezeBounds(x) {
				continue
			}
			break
		}
		nearer := false
		for halvings := 0; !nearer && halvings < mostHalvings; halvings++ {
			e.Move(trial, x, math.Ldexp(1, -halvings), step)
			e.Constraints(r.equations, trial)
			nearer = r.distance() < distance
		}
		if !nearer {
			e.Constraints(r.equations, x)
			break
		}
		copy(x, trial)
	}
	return hold(e, r.equations, x)
}

type restoration struct {
	e             *problem.Evaluator
	scales, tight []float64
	equations     dense.Matrix
	lengths       []float64 // of the gradients, in the scaled variables, where the step began
	frozen        dense.Set
}

// freezeBounds keeps the parameters that lie on a bound there from now on, and reports whether that is a change. A constraint
// that meets a bound in a cusp, or has an infinite slope on it, is all but parallel to it, and no step can be computed from the two.
func (r *restoration) freezeBounds(x []float64) bool {
	before := r.frozen
	for k, v := range x {
		r.frozen.Put(k, v <= r.e.Lower[k] || v >= r.e.Upper[k])
	}
	return r.frozen != before
}

// derivative returns that of constraint i by scaled variable k, or zero if that is frozen.
func (r *restoration) derivative(i, k int) float64 {
	return rt.If(r.frozen.Has(k), 0, r.equations.At(i, k)/r.scales[k])
}

func (r *restoration) isEquation(i int) bool {
	return r.e.Equalities[i] || r.tight != nil && r.tight[i] != 0
}

func (r *restoration) measureGradients() {
	defer r.e.Arena.Release(r.e.Arena.Mark())
	scaled := r.e.Arena.Vector(r.e.Params)
	for i := range r.lengths {
		for k := range scaled {
			scaled[k] = r.derivative(i, k)
		}
		r.lengths[i] = dense.Norm(scaled)
	}
}

// distance estimates the distance to the farthest constraint that fails by more than its rounding error.
func (r *restoration) distance() (farthest float64) {
	for i, length := range r.lengths {
		value, rounding := r.equations.At(i, r.e.Params), r.equations.At(i, r.e.Params+1)
		if r.isEquation(i) {
			value = math.Abs(value)
		}
		if !(value <= rounding) {
			farthest = max(farthest, value/length)
		}
	}
	return farthest
}

// shortestStep sets step to the shortest d with a[i]ᵀd + c[i] <= 0, or = 0 for an equation, and reports whether there is one.
//
// That is Lawson and Hanson's least-distance problem. If (v, t) is the shortest vector of the form
// Σ w[i]*(a[i], c[i]) - (0, 1) with no negative weight on an inequality, then d = v/t.
func (r *restoration) shortestStep(step, x []float64, distance float64) bool {
	// |t| is 1/(1 + |d|²) in units of the distance, so under this the linearised constraints contradict each other.
	const leastLast = 1e-14

	e, n := r.e, r.e.Params
	if !rt.Finite(distance) {
		return false
	}
	defer e.Arena.Release(e.Arena.Mark())
	vectors, count, signed := e.Arena.Matrix(len(r.lengths)+n, n+1), 0, 0
	for _, equations := range [...]bool{true, false} {
		for i, length := range r.lengths {
			if r.isEquation(i) != equations || !(length > 0 && rt.Finite(length)) {
				continue
			}
			v := vectors.Row(count)
			for k := range n {
				v[k] = r.derivative(i, k) / length
			}
			// What is only rounding error must not make redundant constraints contradict each other.
			if value := r.equations.At(i, n); math.Abs(value) > r.equations.At(i, n+1) {
				v[n] = value / length / distance
			}
			count++
		}
		if equations {
			signed = count
		}
	}
	for k, v := range x {
		// Only the nearer bound takes part. The other is met by clamping.
		if gap := min(v-e.Lower[k], e.Upper[k]-v); rt.Finite(gap) && !e.Fixed.Has(k) {
			vectors.Set(count, k, rt.If(gap == v-e.Lower[k], -1, 1))
			vectors.Set(count, n, -gap*r.scales[k]/distance)
			count++
		}
	}
	for i := range count {
		v := vectors.Row(i)
		if length := dense.Norm(v); rt.Finite(length) {
			dense.Scale(v, 1/length)
		} else {
			clear(v)
		}
	}
	weights, rest, target := e.Arena.Vector(count), e.Arena.Vector(n+1), e.Arena.Vector(n+1)
	target[n] = -1
	dense.NonNegativeLeastSquares(e.Arena, weights, rest, vectors.Top(count), signed, target)
	for k, scale := range r.scales {
		step[k] = rest[k] / rest[n] * distance / scale
	}
	return rest[n] < -leastLast
}
