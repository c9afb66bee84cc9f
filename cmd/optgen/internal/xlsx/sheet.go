package xlsx

import (
	"cmp"
	"iter"
	"slices"
)

// A Sheet is a grid of cells. Rows and columns count from 1.
type Sheet struct {
	book *Book
	rows []row
}

type row struct {
	cells  []Cell // in order, without the blank ones
	hidden bool
}

// A Cell is a cell that is not blank.
type Cell struct {
	value   Value
	formula *formula // nil unless the workbook lacks the result
	column  int32
	format  format
	// Merged is set in the cells under the first of a merged range, which show its value.
	Merged bool
}

// Rows returns the number of the last row.
func (s *Sheet) Rows() int { return len(s.rows) }

// Hidden reports whether a row is hidden or filtered out.
func (s *Sheet) Hidden(row int) bool { return s.rows[row-1].hidden }

// Cells yields a row's cells with their columns, from the left.
func (s *Sheet) Cells(row int) iter.Seq2[int, *Cell] {
	return func(yield func(int, *Cell) bool) {
		cells := s.rows[row-1].cells
		for i := range cells {
			if !yield(int(cells[i].column), &cells[i]) {
				return
			}
		}
	}
}

// Cell returns nil for a blank cell.
func (s *Sheet) Cell(row, column int) *Cell {
	if row < 1 || row > len(s.rows) {
		return nil
	}
	if i, found := s.rows[row-1].find(column); found {
		return &s.rows[row-1].cells[i]
	}
	return nil
}

func (r *row) find(column int) (int, bool) {
	return slices.BinarySearchFunc(r.cells, column, func(c Cell, column int) int { return cmp.Compare(int(c.column), column) })
}

func (r *row) set(c Cell) {
	if i, found := r.find(int(c.column)); found {
		r.cells[i] = c
	} else {
		r.cells = slices.Insert(r.cells, i, c)
	}
}

// Formula returns the formula of a cell whose result the workbook does not store, and otherwise "".
// For a formula that was filled down or across, the text may be that of the first cell.
func (c *Cell) Formula() string {
	if c.formula == nil {
		return ""
	}
	return "=" + c.formula.source.text
}

// Value returns the cell's stored value, or else computes it.
func (c *Cell) Value() Value {
	v := c.result()
	if v.Kind == Number {
		v.Kind = c.format
	}
	return v
}

// result is the value without regard to its format.
func (c *Cell) result() Value {
	if c.formula != nil {
		return c.formula.compute()
	}
	return c.value
}
