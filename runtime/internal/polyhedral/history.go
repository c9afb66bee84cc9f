package polyhedral

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// history is what a descent remembers of its path.
type history struct {
	firstMerit float64
	largest    []float64 // each parameter's greatest size

	// The point and the merit at the last real progress, and the steps since then.
	progress      []float64
	progressMerit float64
	slowSteps     int

	wellPosed []float64 // the last point at which the basis was well conditioned
}

func newHistory(arena *dense.Arena, n int) history {
	return history{largest: arena.Vector(n), progress: arena.Vector(n), wellPosed: arena.Vector(n)}
}

// begin starts to follow a new merit function from x.
func (h *history) begin(x []float64, merit float64) {
	h.firstMerit, h.progressMerit, h.slowSteps = merit, merit, 0
	copy(h.progress, x)
	copy(h.wellPosed, x)
}

func (h *history) record(x []float64, merit float64, wellPosed bool) {
	// Progress is a merit under this share of the last that counted, which is a tenth off its square.
	const progressShare = 0.95

	for k, v := range x {
		h.largest[k] = max(h.largest[k], math.Abs(v))
	}
	if h.slowSteps++; merit < progressShare*h.progressMerit {
		h.progressMerit, h.slowSteps = merit, 0
		copy(h.progress, x)
	}
	if wellPosed {
		copy(h.wellPosed, x)
	}
}

// ranAway reports whether there has long been no progress, and a parameter has grown to about
// its greatest size: many times what it was at the last progress, or at the last well-posed point.
func (h *history) ranAway(x []float64) bool {
	// A descent along a curved valley to a finite minimum seldom takes so many slow steps, or changes a parameter's order of magnitude in them.
	const mostSlowSteps, growth = 200, 10

	if h.slowSteps <= mostSlowSteps {
		return false
	}
	for k, v := range x {
		size := math.Abs(v)
		grownFrom := func(from float64) bool { return from != 0 && size > growth*math.Abs(from) }
		if size >= h.largest[k]/2 && (grownFrom(h.progress[k]) || grownFrom(h.wellPosed[k])) {
			return true
		}
	}
	return false
}
