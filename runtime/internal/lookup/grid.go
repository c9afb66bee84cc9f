package lookup

import (
	"math"
	"slices"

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
	// places has, for each row, the index of its Quad in the last sum's results.
	places []int32
	work   []spline.Quad
}

type gridAxis struct {
	index int // in the table, or -1
	// firstRows has a row with each distinct value, and values says which of them each row has.
	firstRows []int
	values    []int32
	stencils  []stencil
	// The stencils cover width coefficients from low, which lie a stride apart.
	low, width, stride int
}

// stencil weighs four neighbouring coefficients.
type stencil struct {
	first   int
	weights *[spline.Taps]spline.Quad // its own, or those of an earlier stencil
	own     [spline.Taps]spline.Quad
}

// classify finds the distinct values, and reports whether they form a grid of which the rows fill at least half.
func (g *grid) classify(call Call, data [][]float64, rows int) bool {
	// The sums need room for about three Quads a row, and for the margins of a small grid.
	const workPerRow, margin = 4, 512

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
		g.places[row] = (outer.values[row]*int32(len(inner.firstRows))+inner.values[row])*int32(len(middle.firstRows)) + middle.values[row]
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
	x.stencils = resized(x.stencils, len(x.firstRows))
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
		s := &x.stencils[0]
		s.first, s.own, s.weights, x.stride = 0, [spline.Taps]spline.Quad{{1, 1, 1, 1}}, &s.own, 0
		return
	}
	axis, low, high := &spline.Axes(t)[x.index], math.MaxInt, 0
	var weighed spline.Place
	for i, row := range x.firstRows {
		s, place := &x.stencils[i], axis.Locate(positions[row*width+x.index], weighed.Cell)
		if s.first, low, high = place.Cell, min(low, place.Cell), max(high, place.Cell); i > 0 && axis.SharesWeights(place, weighed) {
			s.weights = x.stencils[i-1].weights
			continue
		}
		weights, slopes := axis.Weights(place)
		for tap, w := range weights {
			s.own[tap] = spline.Quad{w, w, w, w}
			s.own[tap][1+x.index] = slopes[tap]
		}
		s.weights, weighed = &s.own, place
	}
	x.low, x.width, x.stride = low, high-low+spline.Taps, axis.Stride
}

// fill writes a call's columns. It reports false if the positions lie so many cells apart that the sums have no room.
func (g *grid) fill(columns [][]float64, t *spline.Table, positions []float64, width int) bool {
	for a := range g.axes {
		g.axes[a].weigh(t, positions, width)
	}
	outer, middle, inner := &g.axes[0], &g.axes[1], &g.axes[2]
	count, across := len(middle.stencils), inner.width
	planeSize, linesSize := middle.width*across, count*across
	if planeSize+linesSize+len(outer.stencils)*len(inner.stencils)*count > len(g.work) {
		return false
	}
	plane, lines, results := g.work[:planeSize], g.work[planeSize:][:linesSize], g.work[planeSize+linesSize:]
	rest := results
	for a := range outer.stencils {
		s := &outer.stencils[a]
		corner := spline.Coefficients(t)[s.first*outer.stride+middle.low*middle.stride+inner.low*inner.stride:]
		for j := range middle.width {
			spread(plane[j*across:][:across], corner[j*middle.stride:], inner.stride, outer.stride, s.weights)
		}
		for b := range middle.stencils {
			s := &middle.stencils[b]
			combine(lines[b*across:][:across], plane[(s.first-middle.low)*across:], 1, across, s.weights)
		}
		for c := range inner.stencils {
			s := &inner.stencils[c]
			combine(rest[:count], lines[s.first-inner.low:], across, 1, s.weights)
			rest = rest[count:]
		}
	}
	for c, column := range columns {
		for row, place := range g.places[:len(column)] {
			column[row] = results[place][c%len(spline.Quad{})]
		}
	}
	return true
}

// spreadGo sets dst[i] to the sum over the taps of their weights times src[i·step + tap·stride].
func spreadGo(dst []spline.Quad, src []float64, step, stride int, w *[spline.Taps]spline.Quad) {
	for i := range dst {
		from := src[i*step:]
		a, b, c, d := from[0], from[stride], from[2*stride], from[3*stride]
		for k := range dst[i] {
			dst[i][k] = w[0][k]*a + w[1][k]*b + w[2][k]*c + w[3][k]*d
		}
	}
}

// combineGo is spreadGo for Quads, element by element.
func combineGo(dst, src []spline.Quad, step, stride int, w *[spline.Taps]spline.Quad) {
	for i := range dst {
		from := src[i*step:]
		a, b, c, d := &from[0], &from[stride], &from[2*stride], &from[3*stride]
		for k := range dst[i] {
			dst[i][k] = w[0][k]*a[k] + w[1][k]*b[k] + w[2][k]*c[k] + w[3][k]*d[k]
		}
	}
}
