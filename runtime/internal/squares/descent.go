// Package squares holds the least-squares methods: Levenberg-Marquardt, variable projection,
// Gauss-Newton with a line search, Powell's dog leg, and their hybrid and secant forms.
//
// They share one driver, which owns the test for convergence and the last digits. It works
// on the normal equations of the fused pass while those keep enough digits, and otherwise
// on a QR factorisation of the rows.
package squares

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/formula"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/runaway"
)

// Steps is the number of iterations that a descent gets by default.
const Steps = 2000

// method says how a descent advances.
type method struct {
	name       string
	lineSearch bool // along the undamped step; otherwise a trust region
	dogLeg     bool
	hybrid     bool // slow convergence brings in second derivatives
}

// The first is also what any other name stands for, as when a polyhedral fit wants a least-squares start.
var methods = [...]method{
	{name: "lm"},
	{name: "gn", lineSearch: true},
	{name: "dogleg", dogLeg: true},
	{name: "hybrid", hybrid: true},
	{name: "secant-lm"},
	{name: "secant-dogleg", dogLeg: true},
}

// descent is one run of a method.
type descent struct {
	e       *problem.Evaluator
	method  int  // in methods
	project bool // solve for the linear parameters at every point
	byQR    bool // the normal equations have proved too coarse
	// began and end are the counts of iterations at which it began, and must stop.
	began, end int

	here, trial problem.Linearisation
	free        dense.Set
	// step is the model's undamped step, and full describes it.
	step []float64
	full dense.Solution
	// lastReduction is what the undamped step predicted at the point before, and lastVolume the volume there.
	lastReduction, lastVolume float64
	behind                    int
	polishes                  int

	region region
	newton newtonModel
	// watch follows the path, and firstSum is the sum where that began. largest has each parameter's greatest size.
	watch        runaway.Watch
	mark, scales []float64
	firstSum     float64
	largest      []float64
}

// newDescent returns one that takes at most so many steps. Its vectors are in the arena.
func newDescent(e *problem.Evaluator, steps int, project bool) descent {
	n := e.Params
	return descent{
		e: e, project: project && !e.Projected().Empty(), began: e.Iterations, end: e.Iterations + steps,
		here: e.NewLinearisation(), trial: e.NewLinearisation(),
		step: e.Arena.Vector(n), lastReduction: math.Inf(1), lastVolume: math.NaN(),
		region: region{scales: e.Arena.Vector(n), weights: e.Arena.Vector(n)},
		newton: newtonModel{factor: e.Arena.Triangle(n)},
		mark:   e.Arena.Vector(n), scales: e.Arena.Vector(n), largest: e.Arena.Vector(n),
	}
}

// Screen is a trial of a search, for a model without a generated iteration. It moves x downhill by variable projection, to a few
// digits, and gives up if it is not going to pass the rival cost. It returns the cost at x. Its steps are not the fit's, so no limit on those holds.
func Screen(e *problem.Evaluator, x []float64, steps int, rival float64) float64 {
	defer e.Arena.Release(e.Arena.Mark())
	iterations, most, tolerance := e.Iterations, e.MaxIterations, e.Tolerance
	e.MaxIterations, e.Tolerance, e.Ceiling = math.MaxInt, problem.ScreeningTolerance, rt.If(rt.Finite(rival), rival, 0)
	d := newDescent(e, steps, true)
	if d.evaluate(&d.here, x); d.here.Defined() {
		d.run()
		copy(x, d.here.X)
	}
	e.Iterations, e.MaxIterations, e.Tolerance, e.Ceiling = iterations, most, tolerance, 0
	return d.here.Sum / 2
}

// Descend moves x downhill, for at most that many iterations. With project it solves for the
// linear parameters at every point, as in variable projection, and ignores their values in x.
func Descend(e *problem.Evaluator, x []float64, steps int, project bool) problem.Stop {
	defer e.Arena.Release(e.Arena.Mark())
	d := newDescent(e, steps, project)
	for i := range methods {
		if methods[i].name == e.Method {
			d.method = i
		}
	}
	if copy(d.here.X, x); d.project {
		e.ZeroLinear(d.here.X)
	}
	if d.evaluate(&d.here, d.here.X); !d.here.Defined() {
		return problem.Undefined
	}
	d.firstSum = d.here.Sum
	if e.Secant() {
		d.approachBySecants()
	}
	stop := d.run()
	if e.Ceiling > 0 && d.here.Sum > 2*e.Ceiling {
		return problem.Outdone
	}
	if stop != problem.OutOfSteps && (stop != problem.Settled || d.full.InverseCondition < leastRegular || d.nearlyExact()) {
		d.tidy()
	}
	copy(x, d.here.X)
	return stop
}

const (
	// defaultTolerance leaves the parameters about 1e-12 standard errors from the minimum.
	// Most fits meet the rounding errors of their residuals first.
	defaultTolerance = 1e-24
	// differencedTolerance is for derivatives that have only nine digits.
	differencedTolerance = 1e-18
	// leastRegular is the reciprocal condition number under which the data may leave a direction open.
	leastRegular = 1e-16
	// The Jacobian has settled if det(JᵀJ) has changed by less than a factor of 2. It never does on the way to an asymptote.
	logSettled = 1
)

func (d *descent) tolerance() float64 {
	if d.e.Tolerance > 0 {
		return d.e.Tolerance
	}
	return rt.If(d.e.Differenced, differencedTolerance, defaultTolerance)
}

// run iterates until the undamped step predicts a reduction of no more than
//
//	tolerance*sum + noise
//
// and the Jacobian has settled, or until no step helps.
func (d *descent) run() problem.Stop {
	// A predicted reduction within this multiple of the resolution may be beyond any step.
	const unreachable = 1e3

	e, here := d.e, &d.here
	for {
		d.trace()
		d.solveModel()
		volume := d.volume(here)
		finding, settled := d.note(volume), !(math.Abs(volume-d.lastVolume) > logSettled)
		small := d.full.Reduction <= d.tolerance()*here.Sum+here.Noise
		switch {
		case small && settled:
			d.takeLastStep()
			return problem.Settled
		case e.Done(d.end):
			return problem.OutOfSteps
		case finding == runaway.RanOff:
			return problem.RanAway
		case finding == runaway.Crawling, d.isOutdone():
			return problem.Crawling
		case finding == runaway.Level && (d.newton.required || e.Rough):
			return problem.Stuck
		case finding == runaway.Level:
			d.sharpen(small)
			d.watch.Renew()
			continue
		}
		flat := d.full.Reduction <= here.Resolution()
		switch {
		case flat && d.polish(small), !flat && d.advance():
			d.newton.watch(d)
			d.lastReduction, d.lastVolume = d.full.Reduction, volume
			d.here.Copy(&d.trial)
			d.tryZeros()
		case e.Done(d.end):
			return problem.OutOfSteps
		case d.sharpen(small):
		case d.full.Reduction <= unreachable*here.Resolution():
			return problem.Settled
		default:
			return problem.Stuck
		}
	}
}

func (d *descent) trace() {
	if d.project {
		d.e.Trace("varpro", d.here.Sum/2, d.here.X)
	} else {
		d.e.Trace(methods[d.method].name, d.here.Sum/2, d.here.X)
	}
}

// solveModel chooses between the models of Gauss-Newton and Newton, and finds the undamped step.
func (d *descent) solveModel() {
	e, here := d.e, &d.here
	d.free = e.Active(here)
	d.full = here.Factor.Solve(e.Arena, d.step, d.free, nil, e.RankCutoff())
	if d.newton.update(d) {
		d.full = d.newton.factor.Solve(e.Arena, d.step, d.free, nil, 0)
	}
}

// model returns the problem that the next step solves.
func (d *descent) model() dense.Triangle {
	if d.newton.used {
		return d.newton.factor
	}
	return d.here.Factor
}

// advance sets the trial to a lower point by the spec's method, and reports whether it found one.
func (d *descent) advance() bool {
	if methods[d.method].lineSearch {
		return d.advanceAlongLine()
	}
	return d.advanceInRegion()
}

// evaluate sets l to the problem at x, with the linear parameters at their best if the descent projects.
func (d *descent) evaluate(l *problem.Linearisation, x []float64) {
	if d.e.Linearise(l, x, d.byQR); d.project {
		d.e.Project(l, d.byQR)
	}
}

// volume returns log₂ det(JᵀJ) in the parameters that have an effect. A pivot that is only rounding error counts as a constant.
func (d *descent) volume(l *problem.Linearisation) (volume float64) {
	for k, norm := range l.Norms {
		if norm > 0 {
			volume += 2 * formula.RoughLog(norm*(l.Factor.At(k, k)+d.e.RankCutoff()))
		}
	}
	return volume
}

// isOutdone reports whether the descent is not going to pass the Ceiling. For a few steps in a row the model has promised
// nothing below it, or the descent is still above it after more steps than one to a better minimum takes.
func (d *descent) isOutdone() bool {
	const fewSteps, usualSteps = 4, 12

	e := d.e
	if e.Ceiling == 0 {
		return false
	}
	if d.behind++; d.here.Sum-d.full.Reduction < 2*e.Ceiling {
		d.behind = 0
	}
	return d.behind > fewSteps || e.Iterations-d.began > usualSteps && d.here.Sum > 2*e.Ceiling
}

// note shows the point to the rule for runaways.
func (d *descent) note(volume float64) runaway.Finding {
	here := &d.here
	pass := runaway.Pass{
		Singular: d.full.Nullity > 0, Sum: here.Sum, Size: d.e.Size(here.Sum), Rounding: here.Noise, Gap: d.full.Reduction, Volume: volume,
		Variance: d.e.Size(here.Sum) / float64(d.e.DOF()+d.e.Params),
	}
	for k, x := range here.X {
		d.largest[k], d.scales[k] = max(d.largest[k], math.Abs(x)), max(d.scales[k], here.Norms[k])
		if effect := d.scales[k] * (x - d.mark[k]); d.watch.Begun() {
			pass.Travel += effect * effect
		}
	}
	finding := d.watch.Accept(&pass)
	if d.watch.Marked() {
		copy(d.mark, here.X)
	}
	return finding
}

// tryFullStep sets the trial to the end of the undamped step, and reports whether that is no higher.
func (d *descent) tryFullStep() bool {
	d.e.BoundedStep(d.trial.X, &d.here, d.model(), d.step, d.free, nil)
	d.e.Linearise(&d.trial, d.trial.X, d.byQR)
	return d.trial.Sum <= d.here.Sum+d.here.Resolution()
}

// takeLastStep takes the undamped step. It is too small to need a check, unless the problem is ill-conditioned or reweighted.
func (d *descent) takeLastStep() {
	if !d.here.ByQR && !d.e.HasLoss() {
		d.e.BoundedStep(d.trial.X, &d.here, d.model(), d.step, d.free, nil)
		copy(d.here.X, d.trial.X)
	} else if d.tryFullStep() {
		d.here.Copy(&d.trial)
	}
}

const (
	// mostPolishes bounds the steps that are taken after the predicted reduction has become small.
	mostPolishes = 3
	// leastShrinking is the share of the last predicted reduction under which the next must lie, for steps that the cost cannot judge.
	leastShrinking = 0.9
)

// polish tries the undamped step where the cost is too flat to judge it, for as long as the predicted reductions shrink.
func (d *descent) polish(small bool) bool {
	if small {
		d.polishes++
	}
	if d.polishes > mostPolishes || d.full.Reduction > leastShrinking*d.lastReduction {
		return false
	}
	d.e.Iterations++
	return d.tryFullStep()
}

// sharpen turns to a finer tool when no step works, and reports whether there was one: Newton's model, and then QR.
func (d *descent) sharpen(small bool) bool {
	d.lastReduction, d.region.radius = math.Inf(1), 0
	switch {
	case small && d.polishes > mostPolishes, d.e.Rough:
		return false
	case !d.newton.required:
		d.newton.on, d.newton.required = true, true
		return true
	case d.here.ByQR:
		return false
	}
	d.byQR = true
	if d.e.Linearise(&d.trial, d.here.X, true); !d.trial.Defined() {
		return false
	}
	d.here.Copy(&d.trial)
	return true
}
