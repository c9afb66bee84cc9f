// Package api tests the generated API. Expected values are SciPy's.
package api

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"suites/api/decay"
	"suites/api/hidden"
	"suites/api/names"
	"suites/api/weighted"
	"suites/check"
)

func curve(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 }

func sample(rows int) decay.Data {
	t := check.Grid(rows, 0, 6)
	return decay.Data{T: t, Y: check.Wobbly(t, 0.05, curve)}
}

func TestFitAndStats(t *testing.T) {
	d := sample(25)
	res, err := decay.Fit(d, decay.Start(d))
	check.Fine(t, err)
	s, err := decay.Stats(d, res.Params)
	check.Fine(t, err)
	low, high := s.Interval(0.95)
	for what, pair := range map[string][2]float64{
		"a": {res.Params.A, 5.0068659109779}, "k": {res.Params.K, 0.7055095946418}, "c": {res.Params.C, 1.0106679925313},
		"rss": {res.RSS, 0.03198795528222373}, "cost": {res.Cost, 0.03198795528222373 / 2},
		"a's error": {s.StdErr.A, 0.0282195639225}, "k's error": {s.StdErr.K, 0.0099100858183},
		"correlation": {s.Correlation[0][1], 0.15503089384783636}, "covariance": {s.Covariance[2][0], -0.00012992860093474694},
		"R²": {s.RSquared, 0.9993183998599475}, "AIC": {s.AIC, -160.53179173341033}, "BIC": {s.BIC, -156.87516425880574},
		"trend": {s.Trend, 0.37980401691741034}, "condition": {s.Condition, 4.675898830639021},
		"chi-square": {s.ReducedChiSquare, 0.03198795528222373 / 22}, "dof": {float64(s.DOF), 22}, "rank": {float64(s.Rank), 3},
		"interval":  {high.K - low.K, 2 * 2.0738730679040147 * 0.0099100858183},
		"half life": {s.Derived.HalfLife, 0.9824773267781037}, "its error": {s.DerivedStdErr.HalfLife, 0.013800570108229732},
	} {
		check.Near(t, what, pair[0], pair[1], 7.5)
	}
}

func TestInputsSigmaAndFixed(t *testing.T) {
	plain := sample(25)
	d := weighted.Data{T: plain.T, Y: plain.Y, S: check.Map(plain.T, func(t float64) float64 { return 0.02 + 0.01*t }), Delay: 0.5}
	start := weighted.Start(d)
	check.Near(t, "a's start", start.A, slices.Max(d.Y)-slices.Min(d.Y), 15)
	check.Near(t, "k's start", start.K, 1/d.T[slices.Index(d.Y, slices.Min(d.Y))], 15)
	check.Near(t, "c's start", start.C, 1, 14)
	res, err := weighted.Fit(d, start)
	check.Fine(t, err)
	s, err := weighted.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "a", res.Params.A, 3.5310599848833, 9)
	check.Near(t, "rss", res.RSS, 20.312288373753184, 10)
	check.Near(t, "k's error", s.StdErr.K, 0.0053899463185, 8)
	if res.Params.C != start.C || s.Roles[2] != weighted.Fixed || !math.IsNaN(s.StdErr.C) || s.DOF != 23 {
		t.Errorf("the fixed parameter: %+v, %+v", res, s)
	}
}

func TestFreeNames(t *testing.T) {
	column := func(seed uint64) []float64 {
		return check.Noisy(make([]float64, 30), 0.5, seed, func(float64) float64 { return 2 })
	}
	d := names.Data{N: column(1), On: column(2), Type: column(3), Math: column(4), Rt: column(5), D: column(6), I: 2, X速度: 3}
	for i := range d.N {
		d.Y = append(d.Y, 2*d.N[i]+3*d.On[i]+4*math.Exp(-d.Type[i]/1.5)+5*d.Math[i]+6*d.D[i]+7*6*d.Rt[i])
	}
	res, err := names.Fit(d, names.Start(d))
	check.Fine(t, err)
	s, err := names.Stats(d, res.Params)
	check.Fine(t, err)
	p := res.Params
	for i, got := range []float64{s.Derived.Range + 2, p.K_, p.K, p.Lambda, p.X, p.X_[0], p.X_[1], p.Τ + 6.5} {
		check.Near(t, "a parameter", got, float64(i+1), 9)
	}
}

func TestEvaluation(t *testing.T) {
	p, d := decay.Params{A: 5, K: 0.7, C: 1}, decay.Data{T: []float64{0, 2}, Y: []float64{1, 1}}
	e := math.Exp(-1.4)
	nan := math.NaN()
	for what, c := range map[string]struct {
		call func([]float64, decay.Data, decay.Params)
		d    decay.Data
		want []float64
	}{
		"Predict without y":  {decay.Predict, decay.Data{T: d.T}, []float64{6, 5*e + 1, 0}},
		"Residuals":          {decay.Residuals, d, []float64{5, 5 * e, 0}},
		"Jacobian":           {decay.Jacobian, d, []float64{1, 0, 1, e, -10 * e, 1, 0}},
		"a short Jacobian":   {decay.Jacobian, d, []float64{1, 0, 1, e}},
		"a short column":     {decay.Residuals, decay.Data{T: d.T, Y: d.Y[:1]}, []float64{5, nan}},
		"Predict of nothing": {decay.Predict, decay.Data{}, []float64{0}},
	} {
		got := make([]float64, len(c.want))
		c.call(got, c.d, p)
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("%s = %v, want %v", what, got, c.want)
		}
	}
}

func TestNothingAllocates(t *testing.T) {
	var s decay.Solver
	for _, rows := range []int{3, 25, 700, 100_000} {
		d, dst := sample(rows), make([]float64, 3*rows)
		// From the second start the iteration needs the rescue, and from the third the fit fails.
		for _, start := range []decay.Params{{K: 1}, {K: 0}, {K: math.NaN()}} {
			if rows < 1000 || start.K == 1 {
				check.NoAllocation(t, "Fit", func() { _, _ = decay.Fit(d, start) })
				check.NoAllocation(t, "Solver.Fit", func() { _, _ = s.Fit(d, start) })
			}
		}
		check.NoAllocation(t, "the other functions", func() {
			p := decay.Start(d)
			p.A = 1
			decay.Predict(dst, d, p)
			decay.Residuals(dst, d, p)
			decay.Jacobian(dst, d, p)
			stats, _ := decay.Stats(d, p)
			stats.Interval(0.9)
		})
	}
	check.NoAllocation(t, "Fit of arrays on the stack", func() {
		x, y := [...]float64{0, 1, 2, 3}, [...]float64{6, 3.5, 2.2, 1.6}
		_, _ = decay.Fit(decay.Data{T: x[:], Y: y[:]}, decay.Params{K: 1})
	})
}

func TestBadData(t *testing.T) {
	expect := func(err error, status decay.Status, column string, row int, words string) {
		t.Helper()
		var bad *decay.DataError
		if !errors.As(err, &bad) || !errors.Is(err, decay.ErrBadData) || status != decay.BadData ||
			bad.Column != column || bad.Row != row || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, %v; want %q in %s at row %d", status, err, words, column, row)
		}
	}
	for _, rows := range []int{9, 1500} {
		for words, v := range map[string]float64{"NaN": math.NaN(), "infinite": math.Inf(1), "is infinite": math.Inf(-1)} {
			for _, row := range []int{0, 5, rows - 1} {
				for c, name := range []string{"t", "y", "s"} {
					d := sample(rows)
					columns := [][]float64{d.T, d.Y, slices.Repeat([]float64{1}, rows)}
					columns[c][row] = v
					res, err := weighted.Fit(weighted.Data{T: d.T, Y: d.Y, S: columns[2]}, weighted.Params{A: 1, K: 1, C: 1})
					expect(err, res.Status, name, row, words)
					res2, err := hidden.Fit(hidden.Data{X: columns[0], W: columns[1], Y: columns[2]}, hidden.Params{})
					expect(err, res2.Status, []string{"x", "w", "y"}[c], row, words)
				}
			}
		}
	}
	d := sample(5)
	for _, sigma := range []float64{0, -1} {
		s := []float64{1, 1, 1, sigma, 1}
		res, err := weighted.Fit(weighted.Data{T: d.T, Y: d.Y, S: s}, weighted.Params{K: 1})
		expect(err, res.Status, "sigma", 3, "(s) is not a finite number above zero")
		res2, err := hidden.Fit(hidden.Data{X: d.T, W: d.T, Y: s}, hidden.Params{})
		expect(err, res2.Status, "log(y)", 3, "log(y) is")
	}
	res2, err := weighted.Fit(weighted.Data{T: d.T, Y: d.Y, S: d.Y, Delay: math.NaN()}, weighted.Params{K: 1})
	expect(err, res2.Status, "delay", -1, "NaN")
	res, err := decay.Fit(decay.Data{T: d.T, Y: d.Y[:4]}, decay.Params{})
	expect(err, res.Status, "y", -1, "y has 4 rows, but t has 5")
	for rows := range 3 {
		few := decay.Data{T: d.T[:rows], Y: d.Y[:rows]}
		res, err = decay.Fit(few, decay.Start(few))
		expect(err, res.Status, "", -1, "too few rows")
		_, err = decay.Stats(few, decay.Params{})
		expect(err, decay.BadData, "", -1, "too few rows")
	}
}

func TestOptions(t *testing.T) {
	d, start := sample(25), decay.Params{K: 3}
	exact, _ := decay.Fit(d, start)
	var trace []decay.Iteration
	s := decay.Solver{Options: decay.Options{Tolerance: 1e-4, Trace: func(i decay.Iteration) { trace = append(trace, i) }}}
	loose, err := s.Fit(d, start)
	check.Fine(t, err)
	check.Near(t, "the cost at a loose tolerance", loose.Cost, exact.Cost, 4)
	if loose.Evaluations >= exact.Evaluations || len(trace) != loose.Evaluations || trace[0].Params[1] != 3 {
		t.Errorf("%d evaluations against %d, with the trace %v", loose.Evaluations, exact.Evaluations, trace)
	}

	s = decay.Solver{Options: decay.Options{MaxIterations: 2}}
	res, err := s.Fit(d, start)
	r := make([]float64, 25)
	decay.Residuals(r, d, res.Params)
	rss := 0.0
	for _, v := range r {
		rss += v * v
	}
	if check.Near(t, "the RSS of the best point", res.RSS, rss, 10); !errors.Is(err, decay.ErrIterationLimit) || res.Iterations != 2 {
		t.Errorf("got %+v, %v", res, err)
	}
}

func TestLongFitIsTheSameOnAnyWorkers(t *testing.T) {
	d := sample(300_001)
	want, err := decay.Fit(d, decay.Start(d))
	check.Fine(t, err)
	check.Near(t, "k", want.Params.K, 0.7, 3)
	for _, workers := range []int{2, 3, 100} {
		s := decay.Solver{Options: decay.Options{Workers: workers}}
		if got, _ := s.Fit(d, decay.Start(d)); got != want {
			t.Errorf("%d workers give %+v, and one gives %+v", workers, got, want)
		}
	}
}
