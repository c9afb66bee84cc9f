package lanes

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/convolve"
	"github.com/optgen/optgen/runtime/internal/samples"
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
func (w *Stack) takeSignals() {
	k := w.call.Kernels
	for time, i := w.shared[k.Layout.Grid], 1; i < len(time); i++ {
		if !(time[i] > time[i-1]) {
			w.pass = nil // Fit says what is wrong
		}
	}
	for _, column := range k.Signals {
		convolve.DropNegligible(w.shared[column])
	}
	for precision := range w.shifts {
		w.shifts[precision] = w.shifts[precision][:0]
		for range k.Layout.Own * Lanes {
			w.shifts[precision] = append(w.shifts[precision], notShifted)
		}
	}
}

// delayInputs readies the running lanes for a pass in float64.
func (w *Stack) delayInputs() {
	w.onState(w.call.Kernels.Arguments)
	for l := range Lanes {
		if w.running>>l&1 != 0 {
			delayLane(w, l, w.state, w.own[l/lineFloats][l%lineFloats:], lineFloats, w.shifts[0])
		}
	}
}

// delayInputs32 readies those of the set for one in float32.
func (w *Stack) delayInputs32(set uint32) {
	w.onState32(w.call.Kernels.Arguments32, set)
	for l := range Lanes {
		if set>>l&1 != 0 {
			delayLane(w, l, w.state32, samples.View[float32](w.own32)[l:], Lanes, w.shifts[1])
		}
	}
}

// delayLane readies lane l. own begins with its first number in the own columns, whose rows have that width.
func delayLane[T float32 | float64](w *Stack, l int, state [][Lanes]T, own []T, width int, shifts []int) {
	k := w.call.Kernels
	for i := range k.Delays {
		d := &k.Delays[i]
		input, delay := w.shared[d.Input], float64(state[d.Delay][l])
		if !(math.Abs(delay) < w.spacing*float64(w.Rows)) {
			state[d.Value][l] = T(math.NaN()) // so the curve is handed back
			continue
		}
		at := func(knot int) float64 { return input[min(max(knot, 0), len(input)-1)] }
		shift, fraction := convolve.Locate(delay, w.spacing)
		if filled := &shifts[d.Shifted*Lanes+l]; *filled != shift {
			*filled = shift
			for lo := 0; lo < w.Rows; lo += BlockRows {
				block := own[(lo*k.Layout.Own+d.Shifted*BlockRows)*width:]
				for row := range min(BlockRows, w.Rows-lo) {
					block[row*width] = T(at(lo + row - shift + 1))
				}
			}
		}
		var before convolve.State
		var between float64
		if knot := -shift - 1; knot >= 0 {
			before = convolve.After(input, w.spacing, float64(state[d.Rate][l]), knot, fraction)
			between = at(knot) + fraction*(at(knot+1)-at(knot))
		}
		state[d.Fraction][l], state[d.Knot][l], state[d.AtKnot][l] = T(fraction), T(-shift), T(at(-shift))
		state[d.Between][l], state[d.Value][l], state[d.Moment][l] = T(between), T(before.Value), T(before.Moment)
	}
}
