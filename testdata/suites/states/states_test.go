package states

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"suites/check"
	"suites/states/bateman"
	"suites/states/fast"
	"suites/states/heated"
	"suites/states/oral"
	"suites/states/runaway"
	"suites/states/tank"
)

// dosed has its rows out of order, and one time twice.
func dosed(noise float64) oral.Data {
	times := []float64{4, 0.5, 1, 24, 1, 2, 3, 6, 8, 0.75, 12, 16}
	return oral.Data{T: times, Dose: 300, Y: check.Wobbly(times, noise, func(t float64) float64 {
		return 300 * 1.2 / (25 * (1.2 - 0.2)) * (math.Exp(-0.2*(t-0.3)) - math.Exp(-1.2*(t-0.3)))
	})}
}

func numbers(p oral.Params) []float64 { return []float64{p.Ka, p.Ke, p.Volume, p.Lag} }

func TestTheFitIsThatOfTheClosedForm(t *testing.T) {
	d := dosed(0.1)
	closed := bateman.Solver{Options: bateman.Options{StdErr: true}}
	want, err := closed.Fit(bateman.Data{T: d.T, Y: d.Y, Dose: d.Dose}, bateman.Params(oral.Start(d)))
	check.Fine(t, err)
	for _, effort := range []oral.Effort{oral.Quick, oral.Normal} {
		s := oral.Solver{Options: oral.Options{StdErr: true, Effort: effort}}
		got, err := s.Fit(d, oral.Start(d))
		check.Fine(t, err)
		check.Near(t, "RSS", got.RSS, want.RSS, 7)
		for k, v := range numbers(got.Params) {
			check.Near(t, fmt.Sprint("parameter ", k), v, numbers(oral.Params(want.Params))[k], 7)
			check.Near(t, fmt.Sprint("error ", k), numbers(got.StdErr)[k], numbers(oral.Params(want.StdErr))[k], 5)
		}
	}
}

// The residuals are then only the integrator's error.
func TestExactDataConverge(t *testing.T) {
	d := dosed(0)
	got, err := oral.Fit(d, oral.Start(d))
	check.Fine(t, err)
	for k, want := range []float64{1.2, 0.2, 25, 0.3} {
		check.Near(t, fmt.Sprint("parameter ", k), numbers(got.Params)[k], want, 7)
	}
}

func TestNoAllocation(t *testing.T) {
	d, s := dosed(0.1), oral.Solver{Options: oral.Options{Workers: 1}}
	data, results, predicted := []oral.Data{d, d}, make([]oral.Result, 2), make([]float64, len(d.T))
	var (
		res  oral.Result
		errs [4]error
	)
	check.NoAllocation(t, "Fit", func() { res, errs[0] = oral.Fit(d, oral.Start(d)) })
	check.NoAllocation(t, "Stats", func() { _, errs[1] = s.Stats(d, res.Params) })
	check.NoAllocation(t, "FitStack", func() { errs[2] = oral.FitStack(t.Context(), &s, results[:1], d, d.Y, nil) })
	check.NoAllocation(t, "FitBatch", func() { errs[3] = s.FitBatch(t.Context(), results, data, nil) })
	check.NoAllocation(t, "Predict", func() { oral.Predict(predicted, d, res.Params) })
	if check.Fine(t, errors.Join(errs[:]...)); results[1] != res {
		t.Errorf("the batch gives %+v, and Fit %+v", results[1], res)
	}
}

// The power rises from 0 to 1 between the times 101 and 102. Those two rows have no observation.
func TestARowThatIsLeftOutStillDrivesTheRates(t *testing.T) {
	ramp := func(t float64) float64 { return (math.Expm1(-0.5*max(t, 0)) + 0.5*max(t, 0)) / 0.25 }
	d := heated.Data{T: check.Grid(11, 100, 110)}
	d.Power = check.Map(d.T, func(t float64) float64 { return min(max(t-101, 0), 1) })
	d.Y = check.Map(d.T, func(t float64) float64 { return 3 * (ramp(t-101) - ramp(t-102)) })
	d.Y[1], d.Y[2] = math.NaN(), math.NaN()
	got, err := heated.Fit(d, heated.Start(d))
	check.Fine(t, err)
	check.Near(t, "gain", got.Params.Gain, 3, 7)
	check.Near(t, "k", got.Params.K, 0.5, 7)
}

func TestStiffness(t *testing.T) {
	for _, rate := range []float64{3, 1e3, 1e6, 1e12} {
		d := fast.Data{T: check.Grid(20, 0.1, 6), Rate: rate}
		d.Y = check.Map(d.T, func(t float64) float64 { return 4 * rate / (rate - 0.7) * (math.Exp(-0.7*t) - math.Exp(-rate*t)) })
		got, err := fast.Fit(d, fast.Start(d))
		check.Fine(t, err)
		check.Near(t, fmt.Sprint("a at the rate ", rate), got.Params.A, 4, 7)
		check.Near(t, fmt.Sprint("k at the rate ", rate), got.Params.K, 0.7, 7)
	}
}

func TestASolutionThatBlowsUp(t *testing.T) {
	d := runaway.Data{T: check.Grid(15, 0, 1)}
	d.Y = check.Map(d.T, func(t float64) float64 { return 1 / (1 - 0.95*t) })
	// The first step goes beyond the pole, and is rejected.
	got, err := runaway.Fit(d, runaway.Start(d))
	check.Fine(t, err)
	check.Near(t, "k", got.Params.K, 0.95, 8)

	if got, err = runaway.Fit(d, runaway.Params{K: 3}); !errors.Is(err, runaway.ErrBadStart) {
		t.Errorf("a start beyond the pole gives %+v", got)
	}
	predicted := make([]float64, len(d.T))
	if runaway.Predict(predicted, d, runaway.Params{K: 1.9}); slices.IndexFunc(predicted, math.IsNaN) != 8 {
		t.Errorf("the rows after the time 0.526 must be NaN: %v", predicted)
	}
}

func TestAStateThatRunsOut(t *testing.T) {
	d := tank.Data{T: check.Grid(20, 0, 9.5), Y: make([]float64, 20)}
	levels, slopes := make([]float64, len(d.T)), make([]float64, len(d.T)*tank.NumParams)
	for _, k := range check.Grid(300, 0.3, 3) {
		tank.Predict(levels, d, tank.Params{Full: 4, K: k})
		tank.Jacobian(slopes, d, tank.Params{Full: 4, K: k})
		for i, at := range d.T {
			root := max(2-k*at/2, 0)
			if !(math.Abs(levels[i]-root*root) < 1e-8 && math.Abs(slopes[2*i+1]+at*root) < 1e-5) {
				t.Fatalf("k = %v: at the time %v the level is %v, and its derivative %v", k, at, levels[i], slopes[2*i+1])
			}
		}
	}
}

func TestATimeThatIsNotFiniteIsBadData(t *testing.T) {
	d := dosed(0)
	d.T[3] = math.Inf(1)
	var bad *oral.DataError
	if _, err := oral.Fit(d, oral.Start(d)); !errors.As(err, &bad) || bad.Column != "t" || bad.Row != 3 {
		t.Errorf("got %v", err)
	}
}
