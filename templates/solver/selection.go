package solver

import rt "github.com/optgen/optgen/runtime"

// markFitted writes 1 for each row from lo that is fitted, and 0 for any other, and counts the former.
func markFitted(marks []float64, d *Data, lo int) (count float64) {
	for i := range marks {
		marks[i] = rt.If(selected(d, lo+i), 1, 0)
		count += marks[i]
	}
	return count
}

// countFitted counts the rows that are not left out, once the cache is loaded. The rows of a single block have then been counted.
func (f *fit) countFitted() int {
	if hasPrepare && f.rows <= blockRows {
		return int(f.state.fitted)
	}
	count := 0
	for i := range f.rows {
		if selected(f.d, i) {
			count++
		}
	}
	return count
}

// fittedRows returns the number of rows that count.
func (f *fit) fittedRows() int {
	if selects {
		return f.fitted
	}
	return f.rows
}
