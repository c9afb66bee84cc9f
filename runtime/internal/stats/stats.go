// Package stats describes a fit: its standard errors, the roles of its parameters, and its goodness.
//
// A pass over the rows (residuals.go) or an objective's Hessian (likelihood.go) gives a triangular
// factor of the information matrix. The error model (errors.go) turns such a factor and a scatter
// into errors and roles, and evaluates no row. Where an error is out of all proportion,
// runaway.go asks the model whether the parameter is on its way to a bound, to zero or to infinity.
//
// A regular fit, as most are, takes a short cut through the normal equations (normal.go).
//
// Slices here point into the caller's stack: see package dense for the rule that keeps them there.
package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Statistics describe a fit. The caller supplies the slices, and one that is nil is not computed.
type Statistics rt.Statistics

// Describe fills s for the point x, which should be a minimum. It reports false, and leaves s as it
// was, outside the model's domain or if the budget refuses a pass. A covariance matrix must have been factored.
func Describe(e *problem.Evaluator, x []float64, s *Statistics) bool {
	defer e.Arena.Release(e.Arena.Mark())
	m := newErrorModel(e)
	sums, ok := m.settle(e, x)
	if ok {
		s.setGoodness(e.Model, e.Rows, &sums, m.rank)
		s.setErrors(e, &m)
		s.setDerived(e, &m, x)
	}
	return ok
}

// settle makes m the error model at x, and tallies the residuals there.
func (m *errorModel) settle(e *problem.Evaluator, x []float64) (tally, bool) {
	defer e.Arena.Release(e.Arena.Mark())
	defer func(on bool) { e.Penalty.On = on }(e.Penalty.On)
	e.Penalty.On = false

	free, l := interior(e, x), e.NewLinearisation()
	copy(l.X, x)
	for {
		sums, ok := factorInformation(e, &l, free)
		if !ok {
			return sums, false
		}
		m.decompose(e, &l, free)
		m.scatter = sums.scatter(e.Model, m.rank)
		onBound, undetermined := findRunaways(e, &l, m)
		if e.Refused {
			return sums, false
		}
		if !onBound.Empty() {
			// Holding these may be all that the others need.
			free = free.Without(onBound)
			continue
		}
		dropRunaways(e, x, m, undetermined)
		m.scatter = sums.scatter(e.Model, m.rank)
		return sums, true
	}
}

// factorInformation makes l's factor a square root of the information matrix at l.X, for
// a scatter of 1 and at least in the free parameters. It fails outside the model's domain.
func factorInformation(e *problem.Evaluator, l *problem.Linearisation, free dense.Set) (sums tally, ok bool) {
	if e.Cost == problem.Objective {
		ok = factorHessian(e, l, free)
		return tally{twiceLoss: l.Sum}, ok
	}
	return factorJacobian(e, l)
}

// setErrors sets all that the error model says about the parameters.
func (s *Statistics) setErrors(e *problem.Evaluator, m *errorModel) {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	s.Rank, s.Condition = m.rank, m.condition
	stdErr, units := e.Arena.Vector(n), e.Arena.Matrix(n, n)
	for k := range n {
		role := m.role(e, units.Row(k), k)
		length := rt.If(role == rt.Estimated, dense.Norm(units.Row(k)), math.NaN())
		if stdErr[k] = m.scatter * length; length != 0 {
			dense.Scale(units.Row(k), 1/length)
		}
		if s.Roles != nil {
			s.Roles[k] = role
		}
	}
	copy(s.StdErr, stdErr)
	if s.Covariance == nil && s.Correlation == nil {
		return
	}
	for j := range n {
		for k := range j + 1 {
			correlation := max(-1, min(dense.Dot(units.Row(j), units.Row(k)), 1))
			setSymmetric(s.Correlation, n, j, k, correlation)
			setSymmetric(s.Covariance, n, j, k, correlation*stdErr[j]*stdErr[k])
		}
	}
}

func setSymmetric(matrix []float64, n, j, k int, v float64) {
	if matrix != nil {
		matrix[j*n+k], matrix[k*n+j] = v, v
	}
}

// setDerived sets the derived values at x, and their errors by the delta method.
func (s *Statistics) setDerived(e *problem.Evaluator, m *errorModel, x []float64) {
	if len(s.Derived)+len(s.DerivedStdErr) == 0 {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	equations, loadings := e.Derived(x), e.Arena.Vector(e.Params)
	for i := range s.Derived {
		s.Derived[i] = equations.At(i, e.Params)
	}
	for i := range s.DerivedStdErr {
		determined := m.propagate(e, loadings, equations.Row(i)[:e.Params])
		stdErr := m.scatter * dense.Norm(loadings)
		s.DerivedStdErr[i] = rt.If(determined && rt.Finite(stdErr+equations.At(i, e.Params)), stdErr, math.NaN())
	}
}
