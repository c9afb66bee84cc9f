// Package honest tests that fits reach the minimum, and say so only when they have.
package honest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/honest/bounded"
	"suites/honest/circle"
	"suites/honest/decayauto"
	"suites/honest/decaydogleg"
	"suites/honest/decaygn"
	"suites/honest/decayhybrid"
	"suites/honest/decaylm"
	"suites/honest/decayvarpro"
	"suites/honest/freudenstein"
	"suites/honest/hinge"
	"suites/honest/limits"
	"suites/honest/pair"
	"suites/honest/peak"
	"suites/honest/plane"
	"suites/honest/redundant"
	"suites/honest/saturationauto"
	"suites/honest/saturationlm"
	"suites/honest/tones"
	"suites/honest/wave"
	"suites/honest/wide"
)

type numbers = []float64

var (
	times  = check.Grid(25, 0, 6)
	exact  = check.Map(times, func(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 })
	noisy  = check.Wobbly(exact, 0.05, func(y float64) float64 { return y })
	bell   = check.Wobbly(times, 0.1, func(x float64) float64 { return 4 * math.Exp(-(x-2.5)*(x-2.5)/1.28) })
	answer = numbers{5.0068659109779, 0.7055095946418, 1.0106679925313} // SciPy's

	decays = []check.Model{
		check.Of[decayauto.Solver](), check.Of[decaylm.Solver](), check.Of[decayvarpro.Solver](),
		check.Of[decaygn.Solver](), check.Of[decaydogleg.Solver](), check.Of[decayhybrid.Solver](),
	}
)

func scaled(x numbers, factor float64) numbers {
	return check.Map(x, func(v float64) float64 { return v * factor })
}

func TestUnitsAndOrderChangeNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	hill := check.Wobbly(times, 0.1, func(x float64) float64 { return 7 * x / (1.5 + x) })
	type problem struct {
		model        check.Model
		y, start, in numbers // in has each parameter's power of x's unit, or 0 if it has y's
	}
	problems := []problem{
		{check.Of[peak.Solver](), bell, numbers{1, 2, 1}, numbers{0, 1, 1}},
		{check.Of[saturationauto.Solver](), hill, numbers{1, 5}, numbers{0, 1}},
	}
	for _, m := range decays {
		problems = append(problems, problem{m, noisy, numbers{3, 1.5, 0}, numbers{0, -1, 0}})
	}
	for _, p := range problems {
		want := p.model.Fit(p.start, times, p.y)
		for trial := range 60 {
			xUnit, yUnit := math.Pow(10, 200*random.Float64()-100), math.Pow(10, 200*random.Float64()-100)
			if trial < 4 {
				xUnit, yUnit = numbers{1e-100, 1e100}[trial%2], numbers{1e-100, 1e100}[trial/2]
			}
			convert := func(params numbers) (out numbers) {
				for k, v := range params {
					out = append(out, v*rt.If(p.in[k] == 0, yUnit, math.Pow(xUnit, p.in[k])))
				}
				return out
			}
			x, y := scaled(times, xUnit), scaled(p.y, yUnit)
			random.Shuffle(len(x), func(i, j int) { x[i], x[j], y[i], y[j] = x[j], x[i], y[j], y[i] })
			p.model.Fit(convert(p.start), x, y).Reaches(t, fmt.Sprint(p.model.Name, " in ", xUnit, yUnit), 11, convert(want.X)...)
		}
	}
}

func TestOrdinarySuccesses(t *testing.T) {
	for _, m := range decays {
		m.Fit(numbers{3, 1.5, 0}, times, noisy).Reaches(t, m.Name, 9, answer...)
		m.Fit(answer, times, noisy).Reaches(t, m.Name+" from the answer", 9, answer...)
		m.Fit(numbers{3, 1.5, 0}, times, exact).Reaches(t, m.Name+" on exact data", 13, 5, 0.7, 1)
		m.Fit(numbers{5, 0.7, 1}, times, exact).Reaches(t, m.Name+" from the exact answer", 13, 5, 0.7, 1)
		m.Fit(numbers{3, 1, 1}, numbers{0, 1, 2}, numbers{8, 4, 2}).Reaches(t, m.Name+" on three rows", 13, 8, math.Ln2, 0)
		m.Fit(numbers{0, 0, 0}, times, noisy).Reaches(t, m.Name+" from zeros", 9, answer...)
		m.Fit(numbers{1, 1, 1}, times, make(numbers, 25)).Reaches(t, m.Name+" on zeros", 13, 0)
		if flat := m.Fit(numbers{1, 1, 1}, times, slices.Repeat(numbers{3}, 25)); flat.Err != nil || flat.RSS > 1e-27 {
			t.Errorf("%s on flat data: %+v", m.Name, flat)
		}
	}
	check.Of[saturationauto.Solver]().Fit(numbers{0, 0}, numbers{0, 1, 3}, numbers{0, 2, 3}).Reaches(t, "from zeros that give 0/0", 13, 4, 1)
	auto := decays[0]
	for _, start := range []numbers{{1, 500, 1}, {1, 1e6, 1}, {1e30, 1, -1e30}, {1, -30, 1}, {1, 1e-9, 1}} {
		auto.Fit(start, times, noisy).Reaches(t, fmt.Sprint("from ", start), 9, answer...)
	}
	auto.Fit(numbers{1, 1, 1}, times, scaled(noisy, 1e-90)).Reaches(t, "a start in the wrong units", 9, answer[0]*1e-90, answer[1])
}

func TestFailuresAreNamed(t *testing.T) {
	spike := slices.Repeat(numbers{1}, 25)
	spike[0] = 5
	undershoot := slices.Clone(spike)
	undershoot[1] = 0.9
	line := scaled(times, 2)
	convex := check.Map(times, func(x float64) float64 { return 2*x + 1e-3*x*x*x })
	far := check.Grid(25, 1e6, 1e6+6)
	for what, c := range map[string]struct {
		got  check.Outcome
		want error
	}{
		"a rate that runs off":                {decays[0].Fit(numbers{1, 1, 1}, times, undershoot), rt.ErrDiverged},
		"a rate that runs off, by lm":         {decays[1].Fit(numbers{1, 1, 1}, times, undershoot), rt.ErrDiverged},
		"a rate that runs off to exactness":   {decays[0].Fit(numbers{1, 1, 1}, times, spike), rt.ErrDiverged},
		"a saturation that is exactly a line": {check.Of[saturationauto.Solver]().Fit(numbers{1, 1}, times, line), rt.ErrDiverged},
		"a start on the plateau of a rate":    {decays[0].Fit(numbers{1, 1e5, 1}, times, undershoot), rt.ErrPlateau},
		"a start that is NaN":                 {decays[0].Fit(numbers{1, math.NaN(), 1}, times, noisy), rt.ErrBadStart},
		"a start that overflows":              {decays[1].Fit(numbers{1, -500, 1}, times, noisy), rt.ErrBadStart},
		"a start on a pole":                   {check.Of[saturationauto.Solver]().Fit(numbers{1, -3}, times, line), rt.ErrBadStart},
	} {
		if !errors.Is(c.got.Err, c.want) {
			t.Errorf("%s: %v at %v, want %v", what, c.got.Status, c.got.X, c.want)
		}
	}
	// The one minimum of a saturation that curves up lies beyond infinity, with its pole on the other side of the data.
	if got := check.Of[saturationlm.Solver]().Fit(numbers{1, 1}, times, convex); !errors.Is(got.Err, rt.ErrDiverged) {
		t.Errorf("a saturation that curves up gives %+v", got)
	}
	if got := check.Of[peak.Solver]().Fit(numbers{1, 0, 1}, far, bell); !errors.Is(got.Err, rt.ErrDiverged) {
		t.Errorf("a peak far from its start gives %+v", got)
	}
}

func TestLooseTolerancesStayHonest(t *testing.T) {
	m := check.Of[saturationauto.Solver]()
	for _, tolerance := range []float64{1e-2, 1e-4, 1e-8} {
		m.Options().Tolerance = tolerance
		for seed := range uint64(100) {
			y := check.Noisy(times, 0.5, seed, func(x float64) float64 { return 2 * x })
			got, rss := m.Fit(numbers{1, 5}, times, y), 0.0
			for i, x := range times {
				r := got.X[0]*x/(got.X[1]+x) - y[i]
				rss += r * r
			}
			check.Near(t, fmt.Sprint("the RSS at ", got), got.RSS, rss, -math.Log10(tolerance))
		}
	}
}

func TestSaddlesAreLeft(t *testing.T) {
	for _, start := range []float64{0, 2 * math.Pi} {
		got := check.Of[circle.Solver]().Fit(numbers{start})
		check.Fine(t, got.Err)
		check.Near(t, "the distance from the circle", got.RSS, 1, 12)
	}
	y := check.Map(times, func(t float64) float64 { return 2*math.Exp(-0.4*t) + 3*math.Exp(-2*t) })
	got := check.Of[pair.Solver]().Fit(numbers{1, 1, 1, 1}, times, y)
	check.Fine(t, got.Err)
	check.Near(t, "the product of two rates that start equal", got.X[1]*got.X[3], 0.8, 10)
}

// Freudenstein and Roth's local minimum has a singular Jacobian. The values are from Moré, Garbow and Hillstrom.
func TestSingularMinimum(t *testing.T) {
	got := check.Of[freudenstein.Solver]().Fit(numbers{0.5, -2})
	if got.RSS < 1 {
		got.Reaches(t, "the root", 12, 5, 4)
		return
	}
	got.Reaches(t, "the local minimum", 3, 11.41, -0.8968)
	check.Near(t, "its sum", got.RSS, 48.9842, 5)
}

func TestMinimumOnAKink(t *testing.T) {
	// The dip at x = 3 draws the change point from both sides. With it there, the rest is a regression on two columns.
	got := check.Of[hinge.Solver]().Fit(numbers{0, 1, 2.5}, check.Grid(7, 0, 6), numbers{0, 0, 0, -0.5, 1, 2, 3})
	got.Reaches(t, "a change point on a row", 8, -7.0/62, 65.0/62, 3)
}

func TestBounds(t *testing.T) {
	m := check.Of[bounded.Solver]()
	for _, start := range []numbers{{3, 0.5, 2}, {0, 0, 1.1}, {-5, 9, 0}, {0, 0.75, 50}} {
		got := m.Fit(start, times, noisy)
		got.Reaches(t, fmt.Sprint("from ", start), 9, 4.9662413389715, 0.7482482625139, 1.1)
		if got.X[2] != 1.1 {
			t.Errorf("c = %v, not on its bound", got.X[2])
		}
	}
	s, err := bounded.Stats(bounded.Data{T: times, Y: noisy}, bounded.Params{A: 4.9662413389715, K: 0.7482482625139, C: 1.1})
	check.Fine(t, err)
	if check.Near(t, "k's error", s.StdErr.K, 0.009633772628, 8); s.Roles[2] != bounded.OnBound || !math.IsNaN(s.StdErr.C) {
		t.Errorf("c has the role %v and the error %v", s.Roles[2], s.StdErr.C)
	}
	// Rising data press the amplitude to zero, where the rate is undetermined.
	rising := check.Map(times, func(t float64) float64 { return 2 + t })
	got := m.Fit(numbers{3, 0.5, 2}, times, rising)
	check.Fine(t, got.Err)
	check.Near(t, "the constant that is left", got.X[0]+got.X[2], 5, 12)
}

func TestGlobalSearch(t *testing.T) {
	x := check.Map(check.Grid(80, 0, 20), func(v float64) float64 { return v + 0.1*math.Sin(v*v) })
	for _, w := range []float64{0.2, 3.3, 11, 29} {
		y := check.Map(x, func(t float64) float64 { return 2*math.Sin(w*t) - math.Cos(w*t) })
		check.Of[wave.Solver]().Fit(numbers{0, 0, 0.3}, x, y).Reaches(t, fmt.Sprint("frequency ", w), 10, 2, -1, w)
		hurried := check.Of[wave.Solver]()
		hurried.Options().MaxIterations = 5
		if got := hurried.Fit(numbers{0, 0, 0.3}, x, y); !errors.Is(got.Err, rt.ErrIterationLimit) || math.Abs(got.X[2]-w) > 0.01 {
			t.Errorf("a search that is cut short: %+v", got)
		}
	}
}

func TestGlobalSearchFindsAWeakSecondTone(t *testing.T) {
	x := check.Map(check.Grid(120, 0, 30), func(v float64) float64 { return v + 0.1*math.Sin(v*v) })
	for _, v := range []float64{0.9, 4.4, 8.3} {
		y := check.Map(x, func(t float64) float64 { return 2.2*math.Sin(2.7*t) + 0.5*math.Sin(v*t) })
		got := check.Of[tones.Solver]().Fit(numbers{0, 0, 1, 1}, x, y)
		check.Fine(t, got.Err)
		check.Near(t, "the product of the frequencies", got.X[2]*got.X[3], 2.7*v, 10)
	}
}

// The values are the formulas' limits, at p = 2. That of exp(x²)*erfc(x) at 40 is mpmath's.
func TestValuesSurviveOverflowAndRemovableSingularities(t *testing.T) {
	nan := math.NaN()
	want := [][2]float64{
		{2000, 1000}, {1, 0}, {2000, 1000}, {0.014100335983377814, -0.007045768505749678},
		{1, 0}, {2, 1}, {0, 0}, {nan}, {math.Inf(1)}, {math.Inf(-1)},
	}
	d, p := wide.Data{Zero: numbers{0}, Big: numbers{1000}}, wide.Params{P: 2}
	values, slopes := make(numbers, len(want)), make(numbers, len(want))
	wide.Residuals(values, d, p)
	wide.Jacobian(slopes, d, p)
	for i, pair := range want {
		if rt.Finite(pair[0]) {
			check.Near(t, fmt.Sprint("residual ", i), values[i], pair[0], 12)
			check.Near(t, fmt.Sprint("slope ", i), slopes[i], pair[1], 8)
		} else if rt.Finite(values[i]) {
			t.Errorf("residual %d is %v, though it has no limit that can be computed", i, values[i])
		}
	}
}

func TestWhatTheDataLeaveOpen(t *testing.T) {
	d := redundant.Data{T: times, Y: noisy}
	res, err := redundant.Fit(d, redundant.Start(d))
	check.Fine(t, err)
	s, err := redundant.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "the height", s.Derived.Height, answer[0], 9)
	check.Near(t, "its error", s.DerivedStdErr.Height, 0.0282195639225, 7)
	check.Near(t, "k's error", s.StdErr.K, 0.0099100858183, 7)
	if s.Rank != 3 || s.Roles[0] != redundant.Undetermined || !math.IsNaN(s.StdErr.B) || !math.IsNaN(s.DerivedStdErr.Ratio) {
		t.Errorf("%+v", s)
	}

	// With v = 2u only a + 2b = 5 is known, whose shortest solution is (1, 2).
	m, y := check.Of[plane.Solver](), check.Map(times, func(u float64) float64 { return 5*u + 3 })
	m.Fit(numbers{3, -7, 2}, times, scaled(times, 2), y).Reaches(t, "dependent columns", 12, 1, 2, 3)
	m.Fit(numbers{3, -7, 2}, times, make(numbers, 25), y).Reaches(t, "a column of zeros", 12, 5, 0, 3)
}

func TestDerivativesTakeTheirLimits(t *testing.T) {
	want := [][2]float64{
		{0, 0}, {0, 0}, {0, 0}, {0, 0}, {0, 0}, {1, 0}, {0, -0.5}, {0, 2}, {0, 0}, {0, 0},
		{0, 1}, {0, 0}, {0, 0}, {0, 0}, {3, 0}, {0, 0}, {0, 0}, {0, math.Inf(1)},
	}
	got := make(numbers, 2*len(want))
	limits.Jacobian(got, limits.Data{Zero: numbers{0}, Big: numbers{1000}}, limits.Params{P: 2})
	for i, pair := range want {
		for k, limit := range pair {
			if v := got[2*i+k]; v != limit && !(math.Abs(v-limit) < 1e-14) {
				t.Errorf("residual %d by parameter %d: %v, want %v", i, k, v, limit)
			}
		}
	}
}
