package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// activeSet is whatever holds the point in place: constraints, bounds, and the corners of a polyhedral
// cost. Each is a unit normal, which points out of the feasible side. A row of zeros is not active.
//
// The rows are the equalities, the corners, the inequalities and the bounds, in that order, so
// that those whose multipliers may have either sign come first.
type activeSet struct {
	normals dense.Matrix
	// distances has how far the point lies beyond each, and lengths the length of its gradient.
	distances, lengths []float64
	// multipliers are those of the unit normals.
	multipliers []float64
	// equations are the constraints', and tight has the multipliers of those that hold the point back.
	equations dense.Matrix
	tight     []float64

	firstCorner, firstInequality, firstBound int
	signed                                   int // the rows whose multipliers may be negative
	// approximate says that a row is only nearly active.
	approximate bool
}

func newActiveSet(e *problem.Evaluator) activeSet {
	m, corners := len(e.Equalities), 0
	if e.Polyhedral() {
		corners = e.Params + 1
	}
	rows, signed := 2*m+corners+e.Params, m
	if e.Cost == problem.SumOfSizes {
		signed += corners
	}
	return activeSet{
		normals: e.Arena.Matrix(rows, e.Params), distances: e.Arena.Vector(rows), lengths: e.Arena.Vector(rows), multipliers: e.Arena.Vector(rows),
		equations: e.NewConstraints(), tight: e.Arena.Vector(m),
		firstCorner: m, firstInequality: m + corners, firstBound: 2*m + corners, signed: signed,
	}
}

// set makes a row active, given the gradient of its function in the parameters' own units, and that function's value.
func (a *activeSet) set(row int, gradient, scales []float64, value float64) {
	normal := a.normals.Row(row)
	for k, scale := range scales {
		normal[k] = gradient[k] / scale
	}
	if length := dense.Norm(normal); length > dense.Tiny && rt.Finite(length) {
		dense.Scale(normal, 1/length)
		a.lengths[row], a.distances[row] = length, value/length
	} else {
		clear(normal)
	}
}

// multiplier returns that of a row's function, as opposed to its unit normal.
func (a *activeSet) multiplier(row int) float64 {
	return rt.Chain(a.multipliers[row], 1/a.lengths[row])
}

func (a *activeSet) constraintRow(e *problem.Evaluator, i int) int {
	if e.Equalities[i] {
		return i
	}
	return a.firstInequality + i
}

// nearlyActive is the share of its terms within which an inequality or a bound is tried as active
// while the point is polished. An augmented Lagrangian leaves a point about this near.
const nearlyActive = 1e-6

// termsOf returns the size of a constraint's terms. A parameter that has shrunk counts with a share of its typical size, so that zero can be reached.
func (j *judge) termsOf(equation []float64) float64 {
	terms := equation[j.e.Params+1] / dense.Epsilon
	for k, x := range j.here.x {
		if x != 0 {
			terms += math.Abs(equation[k]) * j.e.Typical[k] * math.Sqrt(nearlyActive)
		}
	}
	return terms
}

// findActive sets the active rows at the judged point. With approximate it takes the nearly active too.
func (j *judge) findActive(approximate bool) {
	e, a, n := j.e, &j.active, j.e.Params
	clear(a.normals.Data)
	clear(a.lengths)
	a.approximate = false
	e.Constraints(a.equations, j.here.x)
	for i := range a.equations.Rows {
		equation := a.equations.Row(i)
		slack, tolerance := -equation[n], constraints.Tolerance(e, equation, j.here.x)
		if !e.Equalities[i] && slack > tolerance {
			if !approximate || slack > nearlyActive*j.termsOf(equation) {
				continue
			}
			a.approximate = true
		}
		a.set(a.constraintRow(e, i), equation, j.scales, equation[n])
	}
	for k, x := range j.here.x {
		slack, row := min(x-e.Lower[k], e.Upper[k]-x), a.firstBound+k
		if e.Fixed.Has(k) || slack > 0 && (!approximate || slack > nearlyActive*math.Abs(x)) {
			continue
		}
		// Between bounds that are equal, the one that counts is that against which the gradient presses.
		outwards := rt.If(slack == x-e.Lower[k], -1, 1)
		if e.Lower[k] == e.Upper[k] {
			outwards = math.Copysign(1, -j.here.gradient[k])
		}
		a.normals.Set(row, k, outwards)
		a.lengths[row], a.distances[row] = j.scales[k], -slack*j.scales[k]
		a.approximate = a.approximate || slack > 0
	}
	j.corners.activate(j)
}

// findMultipliers sets the multipliers that best balance the gradient:
//
//	min |gradient + Σ multiplier*normal|, with no negative multiplier on an inequality or a bound
func (j *judge) findMultipliers() {
	e, a := j.e, &j.active
	if a.firstBound == 0 {
		// Bounds alone are orthogonal.
		for k, g := range j.here.gradient {
			a.multipliers[k] = max(-g*a.normals.At(k, k), 0)
		}
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	dense.NonNegativeLeastSquares(e.Arena, a.multipliers, e.Arena.Vector(e.Params), a.normals, a.signed, j.here.gradient)
	for i := range a.tight {
		a.tight[i] = a.multiplier(a.constraintRow(e, i))
	}
}

// holds reports whether a row is in the working set: that of the equations, and of what the gradient presses against.
// A row whose multiplier is only rounding error is left out, so the curvature must be positive across it too.
func (j *judge) holds(row int) bool {
	// Multipliers that are solved for together have errors of this share of the gradient.
	const leastShare = 1e-10

	a := &j.active
	if a.lengths[row] == 0 || row < a.signed {
		return a.lengths[row] != 0
	}
	return a.multipliers[row] > rt.If(a.firstBound == 0, 0, leastShare*dense.MaxNorm(j.here.gradient))
}
