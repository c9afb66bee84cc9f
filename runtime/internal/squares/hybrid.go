package squares

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Gauss-Newton steps ignore the residuals' second derivatives. Where residuals are large they
// therefore converge slowly or not at all, and at a minimum with a singular Jacobian they
// predict a reduction that is not there. The hybrid method then adds the missing term, at the
// price of one more pass an iteration, and steps by whichever model predicted the last step better.

// newtonModel is the least-squares problem whose normal matrix is the cost's Hessian, and the switch that chooses it.
type newtonModel struct {
	factor dense.Triangle

	on        bool // the second derivatives are computed
	available bool // and the Hessian is positive definite here
	used      bool // and the next step is Newton's
	required  bool // Gauss-Newton has stalled, so it is not asked
	worse     bool // Newton's last prediction was the worse
	slow      int  // steps in a row that achieved little
}

// update factorises the Hessian at the descent's point, if the switch is on, and reports whether the next step uses it.
func (m *newtonModel) update(d *descent) bool {
	// A smaller pivot of the Hessian, relative to its diagonal, is rounding error.
	const leastPivot = 1e-13

	if m.available, m.used = false, false; !m.on {
		return false
	}
	e, here := d.e, &d.here
	defer e.Arena.Release(e.Arena.Mark())
	hessian, gradient, scales := e.Arena.Matrix(e.Params, e.Params), e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	for k, norm := range here.Norms {
		scales[k] = rt.If(norm > 0, norm, 1)
	}
	e.SecondOrder(hessian, here, scales, d.free)
	here.Factor.AddNormal(hessian)
	here.Factor.Gradient(gradient)
	m.available = m.factor.Cholesky(hessian, gradient, d.free, leastPivot)
	m.used = m.available && (m.required || !m.worse || d.full.Reduction <= here.Resolution())
	return m.used
}

// compare notes which model predicted the actual reduction of the step u better.
func (m *newtonModel) compare(actual float64, gaussNewton dense.Triangle, u []float64) {
	if m.available {
		m.worse = !(math.Abs(actual-m.factor.Reduction(u)) <= math.Abs(actual-gaussNewton.Reduction(u)))
	}
}

// watch turns second derivatives on after three slow steps, and off when they do not help. The trial has just been found good.
func (m *newtonModel) watch(d *descent) {
	// A step is fast if it leaves a tenth of the predicted reduction, or takes a fifth off the sum, as in Fletcher and Xu's test.
	const fastPrediction, fastSum, patience = 0.1, 0.8, 3

	if !methods[d.method].hybrid && !d.e.Automatic || d.e.Rough {
		return
	}
	if m.slow++; d.full.Reduction < fastPrediction*d.lastReduction || d.here.Sum-d.trial.Sum > (1-fastSum)*d.e.Size(d.here.Sum) {
		m.slow = 0
	}
	switch {
	case m.required:
	case m.on && !m.used && m.slow%(patience+1) == 0:
		m.on, m.slow = false, 0
	case m.slow >= patience:
		m.on = true
	}
}
