package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
)

// Row is one row of a group. Beam delivers a group's rows in any order, on which
// rounding and starts such as first(y) depend, so they are sorted before the
// fit: by Source, then Position, then Values.
type Row struct {
	// Source and Position say where the row is from, such as a file and a line.
	// They are optional, and appear in messages.
	Source   string
	Position int64
	// Values has a number for each field of the model's Data, in order. An input
	// is repeated in every row. For Covariance, it ends with this row of the matrix.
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

// field is a field of a model's Data.
type field struct {
	name  string
	input bool // one number for the fit, and not one for each row
}

func fieldsOf[D any]() []field {
	var fields []field
	for f := range reflect.TypeFor[D]().Fields() {
		// A dynamic model's Data ends with a field of its own.
		if f.IsExported() {
			fields = append(fields, field{f.Name, f.Type.Kind() == reflect.Float64})
		}
	}
	return fields
}

// gather returns the Data of a group, which has at least one row.
func gather[D any](fields []field, rows []Row) (d D, err error) {
	for i := range rows {
		if err := checkRow(fields, &rows[i], &rows[0], len(rows)); err != nil {
			return d, err
		}
	}
	data := reflect.ValueOf(&d).Elem()
	for j, f := range fields {
		if f.input {
			data.Field(j).SetFloat(rows[0].Values[j])
			continue
		}
		column := make([]float64, 0, len(rows))
		for _, r := range rows {
			if j == len(fields)-1 {
				column = append(column, r.Values[j:]...)
			} else {
				column = append(column, r.Values[j])
			}
		}
		data.Field(j).Set(reflect.ValueOf(column))
	}
	return d, nil
}

func checkRow(fields []field, r, first *Row, rows int) error {
	if r.Problem != "" {
		return r.fault("bad data: " + r.Problem)
	}
	want := len(fields)
	// A plain column may have the same name as the matrix.
	if want > 0 && fields[want-1] == (field{name: "Covariance"}) && len(first.Values) > want {
		want += rows - 1
	}
	if len(r.Values) != want {
		return r.fault(fmt.Sprintf("bad data: the model takes %d values a row, not %d", want, len(r.Values)))
	}
	for j, f := range fields {
		if f.input && cmp.Compare(r.Values[j], first.Values[j]) != 0 {
			return r.fault(fmt.Sprintf("bad data: the input %s is %v, but %v in the group's first row", f.name, r.Values[j], first.Values[j]))
		}
	}
	return nil
}
