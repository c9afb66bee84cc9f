package solver

import "math"

// advanceAlongLine is the Gauss-Newton method: it searches along the undamped
// step. Near a minimum it is as fast as any. Where the Jacobian is nearly
// singular the step points almost sideways, and Levenberg-Marquardt is the better choice.
func (f *fit) advanceAlongLine(d *descent) bool {
	var trial, best local
	m := d.m
	end := m.confine(d.model(), d.full.u, d.free, nil, f.cutoff())
	u, gradient := m.stepTo(&end), m.problem.gradient()
	best.sum = m.sum
	f.iterations++
	along := func(share float64) (value, slope float64) {
		x := end
		for k := range x {
			if share != 1 {
				x[k] = within(k, m.x[k]+share*(end[k]-m.x[k]))
			}
		}
		if f.linearise(&trial, x, d.precise); trial.sum < best.sum {
			best = trial
		}
		for k, g := range trial.problem.gradient() {
			slope += g * trial.norms[k] * (end[k] - m.x[k])
		}
		return trial.sum / 2, slope
	}
	longest := math.Inf(1)
	if hasBounds {
		longest = 1
	}
	searchLine(along, linePoint{0, m.sum / 2, dot(&gradient, &u)}, 1, longest, 0.9)
	if !(best.sum < m.sum) {
		return false
	}
	*m = best
	return true
}
