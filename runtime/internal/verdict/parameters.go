package verdict

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// This file probes one parameter at a time, and finds those whose effect has faded away.

// probeParameters walks along each parameter, and scans those that are in doubt. It returns Plateau or
// Diverged if the point only seems a minimum because a parameter has lost its effect, and otherwise Converged.
func (j *judge) probeParameters(a *axes, stop problem.Stop) rt.Status {
	e, status := j.e, rt.Converged
	doubtful := j.inValleys(a)
	if !j.stationary() || stop == problem.RanAway {
		doubtful = e.Free()
	}
	searched := e.Free().Without(e.Projected())
	var idle dense.Set // the cost responds to these nowhere
	for k := range e.Params {
		if !searched.Has(k) {
			continue
		}
		var faded bool
		if e.Cost == problem.Objective {
			faded = j.hasFadedInObjective(k)
		} else {
			var responds bool
			faded, responds = j.hasFadedInFit(k, doubtful.Has(k))
			idle.Put(k, !responds)
		}
		if faded && status != rt.Diverged {
			status = j.explainFading(k)
		}
	}
	if e.Cost == problem.Objective {
		return status
	}
	if together := doubtful.Intersect(searched); together.Len() > 1 && !j.foundLower() {
		j.scan(together)
	}
	if idle == searched && j.model.effective.Empty() && !j.exact() {
		return rt.Plateau
	}
	return status
}

// walkParameter walks to either side along parameter k. The second side is the one away from zero.
func (j *judge) walkParameter(k int, reach float64) (ends [2]ending, levelUpTo [2]float64) {
	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	d := e.Arena.Vector(e.Params)
	for side, sign := range [...]float64{-1, 1} {
		d[k] = sign * math.Copysign(j.sizes[k], j.here.x[k])
		ends[side], levelUpTo[side] = j.walk(d, reach, false)
	}
	return ends, levelUpTo
}

// hasFadedInFit reports whether the residuals ignore parameter k here, though they do not elsewhere.
// Such a value is no estimate, even where nothing lower is in reach.
func (j *judge) hasFadedInFit(k int, doubtful bool) (faded, responds bool) {
	e, x := j.e, j.here.x[k]
	if j.model.effective.Has(k) || e.Linear.Has(k) {
		if j.walkParameter(k, obliqueReach); doubtful {
			j.scan(dense.Only(k))
		}
		return false, true
	}
	levelNearby, responds := j.scan(dense.Only(k))
	// A parameter that is simply zero changes little when it is multiplied, yet the cost rises on either side.
	if math.Abs(x) < j.sizes[k] || !levelNearby {
		_, levelUpTo := j.walkParameter(k, obliqueReach)
		levelNearby = max(levelUpTo[0], levelUpTo[1]) > nearby
	}
	return levelNearby && responds, responds
}

// scanFactors are what a scan multiplies a parameter by, the two nearest first. One that is zero, and so has no scale, is set to them.
var scanFactors = [...]float64{
	0.9, 1.1, -1, 0.7, 1.5, 0.5, 2, 0.3, 4, 0.1, 10, 0.03, 30, 1e-2, 1e2, 1e-3, 1e3,
	1e-4, 1e-6, 1e6, 1e-9, 1e-12, 1e12, 1e-16, 1e-25, 1e25, 1e-50, 1e50, 1e-100, 1e100,
}

// widestFactor limits the scan of parameters that have an effect at a stationary point. The farther factors are for leaving a plateau.
const widestFactor = 1e3

// scan multiplies the marked parameters by each factor, and lastly puts them back at their start. The linear parameters are fitted afresh
// each time. It reports whether the cost is level at one of the nearest factors, and whether it differs at any.
func (j *judge) scan(marked dense.Set) (levelNearby, responds bool) {
	e, trial := j.e, &j.trial
	near := j.stationary() && marked.Without(j.model.effective).Empty()
	for i := range len(scanFactors) + 1 {
		if near && i < len(scanFactors) && max(scanFactors[i], 1/scanFactors[i]) > widestFactor {
			continue
		}
		for k, x := range j.here.x {
			switch trial.x[k] = x; {
			case !marked.Has(k):
			case i == len(scanFactors):
				trial.x[k] = e.Start[k]
			default:
				trial.x[k] = e.Clamp(k, scanFactors[i]*rt.If(x == 0, 1, x))
			}
		}
		if !constraints.Restore(e, trial.x, j.scales, nil) || slices.Equal(trial.x, j.here.x) {
			continue
		}
		found := j.compare(true)
		levelNearby, responds = levelNearby || found == level && i < 2, responds || found == lower || found == higher
		if e.Polyhedral() && !e.Constrained() && !e.Linear.Without(e.Fixed).Empty() {
			// Least squares brings the linear parameters near their best. If that revives one, the others matter.
			e.FitLinear(trial.x, math.Inf(1))
			j.compare(false)
			for k, x := range trial.x {
				responds = responds || e.Linear.Has(k) && !e.Fixed.Has(k) && x != 0 && j.hasNoColumn(k)
			}
		}
	}
	return levelNearby, responds
}

// hasNoColumn reports whether linear parameter k of a polyhedral cost has no effect here, whatever its value.
func (j *judge) hasNoColumn(k int) bool { return !j.model.effective.Has(k) && j.here.x[k] == 0 }

// hasFadedInObjective reports whether the objective only levels off along parameter k.
//
// It must rise on both sides, or meet a bound. If it is level without end on one side, it must be
// a flat floor. If it is so on both, the parameter must be one that another silences.
func (j *judge) hasFadedInObjective(k int) bool {
	ends, _ := j.walkParameter(k, rt.If(j.e.Constrained(), obliqueReach, math.MaxFloat64))
	j.levelSided.Put(k, ends[0] == open || ends[1] == open)
	switch {
	case j.foundLower(), !j.levelSided.Has(k):
		return false
	case ends[0] == rose:
		return !j.isFlatFloor(k, -1)
	case ends[1] == rose:
		return !j.isFlatFloor(k, 1)
	}
	return !j.isSilenced(k)
}

// isFlatFloor reports whether the cost is level along parameter k because it is constant there, as
// max(1 - x, 0)² is, and not because its slope has died away, as that of exp(-x) has. It rises on that side, where 1 is away from zero.
//
// A floor's slope is exactly zero up to an edge, and plainly not just beyond. A slope that dies away is lost in rounding error at its edge.
func (j *judge) isFlatFloor(k int, side float64) bool {
	// The edge is found to this share of the parameter's size. Just beyond it, the slope must show over the second share.
	const sharpness, stretch = 1e-6, 1e-3

	e, trial, x := j.e, &j.trial, j.here.x[k]
	slopeAt := func(v float64) float64 {
		copy(trial.x, j.here.x)
		trial.x[k] = e.Clamp(k, v)
		j.evaluateGradient(trial)
		return rt.If(trial.defined(), math.Abs(trial.gradient[k])*j.scales[k], math.NaN())
	}
	stride := side * math.Copysign(j.sizes[k], x)
	flat, sloping := x-stride, x+stride
	if slopeAt(flat) != 0 {
		return false
	}
	for ; slopeAt(sloping) == 0 && sloping == e.Clamp(k, sloping); sloping += stride {
		stride *= 2
	}
	size := func() float64 { return max(math.Abs(flat), e.Typical[k]) }
	for math.Abs(sloping-flat) > sharpness*size() && rt.Finite(sloping) {
		if middle := flat/2 + sloping/2; slopeAt(middle) == 0 {
			flat = middle
		} else {
			sloping = middle
		}
	}
	return slopeAt(sloping+math.Copysign(sharpness*size(), stride))*stretch*size() > j.here.resolution
}

// isSilenced reports whether parameter k regains an effect when the others move a little, as a
// rate does when its amplitude leaves zero. One that only the constraints use is silenced too.
func (j *judge) isSilenced(k int) bool {
	const nudge = 1e-3 // of each size

	e, trial := j.e, &j.trial
	for i := range j.active.equations.Rows {
		if j.active.equations.At(i, k) != 0 {
			return true
		}
	}
	for i, x := range j.here.x {
		step := rt.If(e.Fixed.Has(i), 0, nudge*dense.Uneven(i)*j.sizes[i])
		if trial.x[i] = e.Clamp(i, x+step); trial.x[i] == x {
			trial.x[i] = e.Clamp(i, x-step)
		}
	}
	j.evaluateGradient(trial)
	return trial.defined() && math.Abs(trial.gradient[k])*j.scales[k]*j.sizes[k] > j.here.resolution
}
