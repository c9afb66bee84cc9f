package dense

import "math"

// Dot returns aᵀb. b may be longer than a.
func Dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for k, v := range a {
		sum += v * b[k]
	}
	return sum
}

// AddScaled adds factor times v to dst. v may be longer than dst.
func AddScaled(dst []float64, factor float64, v []float64) {
	v = v[:len(dst)]
	for k := range dst {
		dst[k] += factor * v[k]
	}
}

// Scale multiplies v by the factor.
func Scale(v []float64, factor float64) {
	for k := range v {
		v[k] *= factor
	}
}

// Sub sets dst to a - b.
func Sub(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for k := range dst {
		dst[k] = a[k] - b[k]
	}
}

// Norm returns the Euclidean length of v, even where its square overflows or underflows.
func Norm(v []float64) float64 {
	if square := Dot(v, v); Tiny < square && square < Huge {
		return math.Sqrt(square)
	}
	largest, sum := MaxNorm(v), 0.0
	if largest == 0 || largest > math.MaxFloat64 {
		return largest
	}
	for _, a := range v {
		a /= largest
		sum += a * a
	}
	return largest * math.Sqrt(sum)
}

// MaxNorm returns the largest size of an element, or NaN if there is one.
func MaxNorm(v []float64) (largest float64) {
	for _, a := range v {
		largest = max(largest, math.Abs(a))
	}
	return largest
}

// Finite reports whether no element is NaN or infinite. Any other times zero is zero.
func Finite(v []float64) bool {
	for _, a := range v {
		if a*0 != 0 {
			return false
		}
	}
	return true
}

// Uneven returns a number from 1 to 2 for each i. The sequence steps by the golden
// ratio, so a direction made of it has no symmetry that a model could share.
func Uneven(i int) float64 {
	const goldenFraction = 2654435769 // 2³² divided by the golden ratio
	return 1 + float64(uint32(i+1)*goldenFraction)*0x1p-32
}

// Matrix is a matrix that is stored row by row. Assignment aliases it.
// Its accessors take a pointer, because Go would copy all five words for each element.
type Matrix struct {
	Rows, Cols int
	Data       []float64
}

// Row returns row i, which shares the matrix's memory.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Cols:][:m.Cols] }

// At returns the element in row i and column j.
func (m *Matrix) At(i, j int) float64 { return m.Data[i*m.Cols+j] }

// Set sets the element in row i and column j.
func (m *Matrix) Set(i, j int, v float64) { m.Data[i*m.Cols+j] = v }

// Add adds v to the element in row i and column j.
func (m *Matrix) Add(i, j int, v float64) { m.Data[i*m.Cols+j] += v }

// Top returns the first rows, which share the matrix's memory.
func (m Matrix) Top(rows int) Matrix { return Matrix{rows, m.Cols, m.Data[:rows*m.Cols]} }

// MulVec sets dst to m times v.
func (m Matrix) MulVec(dst, v []float64) {
	for i := range dst {
		dst[i] = Dot(m.Row(i), v)
	}
}

// Combine sets dst to the sum of the first rows, each times its weight.
func (m Matrix) Combine(dst, weights []float64) {
	clear(dst)
	for i, weight := range weights {
		if weight != 0 {
			AddScaled(dst, weight, m.Row(i))
		}
	}
}

// AddOuter adds factor times vvᵀ to a square matrix.
func (m Matrix) AddOuter(factor float64, v []float64) {
	v, rest := v[:m.Cols], m.Data
	for _, a := range v {
		if a != 0 {
			AddScaled(rest[:len(v)], factor*a, v)
		}
		rest = rest[len(v):]
	}
}

// AddPacked adds a symmetric matrix, of which packed has the lower triangle row by row.
func (m Matrix) AddPacked(packed []float64) {
	for j := range m.Rows {
		for k, v := range packed[:j] {
			m.Add(j, k, v)
			m.Add(k, j, v)
		}
		m.Add(j, j, packed[j])
		packed = packed[j+1:]
	}
}

// Symmetrise replaces a square matrix by the mean of itself and its transpose.
func (m Matrix) Symmetrise() {
	for j := range m.Rows {
		for k := range j {
			mean := m.At(j, k)/2 + m.At(k, j)/2
			m.Set(j, k, mean)
			m.Set(k, j, mean)
		}
	}
}

// Orthogonalise takes out of v its components along the rows, which are orthonormal.
// It is Gram and Schmidt's method, twice, which is enough for full accuracy.
func (m Matrix) Orthogonalise(v []float64) {
	for range 2 {
		for i := range m.Rows {
			AddScaled(v, -Dot(v, m.Row(i)), m.Row(i))
		}
	}
}

// Extend makes row i of m the unit vector along the part of v that is orthogonal to
// the rows before, unless that part is no more than least times v. v may be that row.
func (m Matrix) Extend(i int, v []float64, least float64) bool {
	if i >= m.Rows {
		return false
	}
	row, whole := m.Row(i), Norm(v)
	copy(row, v)
	m.Top(i).Orthogonalise(row)
	rest := Norm(row)
	for k := range row {
		row[k] /= rest
	}
	return rest > least*whole
}
