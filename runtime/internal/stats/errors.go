package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// errorModel gives the errors of functions of the parameters. Its variables are the parameters
// times their norms. For a factor R of the information matrix their covariance is
//
//	scatter² (RᵀR)⁺ = scatter² WWᵀ
//
// so they vary as W times independent errors of that scatter. A function with the gradient g
// has the loadings Wᵀg on those errors, and its standard error is their length times the scatter.
type errorModel struct {
	scatter   float64 // the caller sets it, since it depends on the rank
	rank      int
	condition float64

	free   dense.Set // the parameters that are neither fixed nor on a bound
	norms  []float64
	active activeSet
	root   dense.Matrix // W
	// null spans the directions in which the variables do not change the fit. A unit
	// gradient's component along one of them is rounding error up to nullTolerance.
	null          basis
	nullTolerance float64
	// runaways spans the loadings of the parameters that are on their way to zero or infinity.
	runaways basis
}

// basis is an orthonormal basis that can grow.
type basis struct {
	room  dense.Matrix
	count int
}

func (b *basis) vectors() dense.Matrix { return b.room.Top(b.count) }

// extend adds the part of v that lies outside the span, if that is more than least times v.
func (b *basis) extend(v []float64, least float64) bool {
	if !b.room.Extend(b.count, v, least) {
		return false
	}
	b.count++
	return true
}

// newErrorModel returns room for one in the arena.
func newErrorModel(e *problem.Evaluator) errorModel {
	n := e.Params
	return errorModel{
		norms: e.Arena.Vector(n), active: newActiveSet(e), root: e.Arena.Matrix(n, n),
		null: basis{room: e.Arena.Matrix(n, n)}, runaways: basis{room: e.Arena.Matrix(n, n)},
	}
}

// decompose sets all but the scatter, for the free parameters, from the factor in l.
func (m *errorModel) decompose(e *problem.Evaluator, l *problem.Linearisation, free dense.Set) {
	// Rounding turns a null vector by about the machine epsilon over the least singular value that
	// is kept. The tolerance is a multiple of that, within limits: a formula's gradient may have lost
	// half of its digits, and a component of a thousandth is never taken for rounding error.
	const roundingMultiple, leastTolerance, mostTolerance = 100, 1e-8, 1e-3

	defer e.Arena.Release(e.Arena.Mark())
	m.free, m.null.count, m.runaways.count = free, 0, 0
	for k, norm := range l.Norms {
		m.norms[k] = rt.If(norm > 0, norm, 1)
	}
	m.active.find(e, l.X, m.norms, free, roughScatter(e, l))

	// A parameter without any effect is a null vector as it stands, which spares the SVD.
	effective, axis := free, e.Arena.Vector(e.Params)
	for k, norm := range l.Norms {
		if norm == 0 && free.Has(k) && !m.active.involves(k) {
			effective.Put(k, false)
			axis[k] = 1
			m.null.extend(axis, 0)
			axis[k] = 0
		}
	}
	r := e.Arena.Triangle(e.Params)
	r.Restrict(e.Arena, l.Factor, effective, nil, nil)
	m.active.impose(e.Arena, r)
	least, greatest, ok := m.invert(e, r)
	if !ok {
		least, greatest = m.pseudoInvert(e, r)
	}
	m.rank = free.Len() - m.active.count - m.null.count
	m.condition = rt.If(m.null.count == 0, greatest/least, math.Inf(1))
	m.nullTolerance = max(leastTolerance, min(rt.If(e.Integrated, problem.SensitivityError, roundingMultiple*dense.Epsilon)/least, mostTolerance))
}

// roughScatter is the scatter to within what the test of an active constraint needs, before the rank is known.
func roughScatter(e *problem.Evaluator, l *problem.Linearisation) float64 {
	if e.Cost == problem.Objective {
		return 1
	}
	return math.Sqrt(l.RSS / float64(e.CountResiduals()))
}

// invert sets W = R⁻¹ and returns R's extreme singular values. It fails unless R is plainly of full rank.
func (m *errorModel) invert(e *problem.Evaluator, r dense.Triangle) (least, greatest float64, ok bool) {
	// Within this factor of the cutoff, the inverse has too few digits to decide the rank.
	const margin = 100

	n := r.Rows
	clear(m.root.Data)
	for k := n - 1; k >= 0; k-- {
		row, pivot := m.root.Row(k), r.At(k, k)
		if pivot == 0 {
			return 0, 0, false
		}
		row[k] = 1
		for j := k + 1; j < n; j++ {
			dense.AddScaled(row[j:], -r.At(k, j), m.root.Row(j)[j:])
		}
		dense.Scale(row[k:], 1/pivot)
	}
	least, greatest = 1/spectralNorm(e.Arena, m.root), spectralNorm(e.Arena, r.Matrix)
	return least, greatest, least > margin*e.RankCutoff()*greatest
}

// pseudoInvert sets W = VΣ⁺ from R = UΣVᵀ, adds the null vectors, and returns the extreme singular values that are kept.
func (m *errorModel) pseudoInvert(e *problem.Evaluator, r dense.Triangle) (least, greatest float64) {
	svd := r.SVD(e.Arena, e.RankCutoff())
	clear(m.root.Data)
	least = math.Inf(1)
	for i, value := range svd.Values {
		if value == 0 {
			m.null.extend(svd.Vectors.Row(i), 0)
			continue
		}
		least, greatest = min(least, value), max(greatest, value)
		for k, v := range svd.Vectors.Row(i) {
			m.root.Set(k, i, v/value)
		}
	}
	return least, greatest
}

// propagate sets the loadings of a function with that gradient, and reports whether the data determine the function.
func (m *errorModel) propagate(e *problem.Evaluator, loadings, gradient []float64) bool {
	// Along a runaway the error of a function that takes part in it grows without limit, while that
	// of any other changes by a small factor. Beyond this one, 99% of the variance comes from the runaway.
	const mostGrowth = 10

	defer e.Arena.Release(e.Arena.Mark())
	scaled := e.Arena.Vector(len(gradient))
	for k, derivative := range gradient {
		switch {
		case derivative == 0 || e.Fixed.Has(k):
		case m.free.Has(k):
			scaled[k] = derivative / m.norms[k]
		default:
			return false // on a bound the error is one-sided
		}
	}
	m.active.project(scaled)
	m.root.Combine(loadings, scaled)
	determined := true
	if m.runaways.count > 0 {
		whole := dense.Norm(loadings)
		m.runaways.vectors().Orthogonalise(loadings)
		determined = whole <= mostGrowth*dense.Norm(loadings)
	}
	for i := range m.null.count {
		if math.Abs(dense.Dot(m.null.room.Row(i), scaled)) > m.nullTolerance*dense.Norm(scaled) {
			return false
		}
	}
	return determined
}

// role returns the role of parameter k. It sets the loadings of one that is free.
func (m *errorModel) role(e *problem.Evaluator, loadings []float64, k int) rt.Role {
	defer e.Arena.Release(e.Arena.Mark())
	gradient := e.Arena.Vector(e.Params)
	switch gradient[k] = 1; {
	case e.Fixed.Has(k):
		return rt.Fixed
	case !m.free.Has(k):
		return rt.OnBound
	case !m.propagate(e, loadings, gradient):
		return rt.Undetermined
	}
	return rt.Estimated
}
