package large

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/large/mixedkernels"
	"suites/large/mixedloops"
	"suites/large/peakkernels"
	"suites/large/peakloops"
	"suites/large/robustkernels"
	"suites/large/robustloops"
	"suites/large/series"
	"suites/large/spectrum"
)

func bell(x, a, m, w float64) float64 { return a * math.Exp(-0.5*(x-m)*(x-m)/(w*w)) }

func toStruct[S any](values []float64) (s S) {
	for i, v := range values {
		reflect.ValueOf(&s).Elem().Field(i).SetFloat(v)
	}
	return s
}

// Each pair of specs is one model with four parameters that matter. The others are fixed in the
// first, which so has the kernels, and held at run time in the second, which has the loops.
// Both must find a clear peak to the same digits. On noise they take different ways, and neither may fail much more often.
func TestLoopsAgreeWithTheKernels(t *testing.T) {
	const fits, params, matter = 300, 18, 4
	for name, pair := range map[string][2]check.Model{
		"peak":   {check.Of[peakkernels.Solver](), check.Of[peakloops.Solver]()},
		"mixed":  {check.Of[mixedkernels.Solver](), check.Of[mixedloops.Solver]()},
		"robust": {check.Of[robustkernels.Solver](), check.Of[robustloops.Solver]()},
	} {
		for k := matter; k < params; k++ {
			pair[1].Fixed()[k] = true
		}
		pair[0].Options().Tolerance, pair[1].Options().Tolerance = 1e-12, 1e-12
		random, x := rand.New(rand.NewPCG(1, 2)), check.Grid(60, 0, 10)
		same, failed := 0, [2]int{}
		for seed := range uint64(fits) {
			height := []float64{3, 0.5, 0}[seed%3]
			y := check.Noisy(x, 0.2, seed, func(x float64) float64 { return bell(x, height, 5, 1) })
			start := make([]float64, params)
			copy(start, []float64{1, 3 + 4*random.Float64(), 0.5 + 2*random.Float64(), 0.3})
			a, b := pair[0].Fit(start, x, y), pair[1].Fit(start, x, y)
			if height == 3 && a.Err == nil && b.Err == nil && math.Abs(a.Cost-b.Cost) <= 1e-10*a.Cost {
				same++
			}
			for i, got := range []check.Outcome{a, b} {
				if got.Status != rt.Converged {
					failed[i]++
				}
			}
		}
		t.Logf("%s: %d of %d clear peaks alike, %v failures", name, same, fits/3, failed)
		if same < 0.95*fits/3 || failed[0] == 0 || max(failed[0], failed[1]) > 2*min(failed[0], failed[1])+fits/30 {
			t.Errorf("%s: too few fits are alike, or none is hard", name)
		}
	}
}

// peaks returns a spectrum of eight peaks, its true parameters, and a start without amplitudes.
func peaks(noise float64, seed uint64) (d spectrum.Data, truth, start []float64) {
	for i := range 8 {
		m, w := 5+10*float64(i), 1.5+0.1*float64(i)
		truth, start = append(truth, 1+0.25*float64(i), m, w), append(start, 0, m+0.4*math.Sin(m), 1.2*w)
	}
	truth, start = append(truth, 0.5), append(start, 0)
	d.X = check.Grid(400, 0, 80)
	d.Y = check.Noisy(d.X, noise, seed, func(x float64) float64 {
		y := truth[24]
		for p := range slices.Chunk(truth[:24], 3) {
			y += bell(x, p[0], p[1], p[2])
		}
		return y
	})
	return d, truth, start
}

func TestExactSpectrum(t *testing.T) {
	d, truth, start := peaks(0, 1)
	out := check.Of[spectrum.Solver]().Fit(start, d.X, d.Y)
	if out.Reaches(t, "spectrum", 11, truth...); out.Evaluations > 10 {
		t.Errorf("%d passes are too many for Gauss-Newton", out.Evaluations)
	}
}

// A dip where a peak is expected presses its amplitude against the bound. That leaves its position undetermined.
func TestAmplitudeOnItsBound(t *testing.T) {
	d, truth, start := peaks(0, 1)
	for i, x := range d.X {
		d.Y[i] -= bell(x, truth[0]+0.1, truth[1], truth[2])
	}
	s := spectrum.Solver{Fixed: spectrum.Mask{M0: true, W0: true}}
	res, err := s.Fit(d, toStruct[spectrum.Params](start))
	if check.Fine(t, err); res.Params.A0 != 0 || res.Params.M0 != start[1] || res.Params.W0 != start[2] {
		t.Errorf("the first peak is %+v", res.Params)
	}
	// Every other parameter's column of the Jacobian is orthogonal to the residuals.
	r, jacobian := make([]float64, len(d.X)), make([]float64, len(d.X)*spectrum.NumParams)
	spectrum.Residuals(r, d, res.Params)
	spectrum.Jacobian(jacobian, d, res.Params)
	for k := 3; k < spectrum.NumParams; k++ {
		gradient := 0.0
		for i := range r {
			gradient += r[i] * jacobian[i*spectrum.NumParams+k]
		}
		check.Near(t, "the gradient", gradient, 0, 9)
	}
}

func TestStdErrIsThatOfStats(t *testing.T) {
	d, _, start := peaks(0.05, 1)
	s := spectrum.Solver{Options: spectrum.Options{StdErr: true}}
	res, err := s.Fit(d, toStruct[spectrum.Params](start))
	check.Fine(t, err)
	stats, err := spectrum.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "a width's error", res.StdErr.W3, stats.StdErr.W3, 6)
}

func TestMergedPeaksAreNoRegularSuccess(t *testing.T) {
	d, _, start := peaks(0.05, 1)
	copy(start[3:6], start[:3])
	s := spectrum.Solver{Options: spectrum.Options{Effort: spectrum.Quick}}
	if res, err := s.Fit(d, toStruct[spectrum.Params](start)); err == nil {
		t.Errorf("two peaks that coincide have converged, at %+v", res)
	}
}

func TestLimitsBatchesAndAllocations(t *testing.T) {
	var (
		s      = spectrum.Solver{Options: spectrum.Options{Effort: spectrum.Quick}}
		data   []spectrum.Data
		starts []spectrum.Params
	)
	for seed, noise := range []float64{0.05, 2, 0.5, math.NaN(), 0.05} {
		d, _, start := peaks(noise, uint64(seed))
		data, starts = append(data, d), append(starts, toStruct[spectrum.Params](start))
	}
	results := make([]spectrum.Result, len(data))
	check.Fine(t, s.FitBatch(t.Context(), results, data, starts))
	for i, got := range results {
		if want, _ := s.Fit(data[i], starts[i]); got != want && i != 3 || (got.Status == rt.BadData) != (i == 3) {
			t.Errorf("fit %d is %+v in a batch, and %+v alone", i, got, want)
		}
	}
	check.NoAllocation(t, "Fit", func() { _, _ = spectrum.Fit(data[0], starts[0]) })
	check.NoAllocation(t, "a hard Fit", func() { _, _ = s.Fit(data[1], starts[1]) })
	check.NoAllocation(t, "FitBatch", func() { _ = s.FitBatch(t.Context(), results[:3], data[:3], starts[:3]) })

	s.Options.MaxEvaluations = 3
	if res, _ := s.Fit(data[0], starts[0]); res.Status != rt.IterationLimit || res.Evaluations != 3 {
		t.Errorf("with three passes the result is %+v", res)
	}
}

func TestLinearSeries(t *testing.T) {
	want := check.Grid(series.NumParams, 1, 3)
	x := check.Grid(100, 0, 3)
	y := check.Map(x, func(x float64) (y float64) {
		for k, b := range want {
			y += b * math.Sin(float64(k+1)*x)
		}
		return y
	})
	out := check.Of[series.Solver]().Fit(make([]float64, series.NumParams), x, y)
	if out.Reaches(t, "series", 12, want...); out.Evaluations > 3 {
		t.Errorf("a linear model has taken %d passes", out.Evaluations)
	}
}
