package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Most corners lie along one parameter, as when a change point falls on a row. A smooth method stalls there before the other
// parameters have their best values. So does Gauss-Newton at a fold, where a column vanishes, as that of s does in √(x² + s²).
// Such a parameter is pinned at its own minimum. The point has converged if the rest is then regular, and no pin needs to move.

// settleAtCorners returns Converged if that is so, Stalled if a pin lies at the edge of the model's domain, and otherwise NotRun. It may lower the point in any case.
// It also returns why the last descent has ended, which is stop if it makes none.
func (j *judge) settleAtCorners(stop problem.Stop) (rt.Status, problem.Stop) {
	// One round is usual, and the next confirms it. Pins that depend on each other need more.
	const mostRounds = 4
	// The other parameters are near their best values, and Newton's steps finish what so many leave.
	const mostSteps = 8

	e, fixed := j.e, j.e.Fixed
	var pinned dense.Set
	for round, regular := 0, false; round < mostRounds; round++ {
		before, held, atEdge := j.here.value, pinned, false
		for k := range e.Params {
			if !fixed.Has(k) && !e.Linear.Has(k) && (!regular || held.Has(k)) {
				kind := j.pin(k, held.Has(k))
				pinned.Put(k, kind != smooth)
				atEdge = atEdge || kind == edge
			}
		}
		if pinned.Empty() {
			return rt.NotRun, stop
		}
		if regular && pinned == held && before-j.here.value <= j.negligible() {
			if j.lowest.copy(&j.here); !j.risesBeside(pinned) || j.fallsPastCorner() {
				return rt.NotRun, stop
			}
			return rt.Converged, stop
		}
		if round > 0 && before-j.here.value > levelShare*j.e.Size(before) {
			break
		}
		copy(j.descent.X, j.here.x)
		j.lowest.copy(&j.here)
		var found comparison
		if found, stop = j.descendHolding(pinned, mostSteps); found <= level {
			j.here.copy(&j.trial)
		}
		if atEdge {
			return rt.Stalled, stop
		}
		if regular = stop != problem.RanAway && j.isRegularHolding(pinned); !regular {
			break
		}
		j.unpin(pinned)
	}
	j.build(false)
	j.lowest.copy(&j.here)
	return rt.NotRun, stop
}

// isRegularHolding takes Newton's steps with those parameters held, and reports whether the point is then regular in the others.
func (j *judge) isRegularHolding(held dense.Set) bool {
	e, fixed := j.e, j.e.Fixed
	e.Fixed = fixed.Union(held)
	regular := j.build(true) && j.polish()
	e.Fixed = fixed
	return regular
}

// unpin gives the parameters that were held in the model their columns, and the point its whole gradient.
func (j *judge) unpin(pinned dense.Set) {
	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	e.Linearise(&l, j.here.x, j.model.byQR)
	for k, norm := range l.Norms {
		if pinned.Has(k) && norm > 0 {
			j.scales[k] = norm
			j.model.hessian.Set(k, k, 1)
		}
	}
	l.ScaledGradient(j.here.gradient, j.scales)
}

// negligible returns the reduction of the cost that is too small to pursue.
func (j *judge) negligible() float64 {
	return j.here.resolution + j.e.Tolerance*math.Abs(j.here.value+j.here.offset)
}

// bracketEnd is a point on the line along one parameter, with the cost and its slope there. Both go in the direction that leads downhill at first.
type bracketEnd struct{ at, value, slope float64 }

// shape is what the cost does along one parameter.
type shape uint8

const (
	smooth shape = iota
	sharp        // it has a corner or a fold
	edge         // it falls up to the edge of its domain
)

// pin moves parameter k to its own minimum, unless Newton's step shows the cost to be smooth along it. wasPinned says that it may be there already.
func (j *judge) pin(k int, wasPinned bool) shape {
	// At a fold the curvature is over foldCurvature times Gauss-Newton's. Newton's step leaves a smooth cost under mostLeft of its slope.
	const foldCurvature, mostLeft = 100, 0.25
	// A step that falls short grows by this factor, up to Gauss-Newton's.
	const growth = 16

	x, scale, slope, curvature := j.here.x[k], j.scales[k], j.here.gradient[k], max(j.model.hessian.At(k, k), 1)
	way, isSharp := -math.Copysign(1, slope), wasPinned || curvature > foldCurvature
	// Over the shortest distance the slope changes the cost by a negligible amount, or the parameter in its last digits.
	shortest := j.negligible()/math.Abs(slope) + 4*dense.Epsilon*math.Abs(x)*scale
	if math.Abs(slope) <= shortest || j.e.Blocked(k, x, way) {
		return shapeIf(isSharp)
	}
	at := func(distance float64) bracketEnd {
		copy(j.trial.x, j.here.x)
		j.trial.x[k] = j.e.Clamp(k, x+way*distance/scale)
		if j.evaluateGradient(&j.trial); !j.trial.defined() {
			return bracketEnd{distance, math.Inf(1), math.Inf(1)}
		}
		end := bracketEnd{math.Abs(j.trial.x[k]-x) * scale, j.trial.value, way * j.trial.gradient[k]}
		if resolution := j.here.resolution; end.value < j.here.value {
			j.here.copy(&j.trial)
			j.here.resolution = resolution
		}
		return end
	}
	near := bracketEnd{0, j.here.value, -math.Abs(slope)}
	far := at(rt.If(wasPinned, shortest, max(math.Abs(slope)/curvature, shortest)))
	for isSharp && far.slope < 0 && near.at < far.at && far.at < math.Abs(slope) {
		near, far = far, at(growth*far.at)
	}
	if far.slope < rt.If(isSharp, 0, mostLeft*math.Abs(slope)) {
		return shapeIf(isSharp && near.at >= far.at)
	}
	// An edge that is far away is only where a plateau's step has overflowed.
	if math.IsInf(far.slope, 1) && far.at > j.sizes[k]*scale && math.Abs(slope)*j.sizes[k]*scale < levelShare*j.e.Size(j.here.value) {
		return smooth
	}
	return j.closeIn(near, far, shortest, rt.If(isSharp, 0, -near.slope*mostLeft), at)
}

func shapeIf(isSharp bool) shape {
	if isSharp {
		return sharp
	}
	return smooth
}

// closeIn narrows a bracket around a minimum, until it is shorter than that or holds only a negligible gain. The cost is smooth there if the slopes come within leastJump.
//
// The tangents at the two ends meet at a corner. Each trial goes a little past that, towards the
// farther end, so that both ends close in. The margin shrinks while that works, and grows when it does not.
func (j *judge) closeIn(near, far bracketEnd, shortest, leastJump float64, at func(distance float64) bracketEnd) shape {
	const mostTrials, firstMargin, marginFactor = 30, 0.02, 30

	margin := firstMargin
	for range mostTrials {
		width, outside := far.at-near.at, math.IsInf(far.slope, 1)
		switch {
		case outside && -near.slope*width <= levelShare*j.e.Size(near.value):
			return edge
		case far.slope-near.slope < leastJump:
			return smooth
		case width <= shortest*(1+firstMargin), min(-near.slope, far.slope)*width <= j.negligible()/2:
			return sharp
		}
		share := rt.If(outside, 0.5, min(max((far.slope*width-(far.value-near.value))/(far.slope-near.slope)/width, 0), 1))
		aimsFar := share < 0.5
		end := at(near.at + width*rt.If(aimsFar, min(share+margin, 0.5), max(share-margin, 0.5)))
		if end.slope < 0 {
			near = end
		} else {
			far = end
		}
		margin = min(margin*rt.If(aimsFar == (end.slope >= 0), 1.0/marginFactor, marginFactor), 0.5)
	}
	return smooth
}

// fallsPastCorner reports whether the cost is lower a little way along some parameter, where a corner may hide it from the derivatives.
func (j *judge) fallsPastCorner() bool {
	// The distance is in standard errors with the other parameters held. The kernels hand over a minimum with a corner so near.
	const distance = 0.02

	e := j.e
	if !e.Piecewise || !j.isSmoothFit() || j.exact() {
		return false
	}
	j.lowest.copy(&j.here)
	reach := distance * math.Sqrt(2*e.Size(j.here.value)/float64(e.DOF()+e.Params))
	for k := range j.here.x {
		if width := min(reach/j.scales[k], distance*j.sizes[k]); !e.Fixed.Has(k) && !e.Linear.Has(k) {
			j.lookAlong(k, -width)
			j.lookAlong(k, width)
		}
	}
	return j.foundLower()
}

// lookAlong compares the cost with parameter k changed by that much. A corner at the judged point may have a short
// way down on this side. So it also tries the minimum of the parabola that has the cost's rise and its slope at the far end.
func (j *judge) lookAlong(k int, change float64) {
	// On a smooth cost the parabola's error alone promises less than this share.
	const leastPromise = 1e-8

	trial, x := &j.trial, j.here.x[k]
	copy(trial.x, j.here.x)
	if trial.x[k] = j.e.Clamp(k, x+change); trial.x[k] == x {
		return
	}
	change = trial.x[k] - x
	j.evaluateGradient(trial)
	if trial.resolution *= roundingMargin; j.compareValues() != higher {
		return
	}
	// In shares t of the change, the parabola is (rise - curvature)·t + curvature·t².
	rise := trial.value - j.here.value
	curvature := trial.gradient[k]*j.scales[k]*change - rise
	if t := (curvature - rise) / (2 * curvature); curvature > rise && curvature*t*t > leastPromise*j.e.Size(j.here.value) {
		trial.x[k] = x + t*change
		j.compare(false)
	}
}

// risesBeside reports whether the cost rises on both sides of each of those parameters, or meets a bound. On a plateau the curvature dwarfs Gauss-Newton's too.
func (j *judge) risesBeside(pinned dense.Set) bool {
	for k, x := range j.here.x {
		for _, side := range [...]float64{-nearby, nearby} {
			copy(j.trial.x, j.here.x)
			if j.trial.x[k] = j.e.Clamp(k, x+side*j.sizes[k]); pinned.Has(k) && j.trial.x[k] != x && j.compare(false) < higher {
				return false
			}
		}
	}
	return true
}
