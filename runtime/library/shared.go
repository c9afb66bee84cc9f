package library

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/interval"
	"github.com/optgen/optgen/runtime/internal/joint"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// SharedCall describes a fit of several data sets that share some parameters.
type SharedCall[Params, Result any] struct {
	Model   *Model
	Options rt.Options
	Sets    int
	// Shared marks the parameters that have one value for all the sets, and Held those that the caller holds at their start.
	Shared, Held []bool
	// NewWorker returns a worker with a work space of its own.
	NewWorker func() SetWorker[Params, Result]
}

// SetWorker serves one goroutine. Each function but Load is about the set that was loaded last.
type SetWorker[Params, Result any] struct {
	// Load readies a set for evaluation, and describes it.
	Load func(set int) Problem
	// Start returns its start.
	Start func() Params
	// Fit fits it alone, with those parameters held.
	Fit func(options rt.Options, held []bool, start Params) Result
}

// FitShared makes the fit, for each of whose sets there must be room in sets and statistics. It allocates. The error is nil only
// for a verified minimum. described is the number of sets that have a result: none after bad data, or once ctx is cancelled.
func FitShared[Result lanes.Shape[Params], S ~statistics[Params, D, M, R], Params, D, M, R any](
	ctx context.Context, c SharedCall[Params, Result], whole *Result, sets []Result, statistics []S,
) (described int, err error) {
	all, each, err := joint.Fit(ctx, jointRequest(c))
	wholeView, setsView := ResultOf(whole).view, lanes.ResultsOf(sets)
	setResult(wholeView.At(0), &all)
	for i := range each {
		setResult(setsView.At(i), &each[i])
		fill(&statistics[i], each[i].X, &each[i].Statistics)
	}
	return len(each), err
}

// ProfileShared makes the fit, and returns each set's profile intervals in the form that convert gives them. points counts the starts that it has.
func ProfileShared[Result lanes.Shape[Params], Params, V any](
	ctx context.Context, c SharedCall[Params, Result], points int, level float64, convert func(*Intervals, error) (V, error),
) (converted []V, err error) {
	if points != c.Sets {
		return nil, rt.ErrBatchLengths
	}
	found, err := interval.ProfileShared(ctx, jointRequest(c), level)
	for _, v := range found {
		each, _ := convert(v, nil) // which only passes an error on
		converted = append(converted, each)
	}
	return converted, err
}

func jointRequest[Result lanes.Shape[Params], Params any](c SharedCall[Params, Result]) joint.Request {
	return joint.Request{
		Model: &c.Model.m, Options: c.Options, Sets: c.Sets, Shared: c.Shared, Held: c.Held,
		NewWorker: func() joint.Worker { return jointWorker(c.NewWorker()) },
	}
}

// setResult copies an outcome, unless the fit was cancelled.
func setResult(dst lanes.Result, o *joint.Outcome) {
	if o.Status != rt.NotRun {
		*dst.Outcome = lanes.Outcome{Cost: o.Cost, RSS: o.RSS, Iterations: o.Iterations, Evaluations: o.Evaluations, Status: o.Status}
		copy(dst.Params(), o.X)
		copy(dst.StdErr(), o.Statistics.StdErr)
	}
}

func jointWorker[Result lanes.Shape[Params], Params any](w SetWorker[Params, Result]) joint.Worker {
	var (
		loaded Problem
		start  Params
		result Result
	)
	view := ResultOf(&result).view
	return joint.Worker{
		Load: func(set int) problem.Problem {
			loaded = w.Load(set)
			return loaded.open()
		},
		Check: func(held []bool) error { return loaded.check(held, true) },
		Start: func(x []float64) {
			start = w.Start()
			copy(x, elements[float64](&start))
		},
		Fit: func(options rt.Options, held []bool, x []float64) problem.Outcome {
			copy(elements[float64](&start), x)
			result = w.Fit(options, held, start)
			r := view.At(0)
			copy(x, r.Params())
			return problem.Outcome{Status: r.Status, Cost: r.Cost, RSS: r.RSS, Iterations: r.Iterations, Evaluations: r.Evaluations}
		},
	}
}
