package api

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/api/decay"
	"suites/api/weighted"
	"suites/check"
)

func TestModelGivesThePackagesResults(t *testing.T) {
	m, d := decay.Model, sample(25)
	if names := slices.Concat([]string{m.Name()}, m.ParamNames(), m.ColumnNames(), m.DerivedNames(), weighted.Model.InputNames()); strings.Join(names, " ") != "decay a k c t y half_life delay" {
		t.Errorf("the names are %q", names)
	}
	typed := decay.Solver{Options: rt.Options{StdErr: true, Workers: 1}, Fixed: decay.Mask{C: true}}
	want, err := typed.Fit(d, decay.Start(d))
	check.Fine(t, err)
	wantStats, err := typed.Stats(d, want.Params)
	check.Fine(t, err)

	data := rt.Data{Columns: [][]float64{d.T, d.Y}}
	solver, err := m.NewSolver(typed.Options, []bool{false, false, true})
	check.Fine(t, err)
	start, err := m.Start(data)
	check.Fine(t, err)
	got := make([]rt.Result, 5)
	check.Fine(t, errors.Join(
		solver.Fit(t.Context(), &got[0], data, nil), solver.FitBatch(t.Context(), got[1:3], []rt.Data{data, data}, slices.Repeat(start, 2)),
		solver.FitStack(t.Context(), got[3:], data, slices.Repeat(d.Y, 2), nil)))
	for _, r := range got {
		check.Near(t, "k", r.Params[1], want.Params.K, 10)
		check.Near(t, "its error", r.StdErr[1], want.StdErr.K, 8)
		check.Near(t, "the cost", r.Cost, want.Cost, 10)
	}
	check.NoAllocation(t, "a fit", func() { _ = solver.Fit(t.Context(), &got[0], data, nil) })

	stats, err := solver.Stats(data, got[0].Params)
	if check.Fine(t, err); stats.DerivedStdErr[0] != wantStats.DerivedStdErr.HalfLife || stats.Covariance[1] != wantStats.Covariance[0][1] || stats.Roles[2] != rt.Fixed {
		t.Errorf("got %+v, want %+v", stats, wantStats)
	}
	fitted := make([]float64, len(d.T))
	check.Fine(t, m.Predict(fitted, rt.Data{Columns: [][]float64{d.T, nil}}, []float64{5, 0.7, 1}))
	check.Near(t, "a prediction", fitted[7], curve(d.T[7]), 14)
}

func TestModelRefusesTheWrongShapes(t *testing.T) {
	m, d, r := decay.Model, sample(25), make([]rt.Result, 2)
	good := rt.Data{Columns: [][]float64{d.T, d.Y}}
	solver, err := m.NewSolver(rt.Options{}, nil)
	check.Fine(t, err)
	_, marks := m.NewSolver(rt.Options{}, []bool{true})
	_, inputs := m.Start(rt.Data{Columns: good.Columns, Inputs: []float64{1}})
	_, params := solver.Stats(good, nil)
	for want, err := range map[string]error{
		"takes 3 marks":               marks,
		"takes 0 inputs, not 1":       inputs,
		"takes 3 parameters, not 0":   params,
		"takes 2 columns, not 0":      solver.Fit(t.Context(), &r[0], rt.Data{}, nil),
		"takes 3 starts":              solver.Fit(t.Context(), &r[0], good, []float64{}),
		"data set 1: the model decay": solver.FitBatch(t.Context(), r, []rt.Data{good, {}}, nil),
		"takes 6 starts":              solver.FitStack(t.Context(), r, good, slices.Repeat(d.Y, 2), []float64{1, 1, 1}),
		"has no covariance matrix":    m.Residuals(nil, rt.Data{Columns: good.Columns, Covariance: []float64{1}}, []float64{1, 1, 1}),
		"y has 3":                     solver.Fit(t.Context(), &r[0], rt.Data{Columns: [][]float64{d.T, d.Y[:3]}}, nil),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// expiring is a context that ends once it has been asked so many times.
type expiring struct {
	context.Context
	left int
}

func (c *expiring) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

// Wherever a fit is stopped, in the loop, the rescue or a search, it ends at once and knows the cost of its point.
func TestFitContextKeepsTheBestPoint(t *testing.T) {
	spike := sample(25)
	spike.Y = append([]float64{5}, slices.Repeat([]float64{1}, 24)...)
	for _, effort := range []rt.Effort{rt.Normal, rt.Thorough} {
		for _, d := range []decay.Data{sample(25), spike} {
			solver, start := decay.Solver{Options: rt.Options{Effort: effort}}, decay.Params{A: 1, K: 2}
			whole, wholeErr := solver.Fit(d, start)
			if got, err := solver.FitContext(t.Context(), d, start); got != whole || !errors.Is(err, wholeErr) {
				t.Errorf("a context that does not end gives %+v, and Fit %+v", got, whole)
			}
			first := math.Inf(1)
			for passes := 0; passes < whole.Evaluations-2; passes += 1 + passes/8 {
				got, err := solver.FitContext(&expiring{t.Context(), passes}, d, start)
				residuals, rss := make([]float64, len(d.T)), 0.0
				decay.Residuals(residuals, d, got.Params)
				for _, r := range residuals {
					rss += r * r
				}
				first = min(first, rt.If(passes == 0, got.RSS, first))
				if !errors.Is(err, context.DeadlineExceeded) || got.Status != rt.IterationLimit || got.Evaluations > passes+3 ||
					!(math.Abs(got.RSS-rss) <= 1e-5*rss+1e-20) || got.RSS > first {
					t.Errorf("effort %v, stopped after %d passes: %+v, %v, where the RSS is %g", effort, passes, got, err, rss)
				}
			}
		}
	}
	solver, d := new(decay.Solver), sample(25)
	check.NoAllocation(t, "FitContext", func() { _, _ = solver.FitContext(t.Context(), d, decay.Start(d)) })
}
