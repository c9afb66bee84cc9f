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
	f.whole = f.kept + f.change
	f.aged = f.whole * stride * spacing

	// What an input adds in one row fades over the rows that are left of the stride.
	impulses := [...]State{r.advance(State{}, 1, 0, 0), r.advance(State{}, 0, 1, 0), r.advance(State{}, 0, 0, 1)}
	faded, age := 1.0, 0.0
	for row := stride - 1; row >= 0; row-- {
		for j := range impulses {
			s, t := &impulses[j], &f.taps[row+j]
			t.value += faded * s.Value
			t.moment += faded * (s.Moment + age*s.Value)
		}
		faded, age = faded*(one.kept+one.change), age+spacing
	}
}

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
