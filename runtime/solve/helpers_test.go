package solve_test

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/minimise"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/solve"
)

type (
	num     = modeltest.Num
	point   = modeltest.Point
	numbers = []float64
)

var constant = modeltest.C

// result is an outcome with its point.
type result struct {
	solve.Outcome
	x numbers
}

// entry returns the entry point of the model's family.
func entry(m *solve.Model) func(*solve.Problem, *solve.Settings, []float64) solve.Outcome {
	switch {
	case m.Cost == solve.SumOfSizes || m.Cost == solve.LargestSize:
		return solve.Polyhedral
	case minimise.Knows(m.Method):
		return solve.Minimise
	}
	return solve.Squares
}

func fitWith(s *modeltest.Spec, settings solve.Settings) result {
	p, x := s.Problem(), slices.Clone(settings.Start)
	p.Memory = solve.Reserve(p, nil)
	return result{entry(p.Model)(p, &settings, x), x}
}

func fit(s *modeltest.Spec, start ...float64) result { return fitWith(s, solve.Settings{Start: start}) }

// objective returns the spec of a function of n parameters, to be minimised by Newton's method.
func objective(n int, f modeltest.Function) *modeltest.Spec {
	return &modeltest.Spec{
		Model: solve.Model{Params: n, Cost: solve.Objective, Method: "newton"},
		Row:   func(x point, _ int) num { return f(x) },
	}
}

// curve returns the spec of y = f(x, t). linear marks the parameters in which f is jointly linear.
func curve(method string, linear []bool, t, y numbers, f func(x point, t float64) num) *modeltest.Spec {
	return &modeltest.Spec{
		Model: solve.Model{Params: len(linear), Method: method, Linear: linear, Projects: slices.Contains(linear, true)},
		Rows:  len(t), Observed: y, Fused: true,
		Row: func(x point, i int) num { return f(x, t[i]).Plus(-y[i]) },
	}
}

// times is 25 points from 0 to 6.
var times = func() (t numbers) {
	for i := range 25 {
		t = append(t, float64(i)/4)
	}
	return t
}()

// sample returns f at the times, plus noise*sin(1 + i²) in row i: noise that another program can make too.
func sample(noise float64, f func(t float64) float64) (y numbers) {
	for i, t := range times {
		y = append(y, f(t)+noise*math.Sin(float64(1+i*i)))
	}
	return y
}

var (
	noisy = sample(0.05, func(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 })
	// decayAnswer is SciPy's fit of a*exp(-k*t) + c to noisy.
	decayAnswer = numbers{5.0068659109779, 0.7055095946418, 1.0106679925313}
)

func decay(method string, y numbers) *modeltest.Spec {
	return curve(method, []bool{true, false, true}, times, y, func(x point, t float64) num { return x[0].Mul(x[1].Times(-t).Exp()).Add(x[2]) })
}

// with returns the spec after a change.
func with(s *modeltest.Spec, change func(s *modeltest.Spec)) *modeltest.Spec {
	change(s)
	return s
}

// reaches fails unless the fit converged to those parameters, to that many digits, or decimals of a zero.
func (r result) reaches(t *testing.T, what string, digits float64, want ...float64) {
	t.Helper()
	good := r.Status == rt.Converged
	for k, v := range want {
		good = good && math.Abs(r.x[k]-v) <= math.Pow(10, -digits)*rt.If(v == 0, 1, math.Abs(v))
	}
	if !good {
		t.Errorf("%s: %v at %v, want %v to %g digits", what, r.Status, r.x, want, digits)
	}
}
