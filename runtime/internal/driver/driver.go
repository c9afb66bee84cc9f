// Package driver runs a fit to its end. It sends a method downhill, asks the verdict about the
// point that it reaches, goes on from any lower point that the verdict finds, and keeps the best of several attempts.
package driver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/verdict"
)

// Mode says how a family of methods is to descend.
type Mode uint8

// The modes. A family that has no use for one descends as usual.
const (
	Usual        Mode = iota
	Projecting        // by variable projection
	Restarting        // from a point that has proved to be no regular minimum
	Following         // along a valley, for the verdict
	LeastSquares      // to a few digits of a least-squares fit, as a start for a polyhedral cost
)

// Driver is one fit by one family of methods. The family comes as a function, so that a program links only those that it uses.
type Driver struct {
	E *problem.Evaluator
	// X is the point that Descend moves downhill, for at most that many iterations.
	X       []float64
	Descend func(steps int, mode Mode) problem.Stop
	// Steps is the number of iterations that one descent gets by default.
	Steps int
	// General says that the method is a general minimiser. Its descents are short, and many of them may be needed.
	General bool
	// Handed is how the generated iteration has ended. Its Status is NotRun if there was none.
	Handed Outcome
}

// Outcome is where an attempt or a fit has ended.
type Outcome struct {
	Status    rt.Status
	Cost, RSS float64
	// certain says that the point is a minimum beyond doubt. Otherwise stakes says what another attempt is worth.
	certain bool
	stakes  verdict.Stakes
}

var undefined = Outcome{Status: rt.BadStart, Cost: math.NaN(), RSS: math.NaN()}

// saysMoreThan reports whether o is the better account of a point that both have reached. A success
// is never given up for a failure, and a verdict that needs no further attempt beats one that does.
func (o Outcome) saysMoreThan(other Outcome) bool {
	if other.Status == rt.Converged {
		return o.certain
	}
	return o.Status == rt.Converged || other.Status == rt.IterationLimit
}

// best is the best outcome so far, and its point.
type best struct {
	Outcome
	x []float64
}

// Run fits from X, which is the Evaluator's start or a point that another method has reached from there. It leaves the best point in X.
func (d *Driver) Run() Outcome {
	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	b := best{undefined, e.Arena.Clone(e.Start)}
	if !dense.Finite(e.Start) {
		copy(d.X, e.Start)
		return undefined
	}
	// One pass is kept back, to measure a point at which the others run out.
	e.MaxEvaluations--
	if e.Thorough {
		d.solveThoroughly(&b)
	} else {
		d.solve(&b)
	}
	e.MaxEvaluations++
	copy(d.X, b.x)
	return b.Outcome
}

// solve is a fit at the normal effort.
func (d *Driver) solve(b *best) {
	e := d.E
	if e.Global && !e.Affine() {
		d.searchGlobally(b)
	} else if d.solveLocally(b); b.Status == rt.BadStart && d.startAtOnes() {
		d.solveLocally(b)
	}
}

// startAtOnes replaces a start of all zeros, which says nothing, by ones. It reports whether the start was such.
func (d *Driver) startAtOnes() bool {
	e := d.E
	for k, v := range e.Start {
		if d.X[k] = v; e.Fixed.Has(k) {
			continue
		}
		if d.X[k] = e.Clamp(k, 1); v != e.Clamp(k, 0) {
			return false
		}
	}
	e.SetStart(d.X)
	return true
}

// solveLocally fits from X by the attempts that suit the family.
func (d *Driver) solveLocally(b *best) {
	switch {
	case d.E.Polyhedral():
		d.solvePolyhedral(b)
	case d.General, d.E.Constrained():
		b.consider(d.attempt(Usual, math.MaxInt), d.X)
	default:
		d.solveSquares(b)
	}
}

// wantsAnother reports whether a further attempt is both allowed and of use.
func (d *Driver) wantsAnother(o Outcome) bool {
	return !o.certain && o.stakes < verdict.Noise && !d.E.Spent() && !d.E.Quick
}

// attempt descends from X until the verdict is final, with at most that many iterations besides the usual limits.
func (d *Driver) attempt(mode Mode, most int) Outcome {
	// A fit goes on from so many of the verdict's lower points. A general minimiser, which may have to zigzag
	// along a ridge, gets more for each parameter, and the iterations of so many whole descents.
	const fitResumptions, generalResumptions, perParameter, wholeDescents = 8, 200, 10, 20
	// A quick fit gets as many iterations as the generated iteration has passes.
	const quickSteps = 100

	e := d.E
	resumptions, allowed := fitResumptions, d.Steps
	if d.General {
		resumptions, allowed = generalResumptions+perParameter*e.Params, wholeDescents*d.Steps
	}
	if e.Quick && !d.General {
		allowed = quickSteps
	}
	if e.Constrained() {
		allowed *= wholeDescents
	}
	if e.MaxIterations < math.MaxInt {
		allowed = e.MaxIterations
	}
	end := e.Iterations + min(allowed, most)
	following := verdict.Descent{X: d.X, Run: func(steps int) problem.Stop { return d.descend(steps, Following, 1) }}
	handed := d.Handed.Status != rt.NotRun
	budget := allowance{handed: handed, general: d.General, began: e.Evaluations, cost: rt.If(handed, d.Handed.Cost, math.Inf(1))}
	for round := 0; ; round++ {
		steps := end - e.Iterations
		if d.General || e.Constrained() {
			steps = min(steps, d.Steps)
		}
		stop := problem.Handed
		if d.Handed.Status != rt.Stalled && d.Handed.Status != rt.IterationLimit || e.Affine() {
			stop = d.descend(budget.steps(steps), mode, round)
		}
		d.Handed, e.Ceiling = Outcome{}, 0
		if (stop == problem.Undefined || stop == problem.Outdone) && round == 0 && !e.Refused {
			return undefined
		}
		if stop == problem.OutOfSteps && most < allowed && !e.Spent() {
			return d.measured(rt.IterationLimit)
		}
		finding := verdict.Judge(e, d.X, stop, following)
		if d.General {
			mode = Restarting
			// A first descent stops at the resolution of a regular minimum. Any other needs a second.
			finding.Resume = finding.Resume || !e.Quick && (finding.Status == rt.IterationLimit || round == 0 && finding.Status == rt.Converged && !finding.Certain)
		}
		if finding.Resume && budget.allows(e, &finding) && (round < resumptions || stop == problem.OutOfSteps) && !e.Done(end) {
			continue
		}
		if finding.Resume && (e.Spent() || budget.limited && finding.Status == rt.Stalled) && finding.Status != rt.Converged && finding.Status != rt.Saddle {
			finding.Status = rt.IterationLimit
		}
		if math.IsNaN(finding.Cost) || math.IsNaN(finding.RSS) && e.PerRow > 0 {
			return d.measured(finding.Status)
		}
		return Outcome{finding.Status, finding.Cost, finding.RSS, finding.Certain, finding.Stakes}
	}
}

// descend makes one descent, within the constraints. restarts counts those before it in the attempt.
func (d *Driver) descend(steps int, mode Mode, restarts int) problem.Stop {
	if !d.E.Constrained() || d.E.Polyhedral() && mode != LeastSquares {
		return d.Descend(steps, mode)
	}
	return constraints.Descend(d.E, d.X, restarts, func() problem.Stop { return d.Descend(steps, mode) })
}

// measured returns an outcome at X with that status, by the pass that was kept back if need be.
func (d *Driver) measured(status rt.Status) Outcome {
	cost, rss := d.E.MeasureLast(d.X)
	if !rt.Finite(cost) {
		return undefined
	}
	return Outcome{Status: status, Cost: cost, RSS: rss}
}

// Alike is the share of the cost within which two outcomes are taken to be one minimum, reached twice.
const Alike = 1e-9

// consider keeps the lower of two outcomes, or of two alike the one that says more.
// So a minimum is not called a success when a lower point is known.
func (b *best) consider(other Outcome, x []float64) {
	margin := Alike * math.Abs(b.Cost)
	switch {
	case other.Status == rt.BadStart, other.Status == rt.Infeasible && b.Status != rt.BadStart:
		return
	case b.Status == rt.BadStart, b.Status == rt.Infeasible, other.Cost < b.Cost-margin:
	case other.Cost <= b.Cost+margin && other.saysMoreThan(b.Outcome):
	default:
		return
	}
	b.Outcome = other
	copy(b.x, x)
}
