package generated_test

import (
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/line"
)

// regression returns the textbook's least-squares line, and the variance of its value at any x as a multiple of the noise's.
func regression(x, y []float64) (p line.Params, rss float64, variance func(at float64) float64) {
	var meanX, meanY, sxx, sxy float64
	n := float64(len(x))
	for i := range x {
		meanX, meanY = meanX+x[i]/n, meanY+y[i]/n
	}
	for i := range x {
		sxx, sxy = sxx+(x[i]-meanX)*(x[i]-meanX), sxy+(x[i]-meanX)*(y[i]-meanY)
	}
	p = line.Params{Slope: sxy / sxx, Intercept: meanY - meanX*sxy/sxx}
	for i := range x {
		r := y[i] - p.Slope*x[i] - p.Intercept
		rss += r * r
	}
	return p, rss, func(at float64) float64 { return 1/n + (at-meanX)*(at-meanX)/sxx }
}

// wobblyLine has more rows than a block, or than Band takes at once.
func wobblyLine(offset float64) (d line.Data) {
	for i := range 1500 {
		d.X, d.Y = append(d.X, offset+float64(i)), append(d.Y, 3+float64(i)/7+math.Sin(float64(i*i)))
	}
	return d
}

func TestDiagnoseAgreesWithLeavingEachRowOut(t *testing.T) {
	// The second offset is a timestamp's, at which the covariance matrix has no digits left.
	for _, offset := range []float64{0, 1.7e9} {
		d, s := wobblyLine(offset), new(line.Solver)
		d.Y[700] += 9
		res, err := s.Fit(d, line.Start(d))
		found := make([]line.Diagnosis, len(d.X))
		allocations := testing.AllocsPerRun(1, func() { err = s.Diagnose(found, d, res.Params) })
		if err != nil || allocations != 0 {
			t.Fatalf("error %v, and %g allocations", err, allocations)
		}
		x := wobblyLine(0).X
		_, _, hat := regression(x, d.Y)
		for _, i := range []int{0, 129, 700, 1499} {
			p, rss, variance := regression(slices.Delete(slices.Clone(x), i, i+1), slices.Delete(slices.Clone(d.Y), i, i+1))
			want := (d.Y[i] - p.Slope*x[i] - p.Intercept) / math.Sqrt(rss/float64(len(x)-3)*(1+variance(x[i])))
			if got := found[i]; got.Weight != 1 || !(math.Abs(got.Leverage/hat(x[i])-1) < 1e-6 && math.Abs(got.Studentised-want) < 1e-5) {
				t.Errorf("offset %g, row %d: %+v, want the leverage %g and %g", offset, i, got, hat(x[i]), want)
			}
		}
	}
}

func TestExactDataHaveNoStudentisedResiduals(t *testing.T) {
	d, found := line.Data{X: []float64{0.1, 0.2, 0.3, 0.7, 0.9}, Y: []float64{0.3, 0.6, 0.9, 2.1, 2.7}}, make([]line.Diagnosis, 3)
	res, _ := line.Fit(d, line.Start(d))
	if err := new(line.Solver).Diagnose(found, d, res.Params); err != nil || !math.IsNaN(found[2].Studentised) || !(found[2].Leverage > 0.2) {
		t.Errorf("%+v, %v", found, err)
	}
}

func TestBandNeedsNoObservations(t *testing.T) {
	d := wobblyLine(0)
	p, rss, variance := regression(d.X, d.Y)
	stats, err := line.Stats(d, p)
	beyond, band := line.Data{X: wobblyLine(900).X}, make([]float64, len(d.X))
	if allocations := testing.AllocsPerRun(1, func() { stats.Band(band, beyond) }); err != nil || allocations != 0 {
		t.Fatalf("error %v, and %g allocations", err, allocations)
	}
	for i, x := range beyond.X {
		if want := math.Sqrt(rss / float64(len(d.X)-2) * variance(x)); !(math.Abs(band[i]/want-1) < 1e-6) {
			t.Fatalf("at %g: %g, want %g", x, band[i], want)
		}
	}
}

func TestBandIsNaNWhereRoundingHidesIt(t *testing.T) {
	d, band := wobblyLine(1.7e12), make([]float64, 1)
	res, _ := line.Fit(d, line.Start(d))
	stats, err := line.Stats(d, res.Params)
	if stats.Band(band, d); err != nil || !math.IsNaN(band[0]) {
		t.Errorf("the band is %g, and the error %v", band[0], err)
	}
}

func TestSharedProfileOfALinearModelIsTheLinearInterval(t *testing.T) {
	all, s := wobblyLine(0), new(line.Solver)
	sets := []line.Data{{X: all.X[:9], Y: all.Y[:9]}, {X: all.X[20:26], Y: all.Y[20:26]}, {X: all.X[40:52], Y: all.Y[40:52]}}
	fit, err := s.FitShared(t.Context(), sets, line.Mask{Slope: true}, nil)
	if err != nil {
		t.Fatal(err)
	}
	found, err := s.ProfileShared(t.Context(), sets, line.Mask{Slope: true}, []line.Params{fit.Sets[0].Params, fit.Sets[1].Params, fit.Sets[2].Params}, 0.9)
	if err != nil || len(found) != len(sets) {
		t.Fatal(found, err)
	}
	for i, v := range found {
		low, high := fit.Stats[i].Interval(0.9)
		if miss := math.Abs(v.Low.Slope-low.Slope) + math.Abs(v.High.Slope-high.Slope) + math.Abs(v.Low.Intercept-low.Intercept) + math.Abs(v.High.Intercept-high.Intercept); !(miss < 1e-5) {
			t.Errorf("set %d: %+v to %+v, want %+v to %+v", i, v.Low, v.High, low, high)
		}
	}
}

func TestSharedProfileEndsWhereTheSumHasRisenByItsQuantile(t *testing.T) {
	// Student's 97.5% point for 16 rows less 5 parameters, from the tables.
	const quantile, dof = 2.200985, 11

	sets := make([]decay.Data, 2)
	for i := range 16 {
		d, x := &sets[i%2], float64(i/2)
		d.X, d.Y = append(d.X, x), append(d.Y, float64(4+i%2)*math.Exp(-0.5*x)+0.4*math.Sin(float64(i*i)))
	}
	shared := decay.Mask{K: true}
	fit, err := new(decay.Solver).FitShared(t.Context(), sets, shared, nil)
	ended := []decay.Params{fit.Sets[0].Params, fit.Sets[1].Params}
	found, profileErr := new(decay.Solver).ProfileShared(t.Context(), sets, shared, ended, 0.95)
	if err != nil || profileErr != nil {
		t.Fatal(err, profileErr)
	}
	for _, k := range []float64{found[1].Low.K, found[1].High.K} {
		sum := 0.0
		for _, d := range sets {
			var basis []float64
			for _, x := range d.X {
				basis = append(basis, math.Exp(-k*x))
			}
			_, rss, _ := regression(basis, d.Y)
			sum += rss
		}
		if want := fit.Whole.RSS * (1 + quantile*quantile/dof); !(math.Abs(sum/want-1) < 1e-5) {
			t.Errorf("the sum at k = %g is %g, want %g", k, sum, want)
		}
	}
}
