// Package scheme has what the generated steps of an integration and the library's integrator agree on: the slots on which
// the steps work, the explicit method, and the rule for errors. Generated code follows it, so its constants keep their values for good.
//
// The kernels have two forms. The packed one has a whole integration in each lane. The spread one has the states and their
// sensitivity to only one parameter, whose seed is 1 while the others' are 0. An integration then takes a lane for each parameter.
package scheme

// The first slots. The integrator sets the first three before each step, and the step sets the next three.
const (
	// Length is that of the step, with its sign.
	Length = iota
	// Advance is 1 if the last step was accepted, so that this one begins at its end. Otherwise it is 0.
	Advance
	// Excuse is 1 if the parts of the solution that are zero and at rest may have any error, and otherwise 0.
	Excuse
	// Factor says how many times as long the step could have been. It is zero if the step has left the rates' domain, and NaN if the kernel cannot take it.
	Factor
	// Radius estimates the spectral radius of the Jacobian, at the step's beginning.
	Radius
	// Recovered is 1 if the step has taken the floor from a state, and otherwise 0.
	Recovered
	// Tolerance is the relative error that a step may have.
	Tolerance
	// Scalars is their number.
	Scalars
)

// Coefficients is the number of those in the interpolant of one part of the solution.
const Coefficients = 8

// Layout has the first slot of each part that follows the scalars.
type Layout struct {
	// Solution is at the beginning of the step and Next at its end. Peaks has the greatest size so far of each of their parts.
	Solution, Next, Peaks int
	// Floors and Rises have a slot for each state, and PerParam has 1/|p| for each parameter, or zero for one that is zero.
	Floors, Rises, PerParam int
	// Stages has the rates at an explicit step's stages, up to EndStage. From those a second kernel makes
	// the Polynomials, which interpolate each observed state and its sensitivities.
	Stages, Polynomials int
	// Arguments are those of the rates. In a spread form they are followed by a seed for each of the system's parameters.
	Arguments int
}

// LayoutOf returns the Layout for so many states, parameters and observed states.
func LayoutOf(states, params, observed int) (l Layout) {
	size, end := states*(1+params), Scalars
	next := func(slots int) int {
		end += slots
		return end - slots
	}
	l.Solution, l.Next, l.Peaks = next(size), next(size), next(size)
	l.Floors, l.Rises, l.PerParam = next(states), next(states), next(params)
	l.Stages, l.Polynomials = next((1+EndStage)*size), next(observed*(1+params)*Coefficients)
	l.Arguments = end
	return l
}

// There is no absolute tolerance, since that would depend on the units. The error of a step may be
//
//	in state i           Eᵢ = tolerance·max(|yᵢ|, floor·peakᵢ) + the rounding error of the rate, over the step
//	in its sensitivity   Slack·max(tolerance·peakᵢₖ, Eᵢ/|pₖ|)
const (
	// At LostDepth times its floor a state has lost three digits. That matters only if it grows again from there:
	// if it feeds itself, or rises in SteadyRises steps in a row. Its floor is then made zero, and the integration is repeated.
	LostDepth   = 1e-3
	SteadyRises = 3
	// Slack is for the sensitivities. An error of 1e-8 in them moves a minimum by only that share of a standard error.
	Slack = 100
	// LeastError keeps a state that stays zero from dividing by zero, and all errors out of the subnormal numbers.
	LeastError = 1e-300
	// The error estimates add up rates with weights of the total size RoundingGain, and so their rounding errors too.
	RoundingGain = 8
)
