package dense

import "math"

// Triangle is a linear least-squares problem, min |Ru + q|, in which R is upper
// triangular with no negative diagonal element. It has a row for each variable, and
// q is its last column. With q left out it is a Cholesky factor.
type Triangle struct{ Matrix }

// Fold adds equations to the problem, and destroys them. Each row of the block has
// an equation's coefficients and then its value; further columns are ignored. No
// square may overflow.
//
// It is Householder's method, written as a rotation so that it stays accurate when
// the equations are far larger than the triangle.
func (t Triangle) Fold(block Matrix) {
	// A square under this has lost digits, so its rotation would not be orthogonal. The column counts as zero.
	const leastNormal = 0x1p-1022

	n, data, width := t.Rows, block.Data, block.Cols
	for k := range n {
		square := 0.0
		for at := k; at < len(data); at += width {
			square += data[at] * data[at]
		}
		top := t.Row(k)[k:]
		if square == 0 || top[0]*top[0]+square < leastNormal {
			continue
		}
		length := math.Sqrt(top[0]*top[0] + square)
		cos, inverse := top[0]/length, 1/length
		top[0] = length
		for at := k; at < len(data); at += width {
			data[at] *= inverse
		}
		// Two columns at a time share the loads of column k. An odd last one is its own partner.
		for j := 1; j < len(top); j += 2 {
			next := min(j+1, len(top)-1)
			var a, b float64
			for at := k; at+next < len(data); at += width {
				a, b = a+data[at]*data[at+j], b+data[at]*data[at+next]
			}
			oldA, oldB := top[j], top[next]
			top[j], top[next] = cos*oldA+a, cos*oldB+b
			a, b = (oldA+top[j])/(1+cos), (oldB+top[next])/(1+cos)
			for at := k; at+next < len(data); at += width {
				data[at+j], data[at+next] = data[at+j]-data[at]*a, data[at+next]-data[at]*b
			}
		}
	}
}

// Cholesky makes t the problem with RᵀR = a and Rᵀq = gradient, in the free
// variables. The rows and columns of the others are zero. It reads the lower triangle
// of a, and fails if a pivot is not above leastPivot times its diagonal element.
func (t Triangle) Cholesky(a Matrix, gradient []float64, free Set, leastPivot float64) bool {
	n := t.Rows
	clear(t.Data)
	for k := range n {
		if !free.Has(k) {
			continue
		}
		row := t.Row(k)
		for j := k; j < n; j++ {
			if free.Has(j) {
				row[j] = a.At(j, k)
			}
		}
		row[n] = gradient[k]
		// Four rows at a time share the loads and stores of row k.
		rest, i := row[k:], 0
		for ; i+4 <= k; i += 4 {
			a, b, c, d := t.Row(i)[k:][:len(rest)], t.Row(i + 1)[k:][:len(rest)], t.Row(i + 2)[k:][:len(rest)], t.Row(i + 3)[k:][:len(rest)]
			for j, p, q, r, s := 0, a[0], b[0], c[0], d[0]; j < len(rest); j++ {
				rest[j] -= p*a[j] + q*b[j] + (r*c[j] + s*d[j])
			}
		}
		for ; i < k; i++ {
			AddScaled(rest, -t.At(i, k), t.Row(i)[k:])
		}
		if !(row[k] > leastPivot*math.Abs(a.At(k, k))) {
			return false
		}
		Scale(row[k:], 1/math.Sqrt(row[k]))
	}
	return true
}

// BackSubstitute sets u to the solution of Ru + q = 0. A variable whose pivot is zero stays zero.
func (t Triangle) BackSubstitute(u []float64) {
	for k := range t.Rows {
		u[k] = -t.At(k, t.Rows)
	}
	t.SolveUpper(u)
}

// SolveUpper replaces v by R⁻¹v. A variable whose pivot is zero becomes zero.
func (t Triangle) SolveUpper(v []float64) {
	n := t.Rows
	for k := n - 1; k >= 0; k-- {
		if row := t.Row(k); row[k] == 0 {
			v[k] = 0
		} else {
			v[k] = (v[k] - Dot(row[k+1:n], v[k+1:])) / row[k]
		}
	}
}

// SolveLower replaces v by R⁻ᵀv. A variable whose pivot is zero becomes zero.
func (t Triangle) SolveLower(v []float64) {
	n := t.Rows
	for k := range n {
		row := t.Row(k)
		if row[k] == 0 {
			v[k] = 0
			continue
		}
		v[k] /= row[k]
		AddScaled(v[k+1:n], -v[k], row[k+1:])
	}
}

// Gradient sets g to Rᵀq, the gradient of |Ru + q|²/2 at u = 0.
func (t Triangle) Gradient(g []float64) {
	clear(g)
	for i := range t.Rows {
		row := t.Row(i)
		AddScaled(g[i:], row[t.Rows], row[i:])
	}
}

// Times sets dst to Ru.
func (t Triangle) Times(dst, u []float64) {
	for i := range t.Rows {
		dst[i] = Dot(u[i:], t.Row(i)[i:])
	}
}

// Reduction returns |q|² - |Ru + q|², without cancellation.
func (t Triangle) Reduction(u []float64) (reduction float64) {
	for i := range t.Rows {
		row := t.Row(i)
		change := Dot(u[i:], row[i:])
		reduction -= change * (2*row[t.Rows] + change)
	}
	return reduction
}

// AddNormal adds RᵀR to a.
func (t Triangle) AddNormal(a Matrix) {
	for i := range t.Rows {
		a.AddOuter(1, t.Row(i))
	}
}

// Restrict makes t the problem from in the free variables, with the others at their
// values in held, and with the penalty (damping[k]*u[k])² on each free one. It
// solves to zero for the others. held and damping may be nil.
func (t Triangle) Restrict(arena *Arena, from Triangle, free Set, held, damping []float64) {
	n := t.Rows
	copy(t.Data, from.Data)
	if damping == nil && free == All(n) {
		return
	}
	defer arena.Release(arena.Mark())
	extra, count := arena.Matrix(n, n+1), 0
	for k := range n {
		switch {
		case !free.Has(k):
			for i := range k + 1 {
				if held != nil {
					t.Add(i, n, t.At(i, k)*held[k])
				}
				t.Set(i, k, 0)
			}
			extra.Set(count, k, 1)
			count++
		case damping != nil:
			extra.Set(count, k, damping[k])
			count++
		}
	}
	t.Fold(extra.Top(count))
}

// InverseCondition estimates the reciprocal condition number of RᵀR in the marked
// variables, scaled to a unit diagonal. It compares each pivot with the factor by which
// the earlier ones magnify its rounding error.
func (t Triangle) InverseCondition(marked Set) float64 {
	var magnification [MaxSize]float64
	greatest := 1.0
	for k := range t.Rows {
		if magnification[k] = 1; !marked.Has(k) {
			continue
		}
		square := t.At(k, k) * t.At(k, k)
		if square == 0 {
			return 0
		}
		sum := square
		for j := range k {
			v := t.At(j, k)
			sum += v * v * magnification[j]
		}
		if magnification[k] = sum / square; !(magnification[k] <= greatest) {
			greatest = magnification[k]
		}
	}
	return 1 / greatest
}

// Solution describes the shortest u that minimises a Triangle's problem.
type Solution struct {
	Reduction        float64 // |q|² - |Ru + q|²
	InverseCondition float64 // of RᵀR
	Nullity          int     // the free variables, less the rank
}

// Solve sets u to the shortest minimum over the free variables, with the others as in
// Restrict. Directions with a singular value under cutoff times the largest are left out.
func (t Triangle) Solve(arena *Arena, u []float64, free Set, held []float64, cutoff float64) (s Solution) {
	// InverseCondition may be out by this factor, so within it of the cutoff the SVD decides.
	// Nor is the estimate trusted under the square of a pivot that has kept nine digits.
	const estimateError, leastTrusted = 1e4, 1e-18

	defer arena.Release(arena.Mark())
	n := t.Rows
	r := arena.Triangle(n)
	r.Restrict(arena, t, free, held, nil)
	if s.InverseCondition = r.InverseCondition(free); s.InverseCondition > max(leastTrusted, estimateError*cutoff*cutoff) {
		r.BackSubstitute(u)
		for i := range n {
			s.Reduction += r.At(i, n) * r.At(i, n)
		}
		return s
	}
	svd := r.SVD(arena, cutoff)
	clear(u)
	for i, value := range svd.Values {
		if value == 0 {
			s.Nullity++
			continue
		}
		s.Reduction += svd.Along[i] * svd.Along[i]
		AddScaled(u, -svd.Along[i]/value, svd.Vectors.Row(i))
	}
	for k := range u {
		if !free.Has(k) {
			u[k] = 0
		}
	}
	return s
}
