package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// A valley may curve, so that the cost rises along every straight line though it falls, or only
// levels off, along the valley's floor. The profile of a parameter follows that floor: it is the least
// cost with the parameter held. At a minimum the profile rises outwards, or else is level in
// both directions because the model is redundant. On an asymptote it is level outwards and rises inwards.

// share returns how much parameter k takes part in a direction of the model: its change as a share of its value.
func (j *judge) share(direction []float64, k int) float64 {
	return direction[k] / j.scales[k] / rt.If(j.model.effective.Has(k) && j.here.x[k] != 0, j.here.x[k], j.sizes[k])
}

// takesPart reports whether parameter k changes by a good share of the most that any does, along a direction.
func (j *judge) takesPart(direction []float64, k int) bool {
	const goodShare = 0.3
	most := 0.0
	for i := range direction {
		most = max(most, math.Abs(j.share(direction, i)))
	}
	return math.Abs(j.share(direction, k)) > goodShare*most
}

// inValleys returns the parameters whose columns take part in a weak axis.
func (j *judge) inValleys(a *axes) (set dense.Set) {
	const leastPart = 1e-3 // of the axis's length
	for i := range a.curvatures {
		direction := a.directions.Row(i)
		for k, v := range direction {
			set.Put(k, set.Has(k) || a.weak(i) && math.Abs(v) > leastPart*dense.MaxNorm(direction))
		}
	}
	return set
}

// followValleys profiles the parameters that take part in the weak axes, and reports whether one of them lies on an asymptote.
func (j *judge) followValleys(a *axes) bool {
	e := j.e
	if e.Free().Len() == 1 {
		return false
	}
	// A parameter that a fit ignores, or along which an objective is level, has been judged by itself.
	done := e.Fixed.Union(j.levelSided)
	for i := range a.curvatures {
		direction := a.directions.Row(i)
		for k := 0; k < e.Params && (a.weak(i) || i == a.weakest) && !j.foundLower(); k++ {
			if done.Has(k) || !j.model.effective.Has(k) && j.here.x[k] != 0 || !j.takesPart(direction, k) {
				continue
			}
			if done.Put(k, true); j.isAsymptote(k, direction) {
				return true
			}
		}
	}
	return false
}

// isAsymptote follows the valley that begins along the direction, by the profile of parameter k.
func (j *judge) isAsymptote(k int, direction []float64) bool {
	// The first steps are this share of the parameter: long enough to show a fourth power, and short enough to stay in the valley.
	const firstStep = 0.03
	// Inwards the factors are squared each time, down to this. A descent stops when about a resolution is left to gain,
	// so a cost that falls like 1/x has risen well before.
	const leastFactor = 1e-9

	e, x := j.e, j.here.x[k]
	defer e.Arena.Release(e.Arena.Mark())
	// Along a valley the parameters often go as powers of each other, which gives each point of the profile its start.
	from, powers := e.Arena.Clone(j.here.x), e.Arena.Vector(e.Params)
	var near [2]comparison
	for side, step := range [...]float64{-firstStep, firstStep} {
		for i := range powers {
			j.descent.X[i] = e.Clamp(i, j.here.x[i]+step*(direction[i]/j.scales[i])/j.share(direction, k))
		}
		near[side] = j.profile(k)
	}
	if x == 0 || near[1] != level || j.foundLower() {
		return false
	}
	estimate := func() {
		for i, to := range j.trial.x {
			power := math.Log(to/from[i]) / math.Log(j.trial.x[k]/from[k])
			powers[i] = rt.If(rt.Finite(power), power, 0)
		}
	}
	follow := func(factor float64) comparison {
		for i, v := range from {
			j.descent.X[i] = e.Clamp(i, v*math.Pow(factor, powers[i]))
		}
		if j.descent.X[k] != from[k]*math.Pow(factor, powers[k]) || powers[k] == 0 {
			return undefined // a bound ends the valley
		}
		return j.profile(k)
	}
	if estimate(); follow(2) != level {
		return false
	}
	for factor := 0.5; math.Abs(from[k]) > leastFactor*math.Abs(x); factor *= factor {
		switch follow(factor) {
		case higher:
			return j.isBetterDetermined(k)
		case level:
			estimate()
			copy(from, j.trial.x)
		default:
			return false
		}
	}
	return false
}

// profile descends from the Descent's point with parameter k held, and compares the cost with that here. It leaves the point in the trial.
func (j *judge) profile(k int) comparison {
	// The start lies near the valley's floor, so a few steps suffice.
	const steps = 30

	found, _ := j.descendHolding(dense.Only(k), steps)
	return found
}

// descendHolding is profile for any set of parameters. Its steps are probes: they are neither counted nor traced.
func (j *judge) descendHolding(held dense.Set, steps int) (comparison, problem.Stop) {
	e := j.e
	fixed, iterations, most, quiet := e.Fixed, e.Iterations, e.MaxIterations, e.Quiet
	e.Fixed, e.MaxIterations, e.Quiet = fixed.Union(held), math.MaxInt, true
	stop := j.descent.Run(steps)
	feasible := constraints.Restore(e, j.descent.X, j.scales, nil)
	e.Fixed, e.Iterations, e.MaxIterations, e.Quiet = fixed, iterations, most, quiet
	if copy(j.trial.x, j.descent.X); stop == problem.Undefined || !feasible {
		return undefined, stop
	}
	return j.compare(false), stop
}

// isBetterDetermined reports whether the trial, at which parameter k's profile has risen, is less degenerate than the judged point.
// If it is not, the valley is that of a redundant model, and merely has an end.
//
// A redundant model's Jacobian lacks rank everywhere. An objective has no such test, so there the parameter must have grown.
func (j *judge) isBetterDetermined(k int) bool {
	// The reciprocal condition number must have grown by this factor, to the second factor above the square of the rank's cutoff.
	const improvement, aboveCutoff = 2, 1e4

	e := j.e
	if e.Cost == problem.Objective {
		return math.Abs(j.here.x[k]) > grown*e.Typical[k]
	}
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	inverseCondition := func(x []float64) float64 {
		e.Linearise(&l, x, true)
		return l.Factor.InverseCondition(j.model.effective)
	}
	inwards := inverseCondition(j.trial.x)
	return inwards > aboveCutoff*e.RankCutoff()*e.RankCutoff() && inwards > improvement*inverseCondition(j.here.x)
}
