package convolve

// stride is the number of rows that the filter passes in one step. Neighbouring rows are then independent, and fill a vector.
const stride = 4

// mostFiltered bounds the rate times the spacing. The filter saves a recurrence by taking the
// slope as u - k·F, and up to here that cancels by only a few digits if the input is smooth.
const mostFiltered = 8

// filter gives a row's State from that of the row one stride before it, and the inputs in between. The assembly relies on its layout.
type filter struct {
	decay
	// whole is the decay as one number, and aged that times the stride's length. They serve the moment, which needs fewer digits.
	whole, aged float64
	rate        float64
	// double is the decay over two strides, for vectors of eight.
	double decay
	// between weighs the last two inputs, which lie on either side of the row.
	between [2]float64
	// taps has what each of the inputs adds, for each unit of its own.
	taps [stride + 2]tap
}

type tap struct{ value, moment float64 }

func (f *filter) set(r *rowStep, k, spacing float64) {
	one := r.toKnot.times(r.fromKnot.decay)
	two := one.times(one)
	f.decay, f.rate, f.between = two.times(two), k, [2]float64{1 - r.fraction, r.fraction}
	f.whole = f.factor()
	f.aged = f.whole * stride * spacing
	f.double = f.times(f.decay)

	// These are what the three inputs around a knot add in one row.
	to, from, share := &r.toKnot, &r.fromKnot, r.fraction
	before := to.adds(1-share, 0).faded(from.factor(), from.length)
	at := to.adds(share, 1).faded(from.factor(), from.length).plus(from.adds(1, 1-share))
	after := from.adds(0, share)

	// That fades over the rows which are left of the stride.
	w1 := one.factor()
	w2, w3 := w1*w1, w1*w1*w1
	f.taps[0] = before.faded(w3, 3*spacing)
	f.taps[1] = before.faded(w2, 2*spacing).plus(at.faded(w3, 3*spacing))
	f.taps[2] = before.faded(w1, spacing).plus(at.faded(w2, 2*spacing)).plus(after.faded(w3, 3*spacing))
	f.taps[3] = before.plus(at.faded(w1, spacing)).plus(after.faded(w2, 2*spacing))
	f.taps[4] = at.plus(after.faded(w1, spacing))
	f.taps[5] = after
}

// faded returns t after a time in which it decays by that factor.
func (t tap) faded(factor, time float64) tap {
	return tap{factor * t.value, factor * (t.moment + time*t.value)}
}

func (t tap) plus(other tap) tap { return tap{t.value + other.value, t.moment + other.moment} }

// runGo writes n rows from lo. The inputs of the first begin at u[0].
func (f *filter) runGo(u []float64, out *columns, lo, n int) {
	for i := range n {
		var added tap
		inputs := (*[len(f.taps)]float64)(u[i:])
		for j, v := range inputs {
			added = tap{added.value + f.taps[j].value*v, added.moment + f.taps[j].moment*v}
		}
		s := out.at(lo + i - stride)
		value := f.of(s.Value, added.value)
		out.set(lo+i, State{
			Value:  value,
			Moment: f.whole*s.Moment + (f.aged*s.Value + added.moment),
			Slope:  f.between[0]*inputs[stride] + f.between[1]*inputs[stride+1] - f.rate*value,
		})
	}
}
