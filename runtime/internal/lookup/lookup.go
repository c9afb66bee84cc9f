// Package lookup reads a model's tables for all the rows before a pass. The pass then has their
// values and derivatives as columns, so it needs no gather, and stays vectorised on every processor.
package lookup

import (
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
const (
	NoColumn       = -1
	SeveralColumns = -2
)

// BlockRows is the number of rows in a block of a Target.
const BlockRows = 64

// Target is memory for columns, with the distances between neighbouring columns, rows, and blocks of rows.
type Target struct {
	Data               []float64
	Column, Row, Block int
}

func (t *Target) at(column, row int) int {
	return column*t.Column + row/BlockRows*t.Block + row%BlockRows*t.Row
}

// Lookups is the memory of a model's calls, for one set of data.
type Lookups struct {
	calls []Call
	grids []grid
	// positions has those of all the calls, row by row, width in each.
	positions []float64
	width     int
	// columns has the calls' own, stride apart. aside, unless it has no Data, takes their place in the next Fill.
	columns      []float64
	rows, stride int
	aside        Target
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

	l.rows, l.stride = rows, (rows+line-1)/line*line+line
	l.calls, l.width, l.filled, l.onGrids = calls, len(columns)-len(calls), false, l.onGrids[:0]
	l.grids, l.positions, l.columns = resized(l.grids, len(calls)), resized(l.positions, rows*l.width), resized(l.columns, len(columns)*l.stride)
	for c := range columns {
		columns[c] = l.columns[c*l.stride:][:rows]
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

// Divert makes the next Fill write the calls that are not Constant to t, one column after another, and nothing else.
func (l *Lookups) Divert(t Target) { l.aside = t }

// Rows returns the rows whose Positions at x must be set before Fill. There are none if the columns are up to date.
func (l *Lookups) Rows(x []float64) []int {
	if l.stale = l.aside.Data != nil || !l.filled || !slices.Equal(l.at, x); !l.stale {
		return nil
	}
	if l.aside.Data == nil {
		l.at = append(l.at[:0], x...)
	}
	for i := range l.calls {
		if l.isDue(i) && !l.grids[i].found {
			return l.everyRow
		}
	}
	return l.onGrids
}

func (l *Lookups) isDue(call int) bool {
	return !l.calls[call].Constant || !l.filled && l.aside.Data == nil
}

// Positions returns room for a row's.
func (l *Lookups) Positions(row int) []float64 { return l.positions[row*l.width:] }

// Fill writes the columns. Those of a table that is nil or has other axes are NaN.
func (l *Lookups) Fill(tables []*rt.Table) {
	to, diverted := &l.aside, l.aside.Data != nil
	if !diverted {
		to = &Target{l.columns, l.stride, 1, BlockRows}
	}
	for i, position, column := 0, 0, 0; l.stale && l.rows > 0 && i < len(l.calls); i++ {
		call, axes := &l.calls[i], len(l.calls[i].Keys)
		due := l.isDue(i)
		if due {
			l.fill(i, (*spline.Table)(tables[call.Table]), l.positions[position:], to, column)
		}
		if position += axes; due || !diverted {
			column += 1 + axes
		}
	}
	l.filled, l.stale, l.aside = l.filled || !diverted, false, Target{}
}

// fill writes one call's columns, from that one on.
func (l *Lookups) fill(call int, table *spline.Table, positions []float64, to *Target, first int) {
	g, axes := &l.grids[call], len(l.calls[call].Keys)
	reader := spline.Reader{Table: table, Linear: l.calls[call].Linear}
	switch sound := len(spline.Axes(table)) == axes; {
	case sound && axes == 1:
		for lo := 0; lo < l.rows; lo += BlockRows {
			reader.Curve(to.Data[to.at(first, lo):], to.Row, to.Column, positions[lo*l.width:], l.width, min(BlockRows, l.rows-lo))
		}
	case sound && g.found && g.sum(table, positions, l.width):
		for lo := 0; lo < l.rows; lo += BlockRows {
			g.finish(to.Data[to.at(first, lo):], to.Row, to.Column, axes, lo, min(lo+BlockRows, l.rows))
		}
	default:
		for row := range l.rows {
			var position [spline.MostAxes]float64
			for a := range axes {
				position[a] = positions[g.rowLike(row, a)*l.width+a]
			}
			gradient, at := reader.Gradient(position[:axes]), to.at(first, row)
			for c, v := range gradient[:1+axes] {
				to.Data[at+c*to.Column] = v
			}
		}
	}
}
