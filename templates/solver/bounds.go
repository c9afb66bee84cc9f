package solver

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
