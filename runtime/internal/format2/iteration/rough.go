package iteration

import "math"

// Far from the minimum a step needs few digits, and an integrator with a loose tolerance takes a quarter of the time.
// So the first passes of a model with differential equations are rough. None of them can end the fit as a success.

const (
	// Passes are rough until the predicted reduction is under this share of the cost, when the integrator's error could hide it.
	leastRoughReduction = 1e-4
	// Or until so many have been made, which leaves the limit on a descent to a pass that is exact.
	mostRoughPasses = quickPasses / 2
)

// NextIsRough reports whether the next pass may integrate roughly. After the last that may, it readies the State for exact ones.
func (p *Progress) NextIsRough(s *State) bool {
	if p.Passes == 0 {
		// A fit that the user's limit ends must report a true cost.
		p.rough = p.limit == math.MaxInt
		return p.rough
	}
	if !p.rough || p.Passes < mostRoughPasses && *s.Predicted > leastRoughReduction**s.Cost {
		return p.rough
	}
	// The two kinds of cost cannot be compared, so the next pass counts as a new start. After any trouble that is the best point.
	p.rough, *s.Cost, *s.Predicted = false, math.Inf(1), 0
	if p.failures > 0 || *s.Phase != undamped {
		copy(s.X, s.Best)
		copy(s.Last, s.Best)
	}
	if *s.Phase != undamped {
		*s.Phase, *s.Radius = entering, ampleRadius
	}
	return false
}
