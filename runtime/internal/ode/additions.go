package ode

import (
	"cmp"
	"math"
	"slices"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// An addition makes a state jump by an amount A at a time τ, or flow in at the rate A/D from τ until τ + D. All three may move with
// the parameters. At each such event the sensitivities jump by the jump's own derivative, plus (f before - f after)·dτ/dp.

// Addition is what one row adds to one state. Each slice has a value, and then its derivative by each of the system's parameters.
type Addition struct {
	// Index is the state's place in System.Added, and Time is the row's.
	Index int
	Time  float64
	// It begins After that time. It is spread Over a time, or is made at once if that is zero or infinite.
	Amount, After, Over []float64
}

// event is a jump of a state, or of the rate at which it flows in.
type event struct {
	time  float64
	index int
	// flows is 1 at the beginning of a flow, -1 at its end, and 0 for a jump of the state.
	flows int
	// at is its place in numbers. There it has the jump with its derivatives, and then the derivatives of the time.
	at int
}

// additions has the events of one integration.
type additions struct {
	events  []event
	numbers []float64
	// unsound says that one of them is not a number, or has a negative duration.
	unsound bool
	// next is the first that is still to come, and flowing counts the flows that have begun and not ended.
	next, flowing int
}

func (a *additions) clear() { a.events, a.numbers, a.unsound = a.events[:0], a.numbers[:0], false }

// list adds the events of an Addition.
func (a *additions) list(add *Addition) {
	if !slices.ContainsFunc(add.Amount, func(v float64) bool { return v != 0 }) {
		return
	}
	begins, over := add.Time+add.After[0], add.Over[0]
	ends := begins + over
	a.unsound = a.unsound || !(over >= 0)
	if ends == begins || math.IsInf(over, 1) {
		_, shift := a.push(event{time: begins, index: add.Index}, add.Amount, add.After[1:])
		if ends == begins {
			// A brief flow acts as a jump at its middle.
			dense.AddScaled(shift, 0.5, add.Over[1:])
		}
		return
	}
	// The duration is as the clock has rounded it, so that the whole amount is added.
	perTime := 1 / (ends - begins)
	for _, e := range [...]event{{time: begins, index: add.Index, flows: 1}, {time: ends, index: add.Index, flows: -1}} {
		rate, shift := a.push(e, add.Amount, add.After[1:])
		dense.AddScaled(rate[1:], -add.Amount[0]*perTime, add.Over[1:])
		for k := range rate {
			rate[k] *= float64(e.flows) * perTime
		}
		if e.flows < 0 {
			dense.AddScaled(shift, 1, add.Over[1:])
		}
	}
}

// push adds an event, and returns its copies of those numbers.
func (a *additions) push(e event, jump, shift []float64) (_, _ []float64) {
	e.at = len(a.numbers)
	a.events, a.numbers = append(a.events, e), append(append(a.numbers, jump...), shift...)
	return a.numbersOf(e, len(shift))
}

func (a *additions) numbersOf(e event, params int) (jump, shift []float64) {
	return a.numbers[e.at:][:1+params], a.numbers[e.at+1+params:][:params]
}

// arrange puts the events in order. If the first is before the start, it moves the start there. If one is unsound, it makes the start NaN.
func (a *additions) arrange(from []float64) {
	if len(a.events) == 0 {
		return
	}
	slices.SortFunc(a.events, func(e, f event) int { return cmp.Or(cmp.Compare(e.time, f.time), e.at-f.at) })
	switch first := a.events[0]; {
	case a.unsound, math.IsNaN(first.time):
		from[0] = math.NaN()
	case first.time < from[0]:
		_, shift := a.numbersOf(first, len(from)-1)
		from[0] = first.time
		copy(from[1:], shift)
	}
}

// rewind readies a walk. One that goes backwards meets no event.
func (a *additions) rewind(way int) {
	if a.next, a.flowing = 0, 0; way < 0 {
		a.next = len(a.events)
	}
}

// add applies an event that is due. It reports false if the equations have no solution after it.
func (in *integrator) add(e event) bool {
	n, state, a := in.States, in.Added[e.index], &in.additions
	jump, shift := a.numbersOf(e, in.Params)
	moves := slices.ContainsFunc(shift, func(v float64) bool { return v != 0 })
	in.moveOrigin(e.time)
	if in.Switches > 0 && !in.settle() {
		return false
	}
	if moves {
		in.evaluate(in.Rates, 0, in.y, in.nextRate)
	}
	if a.flowing += e.flows; e.flows == 0 {
		for k, v := range jump {
			in.y[k*n+state] += v
		}
	} else if flows := in.arguments[in.flowsAt():in.sidesAt()]; a.flowing > 0 {
		dense.AddScaled(flows[e.index*len(jump):][:len(jump)], 1, jump)
	} else {
		clear(flows)
	}
	if moves {
		in.evaluate(in.Rates, 0, in.y, in.rate)
		dense.Sub(in.nextRate[:n], in.nextRate[:n], in.rate[:n])
		in.shiftSensitivities(shift, in.nextRate[:n])
	}
	for i, y := range in.y {
		in.peaks[i] = larger(in.peaks[i], math.Abs(y))
	}
	clear(in.rises)
	clear(in.switches.flipped)
	copy(in.switches.shift, shift)
	return in.Switches == 0 || in.settle()
}

// shiftSensitivities allows for a jump of the rates, by that much downwards, at a time that moves with the parameters.
func (in *integrator) shiftSensitivities(shifts, drop []float64) {
	for k, shift := range shifts {
		if shift != 0 {
			dense.AddScaled(in.sensitivities(in.y, k), shift, drop)
		}
	}
}
