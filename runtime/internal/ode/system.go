// Package ode integrates a model's differential equations y' = f(t, y, p), and with them the
// sensitivities S = ∂y/∂p, which obey S' = (∂f/∂y)·S + ∂f/∂p.
//
// An integration begins with an explicit method, and changes to an implicit one while the problem is stiff. One integrator steers
// each (integrator.go). A model's kernels take the steps of several at once (group.go, lanes.go), and loops take any that those cannot (explicit.go, implicit.go).
// No step passes over a kink of a column (walk.go), an addition (additions.go), a change of branch (switches.go) or a brief pulse.
// The result depends only on the arguments, and not on any other integration.
//
// Packages solve and dynamic export System, Start and Schedule, so their fields keep their meanings for good.
package ode

import (
	"sync"

	"github.com/optgen/optgen/runtime/library/slot"
)

// Routine is a generated function of the arguments and the solution, which writes to out.
//
// The solution y has the states, and then their derivatives by each parameter in turn. The arguments are, in order:
//
//	the time since the origin, and the time of the origin
//	for each column, its value at the origin and its slope
//	if the system has Flows, for each of Added, the rate at which it flows in, and that rate's derivative by each parameter
//	for each switch, the side that the solution is on: -1, 0 or 1
//	Start.Constants
type Routine = func(arguments, y, out []float64)

// Step is a kernel that tries a step in each lane of a vector, from that lane on. Package scheme lays out its slots.
type Step = func(slots []slot.Slot, lane int)

// Kernels are those of one form. Each is nil if the model lacks it.
type Kernels struct{ Explicit, Interpolate, Implicit Step }

// The places of the first arguments.
const (
	elapsedAt = iota
	originAt
	columnsAt
)

// System is a set of differential equations. It must not be copied once it has been used.
type System struct {
	// States counts the equations, Params the parameters that they use, and Columns the columns that the rates read.
	States, Params, Columns int
	// Constants is the length of Start.Constants.
	Constants int
	// Switches counts the functions by whose sign the rates choose a branch. The first Clocks of them use no state.
	Switches, Clocks int
	// Timed says that a rate uses the time in a way that neither the switches nor Pace describe.
	Timed bool
	// Observed lists the states that are wanted at the rows.
	Observed []int
	// Added lists the states that have additions. Flows says that one may be spread over a time.
	Added []int
	Flows bool

	// Rates gives y'.
	Rates Routine
	// Jacobian gives ∂f/∂y row by row, and then a bound on the rounding error of each rate, in units of the roundoff.
	Jacobian Routine
	// Switching gives each switch's value, and its derivatives along the solution: by the time, and by each parameter.
	Switching Routine
	// Divisors gives so many Poles: numbers whose signs no step may change.
	Divisors Routine
	Poles    int
	// Pace, unless it is nil, gives the reciprocal of the longest step that cannot pass over a pulse in the rates.
	Pace Routine

	// The kernels serve so many Lanes at once, or cannot run if that is zero.
	Spread, Packed Kernels
	Lanes          int

	// spare holds Groups, of each form. One that came from the caller would take the caller's data to the heap with it.
	spareSpread, sparePacked sync.Pool
}

// Start is what an integration needs to know of one point in the space of the parameters.
type Start struct {
	// Params has the values of the system's parameters.
	Params []float64
	// From has the time at which the initial values hold, and then its derivative by each parameter.
	From []float64
	// Initial has the initial values, and then their derivatives by each parameter in turn.
	Initial []float64
	// Constants has the parts of the routines' formulas that do not change with the time.
	Constants []float64
}

func (s *System) flowsAt() int { return columnsAt + 2*s.Columns }

func (s *System) sidesAt() int {
	if s.Flows {
		return s.flowsAt() + len(s.Added)*(1+s.Params)
	}
	return s.flowsAt()
}

func (s *System) constantsAt() int { return s.sidesAt() + s.Switches }

// size returns the length of the solution.
func (s *System) size() int { return s.States * (1 + s.Params) }
