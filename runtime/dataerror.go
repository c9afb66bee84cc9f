package runtime

import (
	"math"
	"strconv"
	"strings"
)

// DataError says where and why data cannot be fitted. It matches ErrBadData.
type DataError struct {
	// Column is the spec's name for the column or input, "sigma" for the
	// uncertainties, or empty if the fault is in no one column.
	Column string
	// Row is the index into the column, from 0, or -1 if the fault is in no one row.
	Row int
	// Problem is the cause, such as "is NaN". With no Column it is a whole clause.
	Problem string
}

func (e *DataError) Error() string {
	switch {
	case e.Column == "":
		return "bad data: " + e.Problem
	case e.Row < 0:
		return "bad data: " + e.Column + " " + e.Problem
	}
	return "bad data: " + e.Column + " " + e.Problem + " in row " + strconv.Itoa(e.Row) + " (counted from 0)"
}

// Unwrap returns ErrBadData.
func (e *DataError) Unwrap() error { return ErrBadData }

// LengthError returns the error for columns that differ in length, or have fewer
// than least rows. names has the spec's name for each column.
func LengthError(names []string, lengths []int, least int) error {
	longest := 0
	for i, n := range lengths {
		if n > lengths[longest] {
			longest = i
		}
	}
	for i, n := range lengths {
		if n != lengths[longest] {
			return &DataError{strings.Clone(names[i]), -1, "has " + rows(n) + ", but " + names[longest] + " has " + rows(lengths[longest])}
		}
	}
	return &DataError{"", -1, "too few rows: " + names[0] + " has " + rows(lengths[0]) + ", and the model needs at least " + strconv.Itoa(least)}
}

func rows(n int) string {
	if n == 1 {
		return "1 row"
	}
	return strconv.Itoa(n) + " rows"
}

// NotFinite returns the Problem with a value that is NaN or infinite.
func NotFinite(x float64) string {
	if math.IsNaN(x) {
		return "is NaN"
	}
	return "is infinite"
}
