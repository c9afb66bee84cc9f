package iteration

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// The second format's kernels do not give what package runaway needs. This file has the rules by which their fits are given up.

// A parameter has moved if it has changed by movedShare of the greater of its two sizes. It is far off at farOff times its start, or at that part of it.
const movedShare, farOff = 1.0 / 3, 3

const (
	// While the cost was level, a parameter that runs off has grown by runawayGrowth,
	// or its column has faded by that much more than the parameter has shrunk.
	runawayGrowth = 1.2
	// Or it is far off, and has gone on by the share leastDrift. One that has shrunk
	// to less than the share closingIn is not counted: it may have a true minimum at zero.
	leastDrift = 0.01
	closingIn  = 0.5
	// A parameter has no effect if ‖Jₖxₖ‖ ≤ deadEffect·√S: its square is then lost in the rounding of S.
	deadEffect = 0x1p-26
)

// stretch is a stretch of a descent over which the cost has hardly changed.
type stretch struct {
	// Start is where the fit began, From where the stretch did, and To where it ends.
	Start, From, To []float64
	// FromNorms and ToNorms hold the norms of the Jacobian's columns, but for the parameters that the model fixes or projects out.
	FromNorms, ToNorms []float64
	// Hold is zero for each parameter that the fit may move.
	Hold []float64
	// Sum is S at To.
	Sum float64
}

// why says why the cost has levelled off, and whether a parameter was seen to run off meanwhile.
func (l *stretch) why(m *problem.Model) (status rt.Status, seen bool) {
	status, column := rt.Stalled, -1
	for k, x := range l.To {
		growth := x / l.From[k]
		if growth > runawayGrowth {
			return rt.Diverged, true
		}
		if m.AlwaysFixed.Has(k) || m.Projected.Has(k) {
			continue
		}
		column++
		norm, size, start := l.ToNorms[column], math.Abs(x), math.Abs(l.Start[k])
		grown := size > farOff*start && start > 0
		fading := growth != 1 && runawayGrowth*norm < l.FromNorms[column]*min(growth, 1)
		vanishing := farOff*size < start && closingIn < growth && growth < 1-leastDrift
		dead := l.Hold[k] == 0 && norm*size <= deadEffect*math.Sqrt(l.Sum)
		switch {
		case fading && growth > 1, grown && growth > 1+leastDrift:
			return rt.Diverged, true
		case fading, vanishing, dead:
			status, seen = rt.Plateau, seen || fading || vanishing
		}
	}
	return status, seen
}

// failure is the end of a descent that has found no regular minimum.
type failure struct {
	// Start is where the fit began, and End where the descent has ended.
	Start, End []float64
	// Sum is S at End, and Undamped the reduction that the Gauss-Newton step predicts there.
	Sum, Undamped float64
	// Rows counts the rows that are fitted.
	Rows int
	// Status and Seen are what stretch.why has said, if the descent watched its cost level off. Otherwise they are zero.
	Status rt.Status
	Seen   bool
}

// isLostInNoise reports whether the fit should be given up, and with which status. That is so if the
// descent has made progress, has only noise left to gain, and has run off, which shows in one of three ways:
//
//   - A parameter was seen to run off while the cost was level.
//   - A parameter has moved, yet the data cannot tell the end from the start.
//   - A parameter has moved, and one has lost its effect.
//
// startSum returns S at the start, with the linear parameters at their best, or +Inf. It may cost a pass, so it is asked last.
// The caller must still make sure, by stats.MissesSignal, that the residuals look like noise.
func (n *failure) isLostInNoise(m *problem.Model, startSum func() float64) (status rt.Status, lost bool) {
	// A descent that gains less than this share of S may have begun on a plateau, which only the probes can leave.
	const leastProgress = 1e-4
	// One long step onto a plateau may leave a signal behind, which only shows in the residuals if there are so many.
	const leastRows = 16

	noise := stats.NoiseOf(m, n.Rows*m.PerRow-m.Params)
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
