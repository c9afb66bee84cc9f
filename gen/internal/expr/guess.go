package expr

// Guess says what the search for starts may assume of a function. By default that
// is only that its arguments matter where they are about 1 in size, as its value is.
type Guess struct {
	// Postfix is the function in the notation of solve.Guess, and Inverse its inverse. Either may be empty.
	Postfix, Inverse string
	// Power is q, if the function's size is that of its argument to the power q.
	Power float64
	// Periodic says that the argument, or its Power, is a phase, and Compares that the two arguments are alike in size.
	Periodic, Compares bool
	// Profile says that the first argument is a distance from a peak, and the others are its widths.
	Profile bool
}
