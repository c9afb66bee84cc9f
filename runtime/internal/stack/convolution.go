package stack

import (
	"math"
	"math/bits"

	"github.com/optgen/optgen/runtime/internal/convolve"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/samples"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Delay describes a convolution whose input is delayed, on an even grid. A row's time less the
// delay lies between two knots of the input, which differ from lane to lane. Before each pass the runtime puts the
// input at the later knot in one of the curves' own columns, and begins the pass's recurrences.
type Delay struct {
	// Input is the shared column that has the input, and Shifted that own column.
	Input, Shifted int
	// The rest are slots. The kernel Arguments fills Rate and Delay.
	Rate, Delay int
	// Fraction says how far each row lies from its earlier knot to its later one. Knot is the index
	// of the first row's earlier knot, which may be negative, and AtKnot the input there.
	Fraction, Knot, AtKnot int
	// These are the input, the convolution and its moment, one spacing before the first row.
	Between, Value, Moment int
}

// notShifted marks a lane of an own column that has not been filled.
const notShifted = math.MinInt

// takeSignals readies the inputs of the convolutions, once the shared columns are complete.
func (w *Worker) takeSignals() {
	k := w.Kernels
	for time, i := w.shared.double[k.Grid], 1; i < len(time); i++ {
		if !(time[i] > time[i-1]) {
			w.pass = nil // Fit says what is wrong
		}
	}
	for _, column := range k.Signals {
		convolve.DropNegligible(w.shared.double[column])
	}
	for precision := range w.shifts {
		w.shifts[precision] = w.shifts[precision][:0]
		for range k.Own * allLanes {
			w.shifts[precision] = append(w.shifts[precision], notShifted)
		}
	}
}

// forgetShifts notes that a lane's own columns have been replaced.
func (w *Worker) forgetShifts(l int) {
	for _, d := range w.Kernels.Delays {
		w.shifts[0][d.Shifted*allLanes+l] = notShifted
	}
}

// delayInputs readies those lanes for a pass in float64.
func (w *Worker) delayInputs(set lanes.Set) {
	w.onState(w.Kernels.Double.Arguments, set)
	for ; set != 0; set &= set - 1 {
		l := bits.TrailingZeros32(set)
		part, i := l/slot.Lanes, l%slot.Lanes
		delayLane(w, samples.View[float64](w.states[part])[i:], w.own[part][i:], slot.Lanes, w.shifts[0][l:])
	}
}

// delayInputs32 readies them for one in float32.
func (w *Worker) delayInputs32(set lanes.Set) {
	w.onState32(w.Kernels.Single.Arguments, set)
	for ; set != 0; set &= set - 1 {
		l := bits.TrailingZeros32(set)
		delayLane(w, samples.View[float32](w.state32)[l:], samples.View[float32](w.own32)[l:], samples.Group, w.shifts[1][l:])
	}
}

// delayLane readies one lane. Each slice begins with that lane's first number. The slots of state and the rows of own have that width.
func delayLane[T float32 | float64](w *Worker, state, own []T, width int, shifts []int) {
	k := w.Kernels
	set := func(at int, v float64) { state[at*width] = T(v) }
	for i := range k.Delays {
		d := &k.Delays[i]
		input, delay := w.shared.double[d.Input], float64(state[d.Delay*width])
		if !(math.Abs(delay) < w.spacing*float64(w.Rows)) {
			set(d.Value, math.NaN()) // so the pass is rejected
			continue
		}
		at := func(knot int) float64 { return input[min(max(knot, 0), len(input)-1)] }
		shift, fraction := convolve.Locate(delay, w.spacing)
		if filled := &shifts[d.Shifted*allLanes]; *filled != shift {
			*filled = shift
			for lo := 0; lo < w.Rows; lo += BlockRows {
				block := own[(lo*k.Own+d.Shifted*BlockRows)*width:]
				for row := range min(BlockRows, w.Rows-lo) {
					block[row*width] = T(at(lo + row - shift + 1))
				}
			}
		}
		var before convolve.State
		var between float64
		if knot := -shift - 1; knot >= 0 {
			before = convolve.After(input, w.spacing, float64(state[d.Rate*width]), knot, fraction)
			between = at(knot) + fraction*(at(knot+1)-at(knot))
		}
		set(d.Fraction, fraction)
		set(d.Knot, float64(-shift))
		set(d.AtKnot, at(-shift))
		set(d.Between, between)
		set(d.Value, before.Value)
		set(d.Moment, before.Moment)
	}
}
