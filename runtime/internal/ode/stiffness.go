package ode

import "math"

// The choice of method rests on hρ, the step times the spectral radius of the Jacobian. While the fastest mode
// is alive, the tolerance keeps hρ small. A longer step shows that it has died away, and yet an explicit
// method cannot pass hρ = 6, and loses its order well before.

const (
	// The method changes after this many steps in a row that favour the other.
	leastPatience = 3
	// The implicit method's steps cost several times as much, so they must have hρ over mildReach, after graceSteps in which to grow.
	mildReach  = 4
	graceSteps = 3
	// It is not worth changing to if the explicit one has fewer steps than this still to take.
	fewSteps = 20
)

// liveReach returns twice the hρ at which the explicit method follows a live mode, or half its limit of stability if that is less.
func liveReach(tolerance float64) float64 {
	return min(12*math.Sqrt(math.Sqrt(math.Sqrt(tolerance))), 3)
}

// stiffness is what the choice of method keeps.
type stiffness struct {
	// stiff says that the next step is implicit.
	stiff bool
	// votes counts the steps in a row that favour the other method. The explicit one
	// gives way after patience of them, which doubles whenever it has had to take over again.
	votes, patience int
	liveReach       float64
	// left is the time that is still to be covered.
	left float64
}

// chooseMethod follows an accepted step of length h.
func (in *integrator) chooseMethod(h, radius float64) {
	in.left -= h
	reach := h * radius
	if in.votes++; in.stiff && reach >= mildReach || !in.stiff && !(reach > in.liveReach && in.left > fewSteps*h) {
		in.votes = min(in.votes, 0)
	}
	switch {
	case in.stiff && in.votes >= leastPatience:
		in.stiff, in.votes, in.patience = false, 0, 2*in.patience
	case !in.stiff && in.votes >= in.patience:
		in.stiff, in.votes, in.implicit.predicts = true, -graceSteps, false
	}
}

// spectralRadius estimates it as the greatest Σⱼ √|JᵢⱼJⱼᵢ|. That is Gershgorin's bound for the
// matrix with each pair of elements balanced, so it does not depend on the units of the states.
func (in *integrator) spectralRadius() (radius float64) {
	n := in.States
	for i := range n {
		sum := 0.0
		for j, element := range in.jacobian[i*n:][:n] {
			if j == i {
				sum += math.Abs(element)
			} else if product := element * in.jacobian[j*n+i]; product != 0 {
				sum += math.Sqrt(math.Abs(product))
			}
		}
		radius = larger(radius, sum)
	}
	return radius
}
