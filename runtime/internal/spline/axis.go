package spline

import (
	"fmt"
	"math"
	"slices"
)

// Axis is one of a table's.
type Axis struct {
	// Stride is the distance between neighbours along it among the coefficients, and valueStride among the values.
	Stride, valueStride int

	knots []float64
	// perStep is the reciprocal of the mean step, and perWidth has that of each cell.
	perStep  float64
	perWidth []float64
	// slack is the rounding error of a position, in steps. It is negative unless the steps are even.
	slack float64
	// bases has the B-splines in each cell, or in all of them if the steps are even.
	bases []basis
}

// basis has the B-splines of one cell, as polynomials in the fraction of the cell, with the constant first.
type basis [Taps]Quad

func (x *Axis) set(length int, coordinates []float64) error {
	if x.knots = slices.Clone(coordinates); coordinates == nil {
		for i := range length {
			x.knots = append(x.knots, float64(i))
		}
	}
	if len(x.knots) != length {
		return fmt.Errorf("it has %d values, but %d coordinates", length, len(x.knots))
	}
	if i := slices.IndexFunc(x.knots, isNotFinite); i >= 0 {
		return fmt.Errorf("coordinate %d is %v", i, x.knots[i])
	}
	first, last := x.knots[0], x.knots[length-1]
	step, even := (last-first)/float64(length-1), true
	for i, knot := range x.knots[1:] {
		width := knot - x.knots[i]
		if !(width > 0) {
			return fmt.Errorf("the coordinates must increase, but coordinate %d is %v and follows %v", i+1, knot, x.knots[i])
		}
		x.perWidth, even = append(x.perWidth, 1/width), even && math.Abs(width-step) <= rounding*max(-first, last)
	}
	if x.perStep, x.slack = 1/step, -1; even {
		x.slack = rounding * max(-first, last) / step
	}
	for cell := 0; cell < length-1 && (cell == 0 || !even); cell++ {
		x.bases = append(x.bases, x.newBasis(cell))
	}
	return nil
}

// rounding is the share of a coordinate by which a few operations on it may err.
const rounding = 0x1p-50

// knot returns knot i. Beyond each end the knots go on in steps like the last.
func (x *Axis) knot(i int) float64 {
	switch last := len(x.knots) - 1; {
	case i < 0:
		return x.knots[0] + float64(i)/x.perWidth[0]
	case i > last:
		return x.knots[last] + float64(i-last)/x.perWidth[last-1]
	}
	return x.knots[i]
}

// newBasis is the Cox-de Boor recurrence, on polynomials.
func (x *Axis) newBasis(cell int) basis {
	pieces, width := basis{{1}}, x.knots[cell+1]-x.knots[cell]
	for degree := 1; degree < Taps; degree++ {
		var raised basis
		for k, piece := range pieces[:degree] {
			// The piece goes to the next B-spline with the share (x - from)/(to - from), and stays with the rest.
			from, to := x.knot(cell+k+1-degree), x.knot(cell+k+1)
			share, growth := (x.knots[cell]-from)/(to-from), width/(to-from)
			for power, c := range piece[:degree] {
				raised[k][power], raised[k][power+1] = raised[k][power]+(1-share)*c, raised[k][power+1]-growth*c
				raised[k+1][power], raised[k+1][power+1] = raised[k+1][power]+share*c, raised[k+1][power+1]+growth*c
			}
		}
		pieces = raised
	}
	return pieces
}

func (x *Axis) basisIn(cell int) *basis { return &x.bases[min(cell, len(x.bases)-1)] }

// Place is a position on an axis.
type Place struct {
	Cell int
	// Fraction runs from 0 to 1 across the cell, and Slope is its derivative by the position. Beyond the ends that is zero.
	Fraction, Slope float64
}

// Locate returns the place of a position. It first looks where even steps would put it, and then in and after the cell near.
func (x *Axis) Locate(position float64, near int) Place {
	knots, last := x.knots, len(x.knots)-2
	switch {
	case position < knots[0]:
		return Place{}
	case position > knots[last+1]:
		return Place{last, 1, 0}
	case math.IsNaN(position):
		return Place{0, position, position}
	}
	cell := min(max(int((position-knots[0])*x.perStep), 0), last)
	holds := func() bool { return knots[cell] <= position && (position < knots[cell+1] || cell == last) }
	if !holds() {
		if cell = near; position >= knots[cell+1] {
			cell = min(cell+1, last)
		}
		if !holds() {
			after, isKnot := slices.BinarySearch(knots, position)
			if cell = min(after, last); !isKnot {
				cell = after - 1
			}
		}
	}
	return Place{cell, (position - knots[cell]) * x.perWidth[cell], x.perWidth[cell]}
}

// Shifted returns the cell of a position that lies a whole number of even steps from another, but for rounding. The two then
// have the same weights. The other lies in that cell, and not beyond the ends. The result is -1 for any other position.
func (x *Axis) Shifted(position, other float64, cell int) int {
	// A sum with this has no fraction, so adding it and taking it off rounds.
	const rounder = 0x1.8p52

	steps := (position - other) * x.perStep
	whole := steps + rounder - rounder
	if cell += int(whole); steps-whole <= x.slack && whole-steps <= x.slack && uint(cell) < uint(len(x.perWidth)) {
		return cell
	}
	return -1
}

// weights returns the B-splines at a place, and their derivatives by the position.
func (x *Axis) weights(p Place) (weights, slopes Quad) {
	polynomials := x.basisIn(p.Cell)
	for tap := range weights {
		weights[tap], slopes[tap] = evaluate(&polynomials[tap], p)
	}
	return weights, slopes
}

// Weigh sets each Quad of dst to the weight of a B-spline at a place, but one of its elements to that weight's derivative.
func (x *Axis) Weigh(dst *[Taps]Quad, p Place, element int) {
	polynomials := x.basisIn(p.Cell)
	for tap := range dst {
		weight, slope := evaluate(&polynomials[tap], p)
		q := &dst[tap]
		q[0], q[1], q[2], q[3] = weight, weight, weight, weight
		q[element] = slope
	}
}

func evaluate(c *Quad, p Place) (value, slope float64) {
	u := p.Fraction
	return c[0] + u*(c[1]+u*(c[2]+u*c[3])), (c[1] + u*(2*c[2]+u*3*c[3])) * p.Slope
}

// derivative returns that of a polynomial by the position, of any order.
func derivative(c Quad, p Place, order int) float64 {
	for range order {
		c = Quad{c[1] * p.Slope, 2 * c[2] * p.Slope, 3 * c[3] * p.Slope}
	}
	value, _ := evaluate(&c, p)
	return value
}

// tridiagonal is the factorised system for the coefficients along one axis. Equation i says that the spline has value i
// at knot i. The first coefficient and the last are eliminated, by the natural condition that the ends have no curvature.
type tridiagonal struct {
	lower, pivots, upper []float64
	// The first coefficient is the sum of the next two times these, and the last likewise of the two before it.
	first, last [2]float64
}

// factorise needs no pivoting, since a matrix of B-splines is totally positive.
func (x *Axis) factorise() (s tridiagonal) {
	n := len(x.knots)
	s.lower, s.pivots, s.upper = make([]float64, n), make([]float64, n), make([]float64, n)
	at := func(knot, order int) (three [3]float64) {
		p, skipped := Place{knot, 0, 1}, 0
		if knot == n-1 {
			p, skipped = Place{knot - 1, 1, 1}, 1
		}
		for i := range three {
			three[i] = derivative(x.basisIn(p.Cell)[skipped+i], p, order)
		}
		return three
	}
	left, right := at(0, 2), at(n-1, 2)
	s.first, s.last = [2]float64{-left[1] / left[0], -left[2] / left[0]}, [2]float64{-right[0] / right[2], -right[1] / right[2]}
	for i := range n {
		row := at(i, 0)
		if i == 0 {
			s.pivots[i], s.upper[i] = row[1]+row[0]*s.first[0], row[2]+row[0]*s.first[1]
			continue
		}
		if i == n-1 {
			row = [3]float64{row[0] + row[2]*s.last[0], row[1] + row[2]*s.last[1]}
		}
		s.lower[i] = row[0] / s.pivots[i-1]
		s.pivots[i], s.upper[i] = row[1]-s.lower[i]*s.upper[i-1], row[2]
	}
	return s
}

// solve writes the coefficients of some values. Both lie that far apart.
func (s *tridiagonal) solve(coefficients, values []float64, stride int) {
	n, inner, carried := len(s.pivots), coefficients[stride:], 0.0
	for i := range n {
		carried = values[i*stride] - s.lower[i]*carried
		inner[i*stride] = carried
	}
	for i := n - 1; i >= 0; i-- {
		carried = (inner[i*stride] - s.upper[i]*carried) / s.pivots[i]
		inner[i*stride] = carried
	}
	coefficients[0] = s.first[0]*inner[0] + s.first[1]*inner[stride]
	inner[n*stride] = s.last[0]*inner[(n-2)*stride] + s.last[1]*inner[(n-1)*stride]
}
