package solver

import (
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// system describes the differential equations to the library.
var system = newSystem()

func newSystem() *dynamic.System {
	type (
		arguments = *[numStateArguments]float64
		solution  = *[numSolution]float64
	)
	s := &dynamic.System{
		States: numStates, Params: numStateParams, Columns: numStateColumns, Constants: numStateConstants,
		Switches: numSwitches, Clocks: numClocks, Timed: ratesAreTimed, Observed: observedStates,
		Rates:     func(a, y, out []float64) { stateRates(arguments(a), solution(y), solution(out)) },
		Jacobian:  func(a, y, out []float64) { stateJacobian(arguments(a), solution(y), (*[numJacobian]float64)(out)) },
		Switching: func(a, y, out []float64) { stateSwitching(arguments(a), solution(y), (*[numSwitching]float64)(out)) },
	}
	if hasAdditions {
		s.Added, s.Flows = addedStates, additionsFlow
	}
	if ratesHavePoles {
		s.Poles, s.Divisors = numDivisors, func(a, y, out []float64) { stateDivisors(arguments(a), solution(y), (*[numDivisors]float64)(out)) }
	}
	if ratesArePaced {
		s.Pace = func(a, y, out []float64) { statePace(arguments(a), solution(y), (*[numPaces]float64)(out)) }
	}
	if spreadExplicitExists {
		s.Spread.Explicit, s.Spread.Interpolate, s.Lanes = spreadExplicit, spreadInterpolate, vectorLanes()
	}
	if spreadImplicitExists {
		s.Spread.Implicit = spreadImplicit
	}
	if packedExplicitExists {
		s.Packed.Explicit, s.Packed.Interpolate, s.Lanes = packedExplicit, packedInterpolate, vectorLanes()
	}
	if packedImplicitExists {
		s.Packed.Implicit = packedImplicit
	}
	return s
}

// loadSchedule gives the library the times, and the columns that the rates read.
func (f *fit) loadSchedule(rows int) {
	var read [numStateColumns][]float64
	columns := f.d.columns()
	for c, index := range stateColumns {
		read[c] = columns[index]
	}
	f.memory.schedule.Held = numHeld
	f.memory.schedule.Arrange(columns[timeColumn][:rows], read[:])
}

// integrate has the group fill the tracks of the states at x.
func (f *fit) integrate(group *dynamic.Group, x *vector, detail dynamic.Detail, accuracy float64) {
	tracks := f.d.tracks[firstStateTrack:]
	if hasAdditions {
		for i, time := range f.d.columns()[timeColumn][:len(tracks[0])] {
			additions := stateAdditions(f.d, i, x)
			for a := range additions {
				group.Add(&dynamic.Addition{Index: a, Time: time, Amount: additions[a][0][:], After: additions[a][1][:], Over: additions[a][2][:]})
			}
		}
	}
	params, from, initial, constants := stateStart(f.d, len(tracks[0]), x)
	start := dynamic.SystemStart{Params: params[:], From: from[:], Initial: initial[:], Constants: constants[:]}
	group.Begin(&f.memory.schedule, &start, accuracy, detail == dynamic.Errors, tracks)
}

// integrateLanes fills the tracks for the next pass in each lane of the set, side by side.
func integrateLanes(fits []fit, set uint32) {
	group := system.Group(fits[0].packed)
	for l := range fits {
		if f := &fits[l]; set>>l&1 != 0 {
			if x := f.point(xAt); f.beginTracks(&x, dynamic.Derivatives, f.state[accuracyAt][l]) {
				f.integrate(group, &x, dynamic.Derivatives, f.state[accuracyAt][l])
			}
		}
	}
	group.Finish()
}
