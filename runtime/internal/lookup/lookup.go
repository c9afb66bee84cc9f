// Package lookup reads a model's tables for all the rows before a pass. The pass then has their
// values and derivatives as columns, so it needs no gather, and stays vectorised on every processor.
package lookup

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/spline"
)

// Call describes a call of a table in the model's formulas. It has a column for its value, and then one for each derivative.
type Call struct {
	Table int
	// Linear says how it interpolates, and Constant that no parameter changes its position.
	Linear, Constant bool
	// Keys has, for each axis, the only column of the data that the position uses, or else NoColumn or SeveralColumns.
	Keys []int
}

// The Keys that are no column.
const NoColumn, SeveralColumns = -1, -2

// Lookups is the memory of a model's calls, for one set of data.
type Lookups struct {
	calls []Call
	grids []grid
	// positions has those of all the calls, row by row, width in each.
	positions []float64
	width     int
	columns   []float64
	// everyRow lists the rows, and onGrids those that have each distinct position of the grids.
	everyRow, onGrids []int
	// filled says that the columns hold what the point at gives, and stale that Fill is due.
	filled, stale bool
	at            []float64
}

// Load readies the calls for some data, and gives each of the calls' columns that many rows. It allocates only for more than ever before.
func (l *Lookups) Load(calls []Call, data, columns [][]float64, rows int) {
	// A cache line between the columns keeps their rows out of one set of the processor's cache.
	const line = 8

	stride := (rows+line-1)/line*line + line
	l.calls, l.width, l.filled, l.onGrids = calls, len(columns)-len(calls), false, l.onGrids[:0]
	l.grids, l.positions, l.columns = resized(l.grids, len(calls)), resized(l.positions, rows*l.width), resized(l.columns, len(columns)*stride)
	for c := range columns {
		columns[c] = l.columns[c*stride:][:rows]
	}
	l.everyRow = resized(l.everyRow, rows)
	for i := range rows {
		l.everyRow[i] = i
	}
	for i, call := range calls {
		if l.grids[i].classify(call, data, rows) {
			l.onGrids = l.grids[i].appendRows(l.onGrids)
		}
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Rows returns the rows whose Positions at x must be set before Fill. There are none if the columns are up to date.
func (l *Lookups) Rows(x []float64) []int {
	if l.stale = !l.filled || !slices.Equal(l.at, x); !l.stale {
		return nil
	}
	l.at = append(l.at[:0], x...)
	for i := range l.calls {
		if l.isDue(i) && !l.grids[i].found {
			return l.everyRow
		}
	}
	return l.onGrids
}

func (l *Lookups) isDue(call int) bool { return !l.filled || !l.calls[call].Constant }

// Positions returns room for a row's.
func (l *Lookups) Positions(row int) []float64 { return l.positions[row*l.width:] }

// Fill writes the columns that Load has given rows. Those of a table that is nil or has other axes are NaN.
func (l *Lookups) Fill(tables []*rt.Table, columns [][]float64) {
	for i, first := 0, 0; l.stale && i < len(l.calls); i++ {
		call, axes := &l.calls[i], len(l.calls[i].Keys)
		if own := columns[first+i:][:1+axes]; l.isDue(i) && len(own[0]) > 0 {
			l.fill(own, &spline.Reader{Table: (*spline.Table)(tables[call.Table]), Linear: call.Linear}, &l.grids[i], l.positions[first:])
		}
		first += axes
	}
	l.filled, l.stale = true, false
}

// fill writes one call's columns.
func (l *Lookups) fill(columns [][]float64, reader *spline.Reader, g *grid, positions []float64) {
	axes := len(columns) - 1
	switch {
	case len(spline.Axes(reader.Table)) != axes:
		for _, column := range columns {
			for row := range column {
				column[row] = math.NaN()
			}
		}
	case axes == 1:
		reader.Curve(columns[0], columns[1], positions, l.width)
	case g.found && g.fill(columns, reader.Table, positions, l.width):
	default:
		for row := range columns[0] {
			position := [spline.MostAxes]float64{}
			for a := range axes {
				position[a] = positions[g.rowLike(row, a)*l.width+a]
			}
			for c, v := range reader.Gradient(position[:axes]) {
				if c <= axes {
					columns[c][row] = v
				}
			}
		}
	}
}
