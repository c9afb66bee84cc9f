package minimise

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Method newton is Newton's, damped as Levenberg and Marquardt damp Gauss-Newton. Its step solves
//
//	(H + μD) s = -g
//
// with μ large enough to make the matrix positive definite. Near a regular minimum μ
// vanishes, and the convergence is quadratic. An iteration costs a gradient, a Hessian
// and a Cholesky factorisation of n³/6 multiplications. It is the best choice for a smooth
// cost. Pick trust-region for many parameters, and bfgs if the Hessian is dear.

const (
	// firstDamping is the customary μ for a start that may be far from the minimum.
	firstDamping = 1e-3
	// firstGrowth multiplies μ after a failed step, and doubles with each further failure.
	firstGrowth = 2
	// leastEffectiveDamping is the least μ that changes the diagonal by more than rounding.
	leastEffectiveDamping = 1e-15
)

// dampedStep sets the step in the free parameters, after raising μ until the matrix is safely positive definite.
func (m *quadraticModel) dampedStep(free dense.Set) {
	// μ grows by the first factor until Cholesky's method succeeds. The matrix may then be
	// all but singular and the step huge, so it grows once more by the second.
	const growth, margin = 4, 1.5

	copy(m.damped.Data, m.hessian.Data)
	for failed := false; m.damping < math.MaxFloat64; {
		for k, scaling := range m.scaling {
			m.damped.Set(k, k, m.hessian.At(k, k)+m.damping*scaling)
		}
		switch {
		case !m.factor.Cholesky(m.damped, m.gradient, free, flatCurvature):
			m.damping, failed = max(growth*m.damping, leastEffectiveDamping), true
		case failed:
			m.damping, failed = margin*m.damping, false
		default:
			m.factor.BackSubstitute(m.step)
			return
		}
	}
	clear(m.step)
}

// updateDamping follows Nielsen's rule for a step with the gain ratio ρ, which is zero if the step failed:
//
//	μ *= max(1/3, 1 - (2ρ - 1)³)
func (m *quadraticModel) updateDamping(gainRatio float64) {
	const (
		// With ρ this close to 1 the model is all but exact, and μ may shrink faster than by the usual factor.
		nearlyExact, usualShrink, fastShrink = 0.05, 1.0 / 3, 0.03
		// A μ far below the curvature along a failed step would hardly shorten it, so it rises to this share of that.
		curvatureShare = 0.5
		// μ stays above zero, where no factor could raise it, but far below any curvature that can be seen.
		leastDamping = 1e-30
	)
	if gainRatio <= 0 {
		m.damping, m.growth = max(m.damping*m.growth, leastEffectiveDamping), 2*m.growth
		if least := curvatureShare * dense.Dot(m.step, m.product) / m.squaredLength(); least > m.damping && rt.Finite(least) {
			m.damping = least
		}
		return
	}
	excess := 2*gainRatio - 1
	m.damping *= max(1-excess*excess*excess, rt.If(math.Abs(gainRatio-1) < nearlyExact, fastShrink, usualShrink))
	m.damping, m.growth = max(m.damping, leastDamping), firstGrowth
}

// squaredLength returns sᵀDs.
func (m *quadraticModel) squaredLength() (square float64) {
	for k, s := range m.step {
		square += s * m.scaling[k] * s
	}
	return square
}
