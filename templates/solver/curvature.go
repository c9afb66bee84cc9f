package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// curvesAt sets the lower triangle of h to the Hessian at p, whose gradient is
// known, with the penalty's if there is one. What is not finite becomes zero.
func (f *fit) curvesAt(p *spot, h *matrix) {
	if hasObjectiveCurves {
		if !passHasCurves || !f.passCurves(&p.x, h) {
			f.sumCurves(&p.x, h)
		}
		if hasConstraints {
			f.addPenaltyCurves(&p.x, h)
		}
	} else {
		f.differenceCurves(p, &fixed, h)
	}
	for j := range h {
		for k := range j + 1 {
			if !rt.Finite(h[j][k]) {
				h[j][k] = 0
			}
		}
	}
}

// passCurves takes the Hessian from the fused pass, and reports whether it is finite.
func (f *fit) passCurves(x *vector, h *matrix) bool {
	s := f.state
	if s == nil {
		return false
	}
	if s.x != *x {
		f.evaluations++
		f.sumAt(x)
	}
	rest := s.sums[firstCurve:]
	for j := range h {
		rest = rest[copy(h[j][:j+1], rest):]
	}
	return allFinite(s.sums[:])
}

func (f *fit) sumCurves(x *vector, h *matrix) {
	if hasData {
		f.evaluations++
	}
	*h = matrix{}
	for i := range f.rows {
		termCurves(f.d, i, x, h)
	}
	finite := true
	for j := range h {
		finite = finite && allFinite(h[j][:j+1])
	}
	if !finite {
		*h = matrix{}
		for i := range f.rows {
			singularCurves(f.d, i, x, h)
		}
	}
}

func (f *fit) addPenaltyCurves(x *vector, h *matrix) {
	e, _ := f.penalty.terms(f.d, x)
	for i := range e {
		for j := range h {
			for k := range j + 1 {
				h[j][k] += e[i][j] * e[i][k]
			}
		}
	}
	f.addConstraintCurves(x, h)
}

// differenceCurves takes central differences of the gradient by the parameters
// that are not skipped, or one-sided ones at a bound or the edge of the domain.
// A step is relative to its parameter, unless that is so near zero that rounding shows.
func (f *fit) differenceCurves(p *spot, skipped *mask, h *matrix) {
	*h = matrix{}
	for k, x := range p.x {
		if skipped[k] {
			continue
		}
		column, doubt := f.differenceSlopes(p, k, 6e-6*math.Abs(x))
		if !(doubt < 1e-3) && math.Abs(x) < 1 {
			if wider, itsDoubt := f.differenceSlopes(p, k, 6e-6); !(doubt < itsDoubt) {
				column = wider
			}
		}
		for j := range column {
			h[max(j, k)][min(j, k)] += rt.If(j == k, 1, 0.5) * column[j]
		}
	}
}

// differenceSlopes returns the gradient's derivative by parameter k, and how far the two sides disagree.
func (f *fit) differenceSlopes(p *spot, k int, step float64) (column vector, doubt float64) {
	sides := [2]spot{*p, *p}
	for i, to := range [2]float64{p.x[k] - step, p.x[k] + step} {
		if side := &sides[i]; to != p.x[k] && (within(k, to) == to || lower[k] == upper[k]) {
			side.x[k] = to
			if f.slopesAt(side); !rt.Finite(side.value) {
				*side = *p
			}
		}
	}
	below, above := &sides[0], &sides[1]
	for j := range column {
		column[j] = (above.gradient[j] - below.gradient[j]) / (above.x[k] - below.x[k])
	}
	rise := above.gradient[k] - below.gradient[k]
	if below.x[k] == p.x[k] || above.x[k] == p.x[k] {
		return column, roundoff * math.Abs(p.gradient[k]/rise)
	}
	return column, math.Abs((above.gradient[k] - 2*p.gradient[k] + below.gradient[k]) / rise)
}

// stiffness returns, for each parameter, the root of the size of the cost's second derivative at x, or zero.
func (f *fit) stiffness(x *vector) (roots vector) {
	var h matrix
	p := spot{x: *x}
	f.slopesAt(&p)
	f.curvesAt(&p, &h)
	for k := range roots {
		if !fixed[k] {
			roots[k] = math.Sqrt(math.Abs(h[k][k]))
		}
	}
	return roots
}

// curveTimes returns hv, for a symmetric h of which it reads the lower triangle.
func curveTimes(h *matrix, v *vector) (product vector) {
	for j := range h {
		for k := range j {
			product[j] += h[j][k] * v[k]
			product[k] += h[j][k] * v[j]
		}
		product[j] += h[j][j] * v[j]
	}
	return product
}

// scaleCurves sets a to the whole of h in the free parameters times their norms, and to zero elsewhere.
func scaleCurves(a, h *matrix, norms *vector, free *mask) {
	for j := range h {
		for k := range j + 1 {
			a[j][k] = rt.If(free[j] && free[k], h[j][k]/norms[j]/norms[k], 0)
			a[k][j] = a[j][k]
		}
	}
}

// spectrum holds a symmetric matrix's eigenvalues and eigenvectors, in no particular order.
type spectrum struct {
	curves vector
	axes   matrix
}

// diagonalise destroys a by Jacobi's rotations. A row that is zero keeps its own axis.
func (s *spectrum) diagonalise(a *matrix) {
	for k := range a {
		s.axes[k] = vector{}
		s.axes[k][k] = 1
	}
	const mostSweeps = 40
	for sweep, turned := 0, true; turned && sweep < mostSweeps; sweep++ {
		turned = false
		for j := range a {
			for k := range j {
				if !(math.Abs(a[j][k]) > 0.01*roundoff*(math.Abs(a[j][j])+math.Abs(a[k][k]))) {
					continue
				}
				ratio := (a[k][k] - a[j][j]) / (2 * a[j][k])
				tan := math.Copysign(1, ratio) / (math.Abs(ratio) + math.Hypot(1, ratio))
				cos := 1 / math.Sqrt(1+tan*tan)
				rotate(&s.axes[j], &s.axes[k], cos, cos*tan)
				rotate(&a[j], &a[k], cos, cos*tan)
				for i := range a {
					a[i][j], a[i][k] = cos*(a[i][j]-tan*a[i][k]), cos*(tan*a[i][j]+a[i][k])
				}
				a[j][k], a[k][j], turned = 0, 0, true
			}
		}
	}
	for k := range a {
		s.curves[k] = a[k][k]
	}
}
