package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Generalized least squares multiplies the equations by the inverse of the
// covariance matrix's Cholesky factor, which leaves their errors independent and
// of unit variance. The factor takes time with the cube of the rows, once a fit,
// and each pass with their square. Memory holds the factor's lower triangle and
// then the equations that are done.

// covarianceSize returns the memory that the covariance needs, and that of the factor alone.
func (f *fit) covarianceSize() (all, factor int) {
	factor = f.rows * (f.rows + 1) / 2
	return factor + f.rows*len(equation{}), factor
}

// factorCovariance returns what is wrong with the matrix, which has no Problem if all is well.
func (f *fit) factorCovariance() (flaw DataError) {
	c, n := f.d.covariance(), f.rows
	if len(c)/n != n || len(c)%n != 0 {
		return DataError{Column: "covariance", Row: -1, Problem: "must have as many rows and columns as the data have rows"}
	}
	all, _ := f.covarianceSize()
	memory := f.reserve(all)
	for i := range n {
		row := memory[i*(i+1)/2:][:i+1]
		for j := range row {
			v, mirrored := c[i*n+j], c[j*n+i]
			if !rt.Finite(v + mirrored) {
				return DataError{Column: "covariance", Row: i, Problem: rt.NotFinite(v + mirrored)}
			}
			if math.Abs(v-mirrored) > 1e-8*math.Sqrt(c[i*n+i])*math.Sqrt(c[j*n+j]) {
				return DataError{Column: "covariance", Row: i, Problem: "is not symmetric"}
			}
			above := memory[j*(j+1)/2:][:j+1]
			for k := range j {
				v -= row[k] * above[k]
			}
			switch {
			case j < i:
				row[j] = v / above[j]
			case v > 8*roundoff*float64(n)*math.Abs(mirrored):
				row[j] = math.Sqrt(v)
			default:
				return DataError{Column: "covariance", Row: i, Problem: "is not positive definite"}
			}
		}
	}
	return flaw
}

// whiten takes from row i's equation what the earlier rows predict of it.
func (f *fit) whiten(i int, e *equation, rounding *float64) {
	all, factor := f.covarianceSize()
	memory := f.reserve(all)
	row, done := memory[i*(i+1)/2:][:i+1], memory[factor:]
	for j, weight := range row[:i] {
		for k, v := range done[j*len(e):][:len(e)] {
			e[k] -= weight * v
		}
	}
	for k := range e {
		e[k] /= row[i]
	}
	*rounding /= row[i]
	copy(done[i*len(e):], e[:])
}
