// The expected values are SciPy's, from the same data and the formulas in NumPy's complex numbers.
package formulas

import (
	"errors"
	"math"
	"math/cmplx"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/formulas/chain"
	"suites/formulas/channels"
	"suites/formulas/layer"
)

func allNear(t *testing.T, what string, digits float64, got []float64, want ...float64) {
	t.Helper()
	for i := range want {
		check.Near(t, what, got[i], want[i], digits)
	}
}

func layerAt(w float64) complex128 {
	u := cmplx.Sqrt(complex(0.1, w))
	return 2*cmplx.Tanh(u)/u + cmplx.Pow(complex(1, w), -0.6)
}

func TestALossActsOnTheModulus(t *testing.T) {
	d := layer.Data{W: check.Grid(37, 0.2, 12)}
	d.Re = check.Wobbly(d.W, 0.01, func(w float64) float64 { return real(layerAt(w)) })
	d.Im = check.Wobbly(d.W, -0.015, func(w float64) float64 { return imag(layerAt(w)) })
	d.Re[5], d.Im[5], d.W[9] = d.Re[5]+0.3, d.Im[5]+0.2, math.NaN()
	for _, effort := range []rt.Effort{rt.Quick, rt.Normal, rt.Thorough} {
		s := layer.Solver{Options: rt.Options{Effort: effort}}
		res, err := s.Fit(d, layer.Params{R: 1.98, Tau: 0.97, N: 0.61})
		check.Fine(t, err)
		allNear(t, "the fit", 8, []float64{res.Params.R, res.Params.Tau, res.Params.N, res.Cost, res.RSS},
			1.997244217024, 0.990755012413, 0.601745239236, 0.0033746688400888092, 0.13276592441370608)
		stats, err := layer.Stats(d, res.Params)
		check.Fine(t, err)
		allNear(t, "the statistics", 7, []float64{stats.StdErr.R, stats.StdErr.Tau, stats.StdErr.N, float64(stats.DOF)}, 0.005295442204, 0.008772447986, 0.005633026431, 69)
	}
	predicted := make([]float64, 3)
	layer.Predict(predicted, layer.Data{W: []float64{3, 1e7}}, layer.Params{R: 2, Tau: 1, N: 0.6})
	allNear(t, "Predict", 13, predicted, real(layerAt(3)), imag(layerAt(3)), real(2/cmplx.Sqrt(0.1+1e7i)+cmplx.Pow(1+1e7i, -0.6)))
}

func chainData() (d chain.Data) {
	d.T = check.Grid(30, 0, 4)
	d.U = check.Wobbly(d.T, 0.1, func(t float64) float64 { return 5 * math.Exp(-0.8*t) })
	d.V = check.Wobbly(d.T, -0.2, func(t float64) float64 { return 3*(1-math.Exp(-0.8*t)) + 100 })
	d.S = check.Map(d.T, func(t float64) float64 { return 0.1 + 0.05*t })
	return d
}

func TestSeveralOutputsAreProjectedAndDescribed(t *testing.T) {
	d, s := chainData(), chain.Solver{Options: rt.Options{Effort: rt.Quick, StdErr: true}}
	res, err := s.Fit(d, chain.Start(d))
	check.Fine(t, err)
	p, e := res.Params, res.StdErr
	allNear(t, "the fit", 8, []float64{p.A, p.B, p.C, p.K, res.RSS}, 5.021993192733, 3.057331326049, 99.953536527337, 0.802460236994, 37.4637981721347)
	allNear(t, "the errors", 6, []float64{e.A, e.B, e.C, e.K}, 0.049090136427, 0.083232530707, 0.049301887372, 0.011868893944)
	check.NoAllocation(t, "a fit and its statistics", func() {
		_, _ = s.Fit(d, p)
		stats, _ := s.Stats(d, p)
		if math.Abs(stats.RSquared-0.9942554982263948) > 1e-10 || math.Abs(stats.Trend-0.8397669446274453) > 1e-7 || stats.DOF != 56 {
			t.Errorf("the statistics are %+v", stats)
		}
	})
}

func TestBadDataNameTheOutputsSigma(t *testing.T) {
	d := chainData()
	d.S[7] = 0
	_, err := chain.Fit(d, chain.Start(d))
	if !errors.Is(err, rt.ErrBadData) || err.Error() != "bad data: sigma (s) is not a finite number above zero in row 7 (counted from 0)" {
		t.Errorf("got %v", err)
	}
}

func TestEachOutputIsACount(t *testing.T) {
	d := channels.Data{T: check.Grid(30, 0, 4)}
	d.U = check.Map(check.Wobbly(d.T, 1.5, func(t float64) float64 { return 40 * math.Exp(-0.8*t) }), math.Round)
	d.V = check.Map(check.Wobbly(d.T, 0.4, func(t float64) float64 { return 25 * math.Exp(-1.6*t) }), math.Round)
	res, err := channels.Fit(d, channels.Start(d))
	check.Fine(t, err)
	stats, err := channels.Stats(d, res.Params)
	check.Fine(t, err)
	p, e := res.Params, stats.StdErr
	allNear(t, "the fit", 7, []float64{p.A, p.B, p.K, e.A, e.B, e.K}, 40.011824506281, 25.382289924474, 0.800001970586, 2.758246314827, 2.561985913623, 0.044064841769)
	d.V[3] = -1
	if _, err := channels.Fit(d, p); err == nil || err.Error() != "bad data: v is a negative count in row 3 (counted from 0)" {
		t.Errorf("got %v", err)
	}
}
