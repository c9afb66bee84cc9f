package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// extent returns the least and the greatest length of the marked columns, or of
// all if marked is nil. With none marked, any number of rows can be served.
func (d *Data) extent(marked *[numColumns]bool) (shortest, longest int) {
	if !hasData {
		return 1, 1
	}
	shortest, longest = math.MaxInt, -1
	for c, column := range d.columns() {
		if marked == nil || marked[c] {
			shortest, longest = min(shortest, len(column)), max(longest, len(column))
		}
	}
	if longest < 0 {
		return shortest, shortest
	}
	return shortest, longest
}

// flaw looks for a value that cannot be fitted in the first rows. The generated
// iteration needs it only if its first pass fails, so good data cost it nothing.
func (d *Data) flaw(rows int) (flaw DataError, found bool) {
	if hasInputs {
		for j, v := range d.inputs() {
			if !rt.Finite(v) {
				return DataError{Column: inputNames[j], Row: -1, Problem: rt.NotFinite(v)}, true
			}
		}
	}
	if hasCovariance && (len(d.covariance())/rows != rows || len(d.covariance())%rows != 0) {
		return DataError{Column: "covariance", Row: -1, Problem: "must have as many rows and columns as the data have rows"}, true
	}
	columns := d.columns()
	for i := range rows {
		for c := range columns {
			if v := columns[c][i]; !rt.Finite(v) {
				return DataError{Column: columnNames[c], Row: i, Problem: rt.NotFinite(v)}, true
			}
		}
		if hasModel || hasSigma {
			if flaw, found = d.observationFlaw(i); found {
				return flaw, true
			}
		}
		if hasShifts {
			for j, sigma := range shiftSigmas(d, i) {
				if !(sigma >= 0 && rt.Finite(sigma)) {
					return DataError{Column: shiftNames[j], Row: i, Problem: "is negative or not finite"}, true
				}
			}
		}
	}
	return flaw, false
}

// observationFlaw checks what the spec computes from row i alone.
func (d *Data) observationFlaw(i int) (flaw DataError, found bool) {
	left, sigma := observe(d, i)
	if !rt.Finite(left) {
		return DataError{Column: leftName, Row: i, Problem: rt.NotFinite(left)}, true
	}
	if isPoisson && left < 0 {
		return DataError{Column: leftName, Row: i, Problem: "is a negative count"}, true
	}
	if !(sigma > 0 && rt.Finite(sigma)) {
		return DataError{Column: "sigma", Row: i, Problem: sigmaProblem + "is not a finite number above zero"}, true
	}
	return flaw, false
}

// check returns the error for data that cannot be fitted, or nil.
func (d *Data) check() error {
	rows := d.rows()
	if hasData && rows < leastRows {
		var lengths [numColumns]int
		for c, column := range d.columns() {
			lengths[c] = len(column)
		}
		return rt.LengthError(columnNames[:], lengths[:], leastRows)
	}
	if flaw, found := d.flaw(rows); found {
		err := flaw // a copy, so that only this branch allocates
		return &err
	}
	return nil
}

// explain returns the error for a fit of d that stopped with that status.
func (d *Data) explain(status Status) error {
	if status == BadData {
		if hasCovariance {
			// Only the factorisation finds the faults of the matrix, and it comes before the model is evaluated.
			_, err := Stats(*d, Params{})
			return err
		}
		return d.check()
	}
	return status.Err()
}
