package runtime

import "github.com/optgen/optgen/runtime/internal/spline"

// Table is measured values that a formula reads at any position. It never changes, so any number of fits and goroutines may share it.
type Table spline.Table

// MaxTableValues is the most values that a Table has.
const MaxTableValues = spline.MostValues

// NewTable returns the table of those values, which it copies. shape has the length of each of one to three axes, and the last
// axis varies fastest. coordinates has the increasing positions along each axis. Those that are nil or left out are 0, 1, 2 and so on.
func NewTable(values []float64, shape []int, coordinates ...[]float64) (*Table, error) {
	t, err := spline.New(values, shape, coordinates)
	return (*Table)(t), err
}
