package runtime

import "strconv"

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
