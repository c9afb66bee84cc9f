package convolve

import "math"

// On an even grid every row has the same two steps: from the last row's time to a knot, and on to its own.
// So their weights are computed once, and the recurrence is a filter with constant coefficients.

// Locate divides a delay on a grid. Row i then lies that fraction of the way from knot i - shift to the next.
func Locate(delay, spacing float64) (shift int, fraction float64) {
	steps := delay / spacing
	whole := math.Ceil(steps)
	return int(whole), whole - steps
}

// rowStep leads from one row to the next.
type rowStep struct {
	toKnot, fromKnot step
	fraction         float64
}

func (r *rowStep) set(k, spacing, fraction float64) {
	r.fraction = fraction
	r.toKnot.set(k, (1-fraction)*spacing)
	r.fromKnot.set(k, fraction*spacing)
}

// advance returns the State after a knot with the input u, whose neighbours have before and after.
func (r *rowStep) advance(s State, before, u, after float64) State {
	return r.leave(r.toKnot.advance(s, before+r.fraction*(u-before), u), u, after)
}

// leave is the second half of advance, from the State at the knot.
func (r *rowStep) leave(s State, u, after float64) State {
	return r.fromKnot.advance(s, u, u+r.fraction*(after-u))
}

// held returns the input at a knot, which keeps its last value beyond the last.
func held(u []float64, knot int) float64 { return u[min(knot, len(u)-1)] }

// through returns the State of the row that follows that knot, by the recurrence from the first.
func (r *rowStep) through(u []float64, knot int) State {
	s := r.leave(State{Slope: u[0]}, u[0], held(u, 1))
	for j := 1; j <= knot; j++ {
		s = r.advance(s, held(u, j-1), held(u, j), held(u, j+1))
	}
	return s
}

// After returns the convolution at a fraction of the spacing after a knot, on an even grid.
func After(u []float64, spacing, k float64, knot int, fraction float64) State {
	var r rowStep
	r.set(k, spacing, fraction)
	return r.through(u, knot)
}

// onGrid is Input.convolve for evenly spaced knots, and a delay of less than their extent.
func onGrid(u []float64, spacing, k, delay float64, out *columns) {
	rows := len(u)
	shift, fraction := Locate(delay, spacing)
	first := min(max(shift, 0), rows)
	if out.fill(0, first, 0); first == rows {
		return
	}
	var r rowStep
	r.set(k, spacing, fraction)
	out.set(first, r.through(u, first-shift))
	oneByOne := func(lo, hi int) {
		for i, j := lo, lo-shift; i < hi; i, j = i+1, j+1 {
			out.set(i, r.advance(out.at(i-1), held(u, j-1), held(u, j), held(u, j+1)))
		}
	}
	// The filter starts from one stride of rows, and must not read beyond the last knot.
	lo := min(first+stride, rows)
	oneByOne(first+1, lo)
	if n := min(rows, rows-1+shift) - lo; n > 0 && math.Abs(k*spacing) <= mostFiltered {
		var f filter
		f.set(&r, k, spacing)
		f.run(u[lo-stride-shift:][:n+stride+1], out, lo, n)
		lo += n
	}
	oneByOne(lo, rows)
}
