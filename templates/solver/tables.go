package solver

import rt "github.com/optgen/optgen/runtime"

// Table is measured values that a formula reads at any position. Any number of fits and goroutines may share one.
//
//optgen:if hasTables
type Table = rt.Table

// NewTable returns the table of those values, which it copies. shape has the length of each axis, and the last varies
// fastest. coordinates has the increasing positions along each axis. Those that are nil or left out are 0, 1, 2 and so on.
//
//optgen:if hasTables
func NewTable(values []float64, shape []int, coordinates ...[]float64) (*Table, error) {
	return rt.NewTable(values, shape, coordinates...)
}

// lookUp reads the tables at x, for all the rows. The kernels find the results after the tracks, in the fit's own copy of the Data.
func (f *fit) lookUp(x vector) {
	lookups, tables := &f.memory.lookups, f.d.tables()
	if !f.hasLookups {
		data := f.d.columns()
		lookups.Load(tableCalls, data[:], f.d.tracks[numTracks:], f.rows)
		f.hasLookups = true
	}
	for _, i := range lookups.Rows(x[:]) {
		*(*[numPositions]float64)(lookups.Positions(i)) = positionsAt(f.d, i, &x)
	}
	lookups.Fill(tables[:])
}
