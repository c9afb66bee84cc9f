package chart

import (
	"iter"
	"math"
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
	// whole has all the rows, for a dynamic model, and is otherwise nil.
	whole *runner.Data
}

// NewSample copies the selected rows of d or, if there are too many, a spread of them
// and those that hold each column's extremes. With selected nil it takes every row.
func NewSample(d runner.Data, selected []bool) Sample {
	s := Sample{data: runner.Data{Inputs: d.Inputs}}
	rows := func(yield func(int) bool) {
		for row := range d.Rows() {
			if (selected == nil || selected[row]) && !yield(row) {
				return
			}
		}
	}
	s.rows = spread(rows, d.Covariance != nil)
	for _, c := range d.Columns {
		s.rows = append(s.rows, extremeRows(rows, c)...)
	}
	slices.Sort(s.rows)
	s.rows = slices.Compact(s.rows)
	for _, i := range s.rows {
		for j := 0; d.Covariance != nil && j < len(s.rows); j++ {
			s.data.Covariance = append(s.data.Covariance, d.Covariance[i*d.Rows()+s.rows[j]])
		}
	}
	for _, c := range d.Columns {
		kept := make([]float64, len(s.rows))
		for i, row := range s.rows {
			kept[i] = c[row]
		}
		s.data.Columns = append(s.data.Columns, kept)
	}
	return s
}

// spread returns all of the rows, or mostPoints of them.
func spread(rows iter.Seq[int], all bool) (chosen []int) {
	var n int64
	for range rows {
		n++
	}
	if all || n <= mostPoints {
		return slices.Collect(rows)
	}
	// A random row of each block, because a fixed stride would alias a periodic signal.
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(block int64) int64 {
		from, to := block*n/mostPoints, (block+1)*n/mostPoints
		return from + random.Int64N(to-from)
	}
	place, next := int64(0), pick(0)
	for row := range rows {
		if place == next {
			chosen = append(chosen, row)
			next = pick(int64(len(chosen)))
		}
		place++
	}
	return chosen
}

// extremeRows returns the first rows with the column's least and greatest values, or none if all are NaN.
func extremeRows(rows iter.Seq[int], column []float64) (found []int) {
	for row := range rows {
		switch v := column[row]; {
		case math.IsNaN(v):
		case found == nil:
			found = []int{row, row}
		case v < column[found[0]]:
			found[0] = row
		case v > column[found[1]]:
			found[1] = row
		}
	}
	return found
}
