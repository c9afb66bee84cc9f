package problem

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// Many values of a rotation's parameters give the same matrix. The principal one turns by at most π, or is a quaternion of length 1.
// A descent ignores this, since a jump would upset it, and only its end is made principal.

// principalFactor returns what makes the rotation with those parameters principal, when it multiplies them.
func principalFactor(params []int, x []float64) float64 {
	// A length that has been set is that close to its value, after rounding.
	const rounding = 4 * dense.Epsilon

	square := 0.0
	for _, k := range params {
		square += x[k] * x[k]
	}
	switch length := math.Sqrt(square); {
	case !(0 < square && square <= math.MaxFloat64):
	case len(params) == 4 && math.Abs(length-1) > rounding:
		return 1 / length
	case length > math.Pi:
		return math.Remainder(length, 2*math.Pi) / length * (1 - rounding)
	}
	return 1
}

// IsPrincipal reports whether each of the Rotations is, at x.
func (m *Model) IsPrincipal(x []float64) bool {
	for _, params := range m.Rotations {
		if principalFactor(params, x) != 1 {
			return false
		}
	}
	return true
}

// MakePrincipal changes those of the Rotations in x that have no fixed parameter, and reports whether x has changed.
func (m *Model) MakePrincipal(x []float64, fixed dense.Set) (changed bool) {
	for _, params := range m.Rotations {
		factor := principalFactor(params, x)
		for _, k := range params {
			if fixed.Has(k) {
				factor = 1
			}
		}
		for _, k := range params {
			x[k] *= factor
		}
		changed = changed || factor != 1
	}
	return changed
}
