package runtime

import "math"

// Student returns the t for which Student's distribution with dof degrees of
// freedom has the probability level between -t and t. A dof below zero means the
// normal distribution. It is NaN unless 0 < level < 1 and dof is not zero.
func Student(level float64, dof int) float64 {
	if !(0 < level && level < 1) || dof == 0 {
		return math.NaN()
	}
	z, n := math.Sqrt2*math.Erfinv(level), float64(dof)
	if dof < 0 {
		return z
	}
	if dof > 1000 {
		// Fisher's expansion in 1/dof.
		q := z * z
		return z * (1 + ((q+1)/4+(((5*q+16)*q+3)/96+(((3*q+19)*q+17)*q-15)/384/n)/n)/n)
	}
	// With t = sqrt(dof)*tan(angle), the probability is the integral of a power of the cosine.
	// That is concave, and the normal quantile is too low, so Newton's steps rise to the root until rounding stops them.
	angle := math.Atan(z / math.Sqrt(n))
	for range 60 {
		share, density := centralProbability(angle, dof)
		next := min(angle+(level-share)/density, math.Pi/2)
		if !(next > angle) {
			break
		}
		angle = next
	}
	return math.Sqrt(n) * math.Tan(angle)
}

// centralProbability integrates cos^(dof-1) from 0 to angle, as a share of the
// integral to π/2, by the recurrence that raises the power by two. density is its derivative.
func centralProbability(angle float64, dof int) (share, density float64) {
	sin, cos := math.Sincos(angle)
	share, term, power := sin, sin*cos*cos/2, 1
	if dof%2 == 1 {
		share, term, power = angle*2/math.Pi, sin*cos*2/math.Pi, 0
	}
	for ; power < dof-1; power += 2 {
		share += term
		term *= cos * cos * float64(power+2) / float64(power+3)
	}
	return share, float64(dof) * term / (sin * cos)
}
