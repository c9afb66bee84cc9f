package entry

import (
	"math"
	"math/bits"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/datacheck"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Tabulate writes to dst, row by row and as far as dst reaches, the Predictions or the Residuals at p.X, or for Equations
// the Jacobian. It takes the limits of what is not finite. A row that a column lacks is NaN. One that a fit leaves out is
// zero, but it is predicted like any other, from the columns that Model.Predictors marks.
func Tabulate(p *problem.Problem, what problem.Request, columns [][]float64, dst []float64) {
	// The rows of a block are marked in one word.
	const mostRows = 64

	m := p.Model
	width := m.PerRow
	if what == problem.Equations {
		width *= m.Params
	}
	shortest, longest := Extent(m, what, columns)
	rows := min(shortest, (len(dst)+width-1)/width)
	for lo := 0; lo < rows; {
		n, leftOut := min(rows-lo, m.BlockRows, mostRows), uint64(0)
		if m.Selects && what != problem.Predictions {
			leftOut = rowsLeftOut(p, lo, n)
		}
		for hi := lo + n; lo < hi; lo, leftOut = lo+n, leftOut>>n {
			if n = bits.TrailingZeros64(^leftOut); n > 0 {
				clear(dst[lo*width : min((lo+n)*width, len(dst))])
			} else {
				n = min(bits.TrailingZeros64(leftOut), hi-lo)
				tabulateRows(p, what, lo, n, width, dst[lo*width:])
			}
		}
	}
	if rows*width < len(dst) {
		fillNaN(dst[rows*width : min(min(longest, len(dst))*width, len(dst))])
	}
}

// Extent returns the least and the greatest length of the columns that a request reads.
func Extent(m *problem.Model, what problem.Request, columns [][]float64) (shortest, longest int) {
	if what == problem.Predictions {
		return datacheck.Extent(columns, m.Predictors)
	}
	return datacheck.Extent(columns, nil)
}

// rowsLeftOut returns a bit for each of the n rows from lo, which is set if a fit leaves the row out.
func rowsLeftOut(p *problem.Problem, lo, n int) (marks uint64) {
	p.Eval(problem.Selection, lo, n)
	for i, fitted := range p.Out[:n] {
		if fitted == 0 {
			marks |= 1 << i
		}
	}
	return marks
}

// tabulateRows is Tabulate for n rows from lo, each of width numbers, which dst begins with.
func tabulateRows(p *problem.Problem, what problem.Request, lo, n, width int, dst []float64) {
	p.Eval(what, lo, n)
	if gather(p, what, n, dst) {
		return
	}
	for i := range n {
		row := dst[i*width:]
		if p.Eval(what, lo+i, 1); gather(p, what, 1, row) {
			continue
		}
		switch {
		case what == problem.Equations:
			Evaluate(p, problem.Equations, lo+i)
			gather(p, what, 1, row)
		case what == problem.Predictions && p.Eval(problem.WidePredictions, lo+i, 1):
			Evaluate(p, problem.Predictions, lo+i)
			gather(p, what, 1, row)
		case what == problem.Residuals && p.Eval(problem.WideEquations, lo+i, 1):
			Evaluate(p, problem.Equations, lo+i)
			for j := range min(width, len(row)) {
				row[j] = p.Out[j*(p.Model.Params+2)+p.Model.Params]
			}
		}
	}
}

// gather copies the results for n rows from p.Out to dst, as far as it reaches, and reports whether they are finite.
func gather(p *problem.Problem, what problem.Request, n int, dst []float64) (finite bool) {
	n *= p.Model.PerRow
	if what != problem.Equations {
		return rt.AllFinite(dst[:copy(dst, p.Out[:n])])
	}
	// Zero times a number is NaN unless that is finite.
	params, zero := p.Model.Params, 0.0
	for j := range n {
		equation := p.Out[j*(params+2):][:params+1]
		row, sum := dst[:min(params, len(dst))], equation[params]*0
		for k, v := range equation[:len(row)] {
			row[k] = v
			sum += v * 0
		}
		dst, zero = dst[len(row):], zero+sum
	}
	return !math.IsNaN(zero)
}
