package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// descent is one run of a least-squares method. All methods share its test for
// convergence and its last digits; they differ in how they advance.
type descent struct {
	m         *local
	project   bool // solve for the linear parameters at every point
	held      mask // kept where they are for this run
	limit     int
	tolerance float64
	precise   bool // the normal equations have proved too coarse

	free      mask
	curved    *triangle // Newton's problem, if hasCurved
	hasCurved bool
	isCurved  bool     // and it is the model
	full      solution // the model's undamped step
	lastStep  vector   // in the parameters' own units
	lastFall  float64  // full's at the point before
	polishes  int

	region  region
	newton  newtonSwitch
	history history
}

// attemptIterations is an attempt's limit if the options set none.
const attemptIterations = 2000

// leastRegular is the quality under which two terms of a model may have merged.
const leastRegular = 1e-16

// longestCrawl is how many steps may pass, without the cost's falling by a
// tenth, before parameters that keep growing are given up on.
const longestCrawl = 200

// descend goes downhill from d.m until it can go no further. Converged means
// only that the point is stationary: regular says that it is beyond doubt.
func (f *fit) descend(d *descent) (status Status, regular bool) {
	m := d.m
	d.lastFall, d.lastStep, d.polishes, d.region.radius = math.Inf(1), vector{}, 0, 0
	for {
		f.trace(d.name(), m.sum/2, &m.x)
		d.free = m.free()
		for k, held := range d.held {
			d.free[k] = d.free[k] && !held
		}
		d.full = m.problem.solve(&d.free, nil, f.cutoff())
		d.history.note(m, &d.full)
		d.hasCurved = d.newton.on && f.newtonProblem(m, &d.free, d.curved)
		if d.isCurved = d.hasCurved && d.newton.prefers(d.full.fall <= m.slack()); d.isCurved {
			d.full = d.curved.solve(&d.free, nil, 0)
		}

		small, flat := d.full.fall <= d.tolerance*m.sum+m.noise, d.full.fall <= m.slack()
		if small && d.settled() {
			f.takeLastStep(d)
			return Converged, d.history.quality > rt.If(usesSecants, 1e-12, leastRegular)
		}
		if f.iterations >= d.limit {
			return IterationLimit, false
		}
		if d.history.sinceLevel > longestCrawl && d.history.ranAway(m) {
			return Diverged, false
		}
		before, moved := m.x, false
		if flat {
			moved = f.polish(d, small)
		} else {
			moved = f.advance(d)
		}
		switch {
		case moved:
			for k := range before {
				d.lastStep[k] = m.x[k] - before[k]
			}
			d.newton.watch(d)
			d.lastFall = d.full.fall
			f.tryZeros(d)
		case f.iterations >= d.limit:
			return IterationLimit, false
		case !f.sharpen(d, small):
			if d.full.fall <= 1e3*m.slack() {
				return Converged, false
			}
			return Stalled, false
		}
	}
}

func (d *descent) name() string {
	if d.project {
		return "varpro"
	}
	if projectsFirst {
		return "lm"
	}
	return method
}

// advance moves to a lower point by the spec's method, and reports whether it found one.
func (f *fit) advance(d *descent) bool {
	if method == "gn" {
		return f.advanceAlongLine(d)
	}
	return f.advanceInRegion(d)
}

// model returns the problem that the next step solves.
func (d *descent) model() *triangle {
	if d.isCurved {
		return d.curved
	}
	return &d.m.problem
}

// settled reports whether the step of each nonlinear parameter is shrinking or
// small. One that runs off to infinity can promise a tiny fall, but fails this.
func (d *descent) settled() bool {
	m := d.m
	for k, u := range d.full.u {
		if !linear[k] && math.Abs(u) > m.norms[k]*(0.5*math.Abs(d.lastStep[k])+0.01*math.Abs(m.x[k])) {
			return false
		}
	}
	return true
}

// takeLastStep takes the full step, which is too small to need checking unless
// the problem is ill-conditioned or it meets a bound.
func (f *fit) takeLastStep(d *descent) {
	m := d.m
	x := m.confine(d.model(), d.full.u, d.free, nil, f.cutoff())
	if !hasLoss && !hasBounds && !m.precise {
		m.x, m.sum = x, max(m.sum-d.full.fall, 0)
		m.rss = m.sum
		return
	}
	var trial local
	if f.linearise(&trial, x, d.precise); trial.sum <= m.sum+m.slack() {
		*m = trial
	}
}

// polish takes the full step where the cost is too flat to judge it. It goes on
// while the fall that the gradient promises keeps shrinking.
func (f *fit) polish(d *descent, small bool) bool {
	if small {
		d.polishes++
	}
	if d.polishes > 3 || d.full.fall > 0.9*d.lastFall {
		return false
	}
	var trial local
	m := d.m
	f.iterations++
	if f.linearise(&trial, m.confine(d.model(), d.full.u, d.free, nil, f.cutoff()), d.precise); trial.sum > m.sum+m.slack() {
		return false
	}
	*m = trial
	return true
}

// sharpen turns to a finer tool when no step works, and reports whether there was one.
func (f *fit) sharpen(d *descent, small bool) bool {
	d.lastFall, d.region.radius = math.Inf(1), 0
	switch {
	case small && d.polishes > 3:
		return false
	case !d.newton.insists:
		d.newton.on, d.newton.insists = true, true
	case !d.m.precise:
		d.precise = true
		f.linearise(d.m, d.m.x, true)
	default:
		return false
	}
	return rt.Finite(d.m.sum)
}

// try sets trial to the problem at x, with the linear parameters at their best if the descent projects.
func (f *fit) try(d *descent, trial *local, x vector) {
	f.iterations++
	f.linearise(trial, x, d.precise)
	if canProject && d.project {
		f.project(trial, d.precise)
	}
}

// tryZeros ends the approach to a root at zero, where no relative test can ever
// be met: it moves there the parameters that have all but vanished, if that is exact.
func (f *fit) tryZeros(d *descent) {
	m, h := d.m, &d.history
	if m.sum > 1e-20*h.firstSum || m.sum <= m.noise {
		return
	}
	x := m.x
	for k := range x {
		if d.free[k] && math.Abs(x[k]) < 1e-8*h.largest[k] {
			x[k] = within(k, 0)
		}
	}
	if x == m.x {
		return
	}
	var trial local
	if f.linearise(&trial, x, true); trial.sum <= min(trial.noise, m.sum) {
		*m = trial
	}
}
