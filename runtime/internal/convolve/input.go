package convolve

import (
	"bytes"
	"math"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Input is the measured input of one fit's convolutions. It keeps its memory from one fit to the next.
//
// Its knots are the rows in which both the input and the time are finite.
// Any other row with a finite time still has a convolution, and plays no part in those of the rest.
type Input struct {
	memory, computed []float64
	// given has the rows' inputs as Load was given them.
	given []float64
	// rowInputs and rowTimes have a number for each row, and inputs and times one for each knot.
	rowInputs, rowTimes []float64
	inputs, times       []float64
	// magnitudes has the inputs' absolute values, and atKnots the convolution at the knots. Both are work space.
	magnitudes []float64
	atKnots    columns
	// spacing is zero unless every row is a knot, and the knots are evenly spaced.
	spacing float64
	// sound says that there are knots, and that their times increase.
	sound bool
}

// The places of a convolution's results among its tracks.
const (
	ValueTrack = iota
	MomentTrack
	SlopeTrack
	// ErrorTrack bounds the rounding error of the value, in units of the roundoff.
	ErrorTrack
	Tracks
)

// Columns returns work space in which the caller can put each row's input and time, for Load.
func (in *Input) Columns(rows int) (inputs, times []float64) {
	if len(in.computed) < 2*rows {
		in.computed = make([]float64, 2*rows)
	}
	return in.computed[:rows], in.computed[rows:][:rows]
}

// Load takes each row's input and time, of which there is at least one. Most fits have those of the last, which costs only a comparison.
func (in *Input) Load(inputs, times []float64) {
	if sameBits(inputs, in.given) && sameBits(times, in.rowTimes) {
		return
	}
	rows := len(times)
	parts := [...]*[]float64{&in.given, &in.rowInputs, &in.rowTimes, &in.inputs, &in.times, &in.magnitudes, &in.atKnots.value, &in.atKnots.moment, &in.atKnots.slope}
	if len(in.memory) < len(parts)*rows {
		in.memory = make([]float64, len(parts)*rows)
	}
	for i, part := range parts {
		*part = in.memory[i*rows:][:rows]
	}
	copy(in.given, inputs)
	copy(in.rowInputs, inputs)
	copy(in.rowTimes, times)
	DropNegligible(in.rowInputs)
	in.findKnots()
}

// sameBits compares two columns as bytes, which is many times as fast as comparing numbers, and takes a NaN as equal to itself.
func sameBits(a, b []float64) bool {
	asBytes := func(column []float64) []byte {
		return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(column))), 8*len(column))
	}
	return bytes.Equal(asBytes(a), asBytes(b))
}

func (in *Input) findKnots() {
	if spacing, even := dense.Spacing(in.rowTimes); even && spacing > 0 && rt.AllFinite(in.rowInputs) {
		in.inputs, in.times, in.spacing, in.sound = in.rowInputs, in.rowTimes, spacing, true
		return
	}
	in.inputs, in.times, in.spacing, in.sound = in.inputs[:0], in.times[:0], 0, true
	last := math.Inf(-1)
	for i, t := range in.rowTimes {
		if u := in.rowInputs[i]; rt.Finite(u) && rt.Finite(t) {
			in.sound = in.sound && t > last
			in.inputs, in.times, last = append(in.inputs, u), append(in.times, t), t
		}
	}
	in.sound = in.sound && len(in.times) > 0
}

// DropNegligible makes zeros of the values that are nothing beside an input's largest. The tails of a computed
// pulse run through the subnormal numbers, whose arithmetic takes some processors a hundred times as long.
func DropNegligible(input []float64) {
	// This is far below any rounding error that a fit can see, and its square is still a normal number.
	const negligible = 1e-100

	largest := 0.0
	for _, u := range input {
		if size := math.Abs(u); size > largest && size <= math.MaxFloat64 {
			largest = size
		}
	}
	for i, u := range input {
		if math.Abs(u) < negligible*largest {
			input[i] = 0
		}
	}
}

// allKnots reports whether every row is a knot.
func (in *Input) allKnots() bool { return len(in.times) == len(in.rowTimes) }

// Convolve fills a convolution's tracks, at each row's time less the delay. It leaves out ErrorTrack unless
// that is wanted. The tracks are NaN if the input is not sound.
func (in *Input) Convolve(k, delay float64, tracks *[Tracks][]float64, withError bool) {
	in.ConvolveRepeated(k, delay, math.Inf(1), tracks, withError)
}

// ConvolveRepeated is Convolve for the steady state under an input that repeats with that period, unless the period is +Inf.
func (in *Input) ConvolveRepeated(k, delay, period float64, tracks *[Tracks][]float64, withError bool) {
	out, bound := columns{tracks[ValueTrack], tracks[MomentTrack], tracks[SlopeTrack]}, tracks[ErrorTrack]
	// The terms of the integral may cancel, so the error goes by the convolution of the input's magnitude.
	signed := withError && in.takeMagnitudes()
	if signed {
		in.convolve(in.magnitudes[:len(in.inputs)], k, delay, period, &columns{bound, out.moment, out.slope})
	}
	in.convolve(in.inputs, k, delay, period, &out)
	if !withError {
		return
	}
	// A step has a few roundings of its own, and those of the earlier steps add up as a random walk.
	const stepRoundings = 8
	roundings, size := stepRoundings+2*math.Sqrt(float64(len(in.times))), out.value
	if signed {
		size = bound
	}
	for i, v := range size {
		bound[i] = roundings * v
	}
}

// takeMagnitudes fills in.magnitudes, and reports whether they differ from the inputs.
func (in *Input) takeMagnitudes() (differ bool) {
	for j, u := range in.inputs {
		in.magnitudes[j], differ = math.Abs(u), differ || u < 0
	}
	return differ
}

// convolve is Convolve for the input that has the values u at the knots.
func (in *Input) convolve(u []float64, k, delay, period float64, out *columns) {
	repeats := period < math.Inf(1)
	if repeats {
		delay = math.Remainder(delay, period)
	}
	switch {
	case !in.sound || !(period > 0):
		out.fill(0, len(in.rowTimes), math.NaN())
		return
	case math.Abs(delay) < in.spacing*float64(len(u)):
		onGrid(u, in.spacing, k, delay, out)
	case delay == 0 && in.allKnots():
		atKnots(u, in.times, k, out)
	default:
		atKnots(u, in.times, k, &in.atKnots)
		in.betweenKnots(u, k, delay, out)
	}
	if repeats {
		in.wrapRound(u, k, delay, period, out)
	}
}

// atKnots writes the convolution at each knot.
func atKnots(u, t []float64, k float64, out *columns) {
	var w step
	s := State{Slope: u[0]}
	out.set(0, s)
	for j := 1; j < len(t); j++ {
		if h := t[j] - t[j-1]; h != w.length {
			w.set(k, h)
		}
		s = w.advance(s, u[j-1], u[j])
		out.set(j, s)
	}
}

// betweenKnots writes the convolution at each row's time less the delay, by one step from the last knot before that.
func (in *Input) betweenKnots(u []float64, k, delay float64, out *columns) {
	var w step
	t, j := in.times, 0
	for i, time := range in.rowTimes {
		// The times are subtracted first, so that a distant origin does not round the delay.
		since := func(j int) float64 { return (time - t[j]) - delay }
		switch {
		case !rt.Finite(since(0)):
			out.fill(i, i+1, math.NaN())
			continue
		case since(0) < 0:
			out.fill(i, i+1, 0)
			continue
		}
		j = lastReached(j, len(t), func(j int) bool { return since(j) >= 0 })
		h, end := since(j), u[j]
		if j+1 < len(t) {
			end += h / (t[j+1] - t[j]) * (u[j+1] - u[j])
		}
		w.set(k, h)
		out.set(i, w.advance(in.atKnots.at(j), u[j], end))
	}
}

// lastReached returns the last of n knots that is reached, given that the first is. Rows mostly come in
// order, so it tries the knot after the guess, and bisects only if that is wrong.
func lastReached(guess, n int, reached func(j int) bool) int {
	lo, hi := 0, n
	for _, j := range [...]int{guess + 1, guess + 2} {
		switch {
		case j >= hi:
		case reached(j):
			lo = j
		default:
			hi = j
		}
	}
	for hi-lo > 1 {
		if middle := (lo + hi) / 2; reached(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}
