package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// solve finds a minimum by the spec's method. resume is where the sprint was abandoned, or else start.
func (f *fit) solve(start, resume *vector) outcome {
	if searchesGlobally {
		return f.searchGlobally(start)
	}
	best := f.solveLocally(start, resume)
	if best.status != BadStart {
		return best
	}
	// A start of all zeros says nothing, so if the model is not defined there, ones will do as well.
	ones := *start
	for k, v := range start {
		if !fixed[k] && v != within(k, 0) {
			return best
		}
		ones[k] = rt.If(fixed[k], v, within(k, 1))
	}
	f.state.start = ones
	best.consider(f.solveLocally(&ones, &ones))
	return best
}

func (f *fit) solveLocally(start, resume *vector) outcome {
	switch {
	case isPolyhedral:
		return f.solvePolyhedral(start)
	case hasConstraints:
		return f.solveConstrained(start)
	case minimises:
		return f.minimise(start)
	default:
		return f.solveSquares(start, resume)
	}
}

// solveSquares goes on from resume. Unless that ends at a regular minimum, it
// begins again at start, and with method auto by the other method too:
// Levenberg-Marquardt and variable projection each succeed where the other fails.
func (f *fit) solveSquares(start, resume *vector) outcome {
	best := f.attempt(resume, projectsFirst)
	if triesBoth && f.wantsAnother(&best) {
		best.consider(f.attempt(start, !projectsFirst))
	}
	if *resume != *start && f.wantsAnother(&best) {
		best.consider(f.attempt(start, projectsFirst))
	}
	return best
}

func (f *fit) wantsAnother(best *outcome) bool {
	return !best.regular && f.iterations < f.limit(1)
}

// consider keeps the lower of two outcomes, or of two alike the one that converged.
// So a minimum is not called a success when a lower point is known.
func (o *outcome) consider(other outcome) {
	margin := 1e-9 * math.Abs(o.cost)
	switch {
	case other.status == BadStart, other.status == Infeasible && o.status != BadStart:
	case o.status == BadStart, o.status == Infeasible, other.cost < o.cost-margin:
		*o = other
	case other.cost <= o.cost+margin && (other.regular || other.status == Converged && o.status != Converged):
		*o = other
	}
}
