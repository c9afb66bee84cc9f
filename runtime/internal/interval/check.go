package interval

import (
	"context"
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// mostError is how far from 1 the profile's height may be at an end of a linear interval. At a height of 0.85 the chance
// that the truth lies beyond that end of a 95% interval is about twice what it should be, and at 1.15 about half.
const mostError = 0.15

// Misleading returns the first parameter whose linear interval is far from its profile interval, or -1.
//
// If the model were linear, the profile would reach the threshold just at the linear interval's ends. One
// pass at each end shows that it nearly does. Only an end that this leaves in doubt costs a refit.
func Misleading(t *Task) int {
	p := t.NewProblem()
	if isLinear(p) {
		return -1
	}
	h, err := newThreshold(t, p)
	if err != nil || h.exact {
		return -1
	}
	if p.Model.Cost == problem.RobustLoss {
		h.dropLoss()
	}
	e, start, slopes := &h.e, h.e.Arena.Vector(len(t.X)), h.e.Arena.Vector(len(t.X))
	for k, x := range t.X {
		width := h.halfWidth(k)
		// An interval that the constraints have closed up has no ends to test.
		if !(width > math.Sqrt(dense.Epsilon)*math.Sqrt(h.rise)/h.norms[k] && x+width > x) {
			continue
		}
		h.setTrace(slopes, k)
		for _, side := range [...]float64{below, above} {
			// A profile interval ends at a bound, so only the part of the linear one within the bounds can agree with it.
			share := min(1, math.Abs(h.bound(k, side)-x)/width)
			if share < 1-mostError {
				return k
			}
			e.Move(start, t.X, side*share*width, slopes)
			if h.misses(start, k, share) {
				return k
			}
		}
	}
	return -1
}

// dropLoss turns h into a least-squares fit, with the same standard errors, of observations that lie on the fitted curve.
// A robust loss is not quadratic even for a straight line, yet its linear intervals hold, so only the model's curvature is to be tested.
func (h *threshold) dropLoss() {
	onCurve := newPerturbed(h.e.Problem(), h.observe(), nil)
	onCurve.place()
	p := resampled(h.e.Problem(), h.withPriors(h.e.Problem(), onCurve))
	p.Model.Cost = problem.SumOfSquares
	squares := &estimate{Task: h.Task, Statistics: h.Statistics, e: problem.New(p, &problem.Settings{}, h.X, h.e.Arena, make([]float64, problem.MemorySize(p)))}
	h.estimate, h.least, h.rise = squares, 0, h.quantile*h.quantile*h.variance
}

// misses reports whether the profile's height, with parameter k as in x, is far from what the linear model expects.
func (h *threshold) misses(x []float64, k int, expected float64) bool {
	// A Gauss-Newton step that gains less than this share of the rise leaves a refit too little to matter.
	// A refit stops once it expects to gain the square of it.
	const negligible = 0.05

	isFar := func(sum float64) bool { return math.Abs(h.height(sum)/expected-1) > mostError }
	sum, gain := h.nearProfile(x, k)
	if far := isFar(sum); !far || gain < negligible*h.rise {
		return far
	}
	r := h.newRefitter(context.Background(), h.e.Problem(), negligible*negligible*h.rise/(h.rise+math.Abs(h.least)))
	return isFar(r.fit(x, dense.Only(k)).sum)
}

// isLinear reports whether p is a linear least-squares problem with nothing in the way, whose linear intervals are exact.
func isLinear(p *problem.Problem) bool {
	m := p.Model
	linear := m.Cost == problem.SumOfSquares && m.Shifts == 0 && len(m.Equalities) == 0
	for k := range m.Params {
		unbounded := math.IsInf(p.Lower[k], -1) && math.IsInf(p.Upper[k], 1)
		linear = linear && (problem.Marks(p.Fixed).Has(k) || problem.Marks(m.Linear).Has(k) && unbounded)
	}
	return linear
}

// nearProfile estimates from one pass the least S with parameter k as in x. It is S at x, less the gain of
// a Gauss-Newton step of the other parameters. The gain is NaN where the problem allows no such step.
func (h *threshold) nearProfile(x []float64, k int) (sum, gain float64) {
	e := &h.e
	if e.Cost == problem.Objective || e.Constrained() {
		cost, _ := e.Measure(x)
		return 2 * (cost - e.Lifted()), math.NaN()
	}
	defer e.Arena.Release(e.Arena.Mark())
	defer func(fixed dense.Set) { e.Fixed, e.Rough = fixed, false }(e.Fixed)
	for j, role := range h.Roles {
		e.Fixed.Put(j, j == k || role != rt.Estimated)
	}
	e.Rough = true
	l := e.NewLinearisation()
	if e.Linearise(&l, x, false); !l.Defined() {
		return l.Sum, math.NaN()
	}
	gain = l.UndampedReduction()
	return l.Sum - 2*e.Lifted() - gain, gain
}
