// Package spline interpolates a table of one to three axes: linearly, or by the natural cubic spline along each axis.
//
// The spline is kept as a tensor product of cubic B-splines. In each cell of an axis four of them are not zero,
// so a value is a weighted sum of 4, 16 or 64 coefficients. Beyond its ends a table holds the value at its edge.
package spline

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// MostAxes is the most axes that a table has.
	MostAxes = 3
	// MostValues is the most values.
	MostValues = 1 << 24
	// Taps is the number of B-splines that are not zero in a cell.
	Taps = 4
)

// Quad is a value, and then its derivative along each axis. It also serves for any other four numbers.
type Quad = [4]float64

// Table never changes once it is made.
type Table struct {
	axes         []Axis
	values       []float64
	coefficients []float64
	// pieces has, for a table of one axis, the polynomial in each cell. Such a table keeps no coefficients.
	pieces []Quad
}

// Axes returns those of t, which may be nil.
func Axes(t *Table) []Axis {
	if t == nil {
		return nil
	}
	return t.axes
}

// Coefficients returns the B-splines' coefficients, of which each axis has two more than it has values.
func Coefficients(t *Table) []float64 { return t.coefficients }

// New returns the table of those values, of which the last axis varies fastest. An axis without coordinates has 0, 1, 2 and so on.
func New(values []float64, shape []int, coordinates [][]float64) (*Table, error) {
	if err := checkShape(len(values), shape, coordinates); err != nil {
		return nil, err
	}
	t := &Table{axes: make([]Axis, len(shape)), values: slices.Clone(values)}
	for a, length := range shape {
		var given []float64
		if a < len(coordinates) {
			given = coordinates[a]
		}
		if err := t.axes[a].set(length, given); err != nil {
			return nil, fmt.Errorf("axis %d of the table: %w", a, err)
		}
	}
	for a, plain, wide := len(shape)-1, 1, 1; a >= 0; a-- {
		t.axes[a].valueStride, t.axes[a].Stride = plain, wide
		plain, wide = plain*shape[a], wide*(shape[a]+2)
	}
	if i := slices.IndexFunc(values, isNotFinite); i >= 0 {
		return nil, fmt.Errorf("the table's value at %v is %v", t.place(i), values[i])
	}
	if t.solve(); slices.ContainsFunc(t.coefficients, isNotFinite) {
		return nil, errors.New("the table's values or coordinates are so extreme that its spline overflows")
	}
	if len(shape) == 1 {
		t.foldPieces()
	}
	return t, nil
}

func isNotFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

func checkShape(count int, shape []int, coordinates [][]float64) error {
	if len(shape) < 1 || len(shape) > MostAxes {
		return fmt.Errorf("a table has 1 to %d axes, not %d", MostAxes, len(shape))
	}
	if len(coordinates) > len(shape) {
		return fmt.Errorf("the table has %d axes, but coordinates for %d", len(shape), len(coordinates))
	}
	size := 1.0
	for a, length := range shape {
		if size *= float64(length); length < 2 {
			return fmt.Errorf("axis %d of the table is too short: it needs at least 2 values, and has %d", a, length)
		}
	}
	switch {
	case size > MostValues:
		return fmt.Errorf("a table may have at most %d values, and the shape %v has %.0f", MostValues, shape, size)
	case size != float64(count):
		return fmt.Errorf("a table of the shape %v needs %.0f values, not %d", shape, size, count)
	}
	return nil
}

// place returns the indices of value i.
func (t *Table) place(i int) (indices []int) {
	for _, axis := range t.axes {
		indices = append(indices, i/axis.valueStride%len(axis.knots))
	}
	return indices
}

// solve finds the coefficients, by interpolating along one axis after another.
func (t *Table) solve() {
	from, outer, inner := t.values, 1, len(t.values)
	for a := range t.axes {
		axis := &t.axes[a]
		length, system := len(axis.knots), axis.factorise()
		inner /= length
		to := make([]float64, outer*(length+2)*inner)
		for i := range outer {
			for j := range inner {
				system.solve(to[i*(length+2)*inner+j:], from[i*length*inner+j:], inner)
			}
		}
		from, outer = to, outer*(length+2)
	}
	t.coefficients = from
}

// foldPieces replaces the coefficients of a table of one axis by its polynomials.
func (t *Table) foldPieces() {
	axis := &t.axes[0]
	t.pieces = make([]Quad, len(axis.knots)-1)
	for cell := range t.pieces {
		for tap, polynomial := range axis.basisIn(cell) {
			for power, c := range polynomial {
				t.pieces[cell][power] += c * t.coefficients[cell+tap]
			}
		}
		t.pieces[cell][0] = t.values[cell]
	}
	t.coefficients, axis.bases = nil, nil
}
