package squares

import (
	"math"
	"slices"
)

// This file handles parameters whose answer is zero, or that the data leave open.

// tryZeros ends the approach to a root at zero, where no relative test can ever be met.
// It moves there the parameters that have all but vanished, if the fit is then exact.
func (d *descent) tryZeros() {
	// The sum must have lost 20 digits since the start, and a parameter 8 since it was largest.
	const vanishedSum, vanishedParameter = 1e-20, 1e-8

	here, trial := &d.here, &d.trial
	if here.Sum > vanishedSum*d.firstSum || here.Sum <= here.Noise {
		return
	}
	for k, x := range here.X {
		if trial.X[k] = x; d.free.Has(k) && math.Abs(x) < vanishedParameter*d.largest[k] {
			trial.X[k] = d.e.Clamp(k, 0)
		}
	}
	if slices.Equal(trial.X, here.X) {
		return
	}
	if d.e.Linearise(trial, trial.X, true); trial.Sum <= min(trial.Noise, here.Sum) {
		here.Copy(trial)
	}
}

// nearlyExact reports whether the residuals are within three digits of their rounding errors.
func (d *descent) nearlyExact() bool { return d.here.Sum <= 1e6*d.here.Noise }

// tidy chooses among points that fit equally well. A linear model gets its shortest solution. In any
// other, linear parameters that are only rounding error become zero, so that those which they multiply
// are seen to be undetermined.
func (d *descent) tidy() {
	// A term is rounding error within this multiple of the residuals' own, and dropping it may raise the sum by so much noise.
	const roundingMultiple, noiseAllowance = 4, 100

	e, here, trial := d.e, &d.here, &d.trial
	if e.Affine() && e.Projects {
		e.Shorten(here)
		return
	}
	if !e.Projected().Empty() && d.nearlyExact() {
		// So near an exact fit no step can be judged, but solving afresh can reach it.
		copy(trial.X, here.X)
		e.ZeroLinear(trial.X)
		e.Linearise(trial, trial.X, true)
		if e.Project(trial, true); trial.Sum < here.Sum {
			here.Copy(trial)
		}
	}
	for k, x := range here.X {
		if trial.X[k] = x; e.Linear.Has(k) && here.Norms[k] > 0 && here.Norms[k]*math.Abs(x) <= roundingMultiple*math.Sqrt(here.Noise) {
			trial.X[k] = e.Clamp(k, 0)
		}
	}
	if slices.Equal(trial.X, here.X) {
		return
	}
	if e.Linearise(trial, trial.X, true); trial.Sum <= here.Sum+here.Resolution()+noiseAllowance*here.Noise {
		here.Copy(trial)
	}
}
