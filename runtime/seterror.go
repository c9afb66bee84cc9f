package runtime

import "strconv"

// SetError is FitShared's error for a fault that lies in one of its data sets.
type SetError struct {
	// Set is the index of the data set, from 0.
	Set int
	// Err is a *DataError, or the error of the set's Status.
	Err error
}

func (e *SetError) Error() string {
	return "data set " + strconv.Itoa(e.Set) + " (counted from 0): " + e.Err.Error()
}

// Unwrap returns Err.
func (e *SetError) Unwrap() error { return e.Err }
