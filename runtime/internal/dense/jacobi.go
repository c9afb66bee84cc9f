package dense

import "math"

// Both decompositions are Jacobi's method. It is slower than QR iteration for large
// matrices, but simple, and it gets even the small values right.

// mostSweeps is far more than Jacobi's method needs, since it converges quadratically.
const mostSweeps = 40

// SVD is the singular value decomposition of a Triangle's R, in no particular order.
type SVD struct {
	Values  []float64 // zero for those under the cutoff
	Vectors Matrix    // the right singular vectors, as rows
	Along   []float64 // q's component along each left singular vector
}

// SVD rotates pairs of R's columns until all are orthogonal. Singular values under
// cutoff times the largest are taken as zero. The result stays in the arena.
func (t Triangle) SVD(arena *Arena, cutoff float64) SVD {
	// A column whose square is under this share of another's is far below any cutoff.
	const negligible = 1e-40

	n := t.Rows
	s := SVD{arena.Vector(n), identity(arena, n), arena.Vector(n)}
	defer arena.Release(arena.Mark())
	columns := arena.Matrix(n, n)
	for k := range n {
		for i := range k + 1 {
			columns.Set(k, i, t.At(i, k))
		}
	}
	for sweep, rotated := 0, true; rotated && sweep < mostSweeps; sweep++ {
		rotated = false
		for j := range n {
			for k := range j {
				u, v := columns.Row(j), columns.Row(k)
				uu, vv, uv := Dot(u, u), Dot(v, v), Dot(u, v)
				if !(uv*uv > 4*Epsilon*Epsilon*uu*vv) || min(uu, vv) < negligible*max(uu, vv) {
					continue
				}
				cos, sin := jacobiRotation(uu, vv, uv)
				rotate(u, v, cos, sin)
				rotate(s.Vectors.Row(j), s.Vectors.Row(k), cos, sin)
				rotated = true
			}
		}
	}
	for k := range n {
		s.Values[k] = Norm(columns.Row(k))
	}
	least := cutoff * MaxNorm(s.Values)
	for k, value := range s.Values {
		if value <= least {
			s.Values[k] = 0
			continue
		}
		for i, v := range columns.Row(k) {
			s.Along[k] += v / value * t.At(i, n)
		}
	}
	return s
}

// Eigen holds a symmetric matrix's eigenvalues and eigenvectors, in no particular order.
type Eigen struct {
	Values  []float64
	Vectors Matrix // as rows
}

// Eigen destroys a symmetric matrix and returns its decomposition, which stays in
// the arena. A row that is zero keeps its own axis.
func (m Matrix) Eigen(arena *Arena) Eigen {
	// An element under this share of the diagonal changes no eigenvalue or eigenvector.
	const negligible = Epsilon / 100

	n := m.Rows
	e := Eigen{arena.Vector(n), identity(arena, n)}
	for sweep, rotated := 0, true; rotated && sweep < mostSweeps; sweep++ {
		rotated = false
		for j := range n {
			for k := range j {
				if !(math.Abs(m.At(j, k)) > negligible*(math.Abs(m.At(j, j))+math.Abs(m.At(k, k)))) {
					continue
				}
				cos, sin := jacobiRotation(m.At(j, j), m.At(k, k), m.At(j, k))
				rotate(e.Vectors.Row(j), e.Vectors.Row(k), cos, sin)
				rotate(m.Row(j), m.Row(k), cos, sin)
				for i := range n {
					row := m.Row(i)
					row[j], row[k] = cos*row[j]-sin*row[k], sin*row[j]+cos*row[k]
				}
				m.Set(j, k, 0)
				m.Set(k, j, 0)
				rotated = true
			}
		}
	}
	for k := range n {
		e.Values[k] = m.At(k, k)
	}
	return e
}

// jacobiRotation returns the smaller rotation that makes [a, off; off, b] diagonal.
func jacobiRotation(a, b, off float64) (cos, sin float64) {
	ratio := (b - a) / (2 * off)
	tan := math.Copysign(1, ratio) / (math.Abs(ratio) + math.Hypot(1, ratio))
	cos = 1 / math.Sqrt(1+tan*tan)
	return cos, cos * tan
}

func rotate(a, b []float64, cos, sin float64) {
	b = b[:len(a)]
	for i := range a {
		a[i], b[i] = cos*a[i]-sin*b[i], sin*a[i]+cos*b[i]
	}
}

func identity(arena *Arena, n int) Matrix {
	m := arena.Matrix(n, n)
	for k := range n {
		m.Set(k, k, 1)
	}
	return m
}
