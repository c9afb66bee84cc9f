package solver

import "sync"

// spareSolvers lends memory to the functions that have no Solver.
var spareSolvers = sync.Pool{New: func() any { return new(Solver) }}

// reserve returns n numbers of the Solver's memory, whose contents are kept. It
// allocates only for more than ever before.
func (f *fit) reserve(n int) []float64 {
	if n > len(*f.memory) {
		*f.memory = append(*f.memory, make([]float64, n-len(*f.memory))...)
	}
	return (*f.memory)[:n]
}
