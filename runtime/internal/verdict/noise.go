package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Data that are only noise, or nearly, seldom have a minimum: the parameters run off to fit one or
// two points. This file and lost.go have the measures by which such a fit is given up early, whether the generated
// iteration or the library runs it. Here S is twice the cost, and dof the residuals less the parameters.

const (
	// A reduction is within the noise if it is under noiseVariances·S/dof, which chance
	// seldom exceeds for a few parameters, and under mostNoise·S, for data with few rows whose variance is not known.
	noiseVariances = 25
	mostNoise      = 0.5
	// A parameter has moved if it has changed by movedShare of the greater of its two
	// sizes. It is far off at farOff times its start, or at that part of it.
	movedShare = 1.0 / 3
	farOff     = 3
)

// Noise says how large a reduction of S chance alone could give.
type Noise struct {
	dof int
	// leastVariance is 1 for counts, and otherwise 0. The deviance of counts measures reductions in units
	// of a variance of 1, although S/dof is far below that when most bins are empty.
	leastVariance float64
}

// NoiseOf returns the Noise of a fit with that many degrees of freedom.
func NoiseOf(m *problem.Model, dof int) Noise {
	return Noise{dof, rt.If(m.Cost == problem.Poisson, 1, 0)}
}

// Variance returns the noise's variance at a point with that S.
func (n Noise) Variance(sum float64) float64 { return max(sum/float64(max(n.dof, 1)), n.leastVariance) }

// Covers reports whether a reduction of S, down to sum, could come from fitting the noise alone. An exact fit has no noise.
func (n Noise) Covers(reduction, sum float64) bool {
	return sum > 0 && reduction < min(noiseVariances*n.Variance(sum), max(mostNoise*sum, noiseVariances*n.leastVariance))
}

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

// Level is a stretch of a descent over which the cost has hardly changed.
type Level struct {
	// Start is where the fit began, From where the stretch did, and To where it ends.
	Start, From, To []float64
	// FromNorms and ToNorms hold the norms of the Jacobian's columns, but for the parameters that the model fixes or projects out.
	FromNorms, ToNorms []float64
	// Hold is zero for each parameter that the fit may move.
	Hold []float64
	// Sum is S at To.
	Sum float64
}

// Why says why the cost has levelled off, and whether a parameter was seen to run off meanwhile.
func (l *Level) Why(m *problem.Model) (status rt.Status, seen bool) {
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
