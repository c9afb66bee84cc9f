package solver

import rt "github.com/optgen/optgen/runtime"

// fitted counts the rows that are not left out, among the first n.
func (d *Data) fitted(n int) int {
	if !selects {
		return n
	}
	count := 0
	for i := range n {
		if selected(d, i) {
			count++
		}
	}
	return count
}

// markFitted writes 1 for each row from lo that is fitted, and 0 for any other, and counts the former.
func markFitted(marks []float64, d *Data, lo int) (count float64) {
	for i := range marks {
		marks[i] = rt.If(selected(d, lo+i), 1, 0)
		count += marks[i]
	}
	return count
}

// countFitted is Data.fitted once the cache is loaded. The rows of a single block have then been counted.
func (f *fit) countFitted() int {
	if hasPrepare && f.rows <= blockRows {
		return int(f.state.fitted)
	}
	return f.d.fitted(f.rows)
}

// fittedRows returns the number of rows that count.
func (f *fit) fittedRows() int {
	if selects {
		return f.fitted
	}
	return f.rows
}

// lacksRows reports whether the rows are too few for the parameters that are not held.
func (f *fit) lacksRows() bool {
	held := f.allHeld()
	return f.fittedRows() < leastRowsWith(&held)
}

// leastRowsWith is leastRows for a fit that holds those parameters.
func leastRowsWith(held *mask) int {
	if hasObjective || !hasData {
		return 1
	}
	unknowns := numUnknowns
	for k, isHeld := range held {
		if isHeld && !fixed[k] {
			unknowns--
		}
	}
	return max(1, (unknowns+perRow-1)/perRow)
}
