package squares

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linesearch"
)

// advanceAlongLine is the Gauss-Newton method: it searches along the undamped step. Near a minimum it
// is as fast as any. Where the Jacobian is nearly singular the step points almost sideways, and
// Levenberg-Marquardt is the better choice.
func (d *descent) advanceAlongLine() bool {
	// The whole step is usually right, so the search is as soft as a quasi-Newton method's.
	const softFlatten = 0.9

	e, here := d.e, &d.here
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	sample, end, step, gradient := e.NewLinearisation(), e.Arena.Vector(n), e.Arena.Vector(n), e.Arena.Vector(n)
	e.BoundedStep(end, here, d.model(), d.step, d.free, nil)
	dense.Sub(step, end, here.X)
	slopeAt := func(factor dense.Triangle, norms []float64) (slope float64) {
		factor.Gradient(gradient)
		for k, g := range gradient {
			slope += g * (norms[k] * step[k])
		}
		return slope
	}
	search := linesearch.Search{First: 1, Longest: math.Inf(1), Flatten: linesearch.Flatten(e.LineSearch, softFlatten)}
	for k, way := range step {
		if way < 0 && e.Lower[k] > math.Inf(-1) || way > 0 && e.Upper[k] < math.Inf(1) {
			search.Longest = 1
		}
	}
	d.trial.Sum = here.Sum
	e.Iterations++
	search.Run(linesearch.Sample{Value: here.Sum / 2, Slope: slopeAt(here.Factor, here.Norms)}, func(at float64) (value, slope float64) {
		if copy(sample.X, end); at != 1 {
			e.Move(sample.X, here.X, at, step)
		}
		if e.Linearise(&sample, sample.X, d.byQR); sample.Sum < d.trial.Sum {
			d.trial.Copy(&sample)
		}
		return sample.Sum / 2, slopeAt(sample.Factor, sample.Norms)
	})
	return d.trial.Sum < here.Sum
}
