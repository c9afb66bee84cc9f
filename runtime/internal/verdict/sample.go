package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// This file evaluates every kind of cost in one form.

// sample is a point with the cost there, which is value plus offset, as in problem.Point.
type sample struct {
	x             []float64
	gradient      []float64 // in the judge's variables, where it was asked for
	value, offset float64   // the value is +Inf outside the domain
	rss           float64
	// resolution is the least change of the value that cannot be rounding error.
	resolution float64
}

func newSample(e *problem.Evaluator, x []float64) sample {
	return sample{x: e.Arena.Clone(x), gradient: e.Arena.Vector(e.Params), rss: math.NaN()}
}

func (s *sample) copy(from *sample) {
	s.value, s.offset, s.rss, s.resolution = from.value, from.offset, from.rss, from.resolution
	copy(s.x, from.x)
	copy(s.gradient, from.gradient)
}

func (s *sample) defined() bool { return s.value <= math.MaxFloat64 }

// roundingMargin is the factor by which a difference must exceed its estimated rounding error, for a probe to trust it.
// Probes compare values from different kernels, whose functions are good to a few units in the last place.
const roundingMargin = 10

// evaluate sets the value at s.x. With refit, the linear parameters that can be solved for first go to their best values.
func (j *judge) evaluate(s *sample, refit bool) {
	e := j.e
	switch {
	case e.Cost == problem.Objective:
		p := problem.Point{X: s.x, Gradient: s.gradient}
		e.Value(&p)
		s.value, s.offset, s.resolution = p.Value, p.Offset, problem.SumRounding*math.Abs(p.Value)
	case e.Polyhedral():
		s.value, s.rss = e.Measure(s.x)
		s.resolution = problem.SumRounding * s.value
	default:
		var sum, resolution float64
		if refit && !e.Projected().Empty() {
			sum, resolution = e.FitLinear(s.x, 2*(j.here.value+j.here.resolution))
		} else {
			sum, resolution = e.SumAt(s.x)
		}
		s.value, s.rss, s.resolution = sum/2, rt.If(e.HasLoss(), math.NaN(), sum), roundingMargin*resolution/2
	}
}

// evaluateGradient sets the value and the gradient at s.x. At a corner that is the gradient of one of the pieces.
func (j *judge) evaluateGradient(s *sample) {
	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	switch {
	case e.Cost == problem.Objective:
		p := problem.Point{X: s.x, Gradient: s.gradient}
		e.Gradient(&p)
		s.value, s.offset, s.resolution = p.Value, p.Offset, problem.SumRounding*math.Abs(p.Value)
		for k, scale := range j.scales {
			s.gradient[k] /= scale
		}
	case e.Polyhedral():
		j.subgradient(s)
	default:
		l := e.NewLinearisation()
		e.GradientAt(s.gradient, &l, s.x, j.scales)
		s.value, s.rss, s.resolution = l.Sum/2, l.RSS, l.Resolution()/2
	}
}

// comparison is how a cost compares with that at the judged point.
type comparison int8

const (
	lower comparison = iota - 1
	level            // the same but for rounding
	higher
	undefined
)

// compare evaluates the trial, and keeps it if it is the lowest point yet.
func (j *judge) compare(refit bool) comparison {
	j.evaluate(&j.trial, refit)
	return j.compareValues()
}

// compareValues is compare for a trial that has been evaluated.
func (j *judge) compareValues() comparison {
	trial := &j.trial
	if !trial.defined() {
		return undefined
	}
	change := trial.value - j.here.value
	if math.Abs(change) > j.here.resolution && j.e.Cost == problem.Objective && (change < 0 || j.distance(trial.x) > nearby) {
		// An objective's rounding error takes a pass of its own, so it is asked for only where it can matter.
		trial.resolution += roundingMargin * j.e.Rounding(trial.x)
	}
	switch {
	case !(math.Abs(change) > max(j.here.resolution, trial.resolution)):
		return level
	case change > 0:
		return higher
	case change >= -j.e.Tolerance*math.Abs(j.here.value+j.here.offset):
		return level
	}
	if trial.value < j.lowest.value {
		j.lowest.copy(trial)
	}
	return lower
}

// nearby is the share of their sizes within which parameters are taken to have the same rounding errors, and to count as one place.
const nearby = 0.01

// distance returns the greatest change of a parameter from here to x, as a share of its size.
func (j *judge) distance(x []float64) (greatest float64) {
	for k, size := range j.sizes {
		greatest = max(greatest, math.Abs(x[k]-j.here.x[k])/size)
	}
	return greatest
}

// foundLower reports whether a probe has found a lower point.
func (j *judge) foundLower() bool { return j.lowest.value < j.here.value }

// inParameters sets d to the direction v, which is in the model's variables, in the parameters' own
// units and at the length at which one of them changes by its size. It reports whether there is such a direction.
func (j *judge) inParameters(d, v []float64) bool {
	longest := 0.0
	for k, scale := range j.scales {
		d[k] = v[k] / scale
		longest = max(longest, math.Abs(d[k])/j.sizes[k])
	}
	for k := range d {
		d[k] /= longest
	}
	return dense.Finite(d)
}
