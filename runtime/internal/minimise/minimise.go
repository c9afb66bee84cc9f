// Package minimise has the methods that descend a general cost function, within bounds.
//
// A method only goes as far as it can. None is trusted to know what kind of point it
// has reached: that is for the verdict, which may restart it from a lower one.
//
// This file has what the methods share: the current point, the comparison of values
// that differ only by rounding, and the rules that end a descent.
package minimise

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

const (
	// firstResolution is a relative distance from a regular minimum that one Newton step
	// takes to rounding. fullResolution is that between neighbouring numbers.
	firstResolution, fullResolution = 1e-8, 2 * dense.Epsilon
	// sizeAtZero is the share of its unit that stands for a parameter's size near
	// zero, where no step is small relative to the parameter itself.
	sizeAtZero = 1e-4
	// firstStep is the length in units of a step taken before anything is known of the
	// curvature. It is long enough to learn from, and changes no parameter's sign.
	firstStep = 0.25
	// relativeNoise allows the value the rounding errors of some hundreds of operations.
	relativeNoise = 1e-13
)

// Steps returns the iterations that one descent gets by default.
func Steps(params int) int {
	// A method that needs more than these is zigzagging, and gains from a restart in better units.
	const base, perParameter = 1000, 100
	return base + perParameter*params
}

// Descend moves x downhill by the named method, for at most that many iterations, and
// leaves the lowest point in x. Values that differ only by rounding are ranked by the
// gradient. The method must be one that the package knows.
//
// A first descent measures the parameters by their typical sizes, and ends at the
// user's tolerance or where one Newton step would give the remaining digits. A restart
// is for a point that has proved to be no regular minimum: it takes its units from the
// cost at x, and goes on while any digit changes.
func Descend(e *problem.Evaluator, x []float64, method string, steps int, restart bool) problem.Stop {
	defer e.Arena.Release(e.Arena.Mark())
	id := lookUp(method)
	family, order := methods[id].family, 0
	if family == secondOrder || restart && family.usesGradient() {
		order = len(x)
	}
	d := descent{
		e: e, method: id, bounded: bounded(e), end: e.Iterations + min(steps, math.MaxInt-e.Iterations),
		current: e.NewPoint(x), trial: e.NewPoint(x), units: e.Arena.Clone(e.Typical), hessian: e.Arena.Matrix(order, order),
	}
	if family.usesGradient() {
		e.Gradient(&d.current)
	} else {
		e.Value(&d.current)
	}
	switch {
	case e.Refused:
		return problem.OutOfSteps
	case !d.current.Defined():
		return problem.Undefined
	case restart:
		d.resolution = fullResolution
		d.chooseUnits()
	default:
		d.resolution, d.sizeAtZero, d.tolerance, d.startValue = firstResolution, sizeAtZero, e.Tolerance, d.current.Value
		e.Trace(methods[id].name, d.current.Cost(), x)
	}
	stop := d.run()
	copy(x, d.current.X)
	if e.Refused {
		return problem.OutOfSteps
	}
	return stop
}

// descent is one run of a method.
type descent struct {
	e       *problem.Evaluator
	method  methodID
	bounded bool // some parameter has a bound

	current, trial problem.Point
	units          []float64    // in which the method measures each parameter
	hessian        dense.Matrix // empty if the descent needs none
	hessianKnown   bool         // at the current point

	// The descent ends at this count of iterations, on a reduction under tolerance times the
	// cost, or on a step under resolution times each parameter's size: see leastStep.
	end                               int
	tolerance, resolution, sizeAtZero float64

	startValue float64 // of a first descent
	rounding   float64 // the value's error, as measured at a restart
	idle       int     // the steps in a row that have gained nothing
}

func bounded(e *problem.Evaluator) bool {
	return !allAre(e.Lower, math.Inf(-1)) || !allAre(e.Upper, math.Inf(1))
}

func allAre(values []float64, v float64) bool {
	for _, value := range values {
		if value != v {
			return false
		}
	}
	return true
}

// run calls the method by a switch, since a call through a function value would move the fit to the heap.
func (d *descent) run() problem.Stop {
	switch methods[d.method].family {
	case secondOrder:
		return d.byQuadraticModels()
	case quasiNewton, conjugateGradients:
		return d.alongLines()
	case simplexSearch:
		return d.bySimplex()
	case patternSearch:
		return d.byPatterns()
	default:
		return d.byGoldenSection()
	}
}

// mayStep reports whether steps are left, and the value is not about to overflow.
func (d *descent) mayStep() bool { return !d.e.Done(d.end) && d.current.Value >= -dense.Huge }

// interruption says why mayStep is false.
func (d *descent) interruption() problem.Stop {
	if d.current.Value < -dense.Huge {
		return problem.Stuck
	}
	return problem.OutOfSteps
}

// canMove reports whether parameter k is free, and has room between its bounds.
func (d *descent) canMove(k int) bool { return !d.e.Fixed.Has(k) && d.e.Lower[k] != d.e.Upper[k] }

// movable returns the free parameters that the gradient does not press against a bound.
func (d *descent) movable() dense.Set {
	if !d.bounded {
		return d.e.Free()
	}
	return d.e.Movable(d.current.X, d.current.Gradient)
}

// accept makes p the current point.
func (d *descent) accept(p *problem.Point) {
	d.current.Copy(p)
	d.moved()
}

// moved notes that the current point has changed.
func (d *descent) moved() {
	d.hessianKnown = false
	d.e.Trace(methods[d.method].name, d.current.Cost(), d.current.X)
}

func (d *descent) needHessian() {
	if !d.hessianKnown {
		d.e.Hessian(d.hessian, &d.current)
		d.hessianKnown = true
	}
}

// noise returns the least change of the value that cannot be rounding.
func (d *descent) noise() float64 { return relativeNoise*math.Abs(d.current.Value) + d.rounding }

// reductionTo returns by how much the value at p is lower than the current one. Where
// that is lost in rounding it integrates the gradient by the trapezoidal rule, which
// keeps its digits far longer:
//
//	f(x) - f(p) ≈ (g(x) + g(p))ᵀ(x - p)/2
func (d *descent) reductionTo(p *problem.Point) (reduction float64) {
	from, noise := &d.current, d.noise()
	if difference := from.Value - p.Value; !(math.Abs(difference) <= noise) {
		return difference
	}
	for k, v := range p.X {
		reduction += (from.Gradient[k] + p.Gradient[k]) / 2 * (from.X[k] - v)
	}
	// The values would have shown more than their difference plus its error.
	return max(min(reduction, 2*noise), -math.MaxFloat64)
}

// leastStep returns the change of parameter k that is too small to go on for.
func (d *descent) leastStep(k int) float64 {
	return d.resolution * (math.Abs(d.current.X[k]) + d.sizeAtZero*d.units[k])
}

// near reports whether x is too close to the current point to go on for.
func (d *descent) near(x []float64) bool {
	for k, from := range d.current.X {
		if math.Abs(x[k]-from) > d.leastStep(k) {
			return false
		}
	}
	return true
}

// tolerated returns the change of the cost that the user does not care about.
func (d *descent) tolerated() float64 { return d.tolerance * math.Abs(d.current.Cost()) }

// settledAfter notes the reduction that a step has brought, and reports whether the descent has nothing more to gain.
func (d *descent) settledAfter(reduction float64) bool {
	const (
		// The gradient shows reductions far under the noise, but those under this share of it change no digit that counts.
		leastProgress = 1e-6
		// A method may need a step for each parameter to learn the curvature, and gets so many more.
		spareSteps = 3
		// After a reduction of so many times the measured rounding, that may be far too high for the new value.
		outdated = 1e3
		// A value that has shrunk to this share of the first is heading for zero, at a
		// minimum that is either found to twelve digits or singular.
		vanished = 1e-24
	)
	if d.idle++; reduction > leastProgress*d.noise() {
		d.idle = 0
	}
	if reduction > outdated*d.rounding {
		d.rounding = 0
	}
	return d.idle > spareSteps+len(d.units) || reduction < d.tolerated() ||
		math.Abs(d.current.Value) < vanished*math.Abs(d.startValue)
}
