package interval

import (
	"context"
	"errors"
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// With S twice the cost, the profile of a parameter is the least S with that parameter held. Its interval ends where
//
//	S = Sₘᵢₙ + t²φ
//
// for the quantile t of the linear interval and the dispersion φ. For least squares that is RSS·(1 + t²/dof), and for a likelihood
// it is the likelihood ratio test. See Bates and Watts, Nonlinear Regression Analysis and Its Applications, on the profile t function.

var (
	errPolyhedralProfile = errors.New("there is no profile interval under the losses l1 and linf, whose cost has no known distribution")
	errNoDispersion      = errors.New("the size of the noise cannot be estimated, since too few residuals are within the loss's scale")
)

// threshold is an estimate with the level of S at which its intervals end.
type threshold struct {
	*estimate
	// quantile is t, and variance the factor of (JᵀJ)⁻¹ in the covariance.
	quantile, variance float64
	// least is Sₘᵢₙ, and rise is t²φ. resolution is the least change of S that cannot be rounding error.
	least, rise, resolution float64
	// norms has the norms of the Jacobian's columns. They are zero for an objective.
	norms []float64
	// exact says that t²φ is too near the resolution to be found, so that rise has been raised.
	exact bool
}

func newThreshold(t *Task, p *problem.Problem) (*threshold, error) {
	if p.Model.Cost == problem.SumOfSizes || p.Model.Cost == problem.LargestSize {
		return nil, errPolyhedralProfile
	}
	s, err := newEstimate(t, p)
	if err != nil {
		return nil, err
	}
	e := &s.e
	h := &threshold{estimate: s, quantile: linearQuantile(e.Model, t.Level, s.DOF)}
	scales := stats.ScalesAt(e, t.X, &s.Statistics)
	if math.IsNaN(scales.Dispersion) {
		return nil, errNoDispersion
	}
	h.variance = scales.Noise * scales.Noise
	if e.Cost == problem.Objective {
		cost, _ := e.Measure(t.X)
		h.least, h.norms = 2*cost, e.Arena.Vector(e.Params)
		h.resolution = 2*e.Rounding(t.X) + problem.SumRounding*math.Abs(h.least)
	} else {
		l := e.NewLinearisation()
		e.Linearise(&l, t.X, false)
		h.least, h.norms, h.resolution = l.Sum-2*e.Lifted(), l.Norms, l.Resolution()
	}
	h.setRise(scales.Dispersion)
	return h, nil
}

// linearQuantile returns the t of a linear interval.
func linearQuantile(m *problem.Model, level float64, dof int) float64 {
	if m.AbsoluteSigma || stats.KnowsNoise(m) {
		dof = -1 // the normal distribution
	}
	return rt.Student(level, dof)
}

// setRise needs the quantile and the resolution.
func (h *threshold) setRise(dispersion float64) {
	// A rise of this many resolutions still gives an end to a hundredth of its distance.
	const leastResolutions = 100

	h.rise = h.quantile * h.quantile * dispersion
	if floor := leastResolutions*h.resolution + dense.Tiny; h.rise < floor {
		h.rise, h.exact = floor, true
	}
}

// height returns the profile t statistic of a value of S, as a share of the quantile: 0 at the estimate, and 1 at an end.
// It is proportional to the distance from the estimate if the model is linear.
func (h *threshold) height(sum float64) float64 { return math.Sqrt(max(sum-h.least, 0) / h.rise) }

// halfWidth returns that of parameter k's linear interval, or NaN.
func (h *threshold) halfWidth(k int) float64 { return h.quantile * h.StdErr[k] }

// bound returns parameter k's bound on a side.
func (s *estimate) bound(k int, side float64) float64 {
	return rt.If(side == below, s.e.Lower[k], s.e.Upper[k])
}

// setTrace sets slopes to the rate at which each parameter follows parameter k in the linearised model, or to zero where that is not known.
func (s *estimate) setTrace(slopes []float64, k int) {
	row := s.Covariance[k*len(slopes):]
	for j := range slopes {
		slope := row[j] / row[k]
		slopes[j] = rt.If(rt.Finite(slope), slope, 0)
	}
}

// Profile returns the profile interval of each parameter that is not held.
func Profile(ctx context.Context, t *Task) (*Intervals, error) {
	h, err := newThreshold(t, t.NewProblem())
	if err != nil {
		return nil, err
	}
	found, lowest := newIntervals(h.e.Model), make([]ending, 2*len(t.X))
	err = t.share(ctx, len(lowest), func() func(int) {
		r := t.newRefitter(ctx, t.NewProblem(), 0)
		return func(i int) {
			w := h.newWalk(r.fit, i/2, rt.If(i%2 == 0, below, above))
			end, kind := w.findEnd()
			found.set(w.param, w.side, end, kind)
			lowest[i] = w.lowest
		}
	})
	if err != nil {
		return nil, err
	}
	h.improve(found, t.newRefitter(ctx, h.e.Problem(), 0), lowest)
	return found, ctx.Err()
}

// improve fits from the lowest of the points, with nothing held, if that is below the estimate.
func (h *threshold) improve(found *Intervals, r *refitter, points []ending) {
	// A fall by this share of the rise would move no end by more than a thousandth of its distance.
	const negligible = 2e-3

	best := ending{sum: h.least - negligible*h.rise - h.resolution - h.Options.Tolerance*math.Abs(h.least)}
	for _, point := range points {
		if point.sum < best.sum {
			best = point
		}
	}
	if best.x == nil {
		return
	}
	if free := r.fit(best.x, dense.Set{}); free.sum < best.sum {
		best = free
	}
	found.Better, found.Improvement = best.x, (h.least-best.sum)/2
}
