package solver

import (
	"math"
	"strconv"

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
		if selects && !selected(d, i) {
			continue
		}
		for c := range columns {
			if v := columns[c][i]; !rt.Finite(v) && (!skipsMissing || checked[c]) {
				return DataError{Column: columnNames[c], Row: i, Problem: rt.NotFinite(v)}, true
			}
		}
		if checksObservations {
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

// check returns the error for data that cannot be fitted with those parameters held, or nil.
func (d *Data) check(held mask) error {
	rows := d.rows()
	if hasData && rows < 1 {
		return d.lengthError(&held)
	}
	if flaw, found := d.flaw(rows); found {
		err := flaw // a copy, so that only this branch allocates
		return &err
	}
	fitted := d.fitted(rows)
	if computesBounds && fitted > 0 {
		low, high := boundsOf(d, rows)
		if k := holdEqual(&held, &low, &high); k >= 0 {
			return boundsError(k, low[k], high[k])
		}
	}
	least := leastRowsWith(&held)
	if selects && fitted < min(least, rows) {
		return &DataError{Row: -1, Problem: "too few rows: the spec leaves out all but " + strconv.Itoa(fitted) + " of " + strconv.Itoa(rows) +
			", and the model needs at least " + strconv.Itoa(least)}
	}
	if fitted < least {
		return d.lengthError(&held)
	}
	return nil
}

func (d *Data) lengthError(held *mask) error {
	var lengths [numColumns]int
	for c, column := range d.columns() {
		lengths[c] = len(column)
	}
	return rt.LengthError(columnNames[:], lengths[:], leastRowsWith(held))
}

// explain returns the error for a fit of d that held those parameters and stopped with that status.
func (d *Data) explain(status Status, held Mask) error {
	if status != BadData {
		return status.Err()
	}
	if hasCovariance {
		// Only the factorisation finds the faults of the matrix, and it comes before the model is evaluated.
		s := Solver{Fixed: held}
		_, err := s.Stats(*d, Params{})
		return err
	}
	return d.check(held.array())
}
