package solver

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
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
	marked, held := shared.array(), s.Fixed.array()
	whole, sets, err := solve.FitShared(ctx, solve.SharedRequest{
		Model: &model, Options: s.Options, Sets: len(data), Shared: marked[:], Held: held[:],
		NewWorker: func() solve.SetWorker { return newSetWorker(ctx, data, starts) },
	})
	res := SharedResult{Sets: make([]Result, len(sets)), Stats: make([]Statistics, len(sets))}
	report(&res.Whole, whole.Outcome, (*vector)(whole.X), (*vector)(whole.Statistics.StdErr))
	for i, set := range sets {
		report(&res.Sets[i], set.Outcome, (*vector)(set.X), (*vector)(set.Statistics.StdErr))
		res.Stats[i].fill(res.Sets[i].Params, &set.Statistics)
	}
	return res, err
}

// newSetWorker gives one of FitShared's goroutines a Solver's work space.
func newSetWorker(ctx context.Context, data []Data, starts []Params) solve.SetWorker {
	s, set := new(Solver), 0
	f := &fit{d: new(Data), options: &s.Options, cache: &s.cache, state: &s.state, cancelled: func() bool { return ctx.Err() != nil }}
	if needsMemory {
		f.memory = &s.memory
	}
	l := &link{fit: f, out: new(results)}
	eval := l.eval
	return solve.SetWorker{
		Load: func(i int) solve.Problem {
			set, *f.d, f.rows, f.held = i, data[i], data[i].rows(), mask{}
			if (hasInputs || hasPrepare || selects || computesBounds || hasTracks) && f.rows > 0 {
				f.load(false)
			}
			l.held = f.allHeld()
			return l.problem(eval)
		},
		Check: func(held []bool) error { return f.d.check(mask(held), true) },
		Start: func(x []float64) {
			if starts == nil {
				*(*vector)(x) = startOf(f.d, f.rows)
			} else {
				*(*vector)(x) = starts[set].vector()
			}
		},
		Fit: func(options Options, held []bool, x []float64) solve.Outcome {
			res, start := Result{}, paramsOf((*vector)(x))
			s.Options, f.held = options, mask(held)
			if iterates {
				f.readOptions()
			}
			if f.begin(&res, &start, true) && (!iterates || f.iterate()) {
				f.conclude(&res)
			}
			res.Params.copyTo((*vector)(x))
			return solve.Outcome{Status: res.Status, Cost: res.Cost, RSS: res.RSS, Iterations: res.Iterations, Evaluations: res.Evaluations}
		},
	}
}
