package generated_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/lifetime"
)

// samples returns decays of one rate and of unequal length. Their noise is a sine, which another program can make too.
func samples(count int) (sets []decay.Data) {
	for s := range count {
		var d decay.Data
		for i := range 10 + 3*(s%4) {
			x := 0.4 * float64(i)
			d.X, d.Y = append(d.X, x), append(d.Y, float64(2+s%4)*math.Exp(-0.7*x)+0.5*float64(s%4)+0.05*math.Sin(float64(1+i*i+s)))
		}
		sets = append(sets, d)
	}
	return sets
}

// The values are from SciPy's least_squares on all nine parameters.
func TestASharedRate(t *testing.T) {
	r, err := new(decay.Solver).FitShared(t.Context(), samples(4), decay.Mask{K: true}, nil)
	if err != nil {
		t.Fatal(err)
	}
	last := r.Sets[3]
	got := []float64{r.Whole.Params.K, last.Params.A, last.Params.C, r.Whole.StdErr.K, last.StdErr.A, last.StdErr.C, r.Whole.RSS, float64(r.Stats[0].DOF)}
	want := []float64{0.69895095507, 4.98747661795, 1.49839055167, 0.00786275228989, 0.0316720075937, 0.0141837104970, 0.0697769945489, 49}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-8 }) || !math.IsNaN(r.Whole.Params.A) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestASharedFitDoesNotDependOnTheWorkers(t *testing.T) {
	var results []string
	for _, workers := range []int{1, 3} {
		s := decay.Solver{Options: decay.Options{Workers: workers}}
		r, err := s.FitShared(t.Context(), samples(300), decay.Mask{K: true}, nil)
		if results = append(results, fmt.Sprint(r.Whole, r.Sets)); err != nil {
			t.Fatal(err)
		}
	}
	if results[0] != results[1] {
		t.Error("the results differ")
	}
}

func TestASharedFitNamesABadSet(t *testing.T) {
	var s decay.Solver
	sets := samples(4)
	sets[2].Y[5] = math.NaN()
	_, err := s.FitShared(t.Context(), sets, decay.Mask{K: true}, nil)
	set, _ := errors.AsType[*decay.SetError](err)
	if bad, _ := errors.AsType[*decay.DataError](err); set == nil || bad == nil || set.Set != 2 || bad.Row != 5 {
		t.Errorf("got %v", err)
	}
	if _, err := s.FitShared(t.Context(), nil, decay.Mask{K: true}, nil); err == nil {
		t.Error("no sets give no error")
	}
	if _, err := s.FitShared(t.Context(), samples(4), decay.Mask{K: true}, make([]decay.Params, 3)); !errors.Is(err, decay.ErrBatchLengths) {
		t.Errorf("too few starts give %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.FitShared(ctx, samples(4), decay.Mask{K: true}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gives %v", err)
	}
}

// isLeastWith checks a shared value against single fits that hold it: their total cost must be
// the whole fit's, and must rise by half the variance at a standard error on either side.
func isLeastWith(t *testing.T, value, stdErr, cost, variance float64, total func(held float64) float64) {
	t.Helper()
	below, at, above := total(value-stdErr), total(value), total(value+stdErr)
	if rise := (below + above - 2*at) / variance; !(math.Abs(at/cost-1) < 1e-9 && math.Abs(rise-1) < 0.1 && math.Abs(above-below) < 0.1*variance) {
		t.Errorf("around %g the costs are %.10g, %.10g and %.10g, and the fit has %.10g", value, below, at, above, cost)
	}
}

func TestASharedWidthInAnyUnits(t *testing.T) {
	for seed := range 20 {
		r, sets := newTrial(seed), make([]gaussian.Data, 12)
		for i := range sets {
			x, centre, height := r.window(0, r.rows()), r.xUnit*r.between(0.3, 0.7), r.height()
			sets[i] = gaussian.Data{X: x, Y: r.observe(x, 0.1, func(x float64) float64 { return height * bell((x-centre)/(0.06*r.xUnit)) })}
		}
		fit, err := new(gaussian.Solver).FitShared(t.Context(), sets, gaussian.Mask{Sigma: true}, nil)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		isLeastWith(t, fit.Whole.Params.Sigma, fit.Whole.StdErr.Sigma, fit.Whole.Cost, fit.Stats[0].ReducedChiSquare, func(held float64) (sum float64) {
			for _, d := range sets {
				s, start := gaussian.Solver{Fixed: gaussian.Mask{Sigma: true}}, gaussian.Start(d)
				start.Sigma = held
				one, _ := s.Fit(d, start)
				sum += one.Cost
			}
			return sum
		})
	}
}

// This has the Poisson loss, a convolution, and backgrounds that may lie on their bound.
func TestASharedLifetime(t *testing.T) {
	r := newTrial(3)
	first, truth := r.photons(3000, 128)
	means, sets := make([]float64, len(first.T)), make([]lifetime.Data, 30)
	for i := range sets {
		truth.Background = 0.2 * float64(i%3)
		lifetime.Predict(means, first, truth)
		sets[i] = lifetime.Data{T: first.T, Irf: first.Irf}
		for _, mean := range means {
			sets[i].Y = append(sets[i].Y, r.count(mean))
		}
	}
	fit, err := new(lifetime.Solver).FitShared(t.Context(), sets, lifetime.Mask{Tau: true}, nil)
	if err != nil {
		t.Fatal(err)
	}
	isLeastWith(t, fit.Whole.Params.Tau, fit.Whole.StdErr.Tau, fit.Whole.Cost, 1, func(held float64) (sum float64) {
		for _, d := range sets {
			s, start := lifetime.Solver{Fixed: lifetime.Mask{Tau: true}}, lifetime.Start(d)
			start.Tau = held
			one, _ := s.Fit(d, start)
			sum += one.Cost
		}
		return sum
	})
}

func BenchmarkFitShared(b *testing.B) {
	for _, count := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			sets := samples(count)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := new(decay.Solver).FitShared(b.Context(), sets, decay.Mask{K: true}, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
