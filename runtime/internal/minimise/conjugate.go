package minimise

import "github.com/optgen/optgen/runtime/internal/dense"

// Conjugate gradients add a share of the last direction to that of steepest descent:
//
//	d = -g + β d₀
//
// With g₀ the last gradient and y = g - g₀,
//
//	cg-fr     β = gᵀg / g₀ᵀg₀   Fletcher and Reeves's, which needs fresh starts
//	cg-pr     β = gᵀy / g₀ᵀg₀   Polak and Ribière's, which vanishes by itself where progress is poor
//	cg-hs     β = gᵀy / d₀ᵀy    Hestenes and Stiefel's, which does not rely on an exact search
//	steepest  β = 0             which zigzags in any narrow valley, and is only for comparison
//
// A negative β counts as zero. An iteration costs about three gradients and O(n) other
// work, so they suit many parameters and a cheap, well-scaled cost. Otherwise bfgs needs fewer gradients.

// conjugateDirection sets the direction in the free parameters. It is kept divided by |g|, so that no square overflows.
func (d *descent) conjugateDirection(l *lineMethod, free dense.Set) {
	// Fletcher and Reeves's method starts afresh after this many steps for each parameter. The
	// textbook's one is for a quadratic cost, and discards too much in a curved valley.
	const cycle = 3

	// Both are over |g₀|.
	g, y := l.work, l.change
	for k := range g {
		g[k] = l.gradient[k] / l.gradientNorm
		y[k] = g[k] - l.lastGradient[k]/l.gradientNorm
	}
	beta := 0.0
	switch {
	case free != l.free: // the last direction belongs to another active set
	case d.method == fletcherReeves && l.steps%(cycle*len(g)) != 0:
		beta = dense.Dot(g, g)
	case d.method == polakRibiere:
		beta = dense.Dot(g, y)
	case d.method == hestenesStiefel:
		beta = dense.Dot(g, y) / dense.Dot(l.direction, y)
	}
	if !(beta > 0) {
		beta = 0
	}
	ratio := dense.Norm(g)
	for k, v := range d.current.X {
		if l.direction[k] = (beta*l.direction[k] - g[k]) / ratio; d.bounded && d.e.Blocked(k, v, l.direction[k]) {
			l.direction[k] = 0
		}
	}
	l.free, l.gradientNorm = free, l.gradientNorm*ratio
}
