package verdict

import (
	"cmp"
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Probes take hundreds of passes. Nearly all the smooth fits that are not regular have a corner in some
// parameters, or have degenerated on the way from their start. This file settles those in tens of passes.

// levelShare is the share of the cost by which it may change and still be level.
const levelShare = 1e-5

// isSmoothFit reports whether the cost is a smooth one of residuals, with at most bounds.
func (j *judge) isSmoothFit() bool {
	return j.e.Cost != problem.Objective && !j.e.Polyhedral() && !j.e.Constrained()
}

// Stakes say how much more work a point that is not a certain minimum is worth.
type Stakes uint8

// The stakes.
const (
	// Open stakes are worth every probe and attempt: the start was degenerate, or the problem is not a smooth fit of data.
	Open Stakes = iota
	// Signal says that the fit leaves a signal in the residuals. It is worth one more attempt.
	Signal
	// Noise says that its residuals look like noise.
	Noise
	// Slight says so too, and that the model is smooth and the fit has gained little since its start. It is worth only Newton's steps.
	Slight
)

// weigh sets the stakes.
func (j *judge) weigh() {
	// A start on a plateau is given up only on the evidence of so many rows.
	const enoughRows = 16

	e := j.e
	switch {
	case !e.HasData:
	case (e.Origin().Sound || e.Rows >= enoughRows) && stats.ShowsNoise(e.Problem()) && e.BeginPasses(1) && !stats.MissesSignal(e.Problem(), j.here.x):
		if j.stakes = Noise; j.hasGainedLittle() {
			j.stakes = Slight
		}
	case e.Origin().Sound:
		j.stakes = Signal
	}
}

// hasGainedLittle reports whether a smooth model's fit has left half of the cost at a sound start.
func (j *judge) hasGainedLittle() bool {
	return !j.e.Piecewise && j.e.Origin().Sound && j.e.Origin().Sum-2*j.here.value < j.e.Size(2*j.here.value)
}

// screen returns the verdict on such a point, and otherwise the status NotRun.
func (j *judge) screen(stop problem.Stop) Finding {
	e, before, status := j.e, j.here.value, rt.NotRun
	if j.foundLower() {
		return j.goOn(rt.Stalled)
	}
	if !j.exact() && stop != problem.RanAway {
		if status, stop = j.settleAtCorners(stop); status == rt.Converged {
			return Finding{Status: rt.Converged, Certain: true}
		}
	}
	if j.weigh(); status != rt.NotRun {
		return Finding{Status: status}
	}
	if j.foundLower() {
		return j.goOn(rt.Stalled)
	}
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	e.Linearise(&l, j.here.x, j.model.byQR)
	if status = j.degenerated(&l, stop, strongEvidence); status == rt.NotRun {
		status = j.judgeRedundancy(&l)
	}
	budgeted := j.stakes != Open
	switch {
	case status == rt.Converged:
		return Finding{Status: rt.Converged, Certain: j.exact()}
	case j.foundLower():
		return j.goOn(rt.Stalled)
	case status != rt.NotRun && (j.stakes >= Noise || j.stakes == Signal && stop != problem.Handed):
		return j.fail(status)
	case stop == problem.Handed, j.here.value < before-levelShare*e.Size(before):
		return Finding{Status: cmp.Or(status, rt.Stalled), Resume: true}
	case stop == problem.Settled && e.Tolerance > 0:
		// A small predicted reduction means a near minimum only where the model holds.
		e.Tolerance = 0
		return Finding{Status: rt.IterationLimit, Resume: true}
	case budgeted && stop == problem.OutOfSteps:
		return Finding{Status: rt.IterationLimit, Resume: true}
	}
	switch axes := j.findAxes(); {
	case budgeted && j.isCrawling():
		return Finding{Status: rt.IterationLimit}
	case j.stationary() && j.curvesDown(&axes):
		return j.leaveSaddle()
	case e.Quick:
		return Finding{Status: cmp.Or(status, rt.IterationLimit)}
	}
	return Finding{}
}

// isCrawling reports, once the axes are found, whether a descent has merely become too slow. Probes would only find that it can go on, unless it is held up by a corner.
func (j *judge) isCrawling() bool {
	// A predicted reduction under this share of the cost may be that of a singular minimum.
	const nearlyStationary = 1e-7

	return !j.exact() && j.model.predicted > nearlyStationary*j.e.Size(j.here.value) && (!j.e.Piecewise || !j.model.definite)
}

// goOn moves to the lowest point, from which a descent should go on.
func (j *judge) goOn(otherwise rt.Status) Finding {
	j.moveTo(&j.lowest)
	return Finding{Status: otherwise, Resume: true}
}

// fail returns a failure with that status. If the residuals hold a signal, scans first look for the way off a plateau.
func (j *judge) fail(status rt.Status) Finding {
	j.lowest.copy(&j.here)
	for k := range j.e.Params {
		if j.faded.Has(k) && j.stakes == Signal && !j.e.Quick {
			j.scan(dense.Only(k))
		}
	}
	if j.lowest.value < j.here.value-levelShare*j.e.Size(j.here.value) {
		return j.goOn(status)
	}
	return Finding{Status: status}
}

// evidence says how far a fit must have degenerated. A column has faded, or the least singular value
// has, at the share fading of what it was. The way is far if it would change S by the multiple farTravel.
type evidence struct{ fading, farTravel float64 }

var (
	// A move to a minimum changes the residuals by about their own size, and seldom by a hundred times that.
	strongEvidence = evidence{fading: 1e-3, farTravel: 1e4}
	// Less will do for a fit that has gained little.
	weakEvidence = evidence{fading: 0.03, farTravel: 1}
)

// triage names the failure of a smooth fit that the generated iteration has left in noise, in a few fused passes, or returns NotRun.
// It spares a fit that has left under leftShare of the cost at its start, since that may be near a minimum that is merely ill-conditioned.
// The evidence must be strong unless the fit has gained little, and has come to no bound, where J may vanish.
func (j *judge) triage() rt.Status {
	// A bound is near within nearShare of the way that has led to it.
	const leftShare, nearShare = 0.01, 0.05

	e, needed := j.e, weakEvidence
	if e.Piecewise || !j.isSmoothFit() || !e.Origin().Sound {
		return rt.NotRun
	}
	defer e.Arena.Release(e.Arena.Mark())
	e.Rough = true
	defer func() { e.Rough = false }()
	l := e.NewLinearisation()
	e.Linearise(&l, j.here.x, false)
	j.here.value, j.here.rss = l.Sum/2, l.RSS
	for k, x := range j.here.x {
		if onwards := x + nearShare*(x-e.Start[k]); onwards != e.Clamp(k, onwards) || !j.hasGainedLittle() {
			needed = strongEvidence
		}
	}
	if !l.Defined() || e.Size(l.Sum) < leftShare*(e.Size(l.Sum)+e.Origin().Sum-l.Sum) {
		return rt.NotRun
	}
	status := j.degenerated(&l, problem.Stuck, needed)
	if status != rt.NotRun {
		j.weigh()
	}
	if j.stakes < Noise {
		return rt.NotRun
	}
	return status
}

// degenerated compares the Jacobian with that at the start. It applies the rule of package runaway to the whole way, for a
// descent that has leapt or crawled too far to be watched. With Δx that way, and D the greater norm of each column, it returns
//
//	Diverged   if J has faded, and ‖D·Δx‖² > farTravel·S at the start
//	Plateau    if not, but a column has faded, and the cost has little slope or curvature along its parameter
//	NotRun     otherwise
func (j *judge) degenerated(l *problem.Linearisation, stop problem.Stop, needed evidence) rt.Status {
	e, start, travel := j.e, j.e.Origin(), 0.0
	fading, farTravel := needed.fading, needed.farTravel
	for k, x := range l.X {
		effect := max(l.Norms[k], start.Norms[k]) * (x - start.X[k])
		travel += effect * effect
		j.faded.Put(k, !e.Linear.Has(k) && l.Norms[k] < fading*start.Norms[k] && !j.mayBeSilenced(l, k) && j.isLevelAlong(l, k, start.X[k]-x))
	}
	// An ill-conditioned minimum keeps its rank, and leaves Gauss-Newton nothing to gain.
	inverseCondition := l.Factor.InverseCondition(e.Active(l))
	lostDigits := stop != problem.Handed && inverseCondition < fading*fading*start.InverseCondition &&
		(l.UndampedReduction() > l.Resolution()+e.Tolerance*l.Sum || fading*math.Sqrt(inverseCondition) < e.RankCutoff())
	switch {
	case stop == problem.RanAway, travel > farTravel*e.Size(start.Sum) && (lostDigits || !j.faded.Empty()):
		return rt.Diverged
	case !j.faded.Empty():
		return rt.Plateau
	}
	return rt.NotRun
}

// isLevelAlong reports whether the cost's slope and curvature along parameter k would change it by less
// than itself over that way. At a fold a column fades too, but the curvature stays.
func (j *judge) isLevelAlong(l *problem.Linearisation, k int, way float64) bool {
	const share = 1e-4 // of the way, over which the slope is differenced

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	beside, gradient := e.NewLinearisation(), e.Arena.Vector(e.Params)
	l.Gradient(gradient)
	slope := gradient[k] * way
	copy(beside.X, l.X)
	beside.X[k] += share * way
	e.Linearise(&beside, beside.X, false)
	beside.Gradient(gradient)
	return beside.Defined() && math.Abs(slope)+math.Abs(gradient[k]*way-slope)/share < e.Size(l.Sum)/2
}

// mayBeSilenced reports whether parameter k has no effect at all while another is zero or on a bound, as a rate has none without its amplitude.
func (j *judge) mayBeSilenced(l *problem.Linearisation, k int) bool {
	for i, x := range j.here.x {
		if l.Norms[k] == 0 && i != k && (x == 0 || x == j.e.Lower[i] || x == j.e.Upper[i]) {
			return true
		}
	}
	return false
}
