package library

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/interval"
	"github.com/optgen/optgen/runtime/internal/minimise"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// IntervalTask asks for the confidence intervals of a fit. Its methods allocate.
type IntervalTask struct {
	// NewProblem returns the fit's problem, with buffers and memory of its own. Each worker calls it.
	NewProblem func() Problem
	// Options are the fit's. Its limits hold for each refit, and its Workers and Progress for the whole task.
	Options rt.Options
	// X is the fitted point, and Level the confidence, such as 0.95.
	X     []float64
	Level float64
}

// Intervals answer it. Each field is documented where it is declared.
type Intervals = interval.Intervals

// open returns the task in the library's own form, or the error for data that cannot be fitted.
func (t *IntervalTask) open() (*interval.Task, error) {
	first := t.NewProblem()
	task := &interval.Task{Fit: entry.Squares, Options: t.Options, X: t.X, Level: t.Level, NewProblem: func() *problem.Problem {
		p := t.NewProblem()
		return new(p.open())
	}}
	switch m := &first.Model.m; {
	case m.Cost == SumOfSizes || m.Cost == LargestSize:
		task.Fit = entry.Polyhedral
	case minimise.Knows(m.Method):
		task.Fit = entry.Minimise
	}
	return task, first.Check()
}

// Profile returns the profile intervals of the parameters.
func (t *IntervalTask) Profile(ctx context.Context) (*Intervals, error) {
	task, err := t.open()
	if err != nil {
		return nil, err
	}
	return interval.Profile(ctx, task)
}

// Bootstrap returns the bootstrap intervals of the parameters and the derived values. Zero resamples mean the default number.
func (t *IntervalTask) Bootstrap(ctx context.Context, resamples int, seed uint64) (*Intervals, error) {
	task, err := t.open()
	if err != nil {
		return nil, err
	}
	return interval.Bootstrap(ctx, task, resamples, seed)
}

// Misleading returns the first parameter whose linear interval is far from its profile interval, or -1.
// It takes two passes for each parameter, and seldom a refit.
func (t *IntervalTask) Misleading() int {
	task, err := t.open()
	if err != nil {
		return -1
	}
	return interval.Misleading(task)
}

// Resamples returns the number of resamples that Bootstrap makes if it is asked for so many, or the error for a number that cannot give that level.
func Resamples(asked int, level float64) (int, error) { return interval.Resamples(asked, level) }
