package api

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"suites/api/hill"
	"suites/check"
)

// mixedBatch has fits of many lengths, with shared and separate columns, and bad ones among them.
func mixedBatch(fits int) (data []hill.Data, starts []hill.Params) {
	doses := check.Map(check.Grid(1200, -3, 3), math.Exp)
	ones := slices.Repeat([]float64{1}, len(doses))
	for f := range fits {
		dose := doses[590:614]
		if f%5 == 4 {
			dose = check.Map(check.Grid(5+f%23, -3, 3), math.Exp)
		} else if f%97 == 3 {
			dose = doses
		} else if f%2 == 0 {
			dose = doses[200:][:500]
		}
		y := check.Noisy(dose, 1, uint64(f), func(x float64) float64 { return 5 + 90/(1+math.Pow(x, 1.3)) })
		start := hill.Params{Top: 90, Mid: 0.8, Slope: 1}
		switch f % 31 {
		case 7:
			y[2] = math.NaN()
		case 11:
			y = y[1:]
		case 13:
			start.Mid = math.NaN()
		case 17:
			dose, y = nil, nil
		case 19:
			start.Slope = 0
		}
		data, starts = append(data, hill.Data{Dose: dose, Y: y, S: ones[:len(dose)]}), append(starts, start)
	}
	return data, starts
}

func TestBatchGivesWhatFitDoes(t *testing.T) {
	fits := 200
	if testing.Short() {
		fits = 40
	}
	data, starts := mixedBatch(fits)
	var want []string
	statuses := map[hill.Status]bool{}
	for f := range data {
		res, _ := hill.Fit(data[f], starts[f])
		want, statuses[res.Status] = append(want, fmt.Sprint(res)), true
	}
	if !statuses[hill.Converged] || !statuses[hill.BadData] || !statuses[hill.BadStart] {
		t.Fatal("the batch has only ", statuses)
	}
	for _, workers := range []int{0, 1, 3} {
		done := 0
		s := hill.Solver{Options: hill.Options{Workers: workers, Progress: func(now, total int) {
			if now <= done || total != len(data) {
				t.Errorf("progress from %d to %d of %d", done, now, total)
			}
			done = now
		}}}
		got := make([]hill.Result, len(data))
		check.Fine(t, s.FitBatch(t.Context(), got, data, starts))
		for f := range got {
			if fmt.Sprint(got[f]) != want[f] {
				t.Fatalf("%d workers, fit %d: %v, want %v", workers, f, got[f], want[f])
			}
		}
		if done != len(data) {
			t.Errorf("progress ended at %d", done)
		}
	}
}

func TestBatchEdges(t *testing.T) {
	data, starts := mixedBatch(40)
	got := make([]hill.Result, len(data))
	s := hill.Solver{Options: hill.Options{Workers: 1}}
	check.NoAllocation(t, "a batch on one worker", func() { _ = s.FitBatch(context.Background(), got, data, starts) })
	check.Fine(t, s.FitBatch(t.Context(), nil, nil, nil))
	check.Fine(t, s.FitBatch(t.Context(), got, data, nil))
	if want, _ := hill.Fit(data[0], hill.Start(data[0])); got[0] != want {
		t.Errorf("without starts: %v, want %v", got[0], want)
	}
	if s.FitBatch(t.Context(), got[1:], data, starts) == nil || s.FitBatch(t.Context(), got, data, starts[1:]) == nil {
		t.Error("unequal lengths pass")
	}

	// The same slices with other contents must not meet a stale cache.
	for i := range data[0].Dose {
		data[0].Dose[i] *= 2
	}
	check.Fine(t, s.FitBatch(t.Context(), got[:1], data[:1], starts[:1]))
	check.Near(t, "mid", got[0].Params.Mid, 2, 1)
}

func TestBatchCancellation(t *testing.T) {
	one, start := mixedBatch(1)
	data, starts := slices.Repeat(one, 5000), slices.Repeat(start, 5000)
	for _, workers := range []int{1, 2} {
		ctx, cancel := context.WithCancel(t.Context())
		done, converged := 0, 0
		s := hill.Solver{Options: hill.Options{Workers: workers, Progress: func(now, _ int) { done = now; cancel() }}}
		got := slices.Repeat([]hill.Result{{Status: hill.Stalled}}, len(data))
		err := s.FitBatch(ctx, got, data, starts)
		for _, res := range got {
			if res.Status == hill.Converged {
				converged++
			} else if res != (hill.Result{}) {
				t.Fatalf("%d workers: a fit that was not finished has %v", workers, res)
			}
		}
		if !errors.Is(err, context.Canceled) || done == 0 || converged < done || got[len(got)-1].Status != hill.NotRun {
			t.Errorf("%d workers: %v, with %d reported, %d converged, and last %v", workers, err, done, converged, got[len(got)-1])
		}
		cancel()
	}
}
