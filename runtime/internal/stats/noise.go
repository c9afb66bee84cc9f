package stats

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// With S twice the cost, a reduction is within the noise if it is under noiseVariances·S/dof, which chance
// seldom exceeds for a few parameters, and under mostNoise·S, for data with few rows whose variance is not known.
const noiseVariances, mostNoise = 25, 0.5

// Noise says how large a reduction of S chance alone could give.
type Noise struct {
	dof int
	// leastVariance is 1 for counts, and otherwise 0. The deviance of counts measures reductions in units
	// of a variance of 1, although S/dof is far below that when most bins are empty.
	leastVariance float64
	// known says that the variance is just that, as it is where the noise is fitted.
	known bool
}

// NoiseOf returns the Noise of a fit with that many degrees of freedom.
func NoiseOf(m *problem.Model, dof int) Noise {
	known := m.Cost == problem.FittedNoise
	return Noise{dof, rt.If(known || m.Cost == problem.Poisson, 1, 0), known}
}

// Variance returns the noise's variance at a point with that S.
func (n Noise) Variance(sum float64) float64 {
	return max(rt.If(n.known, 0, sum/float64(max(n.dof, 1))), n.leastVariance)
}

// Covers reports whether a reduction of S, down to sum, could come from fitting the noise alone. An exact fit has no noise.
func (n Noise) Covers(reduction, sum float64) bool {
	return sum > 0 && reduction < min(noiseVariances*n.Variance(sum), max(mostNoise*sum, noiseVariances*n.leastVariance))
}
