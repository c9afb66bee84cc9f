package solver

// byPlace has a number for each free parameter, in the order of elimination.
type byPlace = [numFree]float64

// rowsAtOnce is the number of rows that reduceColumn takes together. Their sums are
// independent, so the processor overlaps them, and they share the loads of one factor.
const rowsAtOnce = 4

// ldl is the Cholesky factorisation L D Lᵀ of normal equations, made column by
// column in their place, and the forward substitution of their right side.
type ldl struct {
	// matrix is the lower triangle, and becomes L. The spare rows let reduceColumn run past its last.
	matrix [numFree + rowsAtOnce - 1]byPlace
	// pivots is D. It and its inverse are zero for a variable that stays where it is.
	pivots, inverse byPlace
	forward         byPlace // the gradient, which becomes L⁻¹ times it
	errors          byPlace // the diagonal's rounding errors, which become bounds on the pivots', in units of the roundoff
	unscaled        byPlace // the current row of L D
}

// reduceDiagonal eliminates the first depth variables from variable j's diagonal,
// gradient and error bound. It makes j's row the current one, and returns its diagonal.
func (f *ldl) reduceDiagonal(j, depth int) float64 {
	row := &f.matrix[j]
	pivot, gradient, bound := row[j], f.forward[j], f.errors[j]
	for k, l := range row[:depth] {
		u := l * f.pivots[k]
		f.unscaled[k] = u
		pivot, gradient, bound = pivot-l*u, gradient-l*f.forward[k], bound+l*l*f.errors[k]
	}
	f.forward[j], f.errors[j] = gradient, bound
	return pivot
}

// reduceColumn eliminates them from column j, the current row's, in the rows from lo to hi, and scales it.
// It spoils the column in a few rows after hi.
func (f *ldl) reduceColumn(j, depth, lo, hi int, scale float64) {
	for i := lo; i < hi; i += rowsAtOnce {
		rows := (*[rowsAtOnce]byPlace)(f.matrix[i:])
		a, b, c, d := rows[0][j], rows[1][j], rows[2][j], rows[3][j]
		for k, u := range f.unscaled[:depth] {
			a, b, c, d = a-rows[0][k]*u, b-rows[1][k]*u, c-rows[2][k]*u, d-rows[3][k]*u
		}
		rows[0][j], rows[1][j], rows[2][j], rows[3][j] = a*scale, b*scale, c*scale, d*scale
	}
}

// finishColumn completes column j of L, down to row hi, after reduceDiagonal has given its pivot.
func (f *ldl) finishColumn(j, hi int, pivot float64, stays bool) {
	f.pivots[j], f.inverse[j] = pivot, 1/pivot
	if stays {
		f.pivots[j], f.inverse[j] = 0, 0
	}
	f.reduceColumn(j, j, j+1, hi, f.inverse[j])
}

// extend completes the first lo columns of L in the new rows from lo to hi.
func (f *ldl) extend(lo, hi int) {
	for j := range lo {
		for k, l := range f.matrix[j][:j] {
			f.unscaled[k] = l * f.pivots[k]
		}
		f.reduceColumn(j, j, lo, hi, f.inverse[j])
	}
}

// reduction returns what the variables from lo to hi take off the sum of squares.
func (f *ldl) reduction(lo, hi int) (sum float64) {
	for j := lo; j < hi; j++ {
		sum += f.forward[j] * (f.forward[j] * f.inverse[j])
	}
	return sum
}

// solve writes to u the solution for the first len(u) variables, which is minus the step.
func (f *ldl) solve(u []float64) {
	for j := range u {
		u[j] = f.forward[j] * f.inverse[j]
	}
	f.backSubstitute(u)
}

// backSubstitute multiplies u by L⁻ᵀ.
func (f *ldl) backSubstitute(u []float64) {
	for k := len(u) - 1; k > 0; k-- {
		earlier, v := u[:k], u[k]
		for j, l := range f.matrix[k][:k] {
			earlier[j] -= l * v
		}
	}
}
