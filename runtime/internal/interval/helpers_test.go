package interval_test

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/interval"
	"github.com/optgen/optgen/runtime/internal/minimise"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/solve"
)

type (
	num     = modeltest.Num
	point   = modeltest.Point
	spec    = modeltest.Spec
	numbers = []float64
)

var inf = math.Inf(1)

const rows = 25

// timeOf goes from 0 to 6 over the rows.
func timeOf(i int) float64 { return float64(i) / 4 }

// sample returns f at the times, plus noise*sin(1 + i²) in row i: noise that another program can make too.
func sample(noise float64, f func(t float64) float64) (y numbers) {
	for i := range rows {
		y = append(y, f(timeOf(i))+noise*math.Sin(float64(1+i*i)))
	}
	return y
}

// curve returns the spec of y = f(x, t). linear marks the parameters in which f is jointly linear.
func curve(linear []bool, y numbers, f func(x point, t float64) num) *spec {
	return &spec{
		Model: problem.Model{Params: len(linear), Method: "varpro", Automatic: true, Linear: linear, Projects: true},
		Rows:  len(y), Observed: y, Fused: true,
		Row: func(x point, i int) num { return f(x, timeOf(i)).Plus(-y[i]) },
	}
}

func decayData(noise float64) numbers {
	return sample(noise, func(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 })
}

var decayStart = numbers{5, 0.7, 1}

func decay(y numbers) *spec {
	return curve([]bool{true, false, true}, y, func(x point, t float64) num { return x[0].Mul(x[1].Times(-t).Exp()).Add(x[2]) })
}

func twoDecays(noise, slow float64) *spec {
	y := sample(noise, func(t float64) float64 { return 3*math.Exp(-2*t) + 2*math.Exp(-slow*t) })
	return curve([]bool{true, false, true, false}, y, func(x point, t float64) num {
		return x[0].Mul(x[1].Times(-t).Exp()).Add(x[2].Mul(x[3].Times(-t).Exp()))
	})
}

// saturation is v*t/(km + t), for data with that km.
func saturation(noise, km float64) *spec {
	y := sample(noise, func(t float64) float64 { return km * t / (km + t) })
	return curve([]bool{true, false}, y, func(x point, t float64) num { return x[0].Times(t).Div(x[1].Plus(t)) })
}

// with returns the spec after a change.
func with(s *spec, change func(s *spec)) *spec {
	change(s)
	return s
}

func byLM(s *spec) { s.Method, s.Projects = "lm", false }

// variants are changes to the decay, each with the ends of its 95% profile intervals from SciPy's least_squares and brentq.
var variants = map[string]struct {
	change func(s *spec)
	ends   numbers
}{
	"absolute sigma": {func(s *spec) { s.AbsoluteSigma = true }, absoluteEnds},
	"a minimiser":    {func(s *spec) { s.AbsoluteSigma, s.Method, s.Projects, s.Fused = true, "bfgs", false, false }, absoluteEnds},
	"an objective": {func(s *spec) {
		residual := s.Row
		s.Model, s.Observed = problem.Model{Params: 3, Cost: problem.Objective, Method: "newton"}, nil
		s.Row = func(x point, i int) num { return residual(x, i).Square().Times(0.5) }
	}, absoluteEnds},
	"a held parameter": {func(s *spec) { s.Fixed = []bool{false, false, true} }, numbers{4.561109552, 5.695577033, 0.591486601, 0.8431743075}},
	"a constraint": {func(s *spec) {
		byLM(s)
		s.Equal = []modeltest.Function{func(x point) num { return x[0].Add(x[2]).Plus(-6) }}
	}, numbers{4.620958879, 5.297794927, 0.5666709718, 0.9101030557, 6 - 5.297794927, 6 - 4.620958879}},
	"a mask": {func(s *spec) {
		for i := range rows {
			if s.Selected = append(s.Selected, i%3 != 1); i%3 == 1 {
				s.Observed[i] = math.NaN()
			}
		}
	}, numbers{4.208301499, 5.744486689, 0.4326897202, 1.035833955, 0.3988816209, 1.482885128}},
	"a covariance": {func(s *spec) {
		s.Fused = false
		for i := range rows * rows {
			s.Covariance = append(s.Covariance, math.Pow(0.5, math.Abs(float64(i/rows-i%rows))))
		}
	}, numbers{4.185435168, 6.267234468, 0.436260655, 1.296294729, 0.2312801242, 1.65769887}},
	"huber": {func(s *spec) {
		byLM(s)
		s.Cost, s.HuberScale = problem.RobustLoss, 0.4
	}, numbers{4.15423366, 5.797665337, 0.4915471072, 1.183556738, 0.568431573, 1.603673669}},
	"poisson": {func(s *spec) {
		byLM(s)
		s.Cost = problem.Poisson
		for i, y := range s.Observed {
			s.Observed[i] = math.Round(4 * y)
		}
	}, numbers{14.79823165, 27.16650948, 0.3342053971, 1.207408871, 0.5407229802, 6.068850772}},
	"errors in x": {func(s *spec) {
		byLM(s)
		s.Shifts, s.Fused, s.NoCurvature = 1, false, true
		s.Row = func(x point, i int) num {
			return x[0].Mul(x[1].Mul(x[3].Times(-0.2).Plus(-timeOf(i))).Exp()).Add(x[2]).Plus(-s.Observed[i])
		}
	}, numbers{4.424076463, 5.764567429, 0.5423051041, 1.012465181, 0.696383051, 1.40444347}},
}

var absoluteEnds = numbers{3.621359811, 6.616145441, 0.2819447464, 1.578360626, -0.5044903103, 1.807061269}

// taskOf fits the spec, and returns the task for its 95% intervals.
func taskOf(t *testing.T, s *spec, start ...float64) *interval.Task {
	t.Helper()
	task := &interval.Task{Fit: solve.Squares, X: slices.Clone(start), Level: 0.95, NewProblem: func() *problem.Problem {
		own := *s
		if own.Fixed == nil {
			own.Fixed = make([]bool, s.Params)
		}
		p := own.Problem()
		p.Memory = solve.Reserve(p, nil)
		return p
	}}
	switch {
	case s.Cost == problem.SumOfSizes || s.Cost == problem.LargestSize:
		task.Fit = solve.Polyhedral
	case minimise.Knows(s.Method):
		task.Fit = solve.Minimise
	}
	if end := task.Fit(task.NewProblem(), &problem.Settings{Start: start}, task.X); end.Status != rt.Converged {
		t.Fatalf("the fit is %v at %v", end.Status, task.X)
	}
	return task
}

func profile(t *testing.T, task *interval.Task) *interval.Intervals {
	t.Helper()
	v, err := interval.Profile(t.Context(), task)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func bootstrap(t *testing.T, task *interval.Task, resamples int) *interval.Intervals {
	t.Helper()
	v, err := interval.Bootstrap(t.Context(), task, resamples, 1)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// hasEnds fails unless the first intervals were found at those ends, to that share of their widths.
func hasEnds(t *testing.T, v *interval.Intervals, share float64, ends ...float64) {
	t.Helper()
	for k := range len(ends) / 2 {
		low, high := ends[2*k], ends[2*k+1]
		if !(max(math.Abs(v.Low[k]-low), math.Abs(v.High[k]-high)) <= share*(high-low)) || v.LowEnds[k] != rt.EndFound || v.HighEnds[k] != rt.EndFound {
			t.Errorf("interval %d is [%v %v, %v %v], want [%v, %v]", k, v.LowEnds[k], v.Low[k], v.HighEnds[k], v.High[k], low, high)
		}
	}
}
