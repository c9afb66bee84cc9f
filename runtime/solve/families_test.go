package solve_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/solve"
)

var (
	squaresMethods = []string{"lm", "varpro", "gn", "dogleg", "hybrid", "secant-lm", "secant-dogleg"}
	minimisers     = []string{"newton", "trust-region", "bfgs", "dfp", "sr1", "cg-fr", "cg-pr", "cg-hs", "steepest", "nelder-mead", "hooke-jeeves"}
)

func decayBy(method string, y numbers) *modeltest.Spec {
	return with(decay(method, y), func(s *modeltest.Spec) {
		if method != "varpro" {
			s.Projects, s.Fused = false, method == "lm" || method == "gn"
		}
	})
}

func TestEveryMethodFitsADecayInAnyUnits(t *testing.T) {
	for _, method := range slices.Concat(squaresMethods, []string{"newton", "bfgs", "nelder-mead"}) {
		for _, unit := range []float64{1, 1e-60, 1e60} {
			y := sample(0.05*unit, func(t float64) float64 { return unit * (5*math.Exp(-0.7*t) + 1) })
			fit(decayBy(method, y), 3*unit, 1.5, unit/2).reaches(t, fmt.Sprint(method, " in ", unit), 8, decayAnswer[0]*unit, decayAnswer[1], decayAnswer[2]*unit)
		}
	}
}

func TestHardStartsAreRescued(t *testing.T) {
	auto := with(decay("varpro", noisy), func(s *modeltest.Spec) { s.Automatic = true })
	for _, start := range []numbers{{0, 0, 0}, {1, 500, 1}, {1, 1e6, 1}, {1e30, 1, -1e30}, {1, -30, 1}, {1, 1e-9, 1}} {
		fit(auto, start...).reaches(t, fmt.Sprint("from ", start), 9, decayAnswer...)
	}
	saturation := curve("lm", []bool{true, false}, numbers{0, 1, 3}, numbers{0, 2, 3}, func(x point, t float64) num { return x[0].Times(t).Div(x[1].Plus(t)) })
	fit(saturation, 0, 0).reaches(t, "from zeros that give 0/0", 13, 4, 1)
}

func TestExactAndRedundantFits(t *testing.T) {
	fit(decay("varpro", make(numbers, 25)), 1, 1, 1).reaches(t, "zeros", 13, 0)
	fit(decay("lm", slices.Repeat(numbers{3}, 25)), 1, 1, 1).reaches(t, "a constant", 13, 0)

	// In a*exp(b - k*t) + c only a*exp(b) is determined.
	redundant := curve("lm", []bool{true, false, false, true}, times, noisy, func(x point, t float64) num {
		return x[0].Mul(x[1].Sub(x[2].Times(t)).Exp()).Add(x[3])
	})
	got := fit(redundant, 2, 0.5, 0.3, 1)
	got.x = numbers{got.x[0] * math.Exp(got.x[1]), got.x[2], got.x[3]}
	got.reaches(t, "a redundant model", 9, decayAnswer...)

	// The valley of a/(1 + b²) has an end, and is no asymptote.
	ended := curve("lm", []bool{true, false}, times, sample(0, func(t float64) float64 { return 2 * t }), func(x point, t float64) num {
		return x[0].Times(t).Div(x[1].Square().Plus(1))
	})
	got = fit(ended, 0, 0.5)
	got.x[0] /= 1 + got.x[1]*got.x[1]
	got.reaches(t, "a valley with an end", 12, 2)

	// Only a + 2b = 5 is known, whose shortest solution is (1, 2).
	plane := curve("direct", []bool{true, true}, times, sample(0, func(t float64) float64 { return 5 * t }), func(x point, t float64) num {
		return x[0].Add(x[1].Times(2)).Times(t)
	})
	fit(plane, 3, -7).reaches(t, "dependent columns", 12, 1, 2)

	// Powell's singular function has its root at zero.
	powell := &modeltest.Spec{Model: solve.Model{Params: 4, Method: "lm"}, Rows: 4, Row: func(x point, i int) num {
		return [...]num{x[0].Add(x[1].Times(10)), x[2].Sub(x[3]).Times(math.Sqrt(5)), x[1].Sub(x[2].Times(2)).Square(), x[0].Sub(x[3]).Square().Times(math.Sqrt(10))}[i]
	}}
	fit(powell, 3, -1, 0, 1).reaches(t, "a singular root", 12, 0, 0, 0, 0)
}

// Freudenstein and Roth's local minimum has a singular Jacobian. The values are Moré, Garbow and Hillstrom's.
func TestLargeResiduals(t *testing.T) {
	for _, method := range []string{"lm", "hybrid", "dogleg"} {
		s := &modeltest.Spec{Model: solve.Model{Params: 2, Method: method}, Rows: 2, Row: func(x point, i int) num {
			v := x[1]
			return [...]num{v.Times(-1).Plus(5).Mul(v).Plus(-2).Mul(v).Add(x[0]).Plus(-13), v.Plus(1).Mul(v).Plus(-14).Mul(v).Add(x[0]).Plus(-29)}[i]
		}}
		if got := fit(s, 0.5, -2); got.RSS > 1 {
			got.reaches(t, method, 3, 11.41, -0.8968)
		} else {
			got.reaches(t, method, 12, 5, 4)
		}
	}
}

// The dip at 3 draws the change point from both sides. With it there, the rest is a regression on two columns.
func TestMinimumOnAKink(t *testing.T) {
	hinge := curve("lm", []bool{true, true, false}, numbers{0, 1, 2, 3, 4, 5, 6}, numbers{0, 0, 0, -0.5, 1, 2, 3}, func(x point, t float64) num {
		return x[0].Add(x[1].Mul(x[2].Times(-1).Plus(t).Max(constant(0))))
	})
	fit(hinge, 0, 1, 2.5).reaches(t, "a change point on a row", 8, -7.0/62, 65.0/62, 3)
}

func TestBoundsAndHeldParameters(t *testing.T) {
	for _, method := range squaresMethods {
		bounded := with(decayBy(method, noisy), func(s *modeltest.Spec) { s.Lower, s.Upper = numbers{0, 0, 1.1}, numbers{100, 0.75, 100} })
		fit(bounded, 3, 0.5, 2).reaches(t, method+" within bounds", 8, 4.9662413389715, 0.7482482625139, 1.1)
		held := with(decayBy(method, noisy), func(s *modeltest.Spec) { s.Fixed = []bool{false, false, true} })
		fit(held, 3, 0.5, 1.1).reaches(t, method+" with c held", 8, 4.9662413389715, 0.7482482625139, 1.1)
	}
}

func wild() numbers {
	y := slices.Clone(noisy)
	y[4], y[11], y[17] = y[4]+2, y[11]-1.5, y[17]+3
	return y
}

// The Huber fit is SciPy's. The other two solve the equations of the rows that linprog's fits rest on, by mpmath.
func TestLosses(t *testing.T) {
	huber := with(decayBy("lm", wild()), func(s *modeltest.Spec) { s.Cost, s.HuberScale = solve.RobustLoss, 0.1 })
	fit(huber, 3, 1, 0).reaches(t, "Huber's loss", 9, 5.0267410630522, 0.7018157197043, 1.0043881106991)

	var at, y numbers
	for i := range 40 {
		at = append(at, 6*float64(i)/39)
		y = append(y, 5*math.Exp(-0.7*at[i])+1+0.1*math.Sin(float64(1+i*i)))
	}
	for cost, want := range map[solve.Cost]numbers{
		solve.SumOfSizes:  {5.031782610148602, 0.7126325129941236, 1.0523644883321877},
		solve.LargestSize: {5.005811126583198, 0.7061507943167402, 1.0045849011283556},
	} {
		s := curve("linear-programs", []bool{true, false, true}, at, y, func(x point, t float64) num { return x[0].Mul(x[1].Times(-t).Exp()).Add(x[2]) })
		s.Cost, s.Projects, s.Fused = cost, false, false
		for _, start := range []numbers{{0, 0.5, 0}, {-3, 8, 40}, {1, 1e4, 0}} {
			fit(s, start...).reaches(t, fmt.Sprint("cost ", cost, " from ", start), 12, want...)
		}
	}
}

// The geometric median of five points lies at no vertex. The answer is mpmath's.
func TestPolyhedralMinimumOffAVertex(t *testing.T) {
	u, v := numbers{0, 4, 5, 1, -2}, numbers{0, 0, 3, 6, 1}
	s := &modeltest.Spec{Model: solve.Model{Params: 2, Cost: solve.SumOfSizes}, Rows: 5, Row: func(x point, i int) num {
		return x[0].Plus(-u[i]).Square().Add(x[1].Plus(-v[i]).Square()).Pow(0.5)
	}}
	fit(s, 1, 1).reaches(t, "the geometric median", 13, 1.453491094617124, 1.5157849333642204)
}

func TestGlobalSearch(t *testing.T) {
	var at numbers
	for i := range 40 {
		at = append(at, float64(i)/4+0.1*math.Sin(float64(i*i)))
	}
	var y numbers
	for _, t := range at {
		y = append(y, 2*math.Sin(7.3*t))
	}
	for _, cost := range []solve.Cost{solve.SumOfSquares, solve.SumOfSizes} {
		s := curve("varpro", []bool{true, false}, at, y, func(x point, t float64) num { return x[0].Mul(x[1].Times(t).Sin()) })
		s.Cost, s.Global, s.Lower, s.Upper = cost, true, numbers{math.Inf(-1), 0.01}, numbers{math.Inf(1), 10}
		s.Projects, s.Fused = cost == solve.SumOfSquares, cost == solve.SumOfSquares
		fit(s, 0, 0.3).reaches(t, "a frequency", 10, 2, 7.3)
	}
	ripples := objective(2, func(x point) num {
		u, v := x[0].Plus(-1), x[1].Plus(-2)
		return u.Square().Add(v.Square()).Sub(u.Times(9).Cos()).Sub(v.Times(9).Cos())
	})
	ripples.Global, ripples.Lower, ripples.Upper = true, numbers{-5, -5}, numbers{5, 5}
	ripples.AtMost = []modeltest.Function{func(x point) num { return x[0].Add(x[1]).Plus(-6) }}
	fit(ripples, -4, -4).reaches(t, "ripples", 12, 1, 2)
}

func TestStandardErrorsComeWithTheFit(t *testing.T) {
	stdErr := make(numbers, 3)
	got := fitWith(decay("lm", noisy), solve.Settings{Start: numbers{3, 1, 0}, StdErr: stdErr})
	got.x = stdErr
	got.reaches(t, "SciPy's errors", 7, 0.0282195639225, 0.0099100858183)

	s := solve.Statistics{StdErr: make(numbers, 3)}
	if err := solve.Describe(decay("lm", noisy).Problem(), decayAnswer, &s); err != nil || s.DOF != 22 || math.Abs(s.StdErr[1]/stdErr[1]-1) > 1e-9 {
		t.Errorf("%+v, %v", s, err)
	}
	if err := solve.Describe(decay("lm", noisy).Problem(), numbers{1, -1e3, 1}, &s); err == nil {
		t.Error("no error outside the domain")
	}
}

func TestLooseToleranceEndsSooner(t *testing.T) {
	for _, method := range []string{"lm", "bfgs"} {
		full := fit(decayBy(method, noisy), 3, 1.5, 0)
		loose := fitWith(decayBy(method, noisy), solve.Settings{Start: numbers{3, 1.5, 0}, Options: rt.Options{Tolerance: 1e-4}})
		if loose.Status != rt.Converged || loose.Evaluations >= full.Evaluations || loose.Cost > full.Cost*(1+1e-4) {
			t.Errorf("%s: %+v with a tolerance, and %+v without", method, loose, full)
		}
	}
}
