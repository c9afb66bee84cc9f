package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The secant methods evaluate no derivative. They keep an estimate of the
// Jacobian in memory, and correct it by Broyden's update with the residuals at
// each trial point, so that a step costs one or two evaluations of the model.
// Once they stop gaining, central differences finish and verify the fit. Use them
// when a function has no derivative and is dear to call.

// differenceStep returns the step for parameter k's central difference.
func (f *fit) differenceStep(k int, x *vector) float64 {
	size := max(math.Abs(x[k]), 1e-3*math.Abs(f.typical[k]))
	return 6e-6 * rt.If(size > 0, size, 1)
}

// differencedRow is row by central differences, one-sided at a bound or the edge of the domain.
func (f *fit) differencedRow(i int, x *vector) (equations [perRow]equation, rounding [perRow]float64) {
	r := residualRow(f.d, i, x)
	for j := range r {
		equations[j][NumParams], rounding[j] = r[j], math.Abs(r[j])
	}
	for k := range x {
		if fixed[k] {
			continue
		}
		ends, values, near := [2]float64{x[k], x[k]}, [2][perRow]float64{r, r}, *x
		for side, sign := range [...]float64{-1, 1} {
			near[k] = within(k, x[k]+sign*f.differenceStep(k, x))
			if beside := residualRow(f.d, i, &near); allFinite(beside[:]) {
				ends[side], values[side] = near[k], beside
			}
		}
		for j := range r {
			equations[j][k] = (values[1][j] - values[0][j]) / (ends[1] - ends[0])
			rounding[j] += 4 * math.Abs(equations[j][k]*x[k])
		}
	}
	return equations, rounding
}

// secants holds, for each residual, its estimated equation at a point and its value at a trial point.
type secants []float64

const secantSize = NumParams + 2

func (s secants) equation(index int) *equation { return (*equation)(s[index*secantSize:]) }
func (s secants) trial(index int) *float64     { return &s[index*secantSize+NumParams+1] }

// approachBySecants moves the descent towards the minimum while the estimate keeps its promises.
func (f *fit) approachBySecants(d *descent) {
	m, r, skip := d.m, &d.region, 0
	if hasCovariance {
		skip, _ = f.covarianceSize()
	}
	s := secants(f.reserve(skip + f.rows*perRow*secantSize)[skip:])
	f.evaluations++
	for i := range f.rows {
		equations, _ := f.differencedRow(i, &m.x)
		for j := range equations {
			*s.equation(i*perRow + j) = equations[j]
		}
	}
	var trial local
	for failures, next := 0, 0; failures < NumParams+5 && f.iterations < d.limit; next = (next + 1) % NumParams {
		f.trace(method, m.sum/2, &m.x)
		d.free = m.free()
		d.full = m.problem.solve(&d.free, nil, f.cutoff())
		if d.full.fall <= max(d.tolerance, 1e-10)*m.sum+m.slack() {
			break
		}
		weights := r.rescale(d)
		x, promised := f.dampedStep(d, &weights)
		u := m.stepTo(&x)
		// Steps that ignore a parameter never correct its column, so each gets a step of its own in turn.
		if !fixed[next] && math.Abs(u[next]) < 0.8*length(&u) {
			aside := m.x
			aside[next] = within(next, aside[next]+f.differenceStep(next, &m.x)/10)
			f.updateSecants(s, m, &aside)
		}
		f.iterations++
		f.updateSecants(s, m, &x)
		f.foldSecants(s, &trial, x, true)
		gain := (m.sum - trial.sum) / max(promised, m.slack())
		if r.resize(gain, weighted(&u, &weights)); gain > 1e-4 {
			*m, failures = trial, 0
			for index := range f.rows * perRow {
				s.equation(index)[NumParams] = *s.trial(index)
			}
		} else {
			failures++
			f.foldSecants(s, m, m.x, false)
		}
	}
	f.linearise(m, m.x, true)
}

// updateSecants evaluates the residuals at x. If they are finite, it makes the least
// change to the estimate, in m's variables, with which it would have predicted them.
func (f *fit) updateSecants(s secants, m *local, x *vector) {
	f.evaluations++
	finite := true
	for i := range f.rows {
		for j, r := range residualRow(f.d, i, x) {
			*s.trial(i*perRow + j), finite = r, finite && rt.Finite(r*r)
		}
	}
	u := m.stepTo(x)
	size := length(&u)
	if !finite || size == 0 {
		return
	}
	for index := range f.rows * perRow {
		e := s.equation(index)
		missed := *s.trial(index) - e[NumParams]
		for k := range x {
			missed -= e[k] * (x[k] - m.x[k])
		}
		for k := range x {
			e[k] += missed / size * (u[k] / size) * m.norms[k]
		}
	}
}

// foldSecants sets m to the estimated problem at x, which is the trial point or the estimate's own.
func (f *fit) foldSecants(s secants, m *local, x vector, isTrial bool) {
	m.x = x
	st := stream{m: m}
	st.begin()
	for index := range f.rows * perRow {
		e, rounding := *s.equation(index), 0.0
		if isTrial {
			e[NumParams] = *s.trial(index)
		}
		for k := range x {
			rounding += 4 * math.Abs(e[k]*x[k])
		}
		if hasCovariance {
			f.whiten(index, &e, &rounding)
		}
		f.feedEquation(&st, index/perRow, &e, rounding)
	}
	if hasConstraints {
		f.feedPenalty(&st)
	}
	st.end()
}
