package samples

import (
	"math"
	"strconv"

	rt "github.com/optgen/optgen/runtime"
)

// lengthError is ErrBatchLengths, with the lengths.
type lengthError string

func (e lengthError) Error() string { return string(e) }
func (lengthError) Unwrap() error   { return rt.ErrBatchLengths }

// RowsOf returns the length of a stack's curves, which is that of each column but the observed one.
// The other arguments are the lengths of FitStack's slices; that of starts is the same as dst's if it is nil.
func RowsOf(names []string, columns [][]float64, observed, dst, numbers, starts int) (int, error) {
	first, rows := -1, numbers/max(dst, 1)
	for c, column := range columns {
		switch {
		case c == observed:
		case first < 0:
			first, rows = c, len(column)
		case len(column) != rows:
			return 0, rt.LengthError([]string{names[first], names[c]}, []int{rows, len(column)}, 0)
		}
	}
	text := strconv.Itoa
	if starts != dst {
		return 0, lengthError("starts has length " + text(starts) + ", but it must be nil or have the length of dst, " + text(dst))
	}
	if int64(numbers) != int64(dst)*int64(rows) {
		return 0, lengthError("observed has length " + text(numbers) + ", which is not the length of dst, " + text(dst) +
			", times the rows of a curve, " + text(rows))
	}
	return rows, nil
}

// SuitsFloat32 reports whether rounding a column leaves its shape. It does not for timestamps, or in extreme units.
func SuitsFloat32(column []float64) bool {
	// mostError is the share of the column's range by which a number may move.
	const mostError = 1e-5
	least, greatest, worst := math.Inf(1), math.Inf(-1), 0.0
	for _, v := range column {
		if v < least {
			least = v
		}
		if v > greatest {
			greatest = v
		}
		if moved := math.Abs(float64(float32(v)) - v); moved > worst {
			worst = moved
		}
	}
	return worst <= mostError*(greatest-least) || least == greatest
}
