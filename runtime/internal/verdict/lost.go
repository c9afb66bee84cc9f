package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Ending is the end of a descent that has found no regular minimum, whether the generated iteration made it or the library.
type Ending struct {
	// Start is where the fit began, and End where the descent has ended.
	Start, End []float64
	// Sum is S at End, and Undamped the reduction that the Gauss-Newton step predicts there.
	Sum, Undamped float64
	// Rows counts the rows that are fitted.
	Rows int
	// Status and Seen are what Level.Why has said, if the descent watched its cost level off. Otherwise they are zero.
	Status rt.Status
	Seen   bool
}

// IsLostInNoise reports whether the fit should be given up, and with which status. That is so if the
// descent has made progress, has only noise left to gain, and has run off, which shows in one of three ways:
//
//   - A parameter was seen to run off while the cost was level.
//   - A parameter has moved, yet the data cannot tell the end from the start.
//   - A parameter has moved, and one has lost its effect.
//
// startSum returns S at the start, with the linear parameters at their best, or +Inf. It may cost a pass, so it is asked last.
// The caller must still make sure, by stats.MissesSignal, that the residuals look like noise.
func (n *Ending) IsLostInNoise(m *problem.Model, startSum func() float64) (status rt.Status, lost bool) {
	// A descent that gains less than this share of S may have begun on a plateau, which only the probes can leave.
	const leastProgress = 1e-4
	// One long step onto a plateau may leave a signal behind, which only shows in the residuals if there are so many.
	const leastRows = 16

	noise := NoiseOf(m, n.Rows*m.PerRow-m.Params)
	status, moved := drift(m, n.Start, n.End)
	if !n.Seen && !moved || !noise.Covers(n.Undamped, n.Sum) {
		return status, false
	}
	start := startSum()
	switch progressed := rt.Finite(start) && n.Sum < (1-leastProgress)*start; {
	case !progressed:
		return status, false
	case n.Seen:
		return n.Status, true
	}
	leapt := n.Status == rt.Plateau && n.Rows >= leastRows && m.PerRow == 1
	return status, leapt || noise.Covers(start-n.Sum, n.Sum)
}

// drift reports whether a nonlinear parameter has moved from its start, which is not zero. The status is what
// to report if the data cannot tell the two points apart: Diverged if any parameter is far off and has grown, and otherwise Plateau.
func drift(m *problem.Model, start, x []float64) (status rt.Status, moved bool) {
	status = rt.Plateau
	for k, from := range start {
		if from == 0 {
			continue
		}
		moved = moved || !problem.Marks(m.Linear).Has(k) && math.Abs(x[k]-from) > movedShare*max(math.Abs(from), math.Abs(x[k]))
		if math.Abs(x[k]) > farOff*math.Abs(from) {
			status = rt.Diverged
		}
	}
	return status, moved
}
