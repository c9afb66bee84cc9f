package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// Row is one row of a group. Beam delivers a group's rows in any order, on which
// rounding and starts such as first(y) depend, so they are sorted before the
// fit: by Source, then Position, then Values.
type Row struct {
	// Source and Position say where the row is from, such as a file and a line.
	// They are optional, and appear in messages.
	Source   string
	Position int64
	// Values has a number for each of the model's columns and then its inputs, which
	// are repeated in every row. With a covariance matrix it ends with this row of the matrix.
	Values []float64
	// Problem, if not empty, says why the row could not be read, and fails its group.
	Problem string
}

func compareRows(a, b Row) int {
	if c := cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Position, b.Position)); c != 0 {
		return c
	}
	return cmp.Or(slices.CompareFunc(a.Values, b.Values, compareNumbers), cmp.Compare(a.Problem, b.Problem))
}

// compareNumbers also puts the two zeros in an order.
func compareNumbers(a, b float64) int {
	return cmp.Or(cmp.Compare(a, b), cmp.Compare(math.Float64bits(a), math.Float64bits(b)))
}

// fault returns an error that begins with the row's place, if it has one.
func (r *Row) fault(text string) error {
	switch {
	case r.Source != "":
		return fmt.Errorf("%s:%d: %s", r.Source, r.Position, text)
	case r.Position != 0:
		return fmt.Errorf("position %d: %s", r.Position, text)
	}
	return errors.New(text)
}

// gather returns the Data of a group, which has at least one row.
func gather(m rt.Model, rows []Row) (d rt.Data, err error) {
	columns, inputs := len(m.ColumnNames()), m.InputNames()
	for i := range rows {
		if err := checkRow(columns, inputs, &rows[i], &rows[0], len(rows)); err != nil {
			return d, err
		}
	}
	d.Columns, d.Inputs = make([][]float64, columns), rows[0].Values[columns:][:len(inputs)]
	for _, r := range rows {
		for j := range d.Columns {
			d.Columns[j] = append(d.Columns[j], r.Values[j])
		}
		d.Covariance = append(d.Covariance, r.Values[columns+len(inputs):]...)
	}
	return d, nil
}

func checkRow(columns int, inputs []string, r, first *Row, rows int) error {
	if r.Problem != "" {
		return r.fault("bad data: " + r.Problem)
	}
	want := columns + len(inputs)
	// Whether the model takes a matrix is for it to say.
	if len(first.Values) == want+rows {
		want += rows
	}
	if len(r.Values) != want {
		return r.fault(fmt.Sprintf("bad data: the model takes %d values a row, not %d", want, len(r.Values)))
	}
	for j, name := range inputs {
		if got, want := r.Values[columns+j], first.Values[columns+j]; cmp.Compare(got, want) != 0 {
			return r.fault(fmt.Sprintf("bad data: the input %s is %v, but %v in the group's first row", name, got, want))
		}
	}
	return nil
}
