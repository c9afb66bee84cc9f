// Package features tests losses, errors in x, constraints and the further
// least-squares methods. Expected values are SciPy's, by root finding on the
// estimating equations or by least squares on an equivalent problem.
package features

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"suites/check"
	"suites/features/above"
	"suites/features/calledauto"
	"suites/features/calledsecantdogleg"
	"suites/features/calledsecantlm"
	"suites/features/cauchy"
	"suites/features/correlatedauto"
	"suites/features/correlatedsecantlm"
	"suites/features/counts"
	"suites/features/differenced"
	"suites/features/huber"
	"suites/features/impossible"
	"suites/features/limited"
	"suites/features/orthogonal"
	"suites/features/root"
	"suites/features/roots"
	"suites/features/rosenbrockdogleg"
	"suites/features/rosenbrocksecantdogleg"
	"suites/features/rosenbrocksecantlm"
	"suites/features/smooth"
	"suites/features/softl1"
	"suites/features/surface"
	"suites/features/tied"
	"suites/features/tukey"
	"suites/features/user"
)

type numbers = []float64

var (
	times  = check.Grid(25, 0, 6)
	noisy  = check.Wobbly(times, 0.05, func(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 })
	start  = numbers{3, 1, 0}
	answer = numbers{5.0068659109779, 0.7055095946418, 1.0106679925313}
)

func wild() numbers {
	y := slices.Clone(noisy)
	y[4], y[11], y[17] = y[4]+2, y[11]-1.5, y[17]+3
	return y
}

func TestLosses(t *testing.T) {
	for _, c := range []struct {
		model       check.Model
		start, want numbers
		cost        float64
	}{
		{check.Of[huber.Solver](), start, numbers{5.0267410630522, 0.7018157197043, 1.0043881106991}, 0.6445604562150962},
		{check.Of[softl1.Solver](), start, numbers{5.0295951778216, 0.7017964114818, 1.0049544866876}, 0.6296303802965493},
		{check.Of[cauchy.Solver](), start, numbers{5.0224377840482, 0.7024834470615, 1.0031233553575}, 0.10333770985718733},
		{check.Of[tukey.Solver](), numbers{5.2, 0.8, 1.1}, numbers{5.0184376619827, 0.7022641835491, 1.0026481750228}, 0},
		{check.Of[above.Solver](), start, numbers{5.1302452470337, 0.7664913020752, 0.998186442165}, 0},
	} {
		got := c.model.Fit(c.start, times, wild())
		if got.Reaches(t, c.model.Name, 10, c.want...); c.cost > 0 {
			check.Near(t, c.model.Name+"'s cost", got.Cost, c.cost, 11)
		}
	}
	d := huber.Data{T: times, Y: wild()}
	res, _ := huber.Fit(d, huber.Start(d))
	s, err := huber.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "RSS", res.RSS, 15.20311687552806, 10)
	check.Near(t, "k's error", s.StdErr.K, 0.0149931644833, 9)
	batch := make([]huber.Result, 6)
	check.Fine(t, new(huber.Solver).FitBatch(context.Background(), batch, slices.Repeat([]huber.Data{d}, 6), nil))
	if batch[5] != res {
		t.Errorf("a batch gives %v, and Fit %v", batch[5], res)
	}

	// With every residual beyond Tukey's scale the cost is flat, and the library's probes find the way down.
	check.Of[tukey.Solver]().Fit(numbers{500, 0.01, 300}, times, wild()).Reaches(t, "Tukey's loss from afar", 10, 5.0184376619827, 0.7022641835491, 1.0026481750228)
}

func TestPoisson(t *testing.T) {
	d := counts.Data{T: check.Grid(20, 0, 19), Y: numbers{21, 13, 11, 5, 6, 2, 3, 0, 1, 2, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1}}
	for _, start := range []numbers{{10, 0.2, 1}, {1, 3, 0}, {1000, 0.01, 1e-30}} {
		got := check.Of[counts.Solver]().Fit(start, d.T, d.Y)
		got.Reaches(t, fmt.Sprint("from ", start), 10, 20.8375954920537, 0.4140580353099, 0.2777256784917)
		check.Near(t, "half the deviance", got.Cost, 7.08669753525464, 11)
	}
	s, err := counts.Stats(d, counts.Params{A: 20.8375954920537, K: 0.4140580353099, C: 0.2777256784917})
	check.Fine(t, err)
	check.Near(t, "a's error", s.StdErr.A, 3.6134011550583, 9)
	check.Of[counts.Solver]().Fit(numbers{10, 0.2, 1}, d.T, make(numbers, 20)).Reaches(t, "no counts", 12, 0)
	d.Y[3] = -1
	if _, err := counts.Fit(d, counts.Start(d)); err == nil || !strings.Contains(err.Error(), "y is a negative count in row 3") {
		t.Errorf("a negative count: %v", err)
	}
}

func TestOrthogonalDistance(t *testing.T) {
	d := orthogonal.Data{T: times, Y: noisy}
	res, err := orthogonal.Fit(d, orthogonal.Start(d))
	check.Fine(t, err)
	s, err := orthogonal.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "k", res.Params.K, 0.6892431571212, 8)
	check.Near(t, "RSS", res.RSS, 7.016956795223571, 11)
	check.Near(t, "a's error", s.StdErr.A, 0.1004404567142, 7)
	check.NoAllocation(t, "Fit", func() { _, _ = orthogonal.Fit(d, res.Params) })

	// The curve is upright at x = 0, and the first row's nearest point is about (1e-4, 0.02).
	// Left unshifted, that row alone would cost 4.
	got := check.Of[root.Solver]().Fit(numbers{1}, numbers{0, 1, 4, 9}, numbers{0.02, 2, 4, 6})
	if got.Reaches(t, "an upright curve", 6, 2); got.RSS > 1.1e-6 {
		t.Errorf("an upright curve has the RSS %v", got.RSS)
	}

	u := check.Grid(25, 0, 3)
	v := check.Map(u, func(u float64) float64 { return math.Cos(7 * u) })
	z := check.Wobbly(u, 0.05, func(u float64) float64 { return 2*u*u - math.Cos(7*u) + 1 })
	check.Of[surface.Solver]().Fit(numbers{1, 1, 1}, u, v, z).Reaches(t, "two predictors", 8, 2.0007866806208, -0.9727291421108, 1.0004885220564)
}

func TestCovariance(t *testing.T) {
	d := correlatedauto.Data{T: times, Y: noisy}
	for i := range 25 * 25 {
		d.Covariance = append(d.Covariance, 0.0025*math.Pow(0.6, math.Abs(float64(i/25-i%25))))
	}
	for _, m := range []check.Model{check.Of[correlatedauto.Solver](), check.Of[correlatedsecantlm.Solver]()} {
		got := m.Fit(start, d.T, d.Y, d.Covariance)
		got.Reaches(t, m.Name, 8, 5.0263885719175, 0.7082419933033, 1.0075928128558)
		check.Near(t, "RSS", got.RSS, 24.85471822354711, 11)
	}
	p := correlatedauto.Params{A: 5.0263885719175, K: 0.7082419933033, C: 1.0075928128558}
	s, err := correlatedauto.Stats(d, p)
	check.Fine(t, err)
	check.Near(t, "k's error", s.StdErr.K, 0.0204016882424, 8)
	check.NoAllocation(t, "Fit", func() { _, _ = correlatedauto.Fit(d, p) })
	for words, spoil := range map[string]func(c numbers) numbers{
		"as many rows":                      func(c numbers) numbers { return c[1:] },
		"is not symmetric in row 1":         func(c numbers) numbers { c[1] = 0; return c },
		"is NaN in row 2":                   func(c numbers) numbers { c[52] = math.NaN(); return c },
		"is not positive definite in row 3": func(c numbers) numbers { c[78] = 1e-5; return c },
	} {
		bad := correlatedauto.Data{T: d.T, Y: d.Y, Covariance: spoil(slices.Clone(d.Covariance))}
		if _, err := correlatedauto.Fit(bad, p); !errors.Is(err, correlatedauto.ErrBadData) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestConstraints(t *testing.T) {
	for _, unit := range []float64{1, 1e-60, 1e60} {
		y := check.Map(noisy, func(y float64) float64 { return y * unit })
		d := tied.Data{T: times, Y: y, Sum: 6.2 * unit, Most: 100 * unit}
		res, err := tied.Fit(d, tied.Start(d))
		check.Fine(t, err)
		s, err := tied.Stats(d, res.Params)
		check.Fine(t, err)
		check.Near(t, "a", res.Params.A, 5.1544406243101*unit, 9)
		check.Near(t, "RSS", res.RSS, 0.08929253315864634*unit*unit, 10)
		check.Near(t, "c's error", s.StdErr.C, 0.0249967380671*unit, 8)
		check.Near(t, "dof", float64(s.DOF), 23, 15)
		check.NoAllocation(t, "Fit", func() { _, _ = tied.Fit(d, res.Params) })
	}
	m := check.Of[limited.Solver]()
	m.Options().Tolerance = math.NaN() // which means the default
	got := m.Fit(start, times, noisy)
	got.Reaches(t, "the penalty method", 8, 4.8797347532283, 3/4.8797347532283, 0.8934923879717)
	check.Of[roots.Solver]().Fit(numbers{1, 0}).Reaches(t, "an infinite slope on a bound", 9, 4, 0)
	if got := check.Of[impossible.Solver]().Fit(start, times, noisy); !errors.Is(got.Err, impossible.ErrInfeasible) {
		t.Errorf("impossible constraints: %+v", got)
	}
}

func TestSpline(t *testing.T) {
	got := check.Of[smooth.Solver]().Fit(nil, times, noisy)
	check.Fine(t, got.Err)
	check.Near(t, "RSS", got.RSS, 0.022357916591190723, 11)
}

// Madsen and Nielsen count 17 iterations for the dog leg, 28 for its secant form,
// and 29 for secant Levenberg-Marquardt.
func TestMethodsAreThemselves(t *testing.T) {
	for m, text := range map[check.Model]int{
		check.Of[rosenbrockdogleg.Solver]():   17,
		check.Of[rosenbrocksecantlm.Solver](): 29, check.Of[rosenbrocksecantdogleg.Solver](): 28,
	} {
		got := m.Fit(numbers{-1.2, 1})
		t.Log(m.Name, got.Iterations, got.Evaluations)
		if got.Reaches(t, m.Name, 12, 1, 1); got.Iterations < text/2 || got.Iterations > text*3/2 {
			t.Errorf("%s takes %d iterations, and the text %d", m.Name, got.Iterations, text)
		}
	}
}

func TestUsersFunctions(t *testing.T) {
	check.Of[differenced.Solver]().Fit(start, times, noisy).Reaches(t, "no derivative given", 9, answer...)
	for _, m := range []check.Model{check.Of[calledsecantlm.Solver](), check.Of[calledsecantdogleg.Solver]()} {
		if m.Fit(start, times, noisy).Reaches(t, m.Name, 9, answer...); user.Slopes > 0 {
			t.Errorf("%s evaluates a derivative", m.Name)
		}
	}
	if check.Of[calledauto.Solver]().Fit(start, times, noisy).Reaches(t, "the derivative given", 9, answer...); user.Slopes == 0 {
		t.Error("the derivative is not used")
	}
}
