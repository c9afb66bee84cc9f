package solve

import "github.com/optgen/optgen/runtime/internal/ode"

type (
	// System is a model's differential equations. Its method Integrate fills the tracks of the states.
	System = ode.System
	// SystemStart is what an integration needs to know of one point in the space of the parameters.
	SystemStart = ode.Start
	// Schedule has the rows in the order of their times, with the columns that the rates read.
	Schedule = ode.Schedule
)
