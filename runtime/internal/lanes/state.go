package lanes

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Lane is one fit's part of a state. It has only four words, so the compiler keeps it in registers.
type Lane struct {
	Slots         []slot.Slot
	params, index int32
}

// LaneOf returns the lane with that index, in the state of a model with so many parameters.
func LaneOf(state []slot.Slot, params, index int) Lane {
	return Lane{state, int32(params), int32(index)}
}

// At returns the lane's number in a slot.
func (l Lane) At(i int) *float64 { return &l.Slots[i][uint(l.index)%slot.Lanes] }

// Scalar returns one of the scalars of package slot.
func (l Lane) Scalar(name int) *float64 { return l.At(int(l.params) + name) }

// Element returns parameter k's number in one of its vectors.
func (l Lane) Element(vector, k int) *float64 { return l.At(VectorAt(int(l.params), vector) + k) }

func (l Lane) scalars() *[slot.Scalars]slot.Slot {
	return (*[slot.Scalars]slot.Slot)(l.Slots[l.params:])
}

func (l Lane) vector(name int) []slot.Slot { return l.Slots[VectorAt(int(l.params), name):][:l.params] }

// VectorAt returns the first slot of a vector, for a model with that many parameters.
func VectorAt(params, vector int) int { return params + slot.Scalars + vector*params }

// Begin readies a descent from the lane's Start, in that phase.
func (l Lane) Begin(phase float64) {
	n, i := int(l.params), uint(l.index)%slot.Lanes
	x, scalars, vectors := l.Slots[:n], l.scalars(), l.Slots[n+slot.Scalars:]
	best, start := vectors[slot.Best*n:][:n], vectors[slot.Start*n:][:n]
	for k := range x {
		v := start[k][i]
		x[k][i], best[k][i] = v, v
	}
	scalars[slot.Phase][i], scalars[slot.Cost][i], scalars[slot.Volume][i] = phase, math.Inf(1), math.Inf(-1)
	scalars[slot.Predicted][i], scalars[slot.Secant][i], scalars[slot.Blend][i] = 0, 0, 1
}

// hasWeighed reports whether the pass at which a fit under a loss has converged can also serve its standard errors.
func (l Lane) hasWeighed() bool { return *l.Scalar(slot.Blend) == slot.Weighing }

const (
	// defaultTolerance leaves the parameters about 1e-12 standard errors from the
	// minimum. Most fits meet the rounding errors of their residuals first.
	defaultTolerance = 1e-24
	// differencedTolerance is for derivatives that are differences, which have fewer digits.
	differencedTolerance = 1e6 * defaultTolerance
)

// Tolerance returns the share of the cost under which a predicted reduction ends a fit.
func Tolerance(m *problem.Model, o *rt.Options) float64 {
	switch {
	case o.Tolerance > 0:
		return rt.Least(o.Tolerance, problem.LoosestTolerance)
	case m.Integrated:
		return problem.IntegratedTolerance
	case m.Differenced:
		return differencedTolerance
	}
	return defaultTolerance
}

// IsTight reports whether a fit to that tolerance makes so many passes near its minimum that the kernel Accelerate pays.
func IsTight(tolerance float64) bool { return tolerance <= 1e-9 }

// Aim sets the lane's tolerance, and the dither that goes with it.
func (l Lane) Aim(tolerance float64) {
	scalars, i := l.scalars(), uint(l.index)%slot.Lanes
	scalars[slot.Tolerance][i], scalars[slot.Dither][i] = tolerance, problem.Dither(tolerance)
}

// Limit returns the most passes that the options allow a fit.
func Limit(o *rt.Options) int {
	limit := math.MaxInt
	if o.MaxEvaluations > 0 {
		limit = o.MaxEvaluations
	}
	if o.MaxIterations > 0 {
		limit = min(limit-1, o.MaxIterations) + 1
	}
	return limit
}

// UnattendedPasses is the most passes that Fit and a stack make outside the loop, while their steps are undamped.
const UnattendedPasses = 16

// Unattended reports whether the options leave nothing to decide in those passes, or at a minimum that they reach.
func Unattended(o *rt.Options) bool {
	return o.Trace == nil && o.Effort != rt.Thorough && Limit(o) > UnattendedPasses
}
