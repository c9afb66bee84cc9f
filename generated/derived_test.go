package generated_test

import (
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/generated/arrhenius"
	"github.com/optgen/optgen/generated/biexponential"
	"github.com/optgen/optgen/generated/circle"
	"github.com/optgen/optgen/generated/cubic"
	"github.com/optgen/optgen/generated/dampedsine"
	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/doseresponse"
	"github.com/optgen/optgen/generated/emg"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/gaussian2d"
	"github.com/optgen/optgen/generated/gompertz"
	"github.com/optgen/optgen/generated/gps"
	"github.com/optgen/optgen/generated/line"
	"github.com/optgen/optgen/generated/logistic"
	"github.com/optgen/optgen/generated/lorentzian"
	"github.com/optgen/optgen/generated/michaelismenten"
	"github.com/optgen/optgen/generated/powerlaw"
	"github.com/optgen/optgen/generated/pseudovoigt"
	"github.com/optgen/optgen/generated/quadratic"
	"github.com/optgen/optgen/generated/rotated2d"
	"github.com/optgen/optgen/generated/stretched"
	rt "github.com/optgen/optgen/runtime"
)

// derives checks the derived values, in the spec's order, at p. They do not depend on the data.
func derives[D, P, S any](t *testing.T, stats func(D, P) (S, error), d D, p P, want ...float64) {
	t.Helper()
	s, err := stats(d, p)
	if err != nil {
		t.Errorf("%T: %v", p, err)
		return
	}
	got := numbers(field[any](s, "Derived"))
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(b) }) {
		t.Errorf("%T: got %v, want %v", p, got, want)
	}
}

// The values that are not plain arithmetic come from quadrature, root finding and eigenvectors in mpmath and SciPy.
func TestDerivedValues(t *testing.T) {
	x, y := []float64{1, 2, 3, 4, 5, 6, 7, 8}, []float64{3, 1, 4, 1, 5, 9, 2, 6}
	derives(t, line.Stats, line.Data{X: x, Y: y}, line.Params{Slope: 2, Intercept: 6},
		-3)
	derives(t, quadratic.Stats, quadratic.Data{X: x, Y: y}, quadratic.Params{C: [3]float64{11, -8, 2}},
		2, 3)
	derives(t, cubic.Stats, cubic.Data{X: x, Y: y}, cubic.Params{C: [4]float64{-3, 12, -6, 1}},
		2, 5)
	derives(t, decay.Stats, decay.Data{X: x, Y: y}, decay.Params{A: 1, K: 0.5},
		2*math.Ln2, 2)
	derives(t, biexponential.Stats, biexponential.Data{X: x, Y: y}, biexponential.Params{A1: 1, K1: 0.5, A2: 3, K2: 2},
		math.Ln2/2, 2*math.Ln2, 0.75)
	derives(t, stretched.Stats, stretched.Data{X: x, Y: y}, stretched.Params{A: 1, Tau: 2, Beta: 0.8},
		1.2649163959, 2.2660061926)
	derives(t, powerlaw.Stats, powerlaw.Data{X: x, Y: y}, powerlaw.Params{A: 1, B: 3},
		8)
	derives(t, gaussian.Stats, gaussian.Data{X: x, Y: y}, gaussian.Params{Height: 3, Sigma: 2},
		4.7096400901, 15.039769648)
	derives(t, lorentzian.Stats, lorentzian.Data{X: x, Y: y}, lorentzian.Params{Height: 3, Fwhm: 2},
		1, 9.4247779608)
	derives(t, pseudovoigt.Stats, pseudovoigt.Data{X: x, Y: y}, pseudovoigt.Params{Height: 3, Fwhm: 2, Eta: 0.25},
		7.1462960776)
	derives(t, emg.Stats, emg.Data{X: x, Y: y}, emg.Params{Area: 1, Centre: 1, Sigma: 2, Tau: 3},
		4, math.Sqrt(13), 1.1520696383)
	derives(t, gaussian2d.Stats, gaussian2d.Data{X: x, Y: y, Z: y}, gaussian2d.Params{Height: 3, Sigma: 2},
		4.7096400901, 15.039769648*15.039769648/3)
	derives(t, rotated2d.Stats, rotated2d.Data{X: x, Y: y, Z: y}, rotated2d.Params{Height: 3, SigmaX: 2, SigmaY: 3, Rho: -0.5},
		3.22569757, 1.61086162, -1.1327673015, 97.945165669)
	derives(t, logistic.Stats, logistic.Data{X: x, Y: y}, logistic.Params{Baseline: 1, Height: 6, Rate: 2},
		7, 3, math.Log(9))
	derives(t, gompertz.Stats, gompertz.Data{X: x, Y: y}, gompertz.Params{Baseline: 1, Height: 6, Inflection: 3, Rate: 2},
		7, 12/math.E, 2.5)
	derives(t, doseresponse.Stats, doseresponse.Data{X: x, Y: y}, doseresponse.Params{Bottom: 1, Top: 5, Ec50: 100, Hill: -2},
		2, 300, 4)
	derives(t, michaelismenten.Stats, michaelismenten.Data{X: x, Y: y}, michaelismenten.Params{Vmax: 6, Km: 2},
		3)
	derives(t, arrhenius.Stats, arrhenius.Data{X: x, Y: y}, arrhenius.Params{LogA: 1, Energy: 6.02214076e23 * 1.602176634e-19},
		math.E, 1)
	derives(t, dampedsine.Stats, dampedsine.Data{X: x, Y: y}, dampedsine.Params{A: 1, B: math.Sqrt(3), Frequency: 0.2, Damping: 0.1},
		2, math.Pi/3, 5, 2*math.Pi)
	derives(t, circle.Stats, circle.Data{X: x, Y: y}, circle.Params{Radius: 3},
		6, 9*math.Pi)
	derives(t, gps.Stats, gps.Data{X: x, Y: y, Z: y, Pseudorange: y}, gps.Params{X0: -4668375.67356401, Y0: 2561158.59754814, Z0: -3500803.43445987, Bias: 299.792458},
		-33.5, 151.25, 850, 1e-6)
}

// The textbook formula is Inf*0 in the last two cases. The values come from mpmath.
func TestEMGKeepsItsDigitsInTheTails(t *testing.T) {
	for _, c := range []struct{ x, tau, want float64 }{
		{0, 1, 0.2615782918651234},
		{-20, 1, 2.623101627928893e-89},
		{-30, 1, 4.748765956406433e-198},
		{300, 1, 8.487947212513818e-131},
		{0, 0.0354, 0.3984442097276776}, // these two lie on either side of the change of formula
		{0, 0.0353, 0.3984470092979516},
		{1e6, 1, 0},
		{1, 0.001, 0.2422126947592386},
		{-1e6, 1, 0},
	} {
		d, p := emg.Data{X: []float64{c.x}, Y: []float64{0}}, emg.Params{Area: 1, Sigma: 1, Tau: c.tau}
		var got [1]float64
		if emg.Predict(got[:], d, p); !(math.Abs(got[0]-c.want) <= 1e-12*c.want) {
			t.Errorf("%+v: got %v", c, got[0])
		}
		var slopes [emg.NumParams]float64
		emg.Jacobian(slopes[:], d, p)
		if slices.ContainsFunc(slopes[:], func(v float64) bool { return !rt.Finite(v) }) {
			t.Errorf("%+v: the derivatives are %v", c, slopes)
		}
	}
}
