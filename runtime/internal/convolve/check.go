package convolve

import (
	"math"
	"strings"

	rt "github.com/optgen/optgen/runtime"
)

// Flaw returns the first row that keeps an input from being convolved, with what is wrong, which is the
// time's fault or else the input's. The problem is empty if there is none. row gives a row's input and
// time, and whether it is fitted: one that is not may lack either.
func Flaw(rows int, row func(i int) (input, time float64, fitted bool)) (at int, ofTime bool, problem string) {
	last := math.Inf(-1)
	for i := range rows {
		switch input, time, fitted := row(i); {
		case fitted && !rt.Finite(time):
			return i, true, rt.NotFinite(time)
		case fitted && !rt.Finite(input):
			return i, false, rt.NotFinite(input)
		case !rt.Finite(time) || !rt.Finite(input):
		case time <= last:
			return i, true, "must increase from row to row, because it is the time of expconv"
		default:
			last = time
		}
	}
	return 0, false, ""
}

// Check returns the error for such a flaw, or nil. Unless it is to explain, the error is ErrBadData itself. names has those of the input and the time.
func Check(names [2]string, rows int, row func(i int) (input, time float64, fitted bool), explain bool) error {
	at, ofTime, problem := Flaw(rows, row)
	switch {
	case problem == "":
		return nil
	case !explain:
		return rt.ErrBadData
	case ofTime:
		names[0] = names[1]
	}
	// A name that was the Model's own would take the caller's data to the heap with it.
	return &rt.DataError{Column: strings.Clone(names[0]), Row: at, Problem: problem}
}
