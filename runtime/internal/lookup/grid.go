package lookup

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/spline"
)

// On an image each coordinate of a call has few distinct values. The weights are then computed once for each
// value, or once in all if the values share their fraction of a cell. And the sum over the coefficients is taken along one
// axis after another, for all the rows together: 9 by 9 pixels of a table with three axes take 333 sums of four terms in place of 1,701.
//
// Every sum is of Quads, so it gives the derivatives with the value. Along axis a, element a + 1 has the weights' derivatives.

// grid has the distinct values of a call's coordinates.
type grid struct {
	found bool
	// axes are in the order of the sums, the one with the fewest values first. A table of two has a first that is idle.
	axes [spline.MostAxes]gridAxis
	// places has, for each row, its line among the results of the first two sums, and its stencil on the last axis.
	places []place
	// work begins with those lines.
	work []spline.Quad
}

type place struct{ line, stencil int32 }

type gridAxis struct {
	index int // in the table, or -1
	// firstRows has a row with each distinct value, and values says which of them each row has.
	firstRows []int
	values    []int32
	stencils  []stencil
	// weights has room for each stencil's.
	weights []weights
	// The stencils cover width coefficients from low, which lie a stride apart.
	low, width, stride int
}

// weights has a Quad for each of four neighbouring coefficients.
type weights = [spline.Taps]spline.Quad

// stencil weighs those from first on.
type stencil struct {
	first   int
	weights *weights
}

// classify finds the distinct values, and reports whether they form a grid of which the rows fill at least half.
func (g *grid) classify(call Call, data [][]float64, rows int) bool {
	// The sums need room for about two Quads a row, and for the margins of a small grid.
	const workPerRow, margin = 3, 512

	if g.found = false; call.Linear || len(call.Keys) < 2 || slices.Contains(call.Keys, SeveralColumns) || rows == 0 {
		return false
	}
	cells := 1
	for a := range g.axes {
		axis, column := &g.axes[a], []float64(nil)
		if axis.index = a - (len(g.axes) - len(call.Keys)); axis.index >= 0 && call.Keys[axis.index] != NoColumn {
			column = data[call.Keys[axis.index]][:rows]
		}
		if !axis.classify(column, rows, 2*rows/cells) {
			return false
		}
		cells *= len(axis.firstRows)
	}
	slices.SortStableFunc(g.axes[:], func(a, b gridAxis) int { return len(a.firstRows) - len(b.firstRows) })
	outer, middle, inner := &g.axes[0], &g.axes[1], &g.axes[2]
	g.places, g.work, g.found = resized(g.places, rows), resized(g.work, workPerRow*rows+margin), true
	for row := range g.places {
		g.places[row] = place{outer.values[row]*int32(len(middle.firstRows)) + middle.values[row], inner.values[row]}
	}
	return true
}

// classify finds the distinct values of a column, which is nil for a constant. It gives up beyond so many.
func (x *gridAxis) classify(column []float64, rows, most int) bool {
	// Each new value is compared with all the earlier ones.
	const mostSearched = 4096

	x.firstRows, x.values = append(x.firstRows[:0], 0), resized(x.values, rows)
	clear(x.values)
	value := 0
	for row, v := range column {
		isSame := func(first int) bool { return math.Float64bits(column[first]) == math.Float64bits(v) }
		switch {
		case isSame(x.firstRows[value]):
		case value+1 < len(x.firstRows) && isSame(x.firstRows[value+1]):
			value++
		default:
			if value = slices.IndexFunc(x.firstRows, isSame); value < 0 {
				value, x.firstRows = len(x.firstRows), append(x.firstRows, row)
			}
		}
		if x.values[row] = int32(value); len(x.firstRows) > min(most, mostSearched) {
			return false
		}
	}
	x.stencils, x.weights = resized(x.stencils, len(x.firstRows)), resized(x.weights, len(x.firstRows))
	return true
}

// appendRows appends rows that together have every distinct value.
func (g *grid) appendRows(rows []int) []int {
	for a := range g.axes {
		rows = append(rows, g.axes[a].firstRows[min(a, 1):]...) // each begins with row 0
	}
	return rows
}

// rowLike returns a row whose position is known, and has the same coordinate on that axis of the table.
func (g *grid) rowLike(row, index int) int {
	for a := 0; g.found && a < len(g.axes); a++ {
		if axis := &g.axes[a]; axis.index == index {
			return axis.firstRows[axis.values[row]]
		}
	}
	return row
}

// weigh sets the stencils, from the rows' positions, which lie width apart.
func (x *gridAxis) weigh(t *spline.Table, positions []float64, width int) {
	if x.index < 0 {
		x.weights[0] = weights{{1, 1, 1, 1}}
		x.stencils[0], x.stride = stencil{0, &x.weights[0]}, 0
		return
	}
	axis, low, high := &spline.Axes(t)[x.index], math.MaxInt, 0
	// The last weights to be computed are for that position, or NaN if it is beyond the ends.
	last, weighed := stencil{}, math.NaN()
	for i, row := range x.firstRows {
		position := positions[row*width+x.index]
		cell := axis.Shifted(position, weighed, last.first)
		if cell < 0 {
			place, own := axis.Locate(position, last.first), &x.weights[i]
			axis.Weigh(own, place, 1+x.index)
			cell, last, weighed = place.Cell, stencil{place.Cell, own}, rt.If(place.Slope > 0, position, math.NaN())
		}
		x.stencils[i], low, high = stencil{cell, last.weights}, min(low, cell), max(high, cell)
	}
	x.low, x.width, x.stride = low, high-low+spline.Taps, axis.Stride
}

// sum takes the sums along the first two axes. It reports false if the positions lie so many cells apart that those have no room.
func (g *grid) sum(t *spline.Table, positions []float64, width int) bool {
	for a := range g.axes {
		g.axes[a].weigh(t, positions, width)
	}
	outer, middle, inner := &g.axes[0], &g.axes[1], &g.axes[2]
	across := inner.width
	planeSize, linesSize := middle.width*across, len(middle.stencils)*across
	if planeSize+len(outer.stencils)*linesSize > len(g.work) {
		return false
	}
	plane := g.work[len(outer.stencils)*linesSize:][:planeSize]
	for a, s := range outer.stencils {
		corner := spline.Coefficients(t)[s.first*outer.stride+middle.low*middle.stride+inner.low*inner.stride:]
		spread(plane, across, corner, strides{middle.stride, inner.stride, outer.stride}, s.weights)
		combine(g.work[a*linesSize:][:linesSize], across, plane, middle.low, middle.stencils)
	}
	return true
}

// finish takes the last sum for the rows from lo up to hi. Their results lie a step apart in dst, and each has its derivatives at multiples of a gap from it.
func (g *grid) finish(dst []float64, step, gap, axes, lo, hi int) {
	inner := &g.axes[2]
	// With two axes the last element means nothing. It is written first, and overwritten.
	finish(dst, &outlet{step, gap, axes * gap}, g.places[lo:hi], g.work, inner.width, inner.low, inner.stencils)
}
