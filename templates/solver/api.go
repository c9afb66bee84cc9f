// Package solver holds the solvers that the generator copies. See package templates.
package solver

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// Options tune a Solver. The zero value of each field means its default.
type Options = rt.Options

// Effort says how much a fit does about a problem that is hard.
type Effort = rt.Effort

// The values of Options.Effort.
const (
	Normal   = rt.Normal
	Quick    = rt.Quick
	Thorough = rt.Thorough
)

// Iteration is what Options.Trace is told.
type Iteration = rt.Iteration

// Status says why a fit stopped.
type Status = rt.Status

// DataError is the error for data that cannot be fitted. It names the column and the row.
type DataError = rt.DataError

// The reasons for which a fit stops. Only Converged is a success.
const (
	NotRun         = rt.NotRun
	Converged      = rt.Converged
	IterationLimit = rt.IterationLimit
	Plateau        = rt.Plateau
	Diverged       = rt.Diverged
	Stalled        = rt.Stalled
	BadStart       = rt.BadStart
	BadData        = rt.BadData
	Saddle         = rt.Saddle
	Unbounded      = rt.Unbounded
	Infeasible     = rt.Infeasible
)

// The errors of Fit, one for each reason, for errors.Is.
var (
	ErrIterationLimit = rt.ErrIterationLimit
	ErrPlateau        = rt.ErrPlateau
	ErrDiverged       = rt.ErrDiverged
	ErrStalled        = rt.ErrStalled
	ErrBadStart       = rt.ErrBadStart
	ErrBadData        = rt.ErrBadData
	ErrSaddle         = rt.ErrSaddle
	ErrUnbounded      = rt.ErrUnbounded
	ErrInfeasible     = rt.ErrInfeasible
)

// ErrBatchLengths is FitBatch's error for slices of unequal length.
var ErrBatchLengths = rt.ErrBatchLengths

// Result is the outcome of a fit. Unless its Status is Converged, it holds the
// best point seen, which need not meet the constraints.
type Result struct {
	Params Params
	// Cost is what was minimised: RSS/2 for least squares. RSS is the weighted sum of squares.
	Cost, RSS float64
	// Iterations counts the steps that were tried, and Evaluations the passes over the rows.
	Iterations, Evaluations int
	Status                  Status
	// StdErr is zero unless Options.StdErr asks for it. It is NaN where Stats gives none, and for a fit that fails.
	StdErr Params `json:",omitzero"`
}

// MarshalJSON writes NaN as null, and the infinities as "Infinity" and "-Infinity".
func (r Result) MarshalJSON() ([]byte, error) { return library.ToJSON(&r) }

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Result) UnmarshalJSON(text []byte) error { return library.FromJSON(text, r) }

// Solver fits the model. The zero value is ready to use, by one goroutine at a time.
type Solver struct {
	Options Options
	// Fixed marks the parameters that keep their start, besides those that the spec fixes.
	Fixed Mask

	cache  cache
	state  state
	memory memory //optgen:optional
}

// memory is what a Solver keeps on the heap, for a model that needs some for each row.
type memory struct {
	library  []float64
	tracks   dynamic.Tracks                       //optgen:optional
	signals  [numSignals]dynamic.ConvolutionInput //optgen:optional
	schedule dynamic.Schedule                     //optgen:optional
	lookups  library.Lookups                      //optgen:optional
}

// Fit fits the model with the default options. It is safe from any goroutine.
// The error is nil only for a verified minimum.
func Fit(d Data, start Params) (res Result, err error) {
	if needsMemory {
		s := spareSolvers.Get().(*Solver)
		defer spareSolvers.Put(s)
		s.fit(&res, &d, &start, nil)
	} else {
		var s Solver
		s.fit(&res, &d, &start, nil)
	}
	return res, d.explain(res.Status, Mask{})
}

// Fit fits the model from start, which is first moved inside the bounds.
// The error is nil only for a verified minimum.
func (s *Solver) Fit(d Data, start Params) (res Result, err error) {
	var shared sharedPass
	if hasPass && hasData && !hasTracks && !looksUp {
		if library.WorthSharing(d.rows(), blockRows, s.Options.Workers) {
			shared = sharePass(d, s.Options.Workers)
		}
	}
	if s.fit(&res, &d, &start, shared); res.Status == Converged {
		return res, nil
	}
	return res, d.explain(res.Status, s.Fixed)
}

// FitContext is Fit, but stops within a pass of ctx's end. It then returns the best point, with the Status IterationLimit, and ctx's error.
func (s *Solver) FitContext(ctx context.Context, d Data, start Params) (res Result, err error) {
	if ctx.Done() == nil {
		return s.Fit(d, start)
	}
	fits := [1]fit{s.newFit(&d)}
	if hasPass && hasData && !hasTracks && !looksUp {
		if library.WorthSharing(d.rows(), blockRows, s.Options.Workers) {
			fits[0].shared = sharePass(d, s.Options.Workers)
		}
	}
	load, cancelled := func(int, int) bool { return fits[0].begin(&start) }, func() bool { return ctx.Err() != nil }
	run(library.Job{Options: &s.Options, Results: library.ResultOf(&res), Hi: 1, Load: load, Cancelled: cancelled, KeepsBest: true}, fits[:], nil)
	if res.Status == IterationLimit && cancelled() {
		return res, ctx.Err()
	}
	return res, d.explain(res.Status, s.Fixed)
}

// explain returns the error for a fit of d that held those parameters and stopped with that status.
func (d *Data) explain(status Status, held Mask) error {
	if status != BadData {
		return status.Err()
	}
	// Stats makes the same checks before it evaluates the model, and says what they find.
	s := Solver{Fixed: held}
	_, err := s.Stats(*d, Params{})
	return err
}

// Start returns the spec's starts for the data.
func Start(d Data) Params {
	x := startOf(&d, d.shortest())
	if hasBounds {
		low, high := lower, upper
		if computesBounds {
			low, high = boundsOf(&d, d.shortest())
		}
		for k, v := range x {
			x[k] = within(v, low[k], high[k])
		}
	}
	return paramsOf(&x)
}
