package spline

import "math"

// Reader reads a table at one position after another. It remembers the last cells, where the next are often found.
type Reader struct {
	Table  *Table
	Linear bool
	cells  [MostAxes]int
}

// locate reports false unless the table has an axis for each coordinate of the position.
func (r *Reader) locate(places *[MostAxes]Place, position []float64) bool {
	if len(Axes(r.Table)) != len(position) {
		return false
	}
	for a, v := range position {
		places[a] = r.Table.axes[a].Locate(v, r.cells[a])
		r.cells[a] = places[a].Cell
	}
	return true
}

// Gradient returns the value at a position, and its derivative along each axis. They are NaN if the table is nil or has other axes.
func (r *Reader) Gradient(position []float64) Quad {
	var places [MostAxes]Place
	switch t := r.Table; {
	case !r.locate(&places, position):
		return Quad{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	case r.Linear:
		return t.linear(&places)
	case len(position) == 1:
		value, slope := evaluate(&t.pieces[places[0].Cell], places[0])
		return Quad{value, slope}
	}
	return r.Table.cubic(&places)
}

// Curve is Gradient for a table of one axis, at n positions that lie a stride apart. The values lie a step apart in dst, and each has its derivative a gap later.
func (r *Reader) Curve(dst []float64, step, gap int, positions []float64, stride, n int) {
	t, cell := r.Table, r.cells[0]
	for i := range n {
		p := t.axes[0].Locate(positions[i*stride], cell)
		if cell = p.Cell; r.Linear {
			dst[i*step], dst[i*step+gap] = between(t.values[cell], t.values[cell+1], p)
		} else {
			dst[i*step], dst[i*step+gap] = evaluate(&t.pieces[cell], p)
		}
	}
	r.cells[0] = cell
}

func between(from, to float64, p Place) (value, slope float64) {
	return (1-p.Fraction)*from + p.Fraction*to, (to - from) * p.Slope
}

func (t *Table) linear(places *[MostAxes]Place) (q Quad) {
	at := 0
	for a := range t.axes {
		at += places[a].Cell * t.axes[a].valueStride
	}
	v := t.values[at:]
	switch len(t.axes) {
	case 1:
		q[0], q[1] = between(v[0], v[1], places[0])
	case 2:
		q[0], q[1], q[2] = bilinear(v, t.axes[0].valueStride, places[0], places[1])
	default:
		near, nearDown, nearAcross := bilinear(v, t.axes[1].valueStride, places[1], places[2])
		far, farDown, farAcross := bilinear(v[t.axes[0].valueStride:], t.axes[1].valueStride, places[1], places[2])
		q[0], q[1] = between(near, far, places[0])
		q[2], _ = between(nearDown, farDown, places[0])
		q[3], _ = between(nearAcross, farAcross, places[0])
	}
	return q
}

// bilinear interpolates in the first cell of a plane whose rows lie a stride apart.
func bilinear(v []float64, stride int, row, column Place) (value, down, across float64) {
	top, topSlope := between(v[0], v[1], column)
	bottom, bottomSlope := between(v[stride], v[stride+1], column)
	value, down = between(top, bottom, row)
	across, _ = between(topSlope, bottomSlope, row)
	return value, down, across
}

// cubic serves two axes or three.
func (t *Table) cubic(places *[MostAxes]Place) (q Quad) {
	var weights, slopes [MostAxes]Quad
	at := 0
	for a := range t.axes {
		weights[a], slopes[a] = t.axes[a].weights(places[a])
		at += places[a].Cell * t.axes[a].Stride
	}
	rows, columns := len(t.axes)-2, len(t.axes)-1
	plane := func(c []float64) (value, down, across float64) {
		for tap := range Taps {
			row := (*Quad)(c[tap*t.axes[rows].Stride:])
			along := dot(row, &weights[columns])
			value, down, across = value+weights[rows][tap]*along, down+slopes[rows][tap]*along, across+weights[rows][tap]*dot(row, &slopes[columns])
		}
		return value, down, across
	}
	if rows == 0 {
		q[0], q[1], q[2] = plane(t.coefficients[at:])
		return q
	}
	for tap, weight := range weights[0] {
		value, down, across := plane(t.coefficients[at+tap*t.axes[0].Stride:])
		q = Quad{q[0] + weight*value, q[1] + slopes[0][tap]*value, q[2] + weight*down, q[3] + weight*across}
	}
	return q
}

func dot(a, b *Quad) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

// Derivative returns the derivative that has those orders along the axes. It is much slower than Gradient.
func (r *Reader) Derivative(position []float64, orders [MostAxes]int) float64 {
	var places [MostAxes]Place
	switch {
	case !r.locate(&places, position):
		return math.NaN()
	case len(position) == 1 && !r.Linear:
		return derivative(r.Table.pieces[places[0].Cell], places[0], orders[0])
	}
	return r.sum(&places, &orders, 0, 0)
}

// sum returns the weighted sum of the coefficients, or of the values, from that one on, over the axes from a on.
func (r *Reader) sum(places *[MostAxes]Place, orders *[MostAxes]int, a, at int) (sum float64) {
	t := r.Table
	switch {
	case a == len(t.axes) && r.Linear:
		return t.values[at]
	case a == len(t.axes):
		return t.coefficients[at]
	}
	p, polynomials, stride := places[a], []Quad{{1, -1}, {0, 1}}, t.axes[a].valueStride
	if !r.Linear {
		polynomials, stride = t.axes[a].basisIn(p.Cell)[:], t.axes[a].Stride
	}
	for tap, polynomial := range polynomials {
		sum += derivative(polynomial, p, orders[a]) * r.sum(places, orders, a+1, at+(p.Cell+tap)*stride)
	}
	return sum
}
