package table

// FromColumns returns a table of numbers that come from elsewhere. Its lines count the rows from 1.
func FromColumns(columns [][]float64) *Table {
	t := &Table{Columns: columns, Headers: make([]string, len(columns))}
	for row := range columns[0] {
		t.lines.add(row + 1)
	}
	return t
}
