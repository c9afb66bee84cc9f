package verdict

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// ending is how a walk ends.
type ending uint8

const (
	fell       ending = iota // at a lower point
	rose                     // at a higher one, which is left in the trial
	blocked                  // at a bound or a constraint
	leftDomain               // at the edge of the cost's domain, close by
	open                     // the cost is level as far as the walk goes, or until it overflows
)

// obliqueReach bounds a walk that changes several parameters, in multiples of their sizes. Farther out, what it met would say nothing about this point.
const obliqueReach = 4

// walk goes from the judged point along d, whose greatest element is that parameter's size, in growing strides and up to reach times d. It goes
// on for as long as the cost falls. Each point is brought back onto the constraints, and with stick onto those of the working set too.
// It returns how it ended, and the multiple of d up to which the cost was level.
func (j *judge) walk(d []float64, reach float64, stick bool) (end ending, levelUpTo float64) {
	// A first stride that is too long shrinks by this factor, so that a few evaluations cover all the exponents.
	const shrinking = 4096

	t := j.firstStride(d)
	found, moved := j.step(d, t, stick)
	for ; moved && found >= higher && t > dense.Tiny; found, moved = j.step(d, t, stick) {
		t /= shrinking
	}
	for lowest := j.here.value; ; {
		switch {
		case !moved && t > nearlyActive:
			return blocked, levelUpTo
		case moved && found == lower && j.trial.value < lowest:
			lowest = j.trial.value
		case lowest < j.here.value:
			return fell, levelUpTo
		case moved && found == higher:
			return rose, levelUpTo
		case moved && found == undefined && levelUpTo < nearby:
			return leftDomain, levelUpTo
		case moved && found == undefined, t >= reach:
			return open, levelUpTo
		default:
			levelUpTo = t
		}
		t = nextStride(t, lowest < j.here.value)
		found, moved = j.step(d, t, stick)
	}
}

// nextStride grows a stride fast while it is short or the cost falls, slowly around the parameters' own sizes, and then by squaring.
func nextStride(t float64, falling bool) float64 {
	const fast, slow, far = 8, 2, 16
	switch {
	case falling, t < 1.0/fast:
		return t * fast
	case t < far:
		return t * slow
	}
	return min(t*t, math.MaxFloat64)
}

// firstStride returns a multiple of d at which the model predicts that the cost is still level. It is a power of two,
// as are all strides, so a walk along a parameter lands on zero, where a pole may lie, and does not jump it.
func (j *judge) firstStride(d []float64) float64 {
	const shortest, longest = 4 * dense.Epsilon, 1e-3

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	u, product := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	for k, scale := range j.scales {
		u[k] = d[k] * scale
	}
	j.model.hessian.MulVec(product, u)
	t := min(j.here.resolution/math.Abs(dense.Dot(u, j.here.gradient)), math.Sqrt(j.here.resolution/math.Abs(dense.Dot(u, product)))) / 2
	_, exponent := math.Frexp(rt.If(t > shortest, min(t, longest), shortest))
	return math.Ldexp(0.5, exponent)
}

// step compares the cost at a multiple of d with that here. It reports false if the bounds and constraints take back nearly all of the step.
func (j *judge) step(d []float64, t float64, stick bool) (found comparison, moved bool) {
	const leastKept = 0.1

	e, trial := j.e, &j.trial
	var tight []float64
	if stick {
		tight = j.active.tight
	}
	if e.Move(trial.x, j.here.x, t, d); !dense.Finite(trial.x) {
		return undefined, true
	}
	if !constraints.Restore(e, trial.x, j.scales, tight) || slices.Equal(trial.x, j.here.x) {
		return level, false
	}
	// A walk goes on to a bound that it nearly reaches, but no farther.
	kept := j.distance(trial.x) / t
	if found = j.compare(true); found == level {
		return level, kept > leastKept
	}
	return found, true
}
