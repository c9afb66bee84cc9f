package lanes

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Far from the minimum a step needs few digits, and a loose integration takes a quarter of the time. So the first passes of a model with
// differential equations are rough. Once they converge, the integrator is made just so accurate that its error changes S by no more than the fit's tolerance.

const (
	// The rough passes have the accuracy roughShare times the root of the tolerance, which is often enough for the last pass too, but within these limits.
	roughShare, leastRough, mostRough = 1e-3, 2e-6, 1e-4
	// They end once the predicted reduction is under the share roughTolerance of S, when the integrator's error could hide it, or after roughPasses.
	roughTolerance, roughPasses = 1e-4, 25
	// An accuracy is kept if it is within this factor of what is needed. The error is seldom as large as the integrator allows.
	accuracySlack = 10
)

func (r *loop) roughAccuracy() float64 {
	return min(max(roughShare*math.Sqrt(r.tolerance), leastRough), mostRough)
}

// sharpen follows the end of a descent. It reports whether the fit must go on with more accurate
// passes. Their costs cannot be compared with the earlier ones, so they begin afresh at the best point.
func (r *loop) sharpen(i int, status rt.Status) bool {
	f, l := &r.fits[i], r.lane(i)
	accuracy, needed := l.Scalar(slot.Accuracy), problem.FullAccuracy
	if wanted := r.tolerance * *l.Scalar(slot.Leeway); status == rt.Converged && wanted > needed {
		needed = wanted
	}
	isAccurate := *accuracy <= accuracySlack*needed
	if f.second || isAccurate && (!f.rough || r.tolerance >= roughTolerance) {
		f.rough = false
		return false
	}
	for k := range int(l.params) {
		*l.At(k) = *l.Element(slot.Best, k)
	}
	*l.Scalar(slot.Phase), *l.Scalar(slot.Cost), *l.Scalar(slot.Predicted), *l.Scalar(slot.Secant) = slot.Undamped, math.Inf(1), 0, 0
	f.rough, *accuracy = false, min(*accuracy, needed)
	r.beginDescent(i, f.passes)
	return true
}
