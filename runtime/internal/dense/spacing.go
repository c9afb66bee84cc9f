package dense

import "math"

// Spacing returns the distance between a column's numbers, if there are several and they are evenly spaced but for the rounding of their range.
func Spacing(column []float64) (spacing float64, even bool) {
	const mostError = 2 * 0x1p-52
	if len(column) < 2 {
		return 0, false
	}
	first := column[0]
	extent := column[len(column)-1] - first
	spacing = extent / float64(len(column)-1)
	tolerance, steps := mostError*math.Abs(extent), 0.0
	for _, v := range column {
		if !(math.Abs(v-first-spacing*steps) <= tolerance) {
			return 0, false
		}
		steps++
	}
	return spacing, true
}
