package solver

import "math"

// equation is a linearised residual: its derivatives, then its value.
type equation [NumParams + 1]float64

// triangle is a linear least-squares problem, min |Ru + q|, reduced to an upper
// triangular R with no negative diagonal. q is its last column.
type triangle [NumParams]equation

// fold adds equations to the problem, and destroys them. It is Householder's
// method, written as a rotation so that it stays accurate when they are far
// larger than the triangle. Their squares must not overflow.
func (t *triangle) fold(block []equation) {
	for k := range t {
		top, square := &t[k], 0.0
		for i := range block {
			square += block[i][k] * block[i][k]
		}
		if square == 0 {
			continue
		}
		length := math.Sqrt(top[k]*top[k] + square)
		cos, inverse := top[k]/length, 1/length
		top[k] = length
		var mix equation
		for i := range block {
			e := &block[i]
			e[k] *= inverse
			for j := k + 1; j < len(e); j++ {
				mix[j] += e[k] * e[j]
			}
		}
		for j := k + 1; j < len(top); j++ {
			old := top[j]
			top[j] = cos*old + mix[j]
			mix[j] = (old + top[j]) / (1 + cos)
		}
		for i := range block {
			e := &block[i]
			for j := k + 1; j < len(e); j++ {
				e[j] -= e[k] * mix[j]
			}
		}
	}
}

// factor makes t the problem with RᵀR = a, of which it reads the lower triangle,
// and Rᵀq = gradient. Variables outside free are left out. It returns the first
// variable whose pivot is not above least times its diagonal, or -1.
func (t *triangle) factor(a *matrix, gradient *vector, free *mask, least float64) (failed int) {
	*t = triangle{}
	for k := range t {
		if !free[k] {
			continue
		}
		row := &t[k]
		for j := k; j < NumParams; j++ {
			if free[j] {
				row[j] = a[j][k]
			}
		}
		row[NumParams] = gradient[k]
		for i := range k {
			for j := k; j < len(row); j++ {
				row[j] -= t[i][k] * t[i][j]
			}
		}
		if !(row[k] > least*math.Abs(a[k][k])) {
			return k
		}
		inverse := 1 / math.Sqrt(row[k])
		for j := k; j < len(row); j++ {
			row[j] *= inverse
		}
	}
	return -1
}

// restrict returns the problem in the free variables, with the others at their
// values in held, and a penalty of (damping*u)² on each free one. The result
// solves to zero for the others. held and damping may be nil.
func (t *triangle) restrict(free *mask, held, damping *vector) triangle {
	out := *t
	var extra [NumParams]equation
	n := 0
	for k := range out {
		switch {
		case !free[k]:
			for i := range k + 1 {
				if held != nil {
					out[i][NumParams] += out[i][k] * held[k]
				}
				out[i][k] = 0
			}
			extra[n][k] = 1
			n++
		case damping != nil:
			extra[n][k] = damping[k]
			n++
		}
	}
	out.fold(extra[:n])
	return out
}

// quality estimates the least eigenvalue of RᵀR for the marked variables, scaled
// to a unit diagonal. It compares each pivot with how far the earlier ones magnify its error.
func (t *triangle) quality(marked *mask) float64 {
	var doubt vector
	least := 1.0
	for k := range t {
		if !marked[k] {
			continue
		}
		if t[k][k] == 0 {
			return 0
		}
		sum := t[k][k] * t[k][k]
		for j := range k {
			sum += t[j][k] * t[j][k] * max(doubt[j], 1)
		}
		doubt[k] = sum / (t[k][k] * t[k][k])
		least = min(least, 1/doubt[k])
	}
	return least
}

// backSubstitute returns the u with Ru + q = 0.
func (t *triangle) backSubstitute() (u vector) {
	for k := NumParams - 1; k >= 0; k-- {
		sum := t[k][NumParams]
		for j := k + 1; j < NumParams; j++ {
			sum += t[k][j] * u[j]
		}
		u[k] = -sum / t[k][k]
	}
	return u
}

// forwardSubstitute returns the v with Rᵀv = b.
func (t *triangle) forwardSubstitute(b *vector) (v vector) {
	for k := range t {
		sum := b[k]
		for j := range k {
			sum -= t[j][k] * v[j]
		}
		v[k] = sum / t[k][k]
	}
	return v
}

// gradient returns Rᵀq.
func (t *triangle) gradient() (g vector) {
	for i := range t {
		for k := i; k < NumParams; k++ {
			g[k] += t[i][k] * t[i][NumParams]
		}
	}
	return g
}

// times returns Ru.
func (t *triangle) times(u *vector) (v vector) {
	for i := range t {
		for k := i; k < NumParams; k++ {
			v[i] += t[i][k] * u[k]
		}
	}
	return v
}

// fall returns |q|² - |Ru + q|², without cancellation.
func (t *triangle) fall(u *vector) (fall float64) {
	for i, v := range t.times(u) {
		fall -= v * (2*t[i][NumParams] + v)
	}
	return fall
}

// solution is the shortest u that minimises a triangle's problem.
type solution struct {
	u       vector
	fall    float64
	quality float64
	lacking int // the free variables, less the rank
}

// solve minimises over the free variables, with the others as in restrict.
// Directions with a singular value under cutoff times the largest are left out.
func (t *triangle) solve(free *mask, held *vector, cutoff float64) (s solution) {
	r := t.restrict(free, held, nil)
	if s.quality = r.quality(free); s.quality > max(1e-18, 1e4*cutoff*cutoff) {
		s.u = r.backSubstitute()
		for i := range r {
			s.fall += r[i][NumParams] * r[i][NumParams]
		}
		return s
	}
	var d decomposition
	d.decompose(&r, cutoff)
	for i, value := range d.values {
		if value == 0 {
			s.lacking++
			continue
		}
		s.fall += d.along[i] * d.along[i]
		for k := range s.u {
			if free[k] {
				s.u[k] -= d.along[i] / value * d.directions[i][k]
			}
		}
	}
	return s
}

func dot(a, b *vector) (sum float64) {
	for k := range a {
		sum += a[k] * b[k]
	}
	return sum
}

// length returns |v|, whatever its scale.
func length(v *vector) float64 {
	largest, sum := 0.0, 0.0
	for _, a := range v {
		largest = max(largest, math.Abs(a))
	}
	if largest == 0 || largest > math.MaxFloat64 {
		return largest
	}
	for _, a := range v {
		a /= largest
		sum += a * a
	}
	return largest * math.Sqrt(sum)
}
