package minimisefits

import (
	"errors"
	"fmt"
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	boxcg "suites/minimisefits/boxcgpr"
	boxhooke "suites/minimisefits/boxhookejeeves"
	boxnelder "suites/minimisefits/boxneldermead"
	boxnewton "suites/minimisefits/boxnewton"
	boxsr1 "suites/minimisefits/boxsr1"
	boxtrust "suites/minimisefits/boxtrustregion"
	classesauto "suites/minimisefits/classesauto"
	classesbfgs "suites/minimisefits/classesbfgs"
	discauto "suites/minimisefits/discauto"
	discbfgs "suites/minimisefits/discbfgs"
	discnelder "suites/minimisefits/discneldermead"
	"suites/minimisefits/hidden"
	"suites/minimisefits/mixture"
	orthogonalbfgs "suites/minimisefits/orthogonalbfgs"
	orthogonallm "suites/minimisefits/orthogonallm"
	"suites/minimisefits/ripples"
	robustdfp "suites/minimisefits/robustdfp"
	robustlm "suites/minimisefits/robustlm"
	robustnewton "suites/minimisefits/robustnewton"
	weibull "suites/minimisefits/weibullauto"
	weibullbfgs "suites/minimisefits/weibullbfgs"
	weibullnelder "suites/minimisefits/weibullneldermead"
	"suites/minimisefits/wide"
)

// Expected values are from mpmath, or from the formulas beside them.

// outcome is the type that every Result converts to.
type outcome[P any] = struct {
	Params                  P
	Cost, RSS               float64
	Iterations, Evaluations int
	Status                  rt.Status
	StdErr                  P `json:",omitzero"`
}

func lifetimes(unit float64, copies int) (t []float64) {
	for range copies {
		t = append(t, check.Map(check.Grid(40, 0.2, 7), func(x float64) float64 { return unit * x * x / 7 })...)
	}
	return t
}

const shape, scale, leastCost = 0.87889671003967, 2.303818445739214, 75.02415120689162

func checkWeibull[D ~struct{ T []float64 }, P ~struct{ K, S float64 }, R ~outcome[P]](t *testing.T, fit func(D, P) (R, error)) {
	t.Helper()
	for _, unit := range []float64{1, 1e-30, 1e30} {
		for _, copies := range []int{1, 30} {
			for _, start := range []P{{1, unit}, {8, 0.3 * unit}, {0.05, 100 * unit}} {
				r, err := fit(D{lifetimes(unit, copies)}, start)
				res, what := outcome[P](r), fmt.Sprintf("%T from %v with %d copies: ", r, start, copies)
				got := struct{ K, S float64 }(res.Params)
				check.Near(t, what+"k", got.K, shape, 11)
				check.Near(t, what+"s", got.S, scale*unit, 11)
				check.Near(t, what+"cost", res.Cost, float64(copies)*(leastCost+40*math.Log(unit)), 12)
				if err != nil || !math.IsNaN(res.RSS) {
					t.Errorf("%s%+v, %v", what, res, err)
				}
			}
		}
	}
	d := D{lifetimes(1, 30)}
	check.NoAllocation(t, "Fit", func() { _, _ = fit(d, P{1, 1}) })
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		var flaw *rt.DataError
		if _, err := fit(D{[]float64{1, 2, bad}}, P{1, 1}); !errors.As(err, &flaw) || flaw.Row != 2 {
			t.Errorf("%g in row 2 gives %v", bad, err)
		}
	}
	for _, c := range []struct {
		t     []float64
		start P
		want  error
	}{
		{nil, P{1, 1}, rt.ErrBadData},
		{[]float64{1, 2}, P{0, 1}, rt.ErrBadStart},
		{[]float64{1, -2}, P{1.5, 1}, rt.ErrBadStart},
		{[]float64{2, 2, 2}, P{1, 1}, rt.ErrUnbounded},
	} {
		if res, err := fit(D{c.t}, c.start); !errors.Is(err, c.want) {
			t.Errorf("%v from %v gives %+v, want %v", c.t, c.start, res, c.want)
		}
	}
}

func TestLikelihood(t *testing.T) {
	checkWeibull(t, weibull.Fit)
	checkWeibull(t, weibullbfgs.Fit)
	checkWeibull(t, weibullnelder.Fit)
}

// If the classes are separable, wholly or in one group, the likelihood has its maximum at infinity.
func TestSeparableClasses(t *testing.T) {
	for _, c := range []struct {
		x, y []float64
		want rt.Status
	}{
		{[]float64{0, 0, 0, 1, 1, 1}, []float64{0, 0, 1, 0, 1, 1}, rt.Converged},
		{[]float64{0, 0, 0, 1, 1, 1}, []float64{0, 0, 1, 1, 1, 1}, rt.Diverged},
		{[]float64{0, 0, 0, 1, 1, 1}, []float64{0, 0, 1, 0, 0, 0}, rt.Diverged},
		{[]float64{1, 1, 1, 2, 2, 2}, []float64{0, 0, 1, 1, 1, 1}, rt.Diverged},
		{[]float64{0, 1, 2, 3, 4, 5}, []float64{0, 0, 0, 1, 1, 1}, rt.Diverged},
		{[]float64{0, 1, 2.49, 2.5, 4, 5}, []float64{0, 0, 0, 1, 1, 1}, rt.Diverged},
	} {
		byNewton, _ := classesauto.Fit(classesauto.Data{X: c.x, Y: c.y}, classesauto.Params{})
		byBFGS, _ := classesbfgs.Fit(classesbfgs.Data{X: c.x, Y: c.y}, classesbfgs.Params{})
		if byNewton.Status != c.want || byBFGS.Status != c.want {
			t.Errorf("%v: %+v and %+v", c, byNewton, byBFGS)
		}
		if c.want == rt.Converged {
			check.Near(t, "log of the odds ratio", byNewton.Params.A, math.Log(4), 13)
		}
	}
}

// The clusters are so far apart that the answer is their own means and spread.
func TestMixtureFromASymmetricStart(t *testing.T) {
	d := mixture.Data{X: []float64{-0.1, 0.1, -0.1, 0.1, -0.1, 0.1, 2.9, 3.1}}
	res, err := mixture.Fit(d, mixture.Start(d))
	check.Fine(t, err)
	check.Near(t, "higher mean", max(res.Params.A, res.Params.B), 3, 12)
	check.Near(t, "its weight", min(res.Params.W, 1-res.Params.W), 0.25, 12)
	if check.Near(t, "spread", res.Params.S, 0.1, 12); res.Iterations > 200 {
		t.Errorf("%d iterations", res.Iterations)
	}
}

func TestBatchIsLikeFit(t *testing.T) {
	data := []weibull.Data{{T: lifetimes(1, 1)}, {T: []float64{math.NaN()}}, {T: lifetimes(3, 20)}, {T: lifetimes(2, 2)}}
	results := make([]weibull.Result, len(data))
	check.Fine(t, new(weibull.Solver).FitBatch(t.Context(), results, data, nil))
	for i, d := range data {
		if want, _ := weibull.Fit(d, weibull.Start(d)); fmt.Sprint(results[i]) != fmt.Sprint(want) {
			t.Errorf("fit %d: %+v, want %+v", i, results[i], want)
		}
	}
}

func TestStats(t *testing.T) {
	d, p := weibull.Data{T: lifetimes(1, 1)}, weibull.Params{K: shape, S: scale}
	stats, err := weibull.Stats(d, p)
	check.Fine(t, err)
	check.Near(t, "error of k", stats.StdErr.K, 0.1172094250800183, 12)
	check.Near(t, "error of s", stats.StdErr.S, 0.4332411219933741, 12)
	check.Near(t, "error of the median", stats.DerivedStdErr.Median, 0.3204497240754186, 12)
	check.Near(t, "BIC", stats.BIC, 2*leastCost+2*math.Log(40), 13)
	_, high := stats.Interval(0.95)
	if check.Near(t, "top of k", high.K, shape+1.959963984540054*0.1172094250800183, 10); stats.Rank != 2 || stats.DOF != 38 {
		t.Errorf("%+v", stats)
	}
	check.NoAllocation(t, "Stats", func() { _, _ = weibull.Stats(d, p) })
	if _, err := weibull.Stats(d, weibull.Params{K: -1, S: 1}); err == nil {
		t.Error("no error outside the domain")
	}
	if s, _ := hidden.Stats(hidden.Data{}, hidden.Params{}); s.Roles != [2]rt.Role{rt.Estimated, rt.Undetermined} {
		t.Errorf("at a saddle the roles are %v", s.Roles)
	}
}

func TestDerivatives(t *testing.T) {
	d, p := weibull.Data{T: lifetimes(1, 1)}, weibull.Params{K: 2, S: 3}
	got := make([]float64, 7)
	check.NoAllocation(t, "derivatives", func() {
		got[0] = weibull.Objective(d, p)
		weibull.Gradient(got[1:], d, p)
		weibull.Hessian(got[3:], d, p)
	})
	for i, want := range []float64{
		102.3467795000927, 41.56642626743933, -4.322073252133985, 27.76599661501827, -16.77527727264977, -16.77527727264977, 22.09985102991176,
	} {
		check.Near(t, fmt.Sprint("number ", i), got[i], want, 13)
	}
	weibull.Gradient(nil, d, p)
	weibull.Hessian(got[:1], d, p)
	check.Near(t, "past a short slice", got[1], 41.56642626743933, 13)

	// The fixed parameter has its derivatives too, and a root's is infinite at zero.
	var gradient [4]float64
	boxnewton.Gradient(gradient[:], boxnewton.Data{}, boxnewton.Params{X: 1, End: 3, Y: 1})
	if gradient != [4]float64{-4, 4, 0, math.Inf(-1)} {
		t.Errorf("gradient %v", gradient)
	}
	if v := wide.Objective(wide.Data{T: []float64{1}}, wide.Params{}); !math.IsNaN(v) {
		t.Errorf("columns of unequal length give %g", v)
	}
}

type box = struct{ X, End, Y, Z float64 }

func checkBox[D ~struct{}, P ~box, R ~outcome[P]](t *testing.T, fit func(D, P) (R, error)) {
	t.Helper()
	// Where x is held at 2, y is its square. Where y is held, x is a root of a cubic.
	for _, want := range []box{{1, 1, 1, 0.25}, {2, 3, 4, 2.25}, {0.4929211681768326, -0.2, 0.25, 0}} {
		for _, start := range []box{{X: 1.2, Y: 1, Z: 1}, {X: 2, Y: 5}, {X: -9, Y: -9, Z: 9}} {
			start.End = want.End
			r, err := fit(D{}, P(start))
			got, what := box(outcome[P](r).Params), fmt.Sprintf("%T from %v: ", r, start)
			check.Near(t, what+"x", got.X, want.X, 11)
			check.Near(t, what+"y", got.Y, want.Y, 11)
			check.Near(t, what+"z", got.Z, want.Z, 11)
			if err != nil || got.End != want.End || want.X == 2 && got.X != 2 || want.Z == 0 && (got.Z != 0 || got.Y != want.Y) {
				t.Errorf("%s%+v, %v", what, r, err)
			}
		}
	}
}

func TestBoundsAndFixed(t *testing.T) {
	checkBox(t, boxnewton.Fit)
	checkBox(t, boxtrust.Fit)
	checkBox(t, boxsr1.Fit)
	checkBox(t, boxcg.Fit)
	checkBox(t, boxnelder.Fit)
	checkBox(t, boxhooke.Fit)
	stats, err := boxnewton.Stats(boxnewton.Data{}, boxnewton.Params{X: 2, End: 3, Y: 4, Z: 2.25})
	check.Fine(t, err)
	if check.Near(t, "error of y", stats.StdErr.Y, math.Sqrt(1.0/200), 13); stats.Roles != [4]rt.Role{rt.OnBound, rt.Fixed, rt.Estimated, rt.Estimated} {
		t.Errorf("roles %v", stats.Roles)
	}
}

func checkDisc[D ~struct{ Radius float64 }, P ~struct{ X, Y float64 }, R ~outcome[P]](t *testing.T, fit func(D, P) (R, error)) {
	t.Helper()
	for _, radius := range []float64{5, 5e-4, 5e6} {
		for _, start := range []P{{0, 0}, {radius, radius}, {-radius, 0}} {
			r, err := fit(D{radius}, start)
			what := fmt.Sprintf("%T from %v with radius %g: ", r, start, radius)
			check.Near(t, what+"x", struct{ X, Y float64 }(outcome[P](r).Params).X, -0.6*radius, 8)
			if check.Near(t, what+"cost", outcome[P](r).Cost, -5*radius, 9); err != nil {
				t.Error(what, r, err)
			}
		}
	}
}

func TestConstraints(t *testing.T) {
	checkDisc(t, discauto.Fit)
	checkDisc(t, discbfgs.Fit)
	checkDisc(t, discnelder.Fit)
	// The multiplier is 1/2, so along the circle the Lagrangian's curvature is 1.
	stats, err := discauto.Stats(discauto.Data{Radius: 5}, discauto.Params{X: -3, Y: -4})
	check.Fine(t, err)
	check.Near(t, "error of x", stats.StdErr.X, 0.8, 12)
	check.Near(t, "error of y", stats.StdErr.Y, 0.6, 12)
}

func TestGlobalSearch(t *testing.T) {
	res, err := ripples.Fit(ripples.Data{}, ripples.Start(ripples.Data{}))
	check.Fine(t, err)
	check.Near(t, "x", res.Params.X, 1, 12)
	check.Near(t, "y", res.Params.Y, 2, 12)
}

func TestSaddleUnderRounding(t *testing.T) {
	res, err := hidden.Fit(hidden.Data{}, hidden.Params{})
	check.Fine(t, err)
	check.Near(t, "cosine", math.Cos(res.Params.Y), -1, 12)
}

// A general method must agree with Levenberg-Marquardt, which shares none of its steps. The row at t = 0 is singular.
func TestLeastSquaresSpecs(t *testing.T) {
	ts := check.Grid(30, 0, 4)
	y := check.Wobbly(ts, 0.05, func(t float64) float64 { return 3 * math.Exp(-0.7*t) })
	y[5] += 2
	d, start := robustlm.Data{T: ts, Y: y, S: check.Grid(30, 0.1, 0.2)}, robustlm.Params{A: 2.5, K: 1, B: 1.5}
	want, err := robustlm.Fit(d, start)
	check.Fine(t, err)
	byNewton, err := robustnewton.Fit(robustnewton.Data(d), robustnewton.Params(start))
	check.Fine(t, err)
	byDFP, err := robustdfp.Fit(robustdfp.Data(d), robustdfp.Params(start))
	check.Fine(t, err)
	check.Near(t, "Newton's b", byNewton.Params.B, want.Params.B, 9)
	check.Near(t, "Newton's cost", byNewton.Cost, want.Cost, 12)
	check.Near(t, "DFP's b", byDFP.Params.B, want.Params.B, 9)
	check.Near(t, "DFP's RSS", byDFP.RSS, want.RSS, 9)

	nearest, err := orthogonallm.Fit(orthogonallm.Data{T: ts, Y: y}, orthogonallm.Params{A: 3, K: 1})
	check.Fine(t, err)
	byBFGS, err := orthogonalbfgs.Fit(orthogonalbfgs.Data{T: ts, Y: y}, orthogonalbfgs.Params{A: 3, K: 1})
	check.Fine(t, err)
	check.Near(t, "k with errors in t", byBFGS.Params.K, nearest.Params.K, 8)
	check.Near(t, "RSS with errors in t", byBFGS.RSS, nearest.RSS, 11)
}

// The spline can be constant, and with a constant y that is the minimum.
func TestDifferencedHessian(t *testing.T) {
	const z = 0.5
	soft, share := math.Log1p(math.Exp(z)), rt.Logistic(z)
	y := math.Exp(z) + 2*soft*share - math.Cos(z)/10
	d := wide.Data{T: check.Grid(200, 0, 27), Y: check.Grid(200, y, y)}
	res, err := wide.Fit(d, wide.Params{})
	check.Fine(t, err)
	for _, c := range res.Params.C {
		check.Near(t, "coefficient", c, z, 11)
	}
	// The basis sums to 1, so the Hessian sums to the rows times the second derivative by z.
	h, sum := make([]float64, wide.NumParams*wide.NumParams), 0.0
	wide.Hessian(h, d, res.Params)
	for _, v := range h {
		sum += v
	}
	check.Near(t, "sum of the Hessian", sum, 200*(math.Exp(z)+2*share*share+2*soft*share*(1-share)+math.Sin(z)/10), 8)
}
