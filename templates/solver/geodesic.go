package solver

import rt "github.com/optgen/optgen/runtime"

// accelerate bends a damped step, which leads to x, to follow a curved valley:
// Transtrum and Sethna's geodesic acceleration. It solves the damped problem again
// for the residuals' second derivative along the step, which costs one pass.
func (f *fit) accelerate(m *local, x *vector, damped *triangle, free *mask, weights *vector) {
	const probe = 0.1 // of the step
	near := m.x
	for k := range near {
		near[k] += probe * (x[k] - m.x[k])
	}
	var pull vector
	f.evaluations++
	for i := range f.rows {
		equations, beside := textbookRow(f.d, i, &m.x), residualRow(f.d, i, &near)
		takeLimits(&equations, f.d, i, &m.x, false)
		for j := range equations {
			e := &equations[j]
			bend := beside[j] - e[NumParams]
			for k := range near {
				bend -= e[k] * (near[k] - m.x[k])
			}
			for k := range pull {
				if free[k] {
					pull[k] += e[k] / m.norms[k] * bend / (probe * probe)
				}
			}
		}
	}
	for k, v := range damped.forwardSubstitute(&pull) {
		damped[k][NumParams] = v
	}
	correction, step := damped.backSubstitute(), m.stepTo(x)
	if !(weighted(&correction, weights) <= 0.5*weighted(&step, weights)) {
		return
	}
	for k := range x {
		if to := x[k] + correction[k]/m.norms[k]; free[k] && rt.Finite(to) && lower[k] < x[k] && x[k] < upper[k] {
			x[k] = within(k, to)
		}
	}
}
