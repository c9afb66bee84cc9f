package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// A weak signal has many local minima, and bold and cautious steps lead to
// different ones. So a descent that fails, or that had a step fail and gained
// little, is followed by a second from the start, damped from its first step.
// The lower ending counts.

// ending is where a descent ended, and why.
type ending struct {
	x         vector
	cost, rss float64 // twice the cost, or +Inf if no pass was accepted; the plain sum of squares
	status    Status
	nearFloor bool // what the undamped step predicts is within the noise
	settled   bool // the rescue would have nothing to add, if the descent made progress
}

const (
	// Here S is twice the cost, and dof the residuals less the parameters.
	//
	// cautiousDamping is the second descent's first λ, which at least halves the Gauss-Newton step.
	cautiousDamping = 1
	// It has trialPasses in which to get below the first, which is enough for nearly all that ever do.
	trialPasses = 8
	// A reduction is within the noise if it is under noiseVariances·S/dof, which chance
	// seldom exceeds for a few parameters, and under mostNoise·S, for data with few rows.
	noiseVariances = 25
	mostNoise      = 0.5
	// A descent has made progress if it took leastProgress·S off the start's S. One
	// that has not may have begun on a plateau, which only the rescue's probes can leave.
	leastProgress = 1e-4
	// Two endings are alike if their costs differ by less than the tolerance plus this share.
	sameCost = 1e-7
	// While the cost was level, a parameter that runs off has grown by runawayGrowth,
	// or its column has faded by that much more than the parameter has shrunk.
	runawayGrowth = 1.2
	// Or it is farOff times its start, or that part of it, and has gone on by the share leastDrift.
	// One that more than halves is not counted: it may be closing on a true minimum at zero.
	farOff     = 3
	leastDrift = 0.01
	// A parameter has no effect if ‖Jₖxₖ‖ ≤ deadEffect·√S: its square is then lost in the rounding of S.
	deadEffect = 0x1p-26
)

// endDescent records the ending if it is the best so far, and reports whether a second descent begins.
func (f *fit) endDescent() bool {
	p := &f.progress
	if !damps {
		p.end = f.ending()
		return false
	}
	s := f.state
	if p.firstEnded > 0 {
		// A minimum is not called a success when a lower point is known.
		if p.converged = p.converged && !f.isBelow(p.end.cost, s.cost); !p.converged && f.isBelow(s.cost, p.end.cost) {
			p.end = f.ending()
		}
		return false
	}
	p.end = f.ending()
	if p.passes >= p.limit || !rt.Finite(s.cost) {
		return false
	}
	if smooth := p.failures == 0 && (s.phase == undamped || s.damping == 0); p.converged && smooth || !f.doubts() {
		return false
	}
	p.firstEnded, p.unreviewed, p.converged, p.startCost = p.passes, 0, false, math.Inf(1)
	f.beginDescent()
	s.phase, s.damping, s.radius = entering, cautiousDamping, ampleRadius
	return true
}

// doubts reports whether the first descent's ending is a failure, or a minimum that is hardly below the start.
func (f *fit) doubts() bool {
	p := &f.progress
	return p.end.status != Converged || f.withinNoise(p.startCost-p.end.cost, p.end.cost)
}

// isBelow reports whether one cost is lower than another, and not alike.
func (f *fit) isBelow(cost, other float64) bool {
	return cost < other*(1-sameCost-f.state.tolerance)
}

// withinNoise reports whether a reduction of the cost could come from fitting the noise alone.
func (f *fit) withinNoise(reduction, cost float64) bool {
	return reduction*float64(f.fittedRows()*perRow-NumParams) < noiseVariances*cost && reduction < mostNoise*cost
}

// ending returns the state's ending.
func (f *fit) ending() ending {
	s := f.state
	e := ending{x: s.best, cost: s.cost, rss: s.cost, status: Stalled}
	if hasLoss {
		e.rss = s.rss
	}
	e.nearFloor = damps && f.withinNoise(s.leastUndamped, s.cost)
	switch {
	case s.verdict == finished:
		e.status, e.settled = Converged, true
		if !hasLoss {
			e.x, e.cost = s.x, max(s.cost-s.predicted, 0)
			e.rss = e.cost
		}
		if keepsErrors && f.options.StdErr {
			f.keepErrors()
		}
	case s.verdict == running:
		e.status = IterationLimit
	case damps && s.verdict == levelled:
		e.status, e.settled = f.whyLevel()
		e.settled = e.settled && e.nearFloor
	}
	return e
}

// whyLevel says why the cost has levelled off, and whether a parameter was seen to run off meanwhile.
func (f *fit) whyLevel() (status Status, seen bool) {
	s, status, column := f.state, Stalled, -1
	for k, x := range s.best {
		growth := x / s.anchor[k]
		if growth > runawayGrowth {
			return Diverged, true
		}
		if fixed[k] || projected[k] {
			continue
		}
		column++
		norm, size, start := s.norms[column], math.Abs(x), math.Abs(s.start[k])
		grown := size > farOff*start && start > 0
		fading := growth != 1 && runawayGrowth*norm < s.anchorNorms[column]*min(growth, 1)
		vanishing := farOff*size < start && 0.5 < growth && growth < 1-leastDrift
		dead := !f.holds(k) && norm*size <= deadEffect*math.Sqrt(s.cost)
		switch {
		case fading && growth > 1, grown && growth > 1+leastDrift:
			return Diverged, true
		case fading, vanishing, dead:
			status, seen = Plateau, seen || fading || vanishing
		}
	}
	return status, seen
}

// needsRescue reports whether the iteration's ending goes on to the library.
func (f *fit) needsRescue() bool {
	p := &f.progress
	progressed := p.firstEnded > 0 && rt.Finite(p.startCost) && p.end.cost < (1-leastProgress)*p.startCost
	switch {
	case p.end.status == Converged:
		return false
	case p.end.settled && progressed:
		return f.missesSignal()
	case p.passes >= p.limit:
		p.end.status = IterationLimit
		return false
	case progressed && p.end.nearFloor && f.withinNoise(p.startCost-p.end.cost, p.end.cost):
		// The data cannot tell the end from the start. If the two lie far apart, the signal is lost in the noise.
		if status, far := solve.Drift(&model, f.state.start[:], p.end.x[:]); far {
			p.end.status = status
			return f.missesSignal()
		}
	}
	return f.options.Effort != Quick
}

// missesSignal reports whether the ending leaves a signal in the residuals, which the rescue may find if the options allow it.
func (f *fit) missesSignal() bool {
	if f.options.Effort == Quick || f.evaluations+1 >= f.progress.limit {
		return false
	}
	f.evaluations++
	l := link{fit: f, out: new(results)}
	p := l.problem(l.eval)
	return solve.MissesSignal(&p, f.progress.end.x[:])
}

func (f *fit) reportEnding(res *Result) {
	s, e := f.state, &f.progress.end
	if !rt.Finite(e.cost) {
		// Not even the first pass was accepted, and its sums are still there.
		e.cost, e.rss = s.sums[0], s.sums[0]
		if hasLoss {
			e.rss = s.sums[numSums-2]
		}
		for c := range numBasis {
			if diagonal := s.sums[1+numBasis+c*(c+3)/2]; diagonal == 0 {
				e.status = Plateau
			}
		}
		if !rt.Finite(e.cost) {
			e.cost, e.rss, e.status = math.NaN(), math.NaN(), BadStart
		}
	}
	*res = Result{paramsOf(&e.x), e.cost / 2, e.rss, f.iterations, f.evaluations, e.status, Params{}}
	if f.options.StdErr {
		f.addStdErr(res)
	}
}
