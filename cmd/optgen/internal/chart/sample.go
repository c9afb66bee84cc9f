package chart

import (
	"math/rand/v2"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/runner"
)

// mostPoints is about as many as a picture can tell apart.
const mostPoints = 4000

// Sample is the rows that are drawn.
type Sample struct {
	data runner.Data
	rows []int // where they were in the whole
}

// NewSample copies all of d's rows or, if there are too many, a spread of them
// and those that hold each column's extremes.
func NewSample(d runner.Data) Sample {
	s := Sample{data: runner.Data{Inputs: d.Inputs, Covariance: d.Covariance}}
	n := int64(d.Rows())
	blocks := min(n, mostPoints)
	if d.Covariance != nil {
		blocks = n
	}
	// A random row of each block, because a fixed stride would alias a periodic signal.
	random := rand.New(rand.NewPCG(1, 1))
	for b := range blocks {
		from, to := b*n/blocks, (b+1)*n/blocks
		s.rows = append(s.rows, int(from+random.Int64N(to-from)))
	}
	for _, c := range d.Columns {
		if len(c) > 0 {
			s.rows = append(s.rows, slices.Index(c, slices.Min(c)), slices.Index(c, slices.Max(c)))
		}
	}
	slices.Sort(s.rows)
	s.rows = slices.DeleteFunc(slices.Compact(s.rows), func(row int) bool { return row < 0 }) // NaN is never found
	for _, c := range d.Columns {
		kept := make([]float64, len(s.rows))
		for i, row := range s.rows {
			kept[i] = c[row]
		}
		s.data.Columns = append(s.data.Columns, kept)
	}
	return s
}
