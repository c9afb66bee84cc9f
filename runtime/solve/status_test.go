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

func TestEveryStatus(t *testing.T) {
	spike := slices.Repeat(numbers{1}, 25)
	spike[0], spike[1] = 5, 0.9
	line := sample(0, func(t float64) float64 { return 3 - t })
	byL1 := func(s *modeltest.Spec) { s.Cost, s.Projects, s.Fused = solve.SumOfSizes, false, false }
	asymmetric := with(decay("lm", noisy), func(s *modeltest.Spec) { s.Covariance, s.Fused = make(numbers, 25*25), false })

	// Every way down from this saddle is behind a jump.
	shutIn := objective(2, func(x point) num { return x[0].Square().Sub(x[1].Square()).Plus(rt.If(x[1].V == 0, 0, 100)) })
	saddle := objective(2, func(x point) num { return x[0].Square().Sub(x[1].Square()).Add(x[1].Pow(4)) })
	impossible := with(objective(1, func(x point) num { return x[0].Square() }), func(s *modeltest.Spec) {
		s.AtMost = []modeltest.Function{func(x point) num { return x[0].Square().Plus(1) }}
	})
	seen := map[rt.Status]bool{}
	for _, c := range []struct {
		name string
		got  result
		want rt.Status
	}{
		{"an ordinary fit", fit(decay("lm", noisy), 3, 1, 0), rt.Converged},
		{"too few iterations", fitWith(decay("lm", noisy), solve.Settings{Start: numbers{3, 3, 0}, Options: rt.Options{MaxIterations: 1}}), rt.IterationLimit},
		{"a rate that starts far too high", fit(decay("varpro", spike), 1, 1e5, 1), rt.Plateau},
		{"a well that has underflowed", fit(objective(1, func(x point) num { return x[0].Plus(-1e4).Square().Times(-1).Exp().Times(-1) }), 1e-3), rt.Plateau},
		{"a rate that runs off", fit(decay("varpro", spike), 1, 1, 1), rt.Diverged},
		{"a rate that runs off under l1", fit(with(decay("", spike), byL1), 1, 1, 1), rt.Diverged},
		{"an amplitude that runs off", fit(decay("varpro", line), 1, 0.3, 1), rt.Diverged},
		{"an amplitude that runs off under l1", fit(with(decay("", line), byL1), 1, 0.3, 1), rt.Diverged},
		{"an exponential tail", fit(objective(1, func(x point) num { return x[0].Times(-1).Exp().Plus(1) }), 1), rt.Diverged},
		{"a tail by cancellation", fit(objective(1, func(x point) num { return x[0].Square().Plus(1).Pow(0.5).Sub(x[0]) }), 1), rt.Diverged},
		{"the edge of the domain", fit(objective(1, func(x point) num { return x[0].Pow(0.5) }), 3), rt.Stalled},
		{"a cliff", fit(objective(1, func(x point) num { return x[0].Times(-1).Plus(rt.If(x[0].V < 1, 0, 100)).Add(x[0].Square().Times(0.1)) }), 0.3), rt.Stalled},
		{"a start outside the domain", fit(objective(1, func(x point) num { return x[0].Log().Square() }), -1), rt.BadStart},
		{"a start that is NaN", fit(decay("lm", noisy), 1, math.NaN(), 1), rt.BadStart},
		{"a covariance matrix of zeros", fit(asymmetric, 3, 1, 0), rt.BadData},
		{"a saddle with no way down", fit(shutIn, 0, 0), rt.Saddle},
		{"a saddle with no time to leave it", fitWith(saddle, solve.Settings{Start: numbers{0, 0}, Options: rt.Options{MaxIterations: 1}}), rt.Saddle},
		{"a cube", fit(objective(1, func(x point) num { return x[0].Pow(3) }), 1), rt.Unbounded},
		{"a logarithm", fit(objective(1, func(x point) num { return x[0].Log().Times(-1) }), 1), rt.Unbounded},
		{"a sloping valley", fit(objective(2, func(x point) num { return x[0].Sub(x[1]).Square().Sub(x[0]) }), 3, 2), rt.Unbounded},
		{"an impossible constraint", fit(impossible, 1), rt.Infeasible},
		{"a cancelled fit", fitWith(decay("lm", noisy), solve.Settings{Start: numbers{3, 1, 0}, Cancelled: func() bool { return true }}), rt.NotRun},
	} {
		if seen[c.want] = true; c.got.Status != c.want {
			t.Errorf("%s: %v at %v, want %v", c.name, c.got.Status, c.got.x, c.want)
		}
	}
	for status := rt.NotRun; status <= rt.Infeasible; status++ {
		if !seen[status] {
			t.Errorf("no case ends %v", status)
		}
	}
}

func TestMinimaThatAreNotRegular(t *testing.T) {
	for _, c := range []struct {
		name        string
		f           modeltest.Function
		start, want numbers
		digits      float64
	}{
		{"singular at zero", func(x point) num { return x[0].Pow(4).Add(x[0].Add(x[1]).Square()) }, numbers{3, 2}, numbers{0, 0}, 6},
		{"singular elsewhere", func(x point) num { return x[0].Plus(-1).Pow(4).Add(x[1].Plus(-2).Pow(6)) }, numbers{3, 0}, numbers{1, 2}, 4},
		{"from a saddle", func(x point) num { return x[0].Square().Sub(x[1].Square()).Add(x[1].Pow(4)) }, numbers{0, 0}, numbers{0}, 10},
		{"a ridge", func(x point) num { return x[0].Sub(x[1]).Abs().Times(10).Add(x[0].Add(x[1]).Plus(-4).Square()) }, numbers{3, -1}, numbers{2, 2}, 6},
		{"a pyramid", func(x point) num { return x[0].Plus(-1).Abs().Add(x[1].Plus(2).Abs()) }, numbers{3, 2}, numbers{1, -2}, 10},
		{"a flat floor", func(x point) num { return x[0].Plus(-1).Square().Add(x[1].Times(-1).Plus(1).Max(constant(0)).Square()) }, numbers{0, -3}, numbers{1}, 10},
		{"a silenced parameter", func(x point) num { return x[0].Square().Mul(x[1].Square().Plus(1)) }, numbers{0, 2}, numbers{0}, 10},
		{"a saddle that rounding hides", func(x point) num { return x[0].Square().Add(x[1].Cos()).Plus(2e14).Square() }, numbers{0, 1}, numbers{0, math.Pi}, 10},
	} {
		for _, method := range []string{"newton", "bfgs", "nelder-mead"} {
			fit(with(objective(2, c.f), func(s *modeltest.Spec) { s.Method = method }), c.start...).reaches(t, c.name+" by "+method, c.digits, c.want...)
		}
	}
}

// Each cost rises along every axis through the start, and is not least there.
func TestHiddenWaysDown(t *testing.T) {
	peano := objective(2, func(x point) num {
		return x[1].Sub(x[0].Square()).Mul(x[1].Sub(x[0].Square().Times(2))).Add(x[0].Pow(6))
	})
	product := with(objective(3, func(x point) num { return x[0].Mul(x[1]).Mul(x[2]) }), func(s *modeltest.Spec) {
		s.Lower, s.Upper = numbers{-1, -1, -1}, numbers{1, 1, 1}
	})
	behindBound := with(objective(2, func(x point) num { return x[0].Mul(x[1].Cos()) }), func(s *modeltest.Spec) {
		s.Lower, s.Upper = numbers{0, math.Inf(-1)}, numbers{1, math.Inf(1)}
	})
	for name, c := range map[string]struct {
		got  result
		cost float64
	}{
		"Peano's surface": {fit(peano, 0, 0), -1.0 / 432}, "a triple product": {fit(product, 0, 0, 0), -1}, "behind a bound": {fit(behindBound, 0, 1), -1},
	} {
		if c.got.Status != rt.Converged || math.Abs(c.got.Cost/c.cost-1) > 1e-12 {
			t.Errorf("%s: %+v, want the cost %v", name, c.got, c.cost)
		}
	}
}

func TestMaxEvaluationsIsAHardLimit(t *testing.T) {
	spike := slices.Repeat(numbers{1}, 25)
	spike[0], spike[1] = 5, 0.9
	specs := map[string]*modeltest.Spec{
		"l1":     with(decayBy("", noisy), func(s *modeltest.Spec) { s.Cost = solve.SumOfSizes }),
		"probes": with(decay("varpro", spike), func(s *modeltest.Spec) { s.Automatic = true }),
		"constraints": with(decayBy("lm", noisy), func(s *modeltest.Spec) {
			s.Equal = []modeltest.Function{func(x point) num { return x[0].Add(x[2]).Plus(-6.2) }}
		}),
		"a search": with(decay("varpro", noisy), func(s *modeltest.Spec) { s.Global, s.Lower, s.Upper = true, numbers{-9, 0, -9}, numbers{9, 9, 9} }),
	}
	for _, method := range slices.Concat(squaresMethods, minimisers) {
		specs[method] = decayBy(method, noisy)
	}
	for name, s := range specs {
		for _, limit := range []int{1, 2, 3, 5, 8, 13, 21, 55} {
			s.Calls = 0
			got := fitWith(s, solve.Settings{Start: numbers{3, 1.5, 0.5}, StdErr: make(numbers, 3), Options: rt.Options{MaxEvaluations: limit}})
			what, calls := fmt.Sprint(name, " within ", limit), s.Calls
			if got.Evaluations > limit || calls > 2*s.Rows*got.Evaluations {
				t.Errorf("%s: %d passes were counted, and %d rows evaluated", what, got.Evaluations, calls)
			}
			rss := 0.0
			for i := range s.Rows {
				r := s.Row(point{constant(got.x[0]), constant(got.x[1]), constant(got.x[2])}, i).V
				rss += r * r
			}
			if !(math.Abs(got.RSS/rss-1) < 1e-9) || limit < 5 && got.Status != rt.IterationLimit {
				t.Errorf("%s: %v with the RSS %v at a point where it is %v", what, got.Status, got.RSS, rss)
			}
		}
	}
}
