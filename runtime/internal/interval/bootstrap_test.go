package interval_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/interval"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The two kinds agree to the first order, and 199 resamples find an end to about 5% of the width.
func TestBootstrapOfEachKindOfFit(t *testing.T) {
	for name, c := range variants {
		// An objective's bootstrap takes the noise from the data, and its profile does not.
		if s := with(decay(decayData(0.5)), c.change); s.Cost != problem.Objective {
			t.Run(name, func(t *testing.T) { hasEnds(t, bootstrap(t, taskOf(t, s, decayStart...), 199), 0.2, c.ends...) })
		}
	}
}

// With weights that are exponential, a mean's variance is Σ(y - ȳ)²/(n(n + 1)).
func TestBootstrapOfAnObjective(t *testing.T) {
	y := sample(1, func(float64) float64 { return 3 })
	mean := &spec{Model: problem.Model{Params: 1, Cost: problem.Objective, Method: "newton"}, Rows: rows, Fused: true, Row: func(x point, i int) num {
		return x[0].Plus(-y[i]).Square()
	}}
	task, squares := taskOf(t, mean, 1), 0.0
	for _, v := range y {
		squares += (v - task.X[0]) * (v - task.X[0])
	}
	half := 1.96 * math.Sqrt(squares/rows/(rows+1))
	hasEnds(t, bootstrap(t, task, 999), 0.06, task.X[0]-half, task.X[0]+half)
}

// The plain percentile interval of the mean of five values covers about 84%. The standard error here is 0.9%.
func TestBootstrapCoversInASmallSample(t *testing.T) {
	const trials = 600
	random, covered := rand.New(rand.NewPCG(1, 2)), 0.0
	for trial := range uint64(trials) {
		y := make(numbers, 5)
		for i := range y {
			y[i] = random.NormFloat64()
		}
		v, err := interval.Bootstrap(t.Context(), taskOf(t, curve([]bool{true}, y, func(x point, _ float64) num { return x[0] }), 0), 39, trial)
		if err != nil {
			t.Fatal(err)
		}
		covered += rt.If(v.Low[0] < 0 && 0 < v.High[0], 100.0/trials, 0)
	}
	if covered < 92.5 || covered > 97.5 {
		t.Errorf("the intervals cover %.1f%%", covered)
	}
}

func TestBootstrapDependsOnTheSeedAlone(t *testing.T) {
	task := taskOf(t, decay(decayData(0.5)), decayStart...)
	task.Options.Workers = 1
	first := bootstrap(t, task, 59)
	task.Options.Workers = 3
	if again := bootstrap(t, task, 59); !reflect.DeepEqual(first, again) {
		t.Errorf("%+v on one worker, and %+v on three", first, again)
	}
	if other, err := interval.Bootstrap(t.Context(), task, 59, 2); err != nil || reflect.DeepEqual(first, other) {
		t.Errorf("another seed gives the same intervals, or %v", err)
	}
}

func TestBootstrapOfDerivedValues(t *testing.T) {
	s := decay(decayData(0.5))
	s.DerivedValues = []modeltest.Function{
		func(x point) num { return x[1].Pow(-1) },
		func(x point) num { return x[2].Plus(-1.1).Log() }, // undefined in nearly half of the resamples
	}
	// With 199 resamples each end is one of them.
	v := bootstrap(t, taskOf(t, s, decayStart...), 199)
	if math.Abs(v.Low[3]*v.High[1]-1) > 1e-9 || math.Abs(v.High[3]*v.Low[1]-1) > 1e-9 {
		t.Errorf("the rate has [%v, %v], and its reciprocal [%v, %v]", v.Low[1], v.High[1], v.Low[3], v.High[3])
	}
	if !math.IsNaN(v.Low[4]) || v.HighEnds[4] != rt.EndNone {
		t.Errorf("a value that is often undefined has [%v, %v]", v.Low[4], v.High[4])
	}
}

func TestBootstrapCountsTheFitsThatFail(t *testing.T) {
	v := bootstrap(t, taskOf(t, with(saturation(0.5, 60), func(s *spec) { s.Lower = numbers{0, 0} }), 60, 60), 79)
	if v.Resamples != 79 || v.Failed < 8 || v.HighEnds[1] != rt.EndUnverified || v.High[1] < 1e3 || v.LowEnds[1] != rt.EndFound {
		t.Errorf("%+v", v)
	}
}

func TestBootstrapOfParametersThatAreNotEstimated(t *testing.T) {
	s := curve([]bool{true, false, true, true}, decayData(0.5), func(x point, t float64) num { return x[0].Mul(x[1].Times(-t).Exp()).Add(x[2]).Add(x[3]) })
	s.Upper = numbers{inf, 0.8, inf, inf}
	s.DerivedValues = []modeltest.Function{func(x point) num { return x[2].Add(x[3]) }, func(x point) num { return x[2].Sub(x[3]) }}
	v := bootstrap(t, taskOf(t, s, 5, 0.7, 1, 0), 39)
	if want := []rt.End{rt.EndFound, rt.EndAtBound, rt.EndNone, rt.EndNone, rt.EndFound, rt.EndNone}; !reflect.DeepEqual(v.HighEnds, want) || v.High[1] != 0.8 {
		t.Errorf("the upper ends are %v, at %v; want %v", v.HighEnds, v.High, want)
	}
}

// The refits are sent to a twin on purpose: two peaks change places, and one's width changes its sign.
func TestBootstrapKeepsTheLabels(t *testing.T) {
	y := sample(0.05, func(t float64) float64 { return 3*math.Exp(-(t-2)*(t-2)) + math.Exp(-4*(t-4.5)*(t-4.5)) })
	s := curve([]bool{true, false, false, true, false, false}, y, func(x point, t float64) num {
		peak := func(a, m, w num) num { return a.Mul(m.Plus(-t).Div(w).Square().Times(-1).Exp()) }
		return peak(x[0], x[1], x[2]).Add(peak(x[3], x[4], x[5]))
	})
	s.Guesses = []problem.Guess{{Param: 1, Term: 1}, {Param: 2, Term: 1}, {Param: 4, Term: 4}, {Param: 5, Term: 4}}
	task := taskOf(t, s, 3, 2, 1, 1, 4.5, 0.5)
	want, fit := bootstrap(t, task, 39), task.Fit
	task.Fit = func(p *problem.Problem, settings *problem.Settings, x []float64) problem.Outcome {
		end := fit(p, settings, x)
		if !p.Fixed[2] && !p.Fixed[5] && !p.Fixed[1] && x[0] > task.X[0] {
			copy(x, numbers{x[3], x[4], -x[5], x[0], x[1], x[2]})
		}
		return end
	}
	var ends numbers
	for k := range want.Low {
		ends = append(ends, want.Low[k], want.High[k])
	}
	hasEnds(t, bootstrap(t, task, 39), 1e-3, ends...)
}
