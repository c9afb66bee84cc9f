package formula

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/spline"
)

// Interpolant is a table as a function. It is NaN if the table is nil, or has another number of axes than it is given coordinates.
type Interpolant struct{ reader spline.Reader }

// Cubic returns the natural cubic spline through a table.
func Cubic(t *rt.Table) Interpolant { return Interpolant{spline.Reader{Table: (*spline.Table)(t)}} }

// Linear returns the function that is linear between its values, along each axis.
func Linear(t *rt.Table) Interpolant {
	return Interpolant{spline.Reader{Table: (*spline.Table)(t), Linear: true}}
}

// Value returns the value at a position.
func (f Interpolant) Value(position ...float64) float64 { return f.reader.Gradient(position)[0] }

// Gradient returns that value, and then its derivative along each axis.
func (f Interpolant) Gradient(position ...float64) [4]float64 { return f.reader.Gradient(position) }

// Derivative takes a position and then a number, whose digits in base 4 name the axes to differentiate along, counted from 1.
func (f Interpolant) Derivative(args ...float64) float64 {
	position, digits := args[:len(args)-1], int(args[len(args)-1])
	if digits <= spline.MostAxes {
		return f.reader.Gradient(position)[digits]
	}
	var orders [spline.MostAxes]int
	for ; digits > 0; digits /= 4 {
		orders[digits%4-1]++
	}
	return f.reader.Derivative(position, orders)
}
