package convolution

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"suites/check"
	"suites/convolution/lifetimes"
	"suites/convolution/likelihood"
	"suites/convolution/uptake"
)

// ramp is the convolution of the input that is zero before the time 0, and then equals the time.
func ramp(k, t float64) float64 {
	t = max(t, 0)
	return (math.Expm1(-k*t) + k*t) / (k * k)
}

// response is the convolution of the input u at the knots t, written as a step and a sum of ramps, one for each change of slope.
func response(u, t []float64, k, at float64) (sum float64) {
	if at < t[0] {
		return 0
	}
	slope := 0.0
	for j := range t {
		next := 0.0
		if j+1 < len(t) {
			next = (u[j+1] - u[j]) / (t[j+1] - t[j])
		}
		sum, slope = sum+(next-slope)*ramp(k, at-t[j]), next
	}
	return sum - u[0]*math.Expm1(-k*(at-t[0]))/k
}

// decay returns a curve of two lifetimes. Its instrument response does not begin at zero.
func decay(t []float64, p lifetimes.Params, noise float64, seed uint64) lifetimes.Data {
	irf := check.Map(t, func(t float64) float64 { return 2 + 1000*math.Exp(-(t-1)*(t-1)/0.08) })
	return lifetimes.Data{T: t, Irf: irf, Y: check.Noisy(t, noise, seed, func(at float64) float64 {
		return p.A1*response(irf, t, 1/p.Tau1, at-p.Delay) + p.A2*response(irf, t, 1/p.Tau2, at-p.Delay) + p.C
	})}
}

func numbers(p lifetimes.Params) []float64 {
	return []float64{p.A1, p.Tau1, p.A2, p.Tau2, p.Delay, p.C}
}

func uneven(t []float64) []float64 {
	return check.Map(t, func(t float64) float64 { return t + t*t/50 })
}

var truth = lifetimes.Params{A1: 4, Tau1: 0.6, A2: 2, Tau2: 3, Delay: 0.07, C: 5}

func TestExactDataGiveTheTruth(t *testing.T) {
	for name, times := range map[string][]float64{"even": check.Grid(256, 0, 12.75), "uneven": uneven(check.Grid(90, 0, 10)), "long": check.Grid(1100, 0, 12)} {
		for _, delay := range []float64{0.07, -0.13} {
			want := truth
			want.Delay = delay
			d := decay(times, want, 0, 1)
			got, err := lifetimes.Fit(d, lifetimes.Start(d))
			check.Fine(t, err)
			for k, v := range numbers(got.Params) {
				check.Near(t, fmt.Sprint(name, ", delay ", delay, ", parameter ", k), v, numbers(want)[k], 8)
			}
		}
	}
}

func TestJacobianMatchesDifferences(t *testing.T) {
	d := decay(uneven(check.Grid(40, 0, 8)), truth, 0, 1)
	jacobian := make([]float64, len(d.T)*lifetimes.NumParams)
	lifetimes.Jacobian(jacobian, d, truth)
	const h = 1e-5
	for k, field := range map[int]func(*lifetimes.Params) *float64{
		1: func(p *lifetimes.Params) *float64 { return &p.Tau1 }, 4: func(p *lifetimes.Params) *float64 { return &p.Delay },
	} {
		above, below := truth, truth
		*field(&above) += h
		*field(&below) -= h
		up, down := decay(d.T, above, 0, 1).Y, decay(d.T, below, 0, 1).Y
		for i := range d.T {
			if got, want := jacobian[i*lifetimes.NumParams+k], (up[i]-down[i])/(2*h); !(math.Abs(got-want) < 1e-3) {
				t.Errorf("row %d, parameter %d: %g, want %g", i, k, got, want)
			}
		}
	}
}

func TestNoAllocation(t *testing.T) {
	d := decay(check.Grid(256, 0, 12.75), truth, 3, 1)
	s := lifetimes.Solver{}
	s.Options.Workers = 1
	data, results, predicted := []lifetimes.Data{d, d}, make([]lifetimes.Result, 2), make([]float64, len(d.T))
	var (
		res  lifetimes.Result
		errs [4]error
	)
	check.NoAllocation(t, "Fit", func() { res, errs[0] = lifetimes.Fit(d, lifetimes.Start(d)) })
	check.NoAllocation(t, "Stats", func() { _, errs[1] = s.Stats(d, res.Params) })
	check.NoAllocation(t, "FitStack", func() { errs[2] = lifetimes.FitStack(t.Context(), &s, results[:1], d, d.Y, nil) })
	check.NoAllocation(t, "FitBatch", func() { errs[3] = s.FitBatch(t.Context(), results, data, nil) })
	check.NoAllocation(t, "Predict", func() { lifetimes.Predict(predicted, d, res.Params) })
	if check.Fine(t, errors.Join(errs[:]...)); results[1] != res {
		t.Errorf("the batch gives %+v, and Fit %+v", results[1], res)
	}
}

func TestStackOfDelayedCurvesMatchesFit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, times := range [][]float64{check.Grid(150, 0, 12), check.Grid(20, 0, 6), uneven(check.Grid(70, 0, 10))} {
		var (
			curves   []lifetimes.Data
			observed []float64
			starts   []lifetimes.Params
		)
		for i := range 37 {
			p := truth
			p.Tau1, p.Delay = 0.5+0.2*random.Float64(), 0.6*random.Float64()-0.3
			curves = append(curves, decay(times, p, 0.5, uint64(i)))
			p.Tau1, p.Tau2, p.Delay = 1.1*p.Tau1, 0.9*p.Tau2, p.Delay+0.02
			observed, starts = append(observed, curves[i].Y...), append(starts, p)
		}
		s, results := lifetimes.Solver{}, make([]lifetimes.Result, len(curves))
		s.Options.StdErr = true
		check.Fine(t, lifetimes.FitStack(t.Context(), &s, results, curves[0], observed, starts))
		for i, got := range results {
			want, err := s.Fit(curves[i], starts[i])
			check.Fine(t, errors.Join(err, got.Status.Err()))
			for k, v := range numbers(got.Params) {
				if stdErr := numbers(want.StdErr)[k]; !(math.Abs(v-numbers(want.Params)[k]) < 1e-3*stdErr && math.Abs(numbers(got.StdErr)[k]/stdErr-1) < 1e-3) {
					t.Fatalf("%d rows, curve %d: %+v, want %+v", len(times), i, got, want)
				}
			}
			// A curve that the lanes hand back has made passes there too, so it ends where Fit does, but later.
			if got.Params == want.Params && got.Evaluations > want.Evaluations {
				t.Errorf("%d rows: curve %d was handed back", len(times), i)
			}
		}
	}
}

// tissue returns a curve of ktrans 0.3 and vp 0.05.
func tissue(seconds []float64, kep float64) uptake.Data {
	minutes := check.Map(seconds, func(s float64) float64 { return s / 60 })
	plasma := check.Map(minutes, func(t float64) float64 { return 0.1 + 20*t*math.Exp(-3*t) })
	d := uptake.Data{Seconds: seconds, Haematocrit: 0.5, Blood: check.Map(plasma, func(p float64) float64 { return p / 2 })}
	for i, at := range minutes {
		d.Y = append(d.Y, 0.3*response(plasma, minutes, kep, at)+0.05*plasma[i])
	}
	return d
}

func TestStackWithoutDelayGivesTheTruth(t *testing.T) {
	for _, seconds := range [][]float64{check.Grid(100, 0, 396), uneven(check.Grid(70, 0, 100))} {
		rates, observed := []float64{0.2, 0.9, 3, 25}, []float64(nil)
		for _, kep := range rates {
			observed = append(observed, tissue(seconds, kep).Y...)
		}
		observed[5], observed[len(seconds)+9] = 1e6, math.NaN()
		starts, results := make([]uptake.Params, len(rates)), make([]uptake.Result, len(rates))
		for i, kep := range rates {
			starts[i].Kep = 1.2 * kep
		}
		check.Fine(t, uptake.FitStack(t.Context(), new(uptake.Solver), results, tissue(seconds, 1), observed, starts))
		for i, got := range results {
			check.Fine(t, got.Status.Err())
			check.Near(t, "kep", got.Params.Kep, rates[i], 8)
			check.Near(t, "ktrans", got.Params.Ktrans, 0.3, 8)
		}
	}
}

func TestARowThatIsLeftOutStillHasItsInput(t *testing.T) {
	d := tissue(check.Grid(60, 0, 295), 0.9)
	// The peak is not compared. A further row has no input, so it is no knot, and its time may be anywhere.
	d.Y[3], d.Y[4], d.Y[5] = 1e6, math.NaN(), 1e6
	d.Seconds, d.Blood, d.Y = slices.Insert(d.Seconds, 9, 200), slices.Insert(d.Blood, 9, math.NaN()), slices.Insert(d.Y, 9, 1)
	got, err := uptake.Fit(d, uptake.Start(d))
	check.Fine(t, err)
	check.Near(t, "kep", got.Params.Kep, 0.9, 9)
}

func TestTimeMustIncrease(t *testing.T) {
	d := tissue(check.Grid(30, 0, 145), 0.9)
	d.Seconds[29], d.Y[29] = d.Seconds[28], 1e6
	var bad *uptake.DataError
	if _, err := uptake.Fit(d, uptake.Start(d)); !errors.As(err, &bad) || bad.Column != "seconds/60" || bad.Row != 29 {
		t.Errorf("Fit gives %v", err)
	}
	results := make([]uptake.Result, 1)
	if check.Fine(t, uptake.FitStack(t.Context(), new(uptake.Solver), results, d, d.Y, nil)); results[0].Status != uptake.BadData {
		t.Errorf("FitStack gives %v", results[0].Status)
	}
	for _, rows := range []int{0, 2} {
		short := uptake.Data{Seconds: d.Seconds[:rows], Blood: d.Blood[:3], Y: d.Y[:3]}
		uptake.Predict(make([]float64, 5), short, uptake.Params{})
		if _, err := uptake.Fit(short, uptake.Params{}); !errors.Is(err, uptake.ErrBadData) {
			t.Errorf("columns of unequal length give %v", err)
		}
	}
}

func TestObjective(t *testing.T) {
	times := check.Grid(30, 0, 5)
	d := likelihood.Data{T: times, U: times, Y: check.Map(times, func(t float64) float64 { return 2 * ramp(0.7, t) })}
	got, err := likelihood.Fit(d, likelihood.Start(d))
	check.Fine(t, err)
	check.Near(t, "k", got.Params.K, 0.7, 7)
	want := 0.0
	for _, y := range d.Y {
		want += y * y / 4
	}
	check.Near(t, "the objective", likelihood.Objective(d, likelihood.Params{A: 1, K: 0.7}), want, 13)
}
