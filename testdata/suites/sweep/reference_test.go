package sweep

import (
	"math"
	"slices"
)

// The judge is a textbook Levenberg-Marquardt solver on differences of the formula. It uses no generated code.

// A loss returns a row's chi-square, half of its derivative by the mean, and its weight in a step.
type loss func(mean, y float64) (cost, slope, weight float64)

func squares(mean, y float64) (cost, slope, weight float64) {
	return (mean - y) * (mean - y), mean - y, 1
}

func cauchy(mean, y float64) (cost, slope, weight float64) {
	const scale = 2.4
	z := (mean - y) / scale * ((mean - y) / scale)
	return scale * scale * math.Log1p(z), (mean - y) / (1 + z), 1 / (1 + z)
}

func poisson(mean, y float64) (cost, slope, weight float64) {
	switch {
	case mean < 0:
		return math.NaN(), 0, 0
	case y == 0:
		return 2 * mean, 1, 1 / max(mean, 1e-3)
	}
	return 2 * (mean - y - y*math.Log(mean/y)), 1 - y/mean, 1 / mean
}

// logSigma is the part of a normal likelihood that is no residual. Its weight is the information on log σ.
func logSigma(value, _ float64) (cost, slope, weight float64) { return 2 * value, 1, 2 }

// visit calls f with each term of the cost: a function of the parameters, what it is compared with, and how.
func (m *model) visit(y numbers, f func(term func(p numbers) float64, y float64, by loss)) {
	for i, x := range m.x {
		if m.sigma == nil {
			f(func(p numbers) float64 { return m.formula(p, x) }, y[i], m.loss)
			continue
		}
		f(func(p numbers) float64 { return (m.formula(p, x) - y[i]) / m.sigma(p, m.formula(p, x)) }, 0, m.loss)
		f(func(p numbers) float64 { return math.Log(m.sigma(p, m.formula(p, x))) }, 0, logSigma)
	}
	if m.prior != nil {
		f(m.prior, 0, squares)
	}
}

func (m *model) cost(y, p numbers) (sum float64) {
	m.visit(y, func(term func(numbers) float64, y float64, by loss) {
		cost, _, _ := by(term(p), y)
		sum += cost
	})
	return sum
}

func (m *model) normalEquations(y, p numbers) (g numbers, h []numbers) {
	g, row, q := make(numbers, len(p)), make(numbers, len(p)), slices.Clone(p)
	for range p {
		h = append(h, make(numbers, len(p)))
	}
	m.visit(y, func(term func(numbers) float64, y float64, by loss) {
		for k, v := range p {
			step := 1e-6 * m.width(k)
			q[k] = v + step
			above := term(q)
			q[k] = v - step
			row[k], q[k] = (above-term(q))/(2*step), v
		}
		_, slope, weight := by(term(p), y)
		for j, a := range row {
			g[j] += slope * a
			for k, b := range row {
				h[j][k] += weight * a * b
			}
		}
	})
	return g, h
}

// step solves the damped equations for the parameters that no bound holds. It also returns the least relative pivot.
func (m *model) step(p, g numbers, h []numbers, damping float64) (step numbers, leastPivot float64) {
	a, step, leastPivot := make([]numbers, len(p)), make(numbers, len(p)), 1.0
	for j := range a {
		a[j], step[j] = slices.Clone(h[j]), -g[j]
		a[j][j] *= 1 + damping
	}
	held := func(k int) bool { return p[k] <= m.lower(k) && g[k] > 0 }
	for j := range a {
		if held(j) {
			continue
		}
		leastPivot = min(leastPivot, a[j][j]/h[j][j])
		for i := j + 1; i < len(p); i++ {
			factor := a[i][j] / a[j][j]
			step[i] -= factor * step[j]
			for k := range p {
				a[i][k] -= factor * a[j][k]
			}
		}
	}
	for j := len(p) - 1; j >= 0; j-- {
		for k := j + 1; k < len(p); k++ {
			step[j] -= a[j][k] * step[k]
		}
		if step[j] /= a[j][j]; held(j) {
			step[j] = 0
		}
	}
	return step, leastPivot
}

// descend returns the cost at which the judge ends, and whether that is at a well-conditioned minimum of a plausible size.
func (m *model) descend(y, from numbers) (cost float64, sound bool) {
	p, cost := from, m.cost(y, from)
	g, h := m.normalEquations(y, p)
	for damping, passes := 1e-3, 0; passes < 200 && damping < 1e8; passes++ {
		newton, pivot := m.step(p, g, h, 0)
		trial, _ := m.step(p, g, h, damping)
		predicted := 0.0
		for k := range p {
			predicted, trial[k] = predicted-g[k]*newton[k], max(p[k]+trial[k], m.lower(k))
		}
		if pivot > 1e-6 && predicted < 1e-9 {
			return cost, m.isPlausible(p)
		}
		if next := m.cost(y, trial); next < cost {
			p, cost, damping = trial, next, damping/5
			g, h = m.normalEquations(y, p)
		} else {
			damping *= 4
		}
	}
	return cost, false
}

// isPlausible reports whether each parameter is within five times its range, or on its bound.
func (m *model) isPlausible(p numbers) bool {
	for k, r := range m.ranges {
		if size := math.Abs(p[k]); !(size < 5*r[1]) || size < r[0]/5 && p[k] != m.lower(k) {
			return false
		}
	}
	return true
}

// slopesDown reports whether the cost falls steadily along some parameter, within a fiftieth of its standard error.
func (m *model) slopesDown(y, p numbers) bool {
	cost := m.cost(y, p)
	_, h := m.normalEquations(y, p)
	for k := range p {
		for _, side := range []float64{-1, 1} {
			q, last := slices.Clone(p), cost
			for _, reach := range []float64{0.002, 0.005, 0.01, 0.02} {
				q[k] = max(p[k]+side*reach*min(1/math.Sqrt(h[k][k]), m.width(k)), m.lower(k))
				next := m.cost(y, q)
				if !(next < last) {
					break
				}
				if last = next; next < cost-1e-5-1e-7*cost {
					return true
				}
			}
		}
	}
	return false
}
