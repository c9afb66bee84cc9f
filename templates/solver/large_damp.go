package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// damped is the phase of a fit that has a quadratic model at its best point.
const damped = 2

// damper is what dampInLoops knows about a pass.
type damper struct {
	normal
	norms, gradient, units byOther // of the pass's model, whose Hessian is in the matrix
	change                 byOther // from the best point to that of the pass

	accepted      bool
	trial, gained float64 // twice the cost of the pass, and how far that is under the best
}

// dampInLoops follows stepInLoops in a damped fit, and gives it a Levenberg-Marquardt step instead.
func (f *fit) dampInLoops() {
	var d damper
	d.f = f
	s := f.state
	d.project(&s.last)
	effects, hasModel, stepAccepted := d.effects(numProjected), s.phase == damped, s.verdict < rejected
	d.trial = d.cost + d.uncertainty
	d.gained = s.cost - d.trial

	// Only the projected parameters need be well conditioned for the cost to be known.
	sound := d.sum+effects+d.gaussNewton() < greatestSum && !d.illConditioned
	// The pass does not tell the cost if they cross a bound, or were so far off that a cost
	// which might be the lowest yet has lost its digits. It is then made again with them in place.
	precise := d.uncertainty <= costPrecision*d.cost+roundingNoise*effects
	repeats := numProjected > 0 && sound && !(d.feasible && (precise || s.cost < d.cost-d.uncertainty))
	d.accepted = sound && !repeats && (stepAccepted || !hasModel || d.gained > 0)

	judged := hasModel && !repeats
	if judged {
		d.adapt()
	}
	if d.accepted {
		d.keepModel(hasModel)
		s.best = d.at
	}
	predicted := s.predicted
	if d.accepted || hasModel {
		predicted = d.propose(!hasModel)
	}
	if repeats {
		s.x = d.moved
	}
	d.countLevel(effects, predicted, stepAccepted, judged)

	switch {
	case !sound && !hasModel:
		s.verdict = rejected
	case d.accepted && s.verdict == finished:
	default:
		s.verdict = rt.If(s.level < levelSteps, running, levelled)
	}
	s.last, s.predicted = s.best, predicted
	if d.accepted {
		s.phase, s.cost = damped, d.trial
	}
	if hasLoss && d.accepted {
		s.rss = s.sums[numSums-2]
	}
}

// adapt sets the damping and the radius from the gain ratio of the step that led to the pass.
func (d *damper) adapt() {
	s := d.f.state
	var squared, along float64
	for i, change := range d.change {
		step := s.norms[i] * change
		squared, along = squared+step*step, along+s.gradient[i]*step
	}
	length, gained := math.Sqrt(squared), d.gained+costError*s.cost
	if d.accepted && gained >= poorGainRatio*s.predicted {
		s.radius = max(radiusGrowth*length, radiusDecay*s.radius)
		if gained >= goodGainRatio*s.predicted {
			s.damping *= dampingDecay
		}
		return
	}
	raised, first := dampingGrowth*(s.damping+leastDamping), firstDamping*((-2*along-s.predicted)/squared)
	s.damping, s.radius = rt.If(raised < first, first, raised), length
	if !d.accepted {
		s.radius *= rt.If(d.trial < 2*s.cost, radiusDecay, wildDecay)
	}
}

// propose sets s.x to the point of the next pass, and returns the reduction that the model predicts there. It reuses the factors.
func (d *damper) propose(enters bool) (predicted float64) {
	s := d.f.state
	for i := range numOthers {
		copy(d.matrix[i][:], hessianRow(s, i))
		d.forward[i] = s.gradient[i]
	}
	others := unknowns[numProjected:]
	for i, v := range others {
		pivot := d.reduceDiagonal(i, i) + (s.damping + leastDamping)
		d.finishColumn(i, numOthers, pivot, d.f.stays(v.param, s.best[v.param], s.gradient[i]))
	}
	var step byOther
	d.solve(step[:])
	length := math.Sqrt(dotOthers(&step, &step))
	if enters {
		// On entry the radius is given in lengths of the first step.
		s.radius *= length
	}
	share := rt.If(s.radius < length, s.radius/length, 1)
	for i, v := range others {
		k := v.param
		step[i] *= -share
		to := s.best[k] + step[i]/s.norms[i]
		if s.x[k] = d.f.clamp(k, to); hasBounds && s.x[k] != to {
			step[i] = (s.x[k] - s.best[k]) * s.norms[i]
		}
	}
	for j, v := range unknowns[:numProjected] {
		s.x[v.param] = d.f.clamp(v.param, s.best[v.param]+dotOthers(couplingRow(s, j), &step))
	}
	product := hessianTimes(s, &step)
	return math.Abs(dotOthers(&step, &product) + 2*dotOthers(&step, &s.gradient))
}

// countLevel counts the level steps. It also keeps the point and the norms of the last real advance.
func (d *damper) countLevel(effects, predicted float64, stepAccepted, judged bool) {
	s := d.f.state
	bar := levelShare*s.cost + rt.If(d.accepted, noiseError*roundingNoise*effects, 0)
	advances := s.phase == entering || d.accepted && d.gained > bar
	restarts := advances || s.predicted > bar || stepAccepted && s.undamped < converging*s.leastUndamped
	if restarts {
		s.level = 0
	} else if judged && !(predicted > gathering*s.predicted) {
		s.level++
	}
	if restarts && stepAccepted {
		s.leastUndamped = s.undamped
	} else if s.phase == entering {
		s.leastUndamped = math.Inf(1)
	}
	if advances {
		s.anchor, s.anchorNorms = s.best, s.norms
	}
}
