package solver

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// system describes the differential equations to the library.
var system = dynamic.System{
	States: numStates, Params: numStateParams, Columns: numStateColumns, Constants: numStateConstants,
	Switches: numSwitches, Clocks: numClocks, Timed: ratesAreTimed, Observed: observedStates,
	Rates: func(a, y, out []float64) {
		stateRates((*[numStateArguments]float64)(a), (*[numSolution]float64)(y), (*[numSolution]float64)(out))
	},
	Jacobian: func(a, y, out []float64) {
		stateJacobian((*[numStateArguments]float64)(a), (*[numSolution]float64)(y), (*[numJacobian]float64)(out))
	},
	Switching: func(a, y, out []float64) {
		stateSwitching((*[numStateArguments]float64)(a), (*[numSolution]float64)(y), (*[numSwitching]float64)(out))
	},
}

// loadSchedule gives the library the times, and the columns that the rates read.
func (f *fit) loadSchedule(rows int) {
	var read [numStateColumns][]float64
	columns := f.d.columns()
	for c, index := range stateColumns {
		read[c] = columns[index]
	}
	f.memory.schedule.Arrange(columns[timeColumn][:rows], read[:])
}

// integrate fills the tracks of the states at x.
func (f *fit) integrate(x *vector) {
	tracks := f.d.tracks[firstStateTrack:]
	params, from, initial, constants := stateStart(f.d, len(tracks[0]), x)
	start := dynamic.SystemStart{Params: params[:], From: from[:], Initial: initial[:], Constants: constants[:]}
	system.Integrate(&f.memory.schedule, &start, rt.If(f.rough, roughTolerance, integrationTolerance), tracks)
}
