package minimise

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Method hooke-jeeves is a pattern search. It explores by a step up or down each parameter.
// After a success it repeats the whole move, the pattern, and explores from there, so that
// moves add up along a valley. After a failure it halves the step.
//
// It compares values only, up to 2n + 1 an iteration, and suits parameters that act nearly
// independently. It is slow along a curved ridge, where nelder-mead is better.

func (d *descent) byPatterns() problem.Stop {
	e, trial := d.e, &d.trial
	pattern := e.Arena.Vector(len(d.units))
	for step, repeats := firstStep, false; d.mayStep(); {
		e.Iterations++
		if repeats {
			e.Move(trial.X, d.current.X, 1, pattern)
			e.Value(trial)
		} else {
			trial.Copy(&d.current)
		}
		highest := d.explore(step)
		// A move of less than half a step is the rounding of one that was undone.
		moved := false
		for k := range pattern {
			pattern[k] = trial.X[k] - d.current.X[k]
			moved = moved || math.Abs(pattern[k]) > step/2*d.units[k]
		}
		lower := trial.Value < d.current.Value
		if lower {
			d.accept(trial)
		}
		// If the pattern has failed, the current point itself is explored before the step is halved.
		if succeeded := lower && moved; succeeded || repeats {
			repeats = succeeded
			continue
		}
		step /= 2
		copy(trial.X, d.current.X)
		dense.AddScaled(trial.X, step, d.units)
		if d.near(trial.X) || highest-d.current.Value <= max(dense.Epsilon*math.Abs(d.current.Value), d.tolerated()) {
			return problem.Settled
		}
	}
	return d.interruption()
}

// explore moves the trial point by that many units in each parameter where this lowers
// the value. It returns the highest value that it saw.
func (d *descent) explore(step float64) (highest float64) {
	p := &d.trial
	highest = p.Value
	for k, from := range p.X {
		if !d.canMove(k) {
			continue
		}
		value, offset := p.Value, p.Offset
		for _, side := range [...]float64{1, -1} {
			if p.X[k] = d.e.Clamp(k, from+side*step*d.units[k]); p.X[k] != from {
				d.e.Value(p)
				if highest = max(highest, p.Value); p.Value < value {
					break
				}
			}
			p.X[k], p.Value, p.Offset = from, value, offset
		}
	}
	return highest
}
