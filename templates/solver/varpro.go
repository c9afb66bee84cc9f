package solver

import "math"

// Variable projection solves for the linear parameters at every point, and damps
// only the others, as in Kaufman's method. It takes fewer steps than
// Levenberg-Marquardt and needs no start for the linear parameters, but a
// nonlinear one runs off to infinity more easily.

// project moves the linear parameters of m to their best values within their bounds.
func (f *fit) project(m *local, precise bool) {
	var trial local
	// Another round follows if the first cancelled many digits, or met a bound.
	for range 4 + NumParams {
		if math.IsInf(m.sum, 1) {
			return
		}
		free := m.free()
		for k := range free {
			free[k] = free[k] && linear[k]
		}
		best := m.problem.solve(&free, nil, f.cutoff())
		if best.fall <= m.slack() {
			return
		}
		x := m.confine(&m.problem, best.u, free, nil, f.cutoff())
		if f.linearise(&trial, x, precise); !(trial.sum < m.sum) {
			return
		}
		*m = trial
	}
}

// projectNorms unmarks the linear parameters, and leaves of each other norm the
// part that they cannot make up for. When two basis functions draw together their
// coefficients grow without bound, and the whole norms with them, but these parts do not.
func (m *local) projectNorms(norms *vector, free *mask) {
	var columns matrix
	for k := range columns {
		for i := range k + 1 {
			columns[k][i] = m.problem[i][k]
		}
	}
	for j := range columns {
		if !free[j] || !linear[j] {
			continue
		}
		free[j] = false
		square := dot(&columns[j], &columns[j])
		for k := range columns {
			if free[k] && square > 1e-28 {
				addMultiple(&columns[k], -dot(&columns[j], &columns[k])/square, &columns[j])
			}
		}
	}
	for k := range norms {
		norms[k] *= max(length(&columns[k]), 1e-14)
	}
}

// withoutLinear returns x with the linear parameters as near zero as they may be.
// Projecting from there cancels nothing, however wild their starts.
func withoutLinear(x vector) vector {
	for k := range x {
		if linear[k] {
			x[k] = within(k, 0)
		}
	}
	return x
}

// shorten moves the solution of a linear problem along the directions that the
// data leave open, to the one of least length, as far as the bounds allow.
func (f *fit) shorten(m *local) {
	var free mask
	for k := range free {
		free[k] = !fixed[k]
	}
	var d decomposition
	restricted := m.problem.restrict(&free, nil, nil)
	d.decompose(&restricted, f.cutoff())

	// The open directions, in the parameters' units, are made orthonormal in place.
	open, n := &d.directions, 0
	var away vector
	for i, value := range d.values {
		if value > 0 {
			continue
		}
		v := open[i]
		for k := range v {
			if math.Abs(v[k]) < 1e3*roundoff {
				v[k] = 0
			} else if m.norms[k] > 0 {
				v[k] /= m.norms[k]
			}
		}
		for range 2 {
			for j := range n {
				addMultiple(&v, -dot(&v, &open[j]), &open[j])
			}
		}
		open[n] = vector{}
		addMultiple(&open[n], 1/length(&v), &v)
		addMultiple(&away, -dot(&m.x, &open[n]), &open[n])
		n++
	}
	if n == 0 {
		return
	}
	share := 1.0
	for k, v := range away {
		if edge := within(k, m.x[k]+v); edge != m.x[k]+v {
			share = min(share, (edge-m.x[k])/v)
		}
	}
	x := m.x
	for k := range x {
		x[k] = within(k, x[k]+share*away[k])
	}
	var trial local
	if f.linearise(&trial, x, true); trial.sum <= m.sum+m.slack()+100*(m.noise+trial.noise) {
		*m = trial
	}
}

func addMultiple(to *vector, factor float64, v *vector) {
	for k := range to {
		to[k] += factor * v[k]
	}
}
