package squares

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Undamped is the generated iteration's path for a fit without trouble, in loops, for a Large model. Package lm of the generator
// explains its rules. It takes Gauss-Newton steps on the normal equations of the fused pass for as long as those are well
// conditioned and the steps gain. It leaves the best point in x, and reports whether that is a regular minimum, with its sums.
func Undamped(e *problem.Evaluator, x []float64) (cost, rss float64, converged bool) {
	const (
		mostSteps      = 40
		fairGainRatio  = 0.1
		shortening     = 0.3  // of a step that has failed, for one more try
		logEvaporation = 26.6 // log₂ of the fall of det(JᵀJ) at which J has evaporated
		ditherCost     = 4    // times the dither's square, by which it may raise S
		leastBlend     = 1e-4
	)
	defer e.Arena.Release(e.Arena.Mark())
	d := newDescent(e, mostSteps, e.Method != "lm" && !e.Affine())
	here, trial, u := &d.here, &d.trial, e.Arena.Vector(e.Params)
	if !e.LineariseBySums(here, x, d.project) {
		return 0, 0, false
	}
	for d.trace(); !e.Done(d.end); d.trace() {
		d.solveModel()
		gap, volume := d.full.Reduction, d.volume(here)
		if gap <= d.tolerance()*here.Sum+here.Noise {
			if converged = !e.Piecewise && d.isRegular(volume); converged || e.Iterations > d.began {
				break
			}
		}
		aside := d.dither(u)
		e.BoundedStep(trial.X, here, here.Factor, u, d.free, nil)
		e.Blend = max(math.Sqrt(min(gap/e.Size(here.Sum), 1)), leastBlend)
		gains := func() bool {
			here.StepTo(u, trial.X)
			least := fairGainRatio*here.Factor.Reduction(u) - ditherCost*aside - here.Resolution()
			e.Iterations++
			return e.LineariseBySums(trial, trial.X, d.project) && here.Sum-trial.Sum >= least && d.volume(trial) > volume-logEvaporation
		}
		if !gains() {
			dense.Scale(u, shortening)
			if e.After(trial.X, here, u); e.Done(d.end) || !gains() {
				break
			}
		}
		here.Copy(trial)
		d.lastVolume = volume
	}
	// The last step is taken unevaluated. But under a loss the plain sum of squares cannot be predicted.
	if e.Blend = 1; converged && !e.HasLoss() {
		d.takeLastStep()
		here.Sum = max(here.Sum-d.full.Reduction, 0)
		here.RSS = here.Sum
	}
	copy(x, here.X)
	return here.Sum / 2, here.RSS, converged
}

// isRegular reports whether every free parameter has an effect, and the Jacobian has settled at that volume.
func (d *descent) isRegular(volume float64) bool {
	for k, norm := range d.here.Norms {
		if norm == 0 && !d.e.Fixed.Has(k) {
			return false
		}
	}
	return d.e.Affine() || math.Abs(volume-d.lastVolume) < logSettled
}

// dither sets u to the undamped step. It turns the first step and any long one aside, so that
// none stays on a line of symmetry, and returns the square of what that adds to the residuals.
func (d *descent) dither(u []float64) float64 {
	const longStep = 1e5 // times that square

	gap := d.full.Reduction
	squared := problem.Dither(d.tolerance()) * d.e.Size(math.Abs(d.here.Sum-gap))
	if d.e.Affine() || d.e.Iterations > d.began && gap <= longStep*squared {
		squared = 0
	}
	for k := range u {
		u[k] = rt.If(d.free.Has(k), dense.Uneven(k)/2*math.Sqrt(squared/float64(len(u))), 0)
	}
	d.here.Factor.SolveUpper(u)
	dense.AddScaled(u, 1, d.step)
	return squared
}
