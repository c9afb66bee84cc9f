package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A descent that ends at anything but a regular minimum is examined. Probes look
// for a lower point from which to go on. If there is none, the descent's history
// and the probes tell a true minimum from a plateau or a run to infinity.

// history is what a descent remembers of its path.
type history struct {
	first                         vector
	firstSum, firstNoise, lastSum float64
	largest                       vector // each parameter's greatest size
	strongest                     vector // and its column's greatest norm
	leastLacking                  int
	lacking                       int
	quality                       float64

	// The point at which the cost last fell by a tenth, and the last one that was well posed.
	level, posed vector
	levelSum     float64
	sinceLevel   int
}

func (h *history) begin(m *local) {
	*h = history{first: m.x, firstSum: m.sum, firstNoise: m.noise, leastLacking: NumParams, level: m.x, levelSum: m.sum, posed: m.x}
}

func (h *history) note(m *local, full *solution) {
	for k, x := range m.x {
		h.largest[k], h.strongest[k] = max(h.largest[k], math.Abs(x)), max(h.strongest[k], m.norms[k])
	}
	h.lastSum, h.lacking, h.leastLacking = m.sum, full.lacking, min(h.leastLacking, full.lacking)
	if h.sinceLevel++; m.sum < 0.9*h.levelSum {
		h.level, h.levelSum, h.sinceLevel = m.x, m.sum, 0
	}
	if h.quality = full.quality; h.quality > 1e-8 {
		h.posed = m.x
	}
}

// ranAway reports whether a parameter grew tenfold while the cost hardly fell, or
// while the problem was ill-conditioned, to the greatest size that it has had.
func (h *history) ranAway(m *local) bool {
	for k, x := range m.x {
		size := math.Abs(x)
		grown := func(from float64) bool { return from != 0 && size > 10*math.Abs(from) }
		if size >= 0.5*h.largest[k] && (h.sinceLevel >= 8 && grown(h.level[k]) || grown(h.posed[k])) {
			return true
		}
	}
	return false
}

// drowned reports whether the terms of the model have grown until their rounding
// errors hide the cost, so that the point only looks stationary.
func (h *history) drowned(m *local) bool {
	grown := false
	for k, first := range h.first {
		grown = grown || first != 0 && math.Abs(m.x[k]) > 100*math.Abs(first)
	}
	return !isLinear && grown && m.slack() > 1e-4*m.sum && m.noise > 1e-18*h.firstSum && m.noise > 1e10*h.firstNoise
}

// dead reports whether the model no longer responds to parameter k. Doubling one
// that is simply zero changes little too, but then its column is alive.
func (f *fit) dead(d *descent, k int) bool {
	m, start := d.m, math.Abs(f.state.start[k])
	switch size := math.Abs(m.x[k]); {
	case m.norms[k]*size > 1e3*math.Sqrt(m.noise)+1e-10*math.Sqrt(m.sum):
		return false
	case m.norms[k] <= 1e-8*d.history.strongest[k], size > 1e3*start && start > 0:
		return true
	case linear[k] || size == 0:
		return false
	}
	var beside local
	x := m.x
	x[k] = within(k, 2*x[k])
	f.linearise(&beside, x, false)
	return !(m.norms[k] < 100*beside.norms[k] && beside.norms[k] < 100*m.norms[k])
}

// mostEscapes bounds how often one attempt goes on from a probe.
const mostEscapes = 8

// attempt fits from start by one method.
func (f *fit) attempt(start *vector, project bool) outcome {
	if usesSecants {
		f.typical = *start
	}
	var (
		m      local
		curved triangle
	)
	d := descent{m: &m, curved: &curved, project: project, limit: f.limit(attemptIterations), tolerance: f.tolerance()}
	if canProject && project {
		f.linearise(&m, withoutLinear(*start), false)
		f.project(&m, false)
	} else {
		f.linearise(&m, *start, false)
	}
	if math.IsInf(m.sum, 1) {
		return outcome{*start, math.NaN(), math.NaN(), BadStart, false}
	}
	d.history.begin(&m)
	if usesSecants {
		f.approachBySecants(&d)
	}
	for escapes := 0; ; escapes++ {
		status, regular := f.descend(&d)
		switch {
		case status == IterationLimit:
			return m.outcome(status, false)
		case regular && !d.history.drowned(&m) && f.wentEverywhere(&d):
			return m.outcome(Converged, true)
		case isLinear:
			f.shorten(&m)
			return m.outcome(status, true)
		}
		status, escaped := f.examine(&d, status)
		if !escaped {
			return m.outcome(status, status == Converged && m.sum <= 100*m.noise)
		}
		if escapes == mostEscapes {
			return m.outcome(Stalled, false)
		}
		d.newton, d.region, d.history.sinceLevel, d.history.level = newtonSwitch{}, region{}, 0, m.x
	}
}

// wentEverywhere reports whether each nonlinear parameter has an effect and has
// left its start. Descent leads away from a saddle, unless it begins on it.
func (f *fit) wentEverywhere(d *descent) bool {
	m := d.m
	for k, x := range m.x {
		unmoved := d.free[k] && !linear[k] && math.Abs(x-f.state.start[k])*m.norms[k] <= 1e-11*math.Sqrt(m.sum)
		if !fixed[k] && (unmoved || f.dead(d, k)) {
			return false
		}
	}
	return true
}

// examine moves d to a lower point if it can find one, and otherwise says what kind of point d is at.
func (f *fit) examine(d *descent, status Status) (_ Status, escaped bool) {
	m, h := d.m, &d.history
	f.dropVanished(m)
	p := prober{origin: m, best: m.x, bestSum: m.sum - 10*m.slack()}
	exact := m.sum <= 100*m.noise
	if !exact {
		if u, found := f.downhillCurve(m, &d.free); found {
			f.probeAlong(&p, &u)
		}
	}
	verdict, stationary := status, status == Converged
	var suspects mask
	for k, x := range m.x {
		dead := !fixed[k] && f.dead(d, k)
		suspects[k] = isSearched(k) && (dead || h.quality <= leastRegular || !stationary)
		if !suspects[k] {
			continue
		}
		var only mask
		only[k] = true
		if flat, responds := f.probe(&p, &only); dead && flat && responds && verdict != Diverged {
			if start := f.state.start[k]; math.Abs(x) > 2*math.Abs(start) {
				verdict = Diverged
			} else if !exact {
				verdict = Plateau
			}
		}
	}
	f.probeSplits(&p, &suspects)
	if p.best == m.x && suspects != (mask{}) {
		f.probe(&p, &suspects)
	}
	if p.best != m.x {
		f.linearise(m, p.best, false)
		return status, true
	}
	switch {
	case status == Diverged, h.drowned(m), (!stationary || usesSecants || h.lacking > h.leastLacking) && h.ranAway(m):
		return Diverged, false
	case verdict == Stalled && f.settlesOnKink(d):
		return Converged, false
	case verdict == Converged && m.sum > 0 && m.sum+m.noise < 1e-290:
		return Plateau, false // the squares have underflowed
	}
	return verdict, false
}

// dropVanished sets to zero the linear parameters that are only rounding error,
// so that those which they multiply are seen to be undetermined.
func (f *fit) dropVanished(m *local) {
	var trial local
	if canProject && m.sum <= 1e6*m.noise {
		// So near an exact fit no step can be judged, but solving afresh can reach it.
		f.linearise(&trial, withoutLinear(m.x), true)
		if f.project(&trial, true); trial.sum < m.sum {
			*m = trial
		}
	}
	x := m.x
	for k := range x {
		if linear[k] && m.norms[k] > 0 && m.norms[k]*math.Abs(x[k]) <= 4*math.Sqrt(m.noise) {
			x[k] = within(k, 0)
		}
	}
	if f.linearise(&trial, x, true); trial.sum <= m.sum+m.slack()+100*m.noise {
		*m = trial
	}
}

// settlesOnKink handles a minimum at which the cost has a corner in one parameter,
// as when a change point lies on a row. It holds that parameter and fits the rest.
func (f *fit) settlesOnKink(d *descent) bool {
	kink := -1
	for k := range d.free {
		if d.free[k] && f.isKink(d.m, k) {
			if kink >= 0 {
				return false
			}
			kink = k
		}
	}
	if kink < 0 {
		return false
	}
	d.held[kink], d.newton = true, newtonSwitch{}
	status, _ := f.descend(d)
	d.held[kink] = false
	return status == Converged && f.isKink(d.m, kink)
}

// isKink reports whether the cost's slope in parameter k jumps from down to up at m, while the cost does not jump.
func (f *fit) isKink(m *local, k int) bool {
	var beside local
	hair := max(1e3*m.slack()/math.Abs(m.problem.gradient()[k]), 16*roundoff*math.Abs(m.x[k])*m.norms[k])
	jump := 0.0
	for _, side := range [...]float64{-1, 1} {
		var u vector
		u[k] = side * hair
		f.linearise(&beside, m.after(&u), true)
		slope := side * beside.problem.gradient()[k] * beside.norms[k] / m.norms[k]
		if !(slope > 0 && rt.Finite(beside.sum) && math.Abs(beside.sum-m.sum) < 1e-6*m.sum) {
			return false
		}
		jump += slope
	}
	return jump > 1e3*hair
}
