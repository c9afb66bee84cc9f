package solve_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

func TestTabulate(t *testing.T) {
	const rows, shortest, untouched = 20, 17, 99
	x, y, selected := make(numbers, rows), make(numbers, rows), make([]bool, rows)
	for i := range x {
		x[i], y[i], selected[i] = float64(i), 1, i%5 > 1
	}
	s := curve("lm", []bool{true, true}, x, y, func(p point, t float64) num { return p[0].Times(t).Add(p[1]) })
	s.Selected, s.Predictors = selected, []bool{true, false}
	p := s.Problem()
	want := map[solve.Request]numbers{}
	for i, t := range x {
		row := numbers{2*t + 3 - 1, t, 1}
		if i >= shortest {
			row = numbers{math.NaN(), math.NaN(), math.NaN()}
		} else if !selected[i] {
			clear(row)
		}
		want[solve.Predictions] = append(want[solve.Predictions], 2*t+3)
		want[solve.Residuals] = append(want[solve.Residuals], row[0])
		want[solve.Equations] = append(want[solve.Equations], row[1:]...)
	}
	for what, all := range want {
		all = append(all, untouched, untouched)
		for n := range len(all) + 1 {
			copy(p.X, numbers{2, 3})
			got := slices.Repeat(numbers{untouched}, n)
			if solve.Tabulate(p, what, []numbers{x, y[:shortest]}, got); fmt.Sprint(got) != fmt.Sprint(all[:n]) {
				t.Errorf("request %d: %v, want %v", what, got, all[:n])
			}
		}
	}
}

func TestRunBatchReportsACancellationInItsLastRun(t *testing.T) {
	for _, workers := range []int{1, 2} {
		ctx, cancel := context.WithCancel(t.Context())
		dst := make([]int, 600)
		options := rt.Options{Workers: workers, Progress: func(done, total int) {
			if done == total {
				t.Errorf("%d workers: a run that was cut short counts as done", workers)
			}
		}}
		err := solve.RunBatch(ctx, options, 1, dst, len(dst), func(fits int, _ context.Context, _ rt.Options, _, hi int) {
			if hi == fits {
				cancel()
			}
		})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%d workers: the error is %v", workers, err)
		}
	}
}
