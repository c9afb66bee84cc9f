package features

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"suites/check"
	"suites/features/user"
	"suites/features/watchedauto"
	"suites/features/watchedneldermead"
)

// cancelEverywhere cancels a batch of three like fits from the model's own function, at each stage in turn.
// fit makes the batch, in results that held something else before.
func cancelEverywhere[Result comparable](t *testing.T, rows int, fit func(ctx context.Context) ([]Result, error)) {
	t.Helper()
	defer func() { user.Watch = func() {} }()
	total := 0
	user.Watch = func() { total++ }
	want, err := fit(t.Context())
	check.Fine(t, err)

	// Each of the three fits may finish a pass, and a differenced one calls the function up to five times a row.
	mostAfter := 3 * 5 * rows
	if total < 20*mostAfter {
		t.Fatalf("the fits make only %d calls", total)
	}
	for at := 1; at < total-mostAfter; at += total/50 + 1 {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		user.Watch = func() {
			if calls++; calls == at {
				cancel()
			}
		}
		got, err := fit(ctx)
		cancel()
		var notRun Result
		if !errors.Is(err, context.Canceled) || calls > at+mostAfter || got[len(got)-1] != notRun {
			t.Errorf("cancelled at call %d of %d: %v after %d calls, with %v", at, total, err, calls, got)
		}
		for i, res := range got {
			if res != notRun && res != want[i] {
				t.Errorf("cancelled at call %d: fit %d is %v, want %v or none", at, i, res, want[i])
			}
		}
	}
}

func TestCancellationStopsTheFitUnderWay(t *testing.T) {
	times := check.Grid(20, 0, 4)
	y := check.Noisy(times, 0.05, 1, func(x float64) float64 { return 3 * math.Exp(-x) })
	t.Run("a minimiser", func(t *testing.T) {
		s := watchedneldermead.Solver{Options: watchedneldermead.Options{Workers: 1}}
		cancelEverywhere(t, len(y), func(ctx context.Context) ([]watchedneldermead.Result, error) {
			dst := slices.Repeat([]watchedneldermead.Result{{Cost: 1}}, 3)
			return dst, s.FitBatch(ctx, dst, slices.Repeat([]watchedneldermead.Data{{T: times, Y: y}}, 3), nil)
		})
	})

	// On this plateau the iteration fails, and the rescue takes over.
	s := watchedauto.Solver{Options: watchedauto.Options{Workers: 1}}
	starts := slices.Repeat([]watchedauto.Params{{A: 1, K: 400}}, 3)
	t.Run("the iteration and its rescue", func(t *testing.T) {
		cancelEverywhere(t, len(y), func(ctx context.Context) ([]watchedauto.Result, error) {
			dst := slices.Repeat([]watchedauto.Result{{Cost: 1}}, 3)
			return dst, s.FitBatch(ctx, dst, slices.Repeat([]watchedauto.Data{{T: times, Y: y}}, 3), starts)
		})
	})
	t.Run("a stack", func(t *testing.T) {
		cancelEverywhere(t, len(y), func(ctx context.Context) ([]watchedauto.Result, error) {
			dst := slices.Repeat([]watchedauto.Result{{Cost: 1}}, 3)
			return dst, watchedauto.FitStack(ctx, &s, dst, watchedauto.Data{T: times}, slices.Repeat(y, 3), starts)
		})
	})
}
