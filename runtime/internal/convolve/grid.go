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
	if n := (min(rows, rows-1+shift) - lo) / stride * stride; n > 0 {
		var f filter
		f.set(&r, k, spacing)
		f.run(u[lo-stride-shift:][:n+stride+1], out, lo, n)
		lo += n
	}
	oneByOne(lo, rows)
}

// stride is the number of rows that the filter passes in one step. Neighbouring rows are then independent, and fill a vector.
const stride = 4

// filter gives a row's State from that of the row one stride before it, and the inputs in between. The assembly relies on its layout.
type filter struct {
	length, kept, change float64
	// taps has what each of those inputs adds, for each unit of its own.
	taps [stride + 2]State
}

func (f *filter) set(r *rowStep, k, spacing float64) {
	var whole, one step
	whole.set(k, stride*spacing)
	one.set(k, spacing)
	f.length, f.kept, f.change = whole.length, whole.kept, whole.change
	// What an input adds in one row fades over the rows that are left of the stride.
	impulses := [...]State{r.advance(State{}, 1, 0, 0), r.advance(State{}, 0, 1, 0), r.advance(State{}, 0, 0, 1)}
	for row := stride - 1; row >= 0; row-- {
		for j, s := range &impulses {
			tap := &f.taps[row+j]
			tap.Value, tap.Moment, tap.Slope = tap.Value+s.Value, tap.Moment+s.Moment, tap.Slope+s.Slope
			impulses[j] = one.advance(s, 0, 0)
		}
	}
}

// runGo writes n rows from lo. The inputs of the first begin at u[0].
func (f *filter) runGo(u []float64, out *columns, lo, n int) {
	for i := range n {
		var added State
		for j, v := range (*[len(f.taps)]float64)(u[i:]) {
			tap := &f.taps[j]
			added = State{added.Value + tap.Value*v, added.Moment + tap.Moment*v, added.Slope + tap.Slope*v}
		}
		s := out.at(lo + i - stride)
		moment := s.Moment + f.length*s.Value
		out.set(lo+i, State{
			Value:  f.kept*s.Value + (f.change*s.Value + added.Value),
			Moment: f.kept*moment + (f.change*moment + added.Moment),
			Slope:  f.kept*s.Slope + (f.change*s.Slope + added.Slope),
		})
	}
}
