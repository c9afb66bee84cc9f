package minimise

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linesearch"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The quasi-Newton methods and conjugate gradients need only the gradient. Each iteration
// searches along a line, and they differ in its direction. This file has the iteration that they share.

// lineMethod is what a method keeps from one line to the next. Its vectors are in
// the parameters over their units, and are zero for those that are not free.
type lineMethod struct {
	free                   dense.Set
	gradient, lastGradient []float64
	direction              []float64
	step, change           []float64 // s, the last step, and y, the change of the gradient over it
	steps                  int       // since the method last began afresh
	gradientNorm           float64   // at that beginning, or for conjugate gradients at the last line
	linearChange           float64   // gᵀs of the last step

	inverse      dense.Matrix // a quasi-Newton method's estimate of the inverse Hessian
	firstInverse float64      // the multiple of the identity with which that began

	work []float64
	best problem.Point // the lowest on the line
}

func (d *descent) alongLines() problem.Stop {
	e, n, estimates := d.e, len(d.units), methods[d.method].family == quasiNewton
	order := 0
	if estimates {
		order = n
	}
	vectors := e.Arena.Matrix(6, n)
	l := lineMethod{
		gradient: vectors.Row(0), lastGradient: vectors.Row(1), direction: vectors.Row(2), step: vectors.Row(3), change: vectors.Row(4),
		work: vectors.Row(5), inverse: e.Arena.Matrix(order, order), best: e.NewPoint(d.current.X),
	}
	search := linesearch.Search{
		Flatten: linesearch.Flatten(e.LineSearch, methods[d.method].flatten),
		Weak:    estimates && e.Piecewise && e.LineSearch != "exact",
	}
	for d.mayStep() {
		if l.steps == 0 || !d.followMethod(&l) {
			if d.beginAfresh(&l); l.gradientNorm == 0 {
				return problem.Settled
			}
		}
		search.First = d.firstDistance(&l)
		multiply(l.work, l.direction, d.units)
		reduction := d.searchLine(search, l.work, &l.best)
		if !(reduction > 0) {
			if l.steps == 0 {
				return problem.Stuck
			}
			l.steps = 0
			continue
		}
		arrived := d.near(l.best.X)
		if d.recordStep(&l) {
			// A step that a bound cut short says nothing of the distance to go.
			arrived, reduction = false, math.Inf(1)
		}
		if estimates {
			l.updateInverse(d.method)
		}
		l.steps++
		e.Iterations++
		if d.accept(&l.best); d.settledAfter(reduction) || arrived {
			return problem.Settled
		}
	}
	return d.interruption()
}

// scaleGradient sets l's gradient from the current point's, and returns the parameters that can move.
func (d *descent) scaleGradient(l *lineMethod) dense.Set {
	free := d.movable()
	for k, g := range d.current.Gradient {
		l.lastGradient[k], l.gradient[k] = l.gradient[k], rt.If(free.Has(k), g*d.units[k], 0)
	}
	return free
}

// followMethod sets the method's own direction, and reports whether that leads downhill.
func (d *descent) followMethod(l *lineMethod) bool {
	if free := d.scaleGradient(l); methods[d.method].family == quasiNewton {
		d.quasiNewtonDirection(l, free)
	} else {
		d.conjugateDirection(l, free)
	}
	slope := dense.Dot(l.direction, l.gradient)
	return slope < 0 && rt.Finite(slope)
}

// beginAfresh forgets the earlier steps, and sets the direction of steepest descent, at unit length.
func (d *descent) beginAfresh(l *lineMethod) {
	l.free, l.steps = d.scaleGradient(l), 0
	l.gradientNorm = dense.Norm(l.gradient)
	for k, g := range l.gradient {
		l.direction[k] = -g / l.gradientNorm
	}
}

// firstDistance returns the multiple of the direction at which the line search begins.
func (d *descent) firstDistance(l *lineMethod) float64 {
	// Backtracking can only shorten a step, so it begins this many times farther out.
	const overshoot = 3

	switch {
	case l.steps == 0:
		return firstStep
	case methods[d.method].family == quasiNewton:
		return 1
	}
	// The direction has no natural length, so the step is to change the value, to first order, as the last did.
	return rt.If(d.e.LineSearch == "backtracking", overshoot, 1.0) * l.linearChange / dense.Dot(l.direction, l.gradient)
}

// recordStep notes the step to the line's lowest point, and reports whether it ended on a bound.
func (d *descent) recordStep(l *lineMethod) (cutShort bool) {
	for k, unit := range d.units {
		if !l.free.Has(k) {
			l.step[k], l.change[k] = 0, 0
			continue
		}
		l.step[k] = (l.best.X[k] - d.current.X[k]) / unit
		l.change[k] = (l.best.Gradient[k] - d.current.Gradient[k]) * unit
		cutShort = cutShort || d.bounded && l.step[k] != 0 && d.e.Blocked(k, l.best.X[k], l.step[k])
	}
	l.linearChange = dense.Dot(l.step, l.gradient)
	return cutShort
}

// searchLine searches from the current point along the direction, as far as the nearest bound. It sets
// best to the lowest point that it saw and returns the reduction there, or zero if none was low enough.
func (d *descent) searchLine(search linesearch.Search, direction []float64, best *problem.Point) (reduction float64) {
	e, from, trial := d.e, &d.current, &d.trial
	// The search gets changes of the value, which keep their digits. They are added to a
	// base whose rounding is what that of the parameters causes, and this ends the search.
	origin := linesearch.Sample{Slope: dense.Dot(direction, from.Gradient)}
	if !(origin.Slope < 0) {
		return 0
	}
	search.Longest = math.MaxFloat64
	limiting, limit := -1, 0.0
	for k, way := range direction {
		if way == 0 {
			continue
		}
		origin.Value += math.Abs(from.Gradient[k] * from.X[k])
		if bound := rt.If(way > 0, e.Upper[k], e.Lower[k]); d.bounded && (bound-from.X[k])/way < search.Longest {
			search.Longest, limiting, limit = (bound-from.X[k])/way, k, bound
		}
	}
	found := search.Run(origin, func(at float64) (value, slope float64) {
		if e.Move(trial.X, from.X, at, direction); limiting >= 0 && at == search.Longest {
			trial.X[limiting] = limit
		}
		e.Gradient(trial)
		here := d.reductionTo(trial)
		if here >= reduction {
			best.Copy(trial)
			reduction = here
		}
		return origin.Value - here, dense.Dot(direction, trial.Gradient)
	})
	return rt.If(found.At > 0, reduction, 0)
}
