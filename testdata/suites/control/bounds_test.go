package control_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/control/window"
)

// windowed returns exact data of the rate 0.8, after rows in which every function of the model is in trouble.
func windowed(rows int) window.Data {
	t := append([]float64{-1e300, -5000, 0, math.NaN()}, check.Grid(rows, 0.1, 6)...)
	d := window.Data{T: t, S: slices.Repeat([]float64{0.1}, len(t)), Spare: slices.Repeat([]float64{math.NaN()}, len(t)), Fastest: 9}
	d.Y = check.Map(t, func(t float64) float64 { return 5*math.Exp(-0.8*t) + 1 + 1e-3*(math.Cos(t)+math.Log(t)) })
	d.Y[0], d.Y[1], d.S[2] = 1, 1, 0
	return d
}

func TestWildRowsKeepTheGeneratedIteration(t *testing.T) {
	s := window.Solver{Options: rt.Options{Effort: rt.Quick, Workers: 2}}
	for _, rows := range []int{21, 60000} {
		d := windowed(rows)
		res, err := s.Fit(d, window.Start(d))
		check.Fine(t, err)
		if check.Near(t, "rate", res.Params.Median, 0.8, 10); res.Evaluations > 8 {
			t.Errorf("%d rows took %d passes", rows, res.Evaluations)
		}
	}
}

func TestBoundsFromInputs(t *testing.T) {
	var data []window.Data
	var want []string
	for _, c := range []struct {
		slowest, fastest, rate float64
		role                   rt.Role
		problem                string
	}{
		{0, 9, 0.8, rt.Estimated, ""},
		{0, 0.25, 0.5, rt.OnBound, ""},
		{2, 4, 2, rt.Fixed, ""},
		{3, 4, 0, 0, "the parameter median has min 3 and max 2, which leave it no value"},
		{0.9, 9, 0.9, rt.OnBound, ""},
		{0, -1, 0, 0, "max NaN, but a bound must be a number"},
		{math.NaN(), 9, 0, 0, "slowest is NaN"},
		{0.5, 1, 0.8, rt.Estimated, ""},
	} {
		d := windowed(30)
		if len(data) > 0 {
			d = data[0]
		}
		d.Slowest, d.Fastest = c.slowest, c.fastest
		res, err := window.Fit(d, window.Start(d))
		stats, statsErr := window.Stats(d, res.Params)
		data, want = append(data, d), append(want, fmt.Sprint(res))
		if c.problem != "" {
			refused(t, err, c.problem)
			refused(t, statsErr, c.problem)
			continue
		}
		check.Fine(t, err)
		if check.Near(t, "rate", res.Params.Median, c.rate, 10); stats.Roles[1] != c.role {
			t.Errorf("%+v: the role is %v", c, stats.Roles[1])
		}
	}
	s, results := window.Solver{Options: rt.Options{Workers: 1}}, make([]window.Result, len(data))
	check.Fine(t, s.FitBatch(context.Background(), results, data, nil))
	for i, res := range results {
		if fmt.Sprint(res) != want[i] {
			t.Errorf("fit %d of the batch: %v, want %v", i, res, want[i])
		}
	}
}
