package convolve

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const roundoff = 0x1p-53

// convolved returns the tracks of the input u at the times t.
func convolved(u, t []float64, k, delay float64) (tracks [Tracks][]float64) {
	var in Input
	in.Load(u, t)
	for i := range tracks {
		tracks[i] = make([]float64, len(t))
	}
	in.Convolve(k, delay, &tracks, true)
	return tracks
}

// byQuadrature integrates the definitions up to the time end, by the five-point Gauss-Legendre rule on short pieces.
func byQuadrature(u, t []float64, k, end float64) (s State) {
	inner, outer := math.Sqrt(5-2*math.Sqrt(10.0/7))/3, math.Sqrt(5+2*math.Sqrt(10.0/7))/3
	near, far := (322+13*math.Sqrt(70))/900, (322-13*math.Sqrt(70))/900
	rule := [][2]float64{{-outer, far}, {-inner, near}, {0, 128.0 / 225}, {inner, near}, {outer, far}}
	if end < t[0] {
		return s
	}
	s.Slope = u[0] * math.Exp(-k*(end-t[0]))
	for j := 0; j < len(t) && t[j] < end; j++ {
		to, slope := end, 0.0
		if j+1 < len(t) {
			to, slope = min(end, t[j+1]), (u[j+1]-u[j])/(t[j+1]-t[j])
		}
		pieces := 1 + int(8*math.Abs(k)*(to-t[j]))
		half := (to - t[j]) / float64(2*pieces)
		for piece := range pieces {
			for _, node := range rule {
				since := half * (float64(2*piece+1) + node[0])
				age := (end - t[j]) - since
				weight := half * node[1] * math.Exp(-k*age)
				input := u[j] + slope*since
				s = State{s.Value + weight*input, s.Moment + weight*input*age, s.Slope + weight*slope}
			}
		}
	}
	return s
}

// pulse returns an input that does not begin at zero and changes its sign, on an even grid or an uneven one.
func pulse(rows int, even bool) (u, t []float64) {
	random, time := rand.New(rand.NewPCG(1, 2)), 2.0
	for range rows {
		u, t = append(u, 5*math.Exp(-(time-3)*(time-3))+random.Float64()-0.3), append(t, time)
		if time += 0.125; !even {
			time += 0.2*random.Float64() - 0.1
		}
	}
	return u, t
}

func largest(column []float64) float64 { return max(slices.Max(column), -slices.Min(column)) }

func TestAgainstQuadrature(t *testing.T) {
	for _, rows := range []int{1, 2, 5, 9, 10, 38} {
		for _, even := range []bool{true, false} {
			u, times := pulse(rows, even)
			for _, k := range []float64{0, 1e-14, 1e-6, 0.3, 1.99, 2.01, 7.9, 8.1, 60, -0.7} {
				for _, delay := range []float64{0, 0.01, 0.25, 0.7, -0.01, -0.125, -0.9, 4.7, 6, -6} {
					got := convolved(u, times, k, delay)
					for i, time := range times {
						want := byQuadrature(u, times, k, time-delay)
						for track, w := range []float64{ValueTrack: want.Value, MomentTrack: want.Moment, SlopeTrack: want.Slope} {
							if !(math.Abs(got[track][i]-w) <= 2e-13*largest(got[track])) {
								t.Fatalf("%d rows, even %t, k %g, delay %g: track %d has %g in row %d, want %g", rows, even, k, delay, track, got[track][i], i, w)
							}
						}
					}
				}
			}
		}
	}
}

// Far from a knot a fast rate follows a ramp: F = u/k - u′/k².
func TestFastRatesKeepEveryDigit(t *testing.T) {
	for _, times := range [][]float64{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, {0, 1, 2.5, 3.5, 5}} {
		u := make([]float64, len(times))
		for i, time := range times {
			u[i] = 3 + 2*time
		}
		for _, k := range []float64{1e3, 1e9, 1e100} {
			for _, delay := range []float64{0, 0.25} {
				got := convolved(u, times, k, delay)
				for i := 1; i < len(times); i++ {
					now := 3 + 2*(times[i]-delay)
					for track, want := range []float64{ValueTrack: (now - 2/k) / k, MomentTrack: (now - 4/k) / k / k, SlopeTrack: 2 / k} {
						if !(math.Abs(got[track][i]/want-1) < 2e-14) {
							t.Errorf("k %g, delay %g: track %d has %g in row %d, want %g", k, delay, track, got[track][i], i, want)
						}
					}
				}
			}
		}
	}
}

// A step gives F = -expm1(-k·t)/k. With a slow rate every earlier row's rounding error still counts.
func TestErrorBoundHoldsOverManyRows(t *testing.T) {
	const rows = 20_000
	for _, even := range []bool{true, false} {
		u, times := slices.Repeat([]float64{1}, rows), make([]float64, rows)
		for i := range times {
			if times[i] = 0.1 * float64(i); !even {
				times[i] += 0.01 * math.Sin(float64(i))
			}
		}
		for _, k := range []float64{1e-9, 1e-4, 1e-2, 3} {
			got := convolved(u, times, k, 0)
			for i, time := range times {
				want, bound := -math.Expm1(-k*time)/k, got[ErrorTrack][i]*roundoff
				if !(math.Abs(got[ValueTrack][i]-want) <= bound && bound <= 1e-13*want) {
					t.Fatalf("even %t, k %g, row %d: the error is %g and its bound %g, of %g", even, k, i, got[ValueTrack][i]-want, bound, want)
				}
			}
		}
	}
}

func TestRowsWithoutAnInputAreInterpolated(t *testing.T) {
	u, times := pulse(12, false)
	nan := math.NaN()
	// These rows come in any order, and one has no time.
	asked := []float64{3.01, 1, 9, 2.2, nan}
	got := convolved(slices.Concat([]float64{nan}, u, []float64{nan, math.Inf(1), nan, 7}), slices.Concat(asked[:1], times, asked[1:]), 1.5, 0.1)[ValueTrack]
	for i, time := range slices.Concat(asked[:1], times, asked[1:4]) {
		if want := byQuadrature(u, times, 1.5, time-0.1).Value; !(math.Abs(got[i]-want) < 1e-13) {
			t.Errorf("at %g: %g, want %g", time, got[i], want)
		}
	}
	if last := got[len(got)-1]; !math.IsNaN(last) {
		t.Errorf("the row without a time has %g", last)
	}
}

func TestUnsoundInputsAndArgumentsGiveNaN(t *testing.T) {
	nan, ramp := math.NaN(), []float64{0, 1, 2}
	for name, tracks := range map[string][Tracks][]float64{
		"a repeated time": convolved(ramp, []float64{0, 1, 1}, 1, 0),
		"falling times":   convolved(ramp, []float64{2, 1, 0}, 1, 0),
		"no knot":         convolved([]float64{nan, nan, nan}, ramp, 1, 0),
		"no rate":         convolved(ramp, ramp, nan, 0),
		"no delay":        convolved(ramp, ramp, 1, nan),
	} {
		if v := tracks[ValueTrack][2]; !math.IsNaN(v) {
			t.Errorf("%s gives %g", name, v)
		}
	}
}

func TestLoadSeesEachChange(t *testing.T) {
	u, times := pulse(12, true)
	var in Input
	for _, change := range []func(){func() {}, func() {}, func() { u[3]++ }, func() { times[7] += 0.01 }, func() { u, times = u[:9], times[:9] }} {
		change()
		got := convolved(u, times, 0, 0)
		in.Load(u, times)
		in.Convolve(1, 0.1, &got, false)
		if want := convolved(u, times, 1, 0.1); !slices.Equal(got[ValueTrack], want[ValueTrack]) {
			t.Errorf("got %v, want %v", got[ValueTrack], want[ValueTrack])
		}
	}
}

func BenchmarkConvolve(b *testing.B) {
	for _, even := range []bool{true, false} {
		for _, rows := range []int{256, 25_600} {
			u, t := pulse(rows, even)
			var in Input
			in.Load(u, t)
			tracks := convolved(u, t, 1, 0)
			b.Run(fmt.Sprintf("even=%t/rows=%d", even, rows), func(b *testing.B) {
				for b.Loop() {
					in.Convolve(0.8, 0.07, &tracks, false)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}

// The steady state is the last period of an input that is written out many times.
func TestAPeriodIsManyRepetitions(t *testing.T) {
	const rows, repeats = 24, 40
	for _, even := range []bool{true, false} {
		u, times := pulse(rows, even)
		extent := times[rows-1] - times[0]
		for _, period := range []float64{1.05 * extent, 1.7 * extent, 0.55 * extent} {
			var longU, longT []float64
			for i := range rows * repeats {
				if times[i%rows]-times[0] < period {
					longU, longT = append(longU, u[i%rows]), append(longT, times[i%rows]+float64(i/rows-repeats+5)*period)
				}
			}
			for _, delay := range []float64{0, 0.13 * extent, -0.21 * extent, 1.3 * period} {
				var in Input
				k, tracks := 1.3/period, convolved(u, times, 1, 0)
				in.Load(u, times)
				in.ConvolveRepeated(k, delay, period, &tracks, true)
				for i, at := range times {
					want := byQuadrature(longU, longT, k, at-delay)
					for part, v := range []float64{want.Value, want.Moment, want.Slope} {
						if got := tracks[part][i]; !(math.Abs(got-v) < 1e-9*largest(tracks[part])) {
							t.Fatalf("period %g, delay %g: part %d of row %d is %v, want %v", period, delay, part, i, got, v)
						}
					}
				}
			}
		}
	}
}
