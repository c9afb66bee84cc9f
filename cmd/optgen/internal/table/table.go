// Package table reads columns of numbers from data files.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Options says which columns to read, and settles what a file leaves open.
type Options struct {
	Columns     []string          // the spec's column names, in its order
	Rename      map[string]string // --column t=Time: spec name to a header, or a position from 1
	By          string            // --by: a header or a position; its cells are kept as text
	Delimiter   string            // --delimiter: "" detects; "," ";" "tab" "space" "|"
	Decimal     string            // --decimal: "" detects; "." or ","
	Encoding    string            // --encoding: "" detects
	Sheet       string            // --sheet, for xlsx: a name or a position
	SkipLines   int               // --skip-lines N: ignore the first N lines
	SkipMissing bool              // --skip-missing: drop and count rows with a missing value in a used column
}

// Table is the part of a file that Options asked for.
type Table struct {
	Columns [][]float64 // in the order of Options.Columns
	Headers []string    // each one's header as the file has it (with units), or ""
	Groups  []string    // with By: the distinct names, in order of first appearance
	GroupOf []int32     // with By: each row's index into Groups
	Skipped int         // rows dropped under SkipMissing
	Notes   []string    // plain-words notices for the report's warnings

	rows int
}

// Rows returns the number of data rows.
func (t *Table) Rows() int { return t.rows }

// Line returns the file's line of a data row, which counts from 0.
func (t *Table) Line(row int) int { return row + 2 }

// Read reads a table. The name is for messages.
func Read(name string, r io.Reader, opts Options) (*Table, error) {
	records, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(records) < 2 {
		return nil, errors.New(name + ": the file has no rows of data")
	}
	t := &Table{rows: len(records) - 1}
	find := func(want string) (int, error) {
		if n, err := strconv.Atoi(want); err == nil && n >= 1 && n <= len(records[0]) {
			return n - 1, nil
		}
		if i := slices.Index(records[0], want); i >= 0 {
			return i, nil
		}
		return 0, fmt.Errorf("%s:1:1: there is no column %q", name, want)
	}
	for _, column := range opts.Columns {
		if to, ok := opts.Rename[column]; ok {
			column = to
		}
		i, err := find(column)
		if err != nil {
			return nil, err
		}
		values := make([]float64, t.rows)
		for row, record := range records[1:] {
			v, err := strconv.ParseFloat(strings.TrimSpace(record[i]), 64)
			if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, fmt.Errorf("%s:%d:%d: column %q: %q is not a number", name, row+2, i+1, column, record[i])
			}
			values[row] = v
		}
		t.Columns = append(t.Columns, values)
		t.Headers = append(t.Headers, records[0][i])
	}
	if opts.By != "" {
		i, err := find(opts.By)
		if err != nil {
			return nil, err
		}
		index := map[string]int32{}
		for _, record := range records[1:] {
			g, ok := index[record[i]]
			if !ok {
				g = int32(len(t.Groups))
				index[record[i]] = g
				t.Groups = append(t.Groups, record[i])
			}
			t.GroupOf = append(t.GroupOf, g)
		}
	}
	return t, nil
}

// ReadMatrix reads a square matrix, and returns it row-major with its order.
func ReadMatrix(name string, r io.Reader, _ Options) ([]float64, int, error) {
	records, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", name, err)
	}
	if len(records) > 0 && len(records) == len(records[0])+1 {
		records = records[1:]
	}
	if len(records) == 0 || len(records) != len(records[0]) {
		return nil, 0, errors.New(name + ": the matrix is not square")
	}
	var values []float64
	for _, record := range records {
		for _, cell := range record {
			v, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
			if err != nil {
				return nil, 0, fmt.Errorf("%s: %q is not a number", name, cell)
			}
			values = append(values, v)
		}
	}
	return values, len(records), nil
}
