// Package verdict decides whether a point is a minimum. It is the only code in the library that
// may call a fit a success, for every kind of cost and every method, and it judges the point
// that is returned, by evaluating there afresh. The path may explain a failure, and never excuses a success.
//
// A point x is a minimum only if:
//
//  1. It is feasible: it lies within the bounds, and each constraint holds to its rounding error.
//  2. It is stationary: with multipliers of the right sign, Newton's model of the Lagrangian
//     predicts no reduction that the cost could show. At a corner, zero lies in the convex hull
//     of the gradients around it.
//  3. Its curvature is that of a minimum. Either it is regular: the Hessian is positive definite
//     along the active constraints, and the model still holds well beyond the predicted step. Or probes find
//     nothing lower, no direction that curves down, and no direction in which the cost only levels off.
//
// docs/verdict.md gives the rules as formulas.
package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Finding is the verdict on a point.
type Finding struct {
	Status    rt.Status
	Cost, RSS float64
	// Certain says that the point is a minimum beyond doubt: it is regular, or nothing can be lower.
	Certain bool
	Stakes  Stakes
	// Gap is the reduction of twice the cost that Gauss-Newton predicts, for a smooth fit.
	Gap float64
	// Resume says that the point has been moved to one from which a descent should go on.
	// Status is then what to report if it cannot.
	Resume bool
}

// Descent lets the verdict run a method, to follow a valley. Run moves X downhill,
// with the parameters that the Evaluator has fixed held, for at most that many iterations.
type Descent struct {
	X   []float64
	Run func(steps int) problem.Stop
}

// judge holds what the verdict knows of a point and its surroundings.
type judge struct {
	e       *problem.Evaluator
	descent Descent
	// here is the point that is judged, trial the last one that was evaluated beside it, and lowest the lowest of those.
	here, trial, lowest sample
	// The model's variables are the parameters times the scales. sizes has each parameter's size, here or at the start.
	scales, sizes []float64
	// noise is the cost's error from the rounding of the parameters or the residuals alone.
	noise float64
	// probing says that the point is not regular, so that resolutions must be true bounds.
	probing bool
	// levelSided has the parameters along which an objective is level without end on a side.
	levelSided dense.Set
	// faded has those of a fit that have lost their effect since its start.
	faded  dense.Set
	stakes Stakes

	model   model
	active  activeSet
	corners corners
}

// Judge returns the verdict on x, at which a descent has ended for that reason. It may first move x,
// onto the constraints and by Newton's steps to its last digits, and it moves x to any lower point that it finds.
func Judge(e *problem.Evaluator, x []float64, stop problem.Stop, descent Descent) Finding {
	defer e.Arena.Release(e.Arena.Mark())
	j := judge{
		e: e, descent: descent, here: newSample(e, x), trial: newSample(e, x), lowest: newSample(e, x),
		scales: e.Arena.Vector(e.Params), sizes: e.Arena.Vector(e.Params),
		model: newModel(e), active: newActiveSet(e), corners: newCorners(e),
	}
	finding := j.decide(stop)
	finding.Stakes, finding.Gap = j.stakes, j.model.undamped
	finding.Cost, finding.RSS = j.here.value+j.here.offset, j.here.rss
	if copy(x, j.here.x); e.Refused {
		// An evaluation has failed for want of passes, so no conclusion holds.
		return Finding{Status: rt.IterationLimit, Cost: math.NaN(), RSS: math.NaN()}
	}
	return finding
}

func (j *judge) decide(stop problem.Stop) Finding {
	e := j.e
	j.measureSizes()
	if !constraints.Restore(e, j.here.x, j.scales, nil) {
		j.here.value, j.here.rss = e.Measure(j.here.x)
		if e.Spent() {
			return Finding{Status: rt.IterationLimit}
		}
		return Finding{Status: rt.Infeasible}
	}
	if stop == problem.Handed {
		if status := j.triage(); status != rt.NotRun {
			return Finding{Status: status}
		}
	}
	if !j.build(true) {
		// The cost may be finite where its gradient is not.
		j.here.value, j.here.rss = e.Measure(j.here.x)
		j.here.offset = 0
		return Finding{Status: j.explain(stop, rt.Stalled)}
	}
	regular := j.polish()
	j.lowest.copy(&j.here)
	if stop == problem.RanAway && j.exact() {
		// On an exact fit the cost is level, and steps that chase rounding errors travel far.
		stop = problem.Stuck
	}
	switch {
	case regular && !j.fallsPastCorner():
		return Finding{Status: rt.Converged, Certain: true}
	case e.Spent():
		return Finding{Status: rt.IterationLimit}
	case j.convex():
	case j.isSmoothFit():
		if finding := j.screen(stop); finding.Status != rt.NotRun {
			return finding
		}
	case e.Quick:
		return Finding{Status: rt.IterationLimit}
	}
	if j.stakes == Open {
		return j.probe(stop)
	}
	return j.probeBriefly(stop)
}

// measureSizes sets the sizes at the point, and scales in which each size is 1.
func (j *judge) measureSizes() {
	for k, x := range j.here.x {
		j.sizes[k] = max(math.Abs(x), j.e.Typical[k])
		j.scales[k] = 1 / j.sizes[k]
	}
}

// convex reports whether the problem is convex, so that any stationary point is a global minimum.
func (j *judge) convex() bool {
	return j.e.Affine() && (j.e.Cost == problem.SumOfSquares || j.e.Polyhedral())
}

// exact reports whether the residuals are within a digit of their rounding errors, so that nothing can be lower.
func (j *judge) exact() bool {
	const squaredDigit = 100
	return j.e.Cost != problem.Objective && j.here.value <= rt.If(j.e.Polyhedral(), math.Sqrt(squaredDigit), squaredDigit)*j.noise
}
