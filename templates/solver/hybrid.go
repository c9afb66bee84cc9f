package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Gauss-Newton steps ignore the residuals' second derivatives. Where residuals
// are large they therefore converge slowly or not at all, and at a minimum with
// a singular Jacobian they promise a fall that is not there. The hybrid method
// then adds the missing term, at the price of one more pass an iteration, and
// steps by whichever model predicted the last step better.

// newtonSwitch decides when a descent uses Newton's model.
type newtonSwitch struct {
	on      bool // the second derivatives are computed
	insists bool // Gauss-Newton has stalled, so it is not asked
	worse   bool // Newton's last prediction was the worse
	slow    int  // steps in a row that achieved little
}

func (n *newtonSwitch) prefers(flat bool) bool { return n.insists || flat || !n.worse }

func (n *newtonSwitch) compare(fall, byGauss, byNewton float64) {
	n.worse = !(math.Abs(fall-byNewton) <= math.Abs(fall-byGauss))
}

// watch turns second derivatives on after three slow steps, and off when they do not help.
func (n *newtonSwitch) watch(d *descent) {
	if !turnsToNewton {
		return
	}
	if n.slow++; d.full.fall < 0.1*d.lastFall || d.m.sum < 0.8*d.history.lastSum {
		n.slow = 0
	}
	switch {
	case n.insists:
	case n.on && !d.isCurved && n.slow%4 == 0:
		n.on, n.slow = false, 0
	case n.slow >= 3:
		n.on = true
	}
}

// newtonProblem sets t to the problem whose normal matrix is the cost's Hessian.
// It fails unless that is positive definite in the free variables.
func (f *fit) newtonProblem(m *local, free *mask, t *triangle) bool {
	var h matrix
	f.hessian(m, free, &h)
	gradient := m.problem.gradient()
	return t.factor(&h, &gradient, free, 1e-13) < 0
}

// hessian sets the lower triangle of h to the cost's Hessian in m's variables.
func (f *fit) hessian(m *local, free *mask, h *matrix) {
	if hasCurves {
		f.exactHessian(m, h)
	} else {
		f.differencedHessian(m, free, h)
	}
}

func (f *fit) exactHessian(m *local, h *matrix) {
	f.evaluations++
	for i := range f.rows {
		pull := residualRow(f.d, i, &m.x)
		if !allFinite(pull[:]) {
			continue // the row has only a limit, and its curvature is not known
		}
		if hasLoss {
			f.addLossCurvature(i, &m.x, &pull, h)
		}
		curveRow(f.d, i, &m.x, &pull, h)
	}
	if hasConstraints {
		f.addConstraintCurves(&m.x, h)
	}
	for j := range h {
		for k := range j + 1 {
			h[j][k] = h[j][k] / m.norms[j] / m.norms[k]
			for i := range k + 1 {
				h[j][k] += m.problem[i][j] * m.problem[i][k]
			}
		}
	}
}

// addLossCurvature turns row i's residuals into the loss's slopes, and adds to h
// what the loss's curvature has beyond the weights in the local problem.
func (f *fit) addLossCurvature(i int, x *vector, residuals *[perRow]float64, h *matrix) {
	equations := textbookRow(f.d, i, x)
	takeLimits(&equations, f.d, i, x, false)
	for a, r := range residuals {
		_, pull, weight, bend := lossAt(f.d, i, x, r)
		residuals[a] = pull
		for j := range h {
			for k := range j + 1 {
				h[j][k] += (bend - weight) * equations[a][j] * equations[a][k]
			}
		}
	}
}

// differencedHessian takes central differences of the gradient, one-sided at a bound.
func (f *fit) differencedHessian(m *local, free *mask, h *matrix) {
	var beside local
	for k := range h {
		if !free[k] {
			continue
		}
		size := math.Abs(m.x[k])
		step := max(1e-5*min(math.Sqrt(m.sum)/m.norms[k], rt.If(size > 0, 100*size, math.Inf(1))), 1e3*roundoff*size)
		var change vector
		span := 0.0
		for _, side := range [...]float64{-1, 1} {
			x := m.x
			x[k] = within(k, x[k]+side*step)
			f.linearise(&beside, x, m.precise)
			span += side * (x[k] - m.x[k]) * m.norms[k]
			for j, slope := range beside.problem.gradient() {
				change[j] += side * slope * (beside.norms[j] / m.norms[j]) * rt.If(rt.Finite(beside.sum), 1, math.NaN())
			}
		}
		for j := range h {
			h[max(j, k)][min(j, k)] += rt.If(j == k, 1, 0.5) * change[j] / span
		}
	}
}

// downhillCurve returns a direction in which the cost curves down, if there is one.
func (f *fit) downhillCurve(m *local, free *mask) (u vector, found bool) {
	var (
		h matrix
		t triangle
	)
	f.hessian(m, free, &h)
	// A little is added to the diagonal, so that flat directions pass.
	for k := range h {
		h[k][k] += 1e-7
	}
	failed := t.factor(&h, &u, free, 0)
	if failed < 0 || !rt.Finite(t[failed][failed]) {
		return u, false
	}
	u[failed] = 1
	for k := failed - 1; k >= 0; k-- {
		for j := k + 1; j <= failed && free[k]; j++ {
			u[k] -= t[k][j] * u[j] / t[k][k]
		}
	}
	return u, true
}
