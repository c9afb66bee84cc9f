package solver

import "math"

// decomposition is the singular value decomposition of a triangle, in no particular order.
type decomposition struct {
	values     vector // zero for those under the cutoff
	directions matrix // the right singular vectors
	along      vector // q's component along each left singular vector
}

// decompose rotates pairs of R's columns until all are orthogonal: Jacobi's
// one-sided method, which gets even the small singular values right.
func (d *decomposition) decompose(t *triangle, cutoff float64) {
	var columns matrix
	d.directions = matrix{}
	for k := range columns {
		d.directions[k][k] = 1
		for i := range k + 1 {
			columns[k][i] = t[i][k]
		}
	}
	const mostSweeps = 40
	for sweep, turned := 0, true; turned && sweep < mostSweeps; sweep++ {
		turned = false
		for j := range columns {
			for k := range j {
				a, b, across := dot(&columns[j], &columns[j]), dot(&columns[k], &columns[k]), dot(&columns[j], &columns[k])
				if !(across*across > 4*roundoff*roundoff*a*b) || min(a, b) < 1e-40*max(a, b) {
					continue
				}
				ratio := (b - a) / (2 * across)
				tan := math.Copysign(1, ratio) / (math.Abs(ratio) + math.Hypot(1, ratio))
				cos := 1 / math.Sqrt(1+tan*tan)
				rotate(&columns[j], &columns[k], cos, cos*tan)
				rotate(&d.directions[j], &d.directions[k], cos, cos*tan)
				turned = true
			}
		}
	}
	largest := 0.0
	for k := range columns {
		d.values[k] = length(&columns[k])
		largest = max(largest, d.values[k])
	}
	for k := range columns {
		if d.along[k] = 0; d.values[k] <= cutoff*largest {
			d.values[k] = 0
			continue
		}
		for i := range t {
			d.along[k] += columns[k][i] / d.values[k] * t[i][NumParams]
		}
	}
}

func rotate(a, b *vector, cos, sin float64) {
	for i := range a {
		a[i], b[i] = cos*a[i]-sin*b[i], sin*a[i]+cos*b[i]
	}
}

// undetermined reports whether a function with that gradient changes along a
// direction in which the problem does not.
func (d *decomposition) undetermined(gradient *vector) bool {
	// The directions are only as sharp as the least singular value that was kept.
	blur := 1e-8
	for _, value := range d.values {
		if value > 0 {
			blur = max(blur, min(1e-3, 100*roundoff/value))
		}
	}
	for i, value := range d.values {
		if value == 0 && math.Abs(dot(&d.directions[i], gradient)) > blur*length(gradient) {
			return true
		}
	}
	return false
}
