package verdict

import (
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

// screen returns the verdict on such a point, and otherwise the status NotRun.
func (j *judge) screen(stop problem.Stop) Finding {
	e := j.e
	if !j.isSmoothFit() || j.convex() {
		return Finding{}
	}
	before := j.here.value
	switch {
	case j.foundLower():
		return j.goOn(rt.Stalled)
	case !j.exact() && stop != problem.RanAway:
		if status := j.settleAtCorners(); status != rt.NotRun {
			return Finding{Status: status, Certain: status == rt.Converged}
		}
	}
	status := j.degenerated(stop)
	if stop == problem.RanAway {
		status = rt.Diverged
	} else if status == rt.NotRun {
		status = j.judgeRedundancy()
	}
	if status != rt.NotRun && status != rt.Converged && (j.isPlain(stop) || j.isHopeless()) {
		return j.fail(status)
	}
	switch {
	case status == rt.Converged:
		return Finding{Status: rt.Converged, Certain: j.exact()}
	case j.foundLower():
		return j.goOn(rt.Stalled)
	case stop == problem.Handed, j.here.value < before-levelShare*before:
		return Finding{Status: rt.Stalled, Resume: true}
	case e.Tolerance > 0 && stop == problem.Settled:
		// A small predicted reduction means a near minimum only where the model holds.
		e.Tolerance = 0
		return Finding{Status: rt.IterationLimit, Resume: true}
	case j.isCrawling():
		return Finding{Status: rt.IterationLimit}
	}
	return Finding{}
}

// isCrawling reports whether a descent from a sound start has merely become too slow, with little to gain. Probes would only find that it can go on.
func (j *judge) isCrawling() bool {
	// A predicted reduction under this share of the cost may be that of a singular minimum, which only probes can show.
	const nearlyStationary = 1e-7

	e := j.e
	if !j.wasRegular || !j.faded.Empty() && !j.leavesNoise() || j.model.undamped > j.here.value || j.exact() {
		return false
	}
	defer e.Arena.Release(e.Arena.Mark())
	j.findAxes()
	return j.model.predicted > nearlyStationary*j.here.value && !e.Piecewise
}

// goOn moves to the lowest point, from which a descent should go on.
func (j *judge) goOn(otherwise rt.Status) Finding {
	j.moveTo(&j.lowest)
	return Finding{Status: otherwise, Resume: true}
}

// leavesNoise reports whether a smooth fit's residuals look like noise, and Gauss-Newton promises less than half of their squares.
func (j *judge) leavesNoise() bool {
	if e := j.e; !j.askedNoise && j.isSmoothFit() && !e.Spent() {
		j.askedNoise = true
		j.noisy = j.model.undamped < j.here.value && stats.ShowsNoise(e.Problem()) && e.BeginPasses(1) && !stats.MissesSignal(e.Problem(), j.here.x)
	}
	return j.noisy
}

// isPlain reports whether a failure can be named as it stands, whatever the residuals hold. The library must have had its turn, from a
// sound start. A system of equations is probed unless it was seen to run off, because it is meant to have a root.
func (j *judge) isPlain(stop problem.Stop) bool {
	return stop != problem.Handed && j.wasRegular && (j.e.HasData || stop == problem.RanAway)
}

// isHopeless is leavesNoise, but a start on a plateau is given up only on the evidence of enough rows.
func (j *judge) isHopeless() bool {
	const enoughRows = 16
	return (j.wasRegular || j.e.Rows >= enoughRows) && j.leavesNoise()
}

// fail returns a failure with that status. If the residuals hold a signal, scans first look for the way off a plateau.
func (j *judge) fail(status rt.Status) Finding {
	j.lowest.copy(&j.here)
	for k := range j.e.Params {
		if j.faded.Has(k) && !j.e.Quick && !j.leavesNoise() {
			j.scan(dense.Only(k))
		}
	}
	if j.lowest.value < (1-levelShare)*j.here.value {
		return j.goOn(status)
	}
	return Finding{Status: status}
}

// judgeRedundancy returns Converged if the point is a minimum but for directions that the data do not determine at all. Each must be an exact
// dependence of J's columns, or a column that another parameter has silenced. It may find a lower point instead.
func (j *judge) judgeRedundancy() rt.Status {
	e, m := j.e, &j.model
	if j.lowest.copy(&j.here); m.underflowed {
		return rt.NotRun
	}
	defer e.Arena.Release(e.Arena.Mark())
	l, beside := e.NewLinearisation(), e.NewLinearisation()
	e.Linearise(&l, j.here.x, m.byQR)
	var idle dense.Set
	for k, norm := range l.Norms {
		idle.Put(k, norm == 0 && !e.Fixed.Has(k))
	}
	dependent := j.dependentColumns(&l)
	if idle.Union(dependent).Empty() || !l.Defined() {
		return rt.NotRun
	}
	// A column is silenced if it comes back when the parameters that are zero or on a bound move. Otherwise it has underflowed, or has no rows.
	if !idle.Without(e.Linear).Empty() {
		for k, x := range l.X {
			if beside.X[k] = x; !e.Fixed.Has(k) && (x == 0 || x == e.Lower[k] || x == e.Upper[k]) {
				beside.X[k] = e.Clamp(k, x+rt.If(x == e.Upper[k], -nearby, nearby)*j.sizes[k])
			}
		}
		e.Linearise(&beside, beside.X, false)
		for k, norm := range beside.Norms {
			if idle.Has(k) && !e.Linear.Has(k) && norm == 0 {
				return rt.NotRun
			}
		}
	}
	// A smooth model cannot lose rank over a whole region, unless its terms have underflowed.
	if !dependent.Empty() && j.wasRegular && !e.Piecewise && !j.exact() && !j.touchesBound() {
		return rt.Plateau
	}
	// A start far out on an asymptote looks redundant too. But there the rank comes back as the parameters shrink.
	if !dependent.Empty() && !j.wasRegular {
		for k, x := range l.X {
			beside.X[k] = rt.If(e.Fixed.Has(k), x, e.Clamp(k, x*math.Sqrt(e.RankCutoff())))
		}
		if e.Linearise(&beside, beside.X, true); j.dependentColumns(&beside).Len() < dependent.Len() {
			return rt.NotRun
		}
	}
	if !j.isMinimumWithout(idle.Union(dependent)) {
		return rt.NotRun
	}
	return rt.Converged
}

func (j *judge) touchesBound() bool {
	for k, x := range j.here.x {
		if !j.e.Fixed.Has(k) && (x == j.e.Lower[k] || x == j.e.Upper[k]) {
			return true
		}
	}
	return false
}

// dependentColumns returns the parameters, of those that can move, whose columns are combinations of the others to within rounding. It spares the linear ones.
func (j *judge) dependentColumns(l *problem.Linearisation) (dependent dense.Set) {
	// The rounding error of a unit column's remainder is within this multiple of the rank's cutoff.
	const margin = 100

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	active, basis, column, count := e.Active(l), e.Arena.Matrix(e.Params, e.Params), e.Arena.Vector(e.Params), 0
	for _, linear := range [...]bool{true, false} {
		for k := range e.Params {
			if !active.Has(k) || e.Linear.Has(k) != linear {
				continue
			}
			for i := range column {
				column[i] = l.Factor.At(i, k)
			}
			if basis.Extend(count, column, margin*e.RankCutoff()) {
				count++
			} else {
				dependent.Put(k, true)
			}
		}
	}
	return dependent
}

// isMinimumWithout reports whether the cost is no lower a little way along each of the Hessian's flat axes, and the point is regular with those parameters held.
func (j *judge) isMinimumWithout(held dense.Set) bool {
	e, fixed := j.e, j.e.Fixed
	a, d := j.findAxes(), e.Arena.Vector(e.Params)
	for i, curvature := range a.curvatures {
		if curvature < -weakCurvature && j.stationary() {
			return false
		}
		for _, t := range [...]float64{-nearby, nearby, -0.5, 0.5} {
			if a.weak(i) && !j.exact() && j.inParameters(d, a.directions.Row(i)) {
				e.Move(j.trial.x, j.here.x, t, d)
				j.compare(true)
			}
		}
	}
	if j.foundLower() {
		return false
	}
	e.Fixed = fixed.Union(held)
	regular := j.build(true) && j.polish()
	if e.Fixed = fixed; !regular {
		j.build(false)
	}
	j.lowest.copy(&j.here)
	return regular && !j.fallsPastCorner()
}

// degenerated compares the Jacobian with that at the start. It is the rule of package runaway, for a descent that has leapt or crawled
// too far to be watched. With Δx the way from the start, and D the greater norm of each column, the status is
//
//	Diverged   if J has lost digits, and ‖D·Δx‖² > farTravel·S at the start
//	Plateau    if not, but a column has faded and the cost is level as far again along its parameter
//	NotRun     otherwise
func (j *judge) degenerated(stop problem.Stop) rt.Status {
	// A column has faded, or the least singular value has, at this share of what it was.
	const fading = 1e-3
	// A move to a minimum changes the residuals by about their own size, and seldom by a hundred times that.
	const farTravel = 1e4

	e, m := j.e, &j.model
	defer e.Arena.Release(e.Arena.Mark())
	start := e.NewLinearisation()
	e.Linearise(&start, e.Start, false)
	if !e.Projected().Empty() {
		e.Project(&start, false)
	}
	if !start.Defined() {
		return rt.NotRun
	}
	travel, startCondition := 0.0, start.Factor.InverseCondition(e.Active(&start))
	j.wasRegular = startCondition > leastCondition
	for k, x := range j.here.x {
		effect := max(m.norms[k], start.Norms[k]) * (x - start.X[k])
		travel += effect * effect
		j.wasRegular = j.wasRegular && (e.Fixed.Has(k) || e.Linear.Has(k) || start.Norms[k]*e.Typical[k] > fading*fading*math.Sqrt(start.Sum))
		if !e.Linear.Has(k) && m.norms[k] < fading*start.Norms[k] && !j.mayBeSilenced(k) {
			copy(j.trial.x, j.here.x)
			j.trial.x[k] = e.Clamp(k, 2*x-start.X[k])
			j.evaluate(&j.trial, false)
			j.faded.Put(k, j.trial.x[k] != x && !(j.trial.value > (1+levelShare)*j.here.value+j.here.resolution))
		}
	}
	// An ill-conditioned minimum keeps its rank, and leaves Gauss-Newton nothing to gain.
	lostDigits := stop != problem.Handed && m.inverseCondition < fading*fading*startCondition &&
		(m.undamped > 2*j.here.resolution+e.Tolerance*j.here.value || m.inverseCondition < math.Pow(e.RankCutoff()/fading, 2))
	switch {
	case travel > farTravel*start.Sum && (lostDigits || !j.faded.Empty()):
		return rt.Diverged
	case !j.faded.Empty():
		return rt.Plateau
	}
	return rt.NotRun
}

// mayBeSilenced reports whether parameter k has no effect at all while another is zero or on a bound, as a rate has none without its amplitude.
func (j *judge) mayBeSilenced(k int) bool {
	for i, x := range j.here.x {
		if j.model.norms[k] == 0 && i != k && (x == 0 || x == j.e.Lower[i] || x == j.e.Upper[i]) {
			return true
		}
	}
	return false
}
