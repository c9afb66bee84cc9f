package solver

import (
	"math"
	"strconv"

	rt "github.com/optgen/optgen/runtime"
)

// within returns v, moved inside the bounds.
func within(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// moveInside moves x inside the bounds.
func moveInside(x, low, high *vector) {
	for k := range x {
		x[k] = within(x[k], low[k], high[k])
	}
}

// holds reports whether the caller holds parameter k, or equal bounds do.
func (f *fit) holds(k int) bool {
	return f.held[k] || computesBounds && f.state.lower[k] == f.state.upper[k]
}

func (f *fit) hasUsableBounds() bool {
	held := f.held
	return holdEqual(&held, &f.state.lower, &f.state.upper) < 0
}

// holdEqual marks the parameters whose bounds are equal. It returns the first whose bounds cannot be used, or -1.
func holdEqual(held *mask, low, high *vector) int {
	for k := range held {
		held[k] = held[k] || low[k] == high[k]
		if !(low[k] <= high[k] && low[k] <= math.MaxFloat64 && high[k] >= -math.MaxFloat64) {
			return k
		}
		if searchesGlobally && !held[k] && !fixed[k] && !model.Linear[k] && !(rt.Finite(low[k]) && rt.Finite(high[k])) {
			return k
		}
	}
	return -1
}

// boundsError says what is wrong with the bounds of parameter k.
func boundsError(k int, low, high float64) error {
	need := "which leave it no value"
	if math.IsNaN(low) || math.IsNaN(high) {
		need = "but a bound must be a number"
	} else if searchesGlobally && low < high {
		need = "but a global search needs finite bounds"
	}
	text := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	return &DataError{Row: -1, Problem: "the parameter " + paramNames[k] + " has min " + text(low) + " and max " + text(high) + ", " + need}
}
