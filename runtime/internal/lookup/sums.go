package lookup

import "github.com/optgen/optgen/runtime/internal/spline"

// These are the sums along the three axes of a grid. The first two give lines of Quads, each across long.

// strides are the distances among a table's coefficients: between lines, within one, and between the terms of a sum.
type strides struct{ line, element, tap int }

// outlet has the distances in the results: between rows, to the first derivative, and to the last.
type outlet struct{ step, gap, last int }

// spreadGo fills the plane with the weighted sums of the coefficients.
func spreadGo(plane []spline.Quad, across int, coefficients []float64, by strides, w *weights) {
	for line := 0; len(plane) > 0; line, plane = line+1, plane[across:] {
		for i := range plane[:across] {
			from := coefficients[line*by.line+i*by.element:]
			a, b, c, d := from[0], from[by.tap], from[2*by.tap], from[3*by.tap]
			for k := range plane[i] {
				plane[i][k] = w[0][k]*a + w[1][k]*b + w[2][k]*c + w[3][k]*d
			}
		}
	}
}

// combineGo fills a line for each stencil, from the lines of the plane. Its first is the one that they call low.
func combineGo(lines []spline.Quad, across int, plane []spline.Quad, low int, stencils []stencil) {
	for line, s := range stencils {
		from := plane[(s.first-low)*across:]
		for i := range across {
			weigh(&lines[line*across+i], s.weights, &from[i], &from[i+across], &from[i+2*across], &from[i+3*across])
		}
	}
}

// finishGo writes the results at each place.
func finishGo(dst []float64, to *outlet, places []place, lines []spline.Quad, across, low int, stencils []stencil) {
	var q spline.Quad
	for row, p := range places {
		s := stencils[p.stencil]
		from, results := lines[int(p.line)*across+s.first-low:][:spline.Taps], dst[row*to.step:]
		weigh(&q, s.weights, &from[0], &from[1], &from[2], &from[3])
		results[to.last] = q[3]
		results[0], results[to.gap], results[2*to.gap] = q[0], q[1], q[2]
	}
}

func weigh(sum *spline.Quad, w *weights, a, b, c, d *spline.Quad) {
	for k := range sum {
		sum[k] = w[0][k]*a[k] + w[1][k]*b[k] + w[2][k]*c[k] + w[3][k]*d[k]
	}
}
