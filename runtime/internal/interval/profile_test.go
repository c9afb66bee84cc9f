package interval_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/interval"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The ends are from SciPy's least_squares and brentq.
func TestProfileOfTwoDecays(t *testing.T) {
	v := profile(t, taskOf(t, twoDecays(0.08, 0.4), 3, 2, 2, 0.4))
	hasEnds(t, v, 1e-6, 2.667053245, 3.338320522, 1.896332756, 2.586314626, 1.751101119, 2.421415983, 0.350303726, 0.456175701)
	if v.Improvement != 0 {
		t.Errorf("a lower point, %v", v.Better)
	}
}

func TestProfileOfEachKindOfFit(t *testing.T) {
	for name, c := range variants {
		t.Run(name, func(t *testing.T) {
			s := with(decay(decayData(0.5)), c.change)
			v := profile(t, taskOf(t, s, decayStart...))
			if hasEnds(t, v, 1e-6, c.ends...); s.Fixed != nil && (!math.IsNaN(v.Low[2]) || v.HighEnds[2] != rt.EndNone) {
				t.Errorf("a held parameter has an interval: %+v", v)
			}
		})
	}
}

func TestProfileEndsThatTheDataDoNotSet(t *testing.T) {
	bounded := func(lower, upper numbers) func(*spec) { return func(s *spec) { s.Lower, s.Upper = lower, upper } }
	// The rate is so fast that only the first row shows it, and any faster one fits as well.
	fast := sample(0.2, func(t float64) float64 { return 5 * math.Exp(-t/0.1) })
	lifetime := curve([]bool{true, false}, fast, func(x point, t float64) num { return x[0].Mul(modeltest.C(-t).Div(x[1]).Exp()) })
	lifetime.AbsoluteSigma = true
	product := curve([]bool{true, false}, decayData(0.5), func(x point, _ float64) num { return x[0].Mul(x[1].Exp()) })
	for name, c := range map[string]struct {
		spec  *spec
		start numbers
		param int
		upper bool
		end   float64
		kind  rt.End
	}{
		"an asymptote":                {saturation(0.5, 60), numbers{60, 60}, 1, true, inf, rt.EndOpen},
		"a far bound on an asymptote": {with(saturation(0.5, 60), bounded(nil, numbers{inf, 1e15})), numbers{60, 60}, 1, true, 1e15, rt.EndAtBound},
		"a near bound":                {with(decay(decayData(0.5)), bounded(numbers{0, 0, 1}, nil)), decayStart, 2, false, 1, rt.EndAtBound},
		"an estimate on its bound":    {with(decay(decayData(0.5)), bounded(numbers{0, 0, 1.2}, nil)), numbers{5, 0.7, 2}, 2, false, 1.2, rt.EndAtBound},
		"the edge of the domain":      {lifetime, numbers{5, 0.1}, 1, false, 0, rt.EndAtEdge},
		"an undetermined parameter":   {with(decay(decayData(0.5)), func(s *spec) { s.Params, s.Linear = 4, append(s.Linear, false) }), numbers{5, 0.7, 1, 0}, 3, false, -inf, rt.EndOpen},
		"an undetermined factor":      {product, numbers{1, 1}, 0, true, inf, rt.EndOpen},
		"a constraint": {with(decay(decayData(0.5)), func(s *spec) {
			byLM(s)
			s.AtMost = []modeltest.Function{func(x point) num { return x[1].Square().Plus(-0.64) }}
		}), decayStart, 1, true, 0.8, rt.EndAtEdge},
	} {
		t.Run(name, func(t *testing.T) {
			task := taskOf(t, c.spec, c.start...)
			v := profile(t, task)
			end, kind := v.Low[c.param], v.LowEnds[c.param]
			if c.upper {
				end, kind = v.High[c.param], v.HighEnds[c.param]
			}
			if kind != c.kind || end != c.end && !(math.Abs(end-c.end) < 1e-6*c.end && kind == rt.EndAtEdge) {
				t.Errorf("the end is %v %v, want %v %v", kind, end, c.kind, c.end)
			}
			for k, x := range task.X {
				if !(v.Low[k] <= x && x <= v.High[k] && v.Low[k] < v.High[k]) {
					t.Errorf("[%v, %v] is no interval about %v", v.Low[k], v.High[k], x)
				}
			}
		})
	}
}

// Beyond the pole a negative km fits as well as a large one, and the linear interval reaches there.
func TestProfileStopsAtTheFirstCrossing(t *testing.T) {
	v := profile(t, taskOf(t, saturation(0.5, 200), 200, 200))
	if !(v.Low[0] > 1 && v.Low[1] > 1) || v.LowEnds[1] != rt.EndFound {
		t.Errorf("the lower ends are %v", v.Low)
	}
}

// A factor's interval is that of its logarithm, whatever the decades that it spans.
func TestProfileDoesNotDependOnTheScale(t *testing.T) {
	far := func(factor func(num) num) *spec {
		return curve([]bool{false, false}, decayData(0.5), func(x point, t float64) num { return factor(x[0]).Mul(x[1].Times(-t - 200).Exp()) })
	}
	logarithm := taskOf(t, with(far(num.Exp), byLM), 82, 0.4)
	plain := far(func(a num) num { return a })
	plain.Linear[0] = true
	want, got := profile(t, logarithm), profile(t, taskOf(t, plain, math.Exp(logarithm.X[0]), logarithm.X[1]))
	got.Low[0], got.High[0] = math.Log(got.Low[0]), math.Log(got.High[0])
	if hasEnds(t, got, 1e-6, want.Low[0], want.High[0]); want.High[0]-want.Low[0] < 25 {
		t.Errorf("the interval spans only %v to %v", want.Low[0], want.High[0])
	}
}

func TestProfileOfExactData(t *testing.T) {
	task := taskOf(t, decay(decayData(0)), 4, 1, 0)
	v := profile(t, task)
	for k, want := range decayStart {
		if !(math.Abs(v.Low[k]-want)+math.Abs(v.High[k]-want) < 1e-12) || v.Improvement != 0 {
			t.Errorf("%+v", v)
		}
	}
}

// The objective has a shallow minimum near 1, and beyond a low ridge a deeper one, where its slope 4x³ - 4x + 0.3 is zero.
func TestProfileReportsALowerMinimum(t *testing.T) {
	wells := &spec{Model: problem.Model{Params: 1, Cost: problem.Objective, Method: "newton"}, Row: func(x point, _ int) num {
		return x[0].Square().Plus(-1).Square().Add(x[0].Times(0.3))
	}}
	v := profile(t, taskOf(t, wells, 1))
	if x := v.Better[0]; x > -1 || math.Abs(4*x*x*x-4*x+0.3) > 1e-9 || math.Abs(v.Improvement-0.6) > 0.01 || v.Low[0] > x {
		t.Errorf("%+v", v)
	}
}

func TestRefusals(t *testing.T) {
	loss := func(cost problem.Cost) *interval.Task {
		return taskOf(t, with(decay(decayData(0.5)), func(s *spec) { s.Cost, s.Method, s.Projects, s.Fused = cost, "lp", false, false }), decayStart...)
	}
	changed := func(change func(*interval.Task)) *interval.Task {
		task := taskOf(t, with(decay(decayData(0.5)), func(s *spec) { s.Lower = numbers{0, -inf, 0} }), decayStart...)
		change(task)
		return task
	}
	bowl := &spec{Model: problem.Model{Params: 1, Cost: problem.Objective, Method: "newton"}, Row: func(x point, _ int) num { return x[0].Square() }}
	for _, c := range []struct {
		task               *interval.Task
		profile, bootstrap string
	}{
		{loss(problem.SumOfSizes), "l1", ""},
		{loss(problem.LargestSize), "linf", "linf"},
		{taskOf(t, bowl, 1), "", "rows of data"},
		{taskOf(t, decay(decayData(0.1)[:3]), decayStart...), "degrees of freedom", "degrees of freedom"},
		{changed(func(k *interval.Task) { k.Level = 95 }), "between 0 and 1", "between 0 and 1"},
		{changed(func(k *interval.Task) { k.Level = 0.99 }), "", "at least 199 resamples"},
		{changed(func(k *interval.Task) { k.X[0] = -1 }), "outside the bounds", "outside the bounds"},
		{changed(func(k *interval.Task) { k.X[1] = math.NaN() }), "NaN", "NaN"},
	} {
		_, profileErr := interval.Profile(t.Context(), c.task)
		_, bootstrapErr := interval.Bootstrap(t.Context(), c.task, 39, 0)
		for i, err := range []error{profileErr, bootstrapErr} {
			if want := []string{c.profile, c.bootstrap}[i]; (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestCancellation(t *testing.T) {
	task := taskOf(t, decay(decayData(0.5)), decayStart...)
	for _, bootstraps := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		task.Options.Progress = func(int, int) { cancel() }
		_, err := interval.Profile(ctx, task)
		if bootstraps {
			_, err = interval.Bootstrap(ctx, task, 0, 0)
		}
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestMisleading(t *testing.T) {
	straight := func(x point, t float64) num { return x[0].Times(t).Add(x[1]) }
	huber := func(s *spec) {
		byLM(s)
		s.Cost, s.HuberScale = problem.RobustLoss, 0.3
	}
	line := curve([]bool{true, true}, decayData(0.5), straight)
	for name, c := range map[string]struct {
		task *interval.Task
		want []int
	}{
		"a line under huber":        {taskOf(t, with(curve(line.Linear, decayData(0.5)[:8], straight), huber), 0, 0), []int{-1}},
		"a faint decay under huber": {taskOf(t, with(decay(decayData(1.5)), huber), decayStart...), []int{0, 1}},
		"a line":                    {taskOf(t, line, 0, 0), []int{-1}},
		"a clear decay":             {taskOf(t, decay(decayData(0.1)), decayStart...), []int{-1}},
		"exact data":                {taskOf(t, decay(decayData(0)), decayStart...), []int{-1}},
		"two clear decays":          {taskOf(t, twoDecays(0.02, 0.4), 3, 2, 2, 0.4), []int{-1}},
		"two close decays":          {taskOf(t, twoDecays(0.05, 0.9), 3, 2, 2, 0.9), []int{0, 1}},
		"a faint decay":             {taskOf(t, decay(decayData(1.5)), decayStart...), []int{1}},
		"little saturation":         {taskOf(t, saturation(0.3, 20), 20, 20), []int{0}},
		"a bound in the way":        {taskOf(t, with(decay(decayData(0.1)), func(s *spec) { s.Lower = numbers{0, 0, 1} }), decayStart...), []int{2}},
	} {
		if got := interval.Misleading(c.task); !slices.Contains(c.want, got) {
			t.Errorf("%s: got %d, want one of %v", name, got, c.want)
		}
	}
	for name, c := range variants {
		// The others take the noise's size as given, and it is large.
		if s := with(decay(decayData(0.05)), c.change); !s.AbsoluteSigma && s.Cost != problem.Objective && s.Cost != problem.Poisson {
			if got := interval.Misleading(taskOf(t, s, decayStart...)); got != -1 {
				t.Errorf("%s: the interval of parameter %d is said to mislead", name, got)
			}
		}
	}
}
