package minimise

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// The quasi-Newton methods search along -Bg, where B estimates the inverse Hessian. After a
// step s that changed the gradient by y, they correct B so that By = s. With v = By,
//
//	bfgs  B += (1 + yᵀv/sᵀy) ssᵀ/sᵀy - (svᵀ + vsᵀ)/sᵀy
//	dfp   B += ssᵀ/sᵀy - vvᵀ/yᵀv
//	sr1   B += (s - v)(s - v)ᵀ / (s - v)ᵀy
//
// They converge faster than linearly, and an iteration costs O(n²) and usually one gradient.
// bfgs is the usual choice, and also copes with corners. dfp needs closer line searches, and
// sr1 can estimate a Hessian that is not positive definite. If the Hessian is cheap, newton is faster.

// quasiNewtonDirection sets the direction in the free parameters. Any that it would take across
// a bound at once is held there, and the direction is found again.
func (d *descent) quasiNewtonDirection(l *lineMethod, free dense.Set) {
	for {
		l.changeActiveSet(free)
		for k := range l.direction {
			l.direction[k] = -dense.Dot(l.inverse.Row(k), l.gradient)
		}
		// Where the estimated curvature is negative, the model's stationary point is uphill.
		if d.method == sr1 && dense.Dot(l.direction, l.gradient) > 0 {
			dense.Scale(l.direction, -1)
		}
		k := d.firstBlocked(l)
		if k < 0 {
			return
		}
		free.Put(k, false)
		l.gradient[k] = 0
	}
}

// firstBlocked returns a free parameter that a bound keeps from following the direction, or -1.
func (d *descent) firstBlocked(l *lineMethod) int {
	for k := 0; d.bounded && k < len(l.direction); k++ {
		if l.free.Has(k) && d.e.Blocked(k, d.current.X[k], l.direction[k]) {
			return k
		}
	}
	return -1
}

// changeActiveSet makes B the estimate for those free parameters. One that is released gets the
// first estimate. Holding one leaves the Schur complement, B - bbᵀ/b[k], where b is its column.
func (l *lineMethod) changeActiveSet(free dense.Set) {
	for k := 0; free != l.free; k++ {
		switch {
		case free.Has(k) == l.free.Has(k):
		case free.Has(k):
			l.inverse.Set(k, k, l.firstInverse)
		default:
			column := l.work
			copy(column, l.inverse.Row(k))
			for j := range column {
				dense.AddScaled(l.inverse.Row(j), -column[j]/column[k], column)
				l.inverse.Set(j, k, 0)
			}
			clear(l.inverse.Row(k))
		}
		l.free.Put(k, free.Has(k))
	}
}

// updateInverse corrects B by the last step.
func (l *lineMethod) updateInverse(method methodID) {
	const (
		// sr1 skips a correction whose denominator is under this cosine, as the textbooks advise.
		leastCosine = 1e-8
		// No positive definite B fits a step with sᵀy <= 0. Longer steps are then safe, so B grows by this factor.
		growth = 2
	)
	s, y, v := l.step, l.change, l.work
	sy := dense.Dot(s, y)
	if l.steps == 0 {
		l.resetInverse(sy)
	}
	l.inverse.MulVec(v, y)
	switch yv := dense.Dot(y, v); {
	case method == sr1:
		dense.Sub(v, v, s)
		if vy := dense.Dot(v, y); math.Abs(vy) > leastCosine*dense.Norm(v)*dense.Norm(y) {
			for j := range v {
				dense.AddScaled(l.inverse.Row(j), -v[j]/vy, v)
			}
		}
	case !(sy > 0 && yv > 0):
		dense.Scale(l.inverse.Data, growth)
	case method == dfp:
		for j := range v {
			addTwo(l.inverse.Row(j), s[j]/sy, s, -v[j]/yv, v)
		}
	default:
		for j := range v {
			addTwo(l.inverse.Row(j), ((1+yv/sy)*s[j]-v[j])/sy, s, -s[j]/sy, v)
		}
	}
}

// resetInverse makes B the multiple of the identity that best takes y to s, which is sᵀy/yᵀy.
// If that is not positive, it is the multiple that would have given the step.
func (l *lineMethod) resetInverse(sy float64) {
	if size := dense.Norm(l.change); sy > 0 {
		l.firstInverse = sy / size / size
	} else {
		l.firstInverse = dense.Norm(l.step) / l.gradientNorm
	}
	clear(l.inverse.Data)
	for k := range l.step {
		if l.free.Has(k) {
			l.inverse.Set(k, k, l.firstInverse)
		}
	}
}

// addTwo adds a*u + b*v to dst.
func addTwo(dst []float64, a float64, u []float64, b float64, v []float64) {
	u, v = u[:len(dst)], v[:len(dst)]
	for k := range dst {
		dst[k] = dst[k] + a*u[k] + b*v[k]
	}
}
