package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// local is the linearised problem at a point. Its variables are the parameters'
// steps times the norms of the Jacobian's columns, so units never matter.
type local struct {
	x        vector
	sum, rss float64 // twice the cost, or +Inf outside the domain; the plain sum of squares
	noise    float64 // the sum of the residuals' squared rounding errors
	norms    vector
	problem  triangle // its columns have unit length, or none
	precise  bool     // it comes from the rows themselves, not from normal equations
}

// wellPosed is the quality above which normal equations keep enough digits.
const wellPosed = 1e-10

// linearise sets m to the problem at x: from one fused pass if that is sound and
// precision is not demanded, and otherwise row by row.
func (f *fit) linearise(m *local, x vector, precise bool) {
	m.x = x
	f.evaluations++
	if hasPass && !minimises && !precise && f.fromSums(m) {
		if hasConstraints {
			s := stream{m: m}
			s.resume()
			f.feedPenalty(&s)
			s.end()
		}
		return
	}
	s := stream{m: m}
	s.begin()
	f.feed(&s)
	if hasConstraints {
		f.feedPenalty(&s)
	}
	s.end()
}

// fromSums fills m from the normal equations, and reports whether they can be trusted.
func (f *fit) fromSums(m *local) bool {
	s := f.state
	s.x = m.x
	if hasLoss {
		s.blend = 1
	}
	f.pass()
	m.sum, m.rss, m.noise, m.precise = s.sums[0]+s.sums[numSums-1], s.sums[0], 0, false
	if hasLoss {
		m.rss = s.sums[numSums-2]
	}
	var (
		normal          matrix
		gradient, gross vector
		free            mask
	)
	values := coefficients(f.d, &m.x)
	for i, a := range terms {
		gradient[a.param] += values[i] * s.sums[1+a.basis]
		for j, b := range terms {
			high, low := max(a.basis, b.basis), min(a.basis, b.basis)
			gram := s.sums[1+numBasis+high*(high+1)/2+low]
			normal[a.param][b.param] += values[i] * gram * values[j]
			if i == j {
				if gram < 1e-280 {
					return false
				}
				gross[a.param] += values[i] * gram * values[i]
			}
		}
	}
	for k := range normal {
		if free[k], m.norms[k] = !fixed[k], 0; fixed[k] {
			continue
		}
		if !(1e-280+1e-4*gross[k] < normal[k][k] && normal[k][k] < 1e300) {
			return false
		}
		m.norms[k] = math.Sqrt(normal[k][k])
		gradient[k] /= m.norms[k]
		for j := range k + 1 {
			normal[k][j] /= m.norms[k] * m.norms[j]
		}
		rounding := 2 * roundoff * m.norms[k] * m.x[k]
		m.noise += rounding * rounding
	}
	return 1e-280 < m.sum+m.noise && m.sum+m.noise < 1e300 &&
		m.problem.factor(&normal, &gradient, &free, wellPosed) < 0 && m.problem.quality(&free) > wellPosed
}

// feed gives the stream every equation at its point.
func (f *fit) feed(s *stream) {
	x := &s.m.x
	for i := 0; i < f.rows && !s.failed; i++ {
		equations, rounding := f.row(i, x)
		for j := range equations {
			f.feedEquation(s, i, &equations[j], rounding[j])
		}
	}
}

func (f *fit) feedEquation(s *stream, i int, e *equation, rounding float64) {
	square := e[NumParams] * e[NumParams]
	if hasLoss {
		twice, root := weighByLoss(e, f.d, i, &s.m.x)
		s.add(e, twice, square, root*rounding)
	} else {
		s.add(e, square, square, rounding)
	}
}

// row returns row i's equations as the solver sees them, and their residuals'
// rounding errors in units of the roundoff. Rows must be asked for in order.
func (f *fit) row(i int, x *vector) (equations [perRow]equation, rounding [perRow]float64) {
	switch {
	case hasShifts:
		equations[0], rounding[0] = nearestEquation(f.d, i, x)
	case usesSecants:
		equations, rounding = f.differencedRow(i, x)
	default:
		equations, rounding = textbookRow(f.d, i, x), roundingRow(f.d, i, x)
		takeLimits(&equations, f.d, i, x, false)
	}
	if hasCovariance {
		f.whiten(i, &equations[0], &rounding[0])
	}
	return equations, rounding
}

// weighByLoss scales an equation so that its least-squares gradient is the
// loss's. It returns twice the loss, and the scale.
func weighByLoss(e *equation, d *Data, i int, x *vector) (twice, root float64) {
	twice, pull, weight, _ := lossAt(d, i, x, e[NumParams])
	root = math.Sqrt(weight)
	for k := range x {
		e[k] *= root
	}
	e[NumParams] = rt.Chain(pull, 1/root)
	return twice, root
}

// slack returns the least change of the sum that cannot be rounding.
func (m *local) slack() float64 {
	return 1e-13*m.sum + 4*math.Sqrt(m.sum)*math.Sqrt(m.noise) + m.noise
}

// free marks the parameters that can move: not fixed, not without effect, and not pressed against a bound.
func (m *local) free() (free mask) {
	for k := range free {
		free[k] = m.norms[k] > 0
	}
	if hasBounds {
		for k, slope := range m.problem.gradient() {
			if m.x[k] <= lower[k] && slope > 0 || m.x[k] >= upper[k] && slope < 0 {
				free[k] = false
			}
		}
	}
	return free
}

// cutoff returns the relative singular value under which a direction is rounding error.
func (f *fit) cutoff() float64 {
	if usesSecants {
		return 1e-9 // differences have no more digits
	}
	return roundoff * (32 + math.Sqrt(float64(f.rows*perRow)))
}

// after returns the point that the step u leads to, kept inside the bounds.
func (m *local) after(u *vector) vector {
	x := m.x
	for k := range x {
		if u[k] != 0 {
			x[k] = within(k, x[k]+u[k]/m.norms[k])
		}
	}
	return x
}

// stepTo returns the step that leads to x.
func (m *local) stepTo(x *vector) (u vector) {
	for k := range u {
		u[k] = (x[k] - m.x[k]) * m.norms[k]
	}
	return u
}

// confine returns the point that the step u leads to, where u minimises t over
// the free variables with that damping, or none. A parameter that would cross a
// bound stops there, and the rest are solved for again.
func (m *local) confine(t *triangle, u vector, free mask, damping *vector, cutoff float64) vector {
	if !hasBounds {
		return m.after(&u)
	}
	var reached vector // the step so far, which is feasible
	x := m.x
	for {
		share, first, bound := 1.0, -1, 0.0
		for k := range u {
			to := m.x[k] + u[k]/m.norms[k]
			if edge := within(k, to); free[k] && (edge < to || edge > to) {
				if s := ((edge-m.x[k])*m.norms[k] - reached[k]) / (u[k] - reached[k]); first < 0 || s < share {
					share, first, bound = max(s, 0), k, edge
				}
			}
		}
		for k := range u {
			if free[k] {
				reached[k] += share * (u[k] - reached[k])
				x[k] = within(k, m.x[k]+reached[k]/m.norms[k])
			}
		}
		if first < 0 {
			return x
		}
		free[first], x[first] = false, bound
		if damping == nil {
			u = t.solve(&free, &reached, cutoff).u
		} else {
			damped := t.restrict(&free, &reached, damping)
			u = damped.backSubstitute()
		}
	}
}

func (m *local) outcome(status Status, regular bool) outcome {
	return outcome{m.x, m.sum / 2, m.rss, status, regular}
}
