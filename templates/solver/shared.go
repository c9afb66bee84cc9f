package solver

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// SetError is FitShared's error for a fault that lies in one of its data sets.
//
//optgen:if hasResiduals
type SetError = rt.SetError

// SharedResult is the outcome of FitShared.
//
//optgen:if hasResiduals
type SharedResult struct {
	// Whole is for all the sets together. Its Params and StdErr are NaN but for the shared parameters.
	Whole Result
	// Sets has each set's parameters, the shared ones among them, with their standard errors and the set's own cost and status.
	Sets []Result
	// Stats has the joint covariance of each set's parameters, and its derived values. The counts and measures of quality are the whole fit's.
	Stats []Statistics
}

// FitShared makes one fit of all of data. The parameters that shared marks have one value, and the others one
// for each set. With starts nil, each set begins at its Start. The error is nil only for a verified minimum.
//
//optgen:if hasResiduals
func (s *Solver) FitShared(ctx context.Context, data []Data, shared Mask, starts []Params) (SharedResult, error) {
	if starts != nil && len(starts) != len(data) {
		return SharedResult{}, ErrBatchLengths
	}
	res := SharedResult{Sets: make([]Result, len(data)), Stats: make([]Statistics, len(data))}
	sets, err := library.FitShared(ctx, s.sharedCall(ctx, data, shared, starts), &res.Whole, res.Sets, res.Stats)
	res.Sets, res.Stats = res.Sets[:sets], res.Stats[:sets]
	return res, err
}

// ProfileShared is Profile for each set of a shared fit that ended at p. Its time grows with the square of the sets.
//
//optgen:if hasResiduals
func (s *Solver) ProfileShared(ctx context.Context, data []Data, shared Mask, p []Params, level float64) ([]Intervals, error) {
	return library.ProfileShared(ctx, s.sharedCall(ctx, data, shared, p), len(p), level, intervalsOf)
}

func (s *Solver) sharedCall(ctx context.Context, data []Data, shared Mask, starts []Params) library.SharedCall[Params, Result] {
	return library.SharedCall[Params, Result]{Model: model, Options: s.Options, Sets: len(data), Shared: new(shared.array())[:], Held: new(s.Fixed.array())[:],
		NewWorker: func() library.SetWorker[Params, Result] { return newSetWorker(ctx, data, starts) }}
}

// newSetWorker gives one of FitShared's goroutines a Solver's work space.
func newSetWorker(ctx context.Context, data []Data, starts []Params) library.SetWorker[Params, Result] {
	fits, set := []fit{new(Solver).newFit(new(Data))}, 0
	f := &fits[0]
	l := &link{fit: f, sums: new(sums), out: new(results)}
	eval, cancelled := l.eval, func() bool { return ctx.Err() != nil }
	return library.SetWorker[Params, Result]{
		Load: func(i int) library.Problem {
			set, *f.d, f.held, l.columns = i, data[i], mask{}, data[i].columns()
			if f.load(); hasPrepare || hasTracks {
				f.prepared = false
			}
			if looksUp {
				f.hasLookups = false
			}
			return l.problem(eval)
		},
		Start: func() Params {
			if starts != nil {
				return starts[set]
			}
			return paramsOf(new(startOf(f.d, f.rows)))
		},
		Fit: func(options Options, held []bool, start Params) (res Result) {
			f.held = mask(held)
			run(library.Job{Options: &options, Results: library.ResultOf(&res), Hi: 1, Cancelled: cancelled, Load: func(int, int) bool { return f.begin(&start) }}, fits, nil)
			return res
		},
	}
}
