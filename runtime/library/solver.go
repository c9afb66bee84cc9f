package library

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/joint"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Solver is an Untyped's rt.Solver. Its further methods serve the command optgen.
type Solver struct {
	untyped  *Untyped
	model    *Model
	options  rt.Options
	held     []bool
	services Services
	start    []float64
}

// Fit makes one fit.
func (s *Solver) Fit(ctx context.Context, dst *rt.Result, d rt.Data, start []float64) error {
	if err := s.check(start, d); err != nil {
		return err
	}
	if start == nil {
		s.start = resized(s.start, s.model.m.Params)
		s.services.start(s.start, d)
		start = s.start
	}
	results, err := s.services.fit(ctx, d, start)
	s.report(dst, results.At(0))
	return err
}

// FitBatch makes a fit of each of data.
func (s *Solver) FitBatch(ctx context.Context, dst []rt.Result, data []rt.Data, starts []float64) error {
	if len(dst) != len(data) {
		return rt.ErrBatchLengths
	}
	if err := s.check(starts, data...); err != nil {
		return err
	}
	results, err := s.services.fitBatch(ctx, data, starts)
	s.reportAll(dst, &results)
	return err
}

// FitStack makes a fit of each of the observed curves.
func (s *Solver) FitStack(ctx context.Context, dst []rt.Result, d rt.Data, observed, starts []float64) error {
	return s.FitStackDeriving(ctx, dst, nil, d, observed, starts)
}

// FitStackDeriving is FitStack with room for each fit's derived values, each followed by its standard error.
// They are written only where the kernel for the standard errors has them, and may then still be NaN.
func (s *Solver) FitStackDeriving(ctx context.Context, dst []rt.Result, derived []float64, d rt.Data, observed, starts []float64) error {
	if s.services.fitStack == nil {
		return s.model.lacks("FitStack", "its left side has no one observed column")
	}
	if err := cmp.Or(s.model.checkShape(d), s.checkStarts(starts, len(dst))); err != nil {
		return err
	}
	results, err := s.services.fitStack(ctx, len(dst), d, observed, starts, derived)
	if err == nil || ctx.Err() != nil {
		s.reportAll(dst, &results)
	}
	return err
}

// Stats describes the fit of d at those parameters.
func (s *Solver) Stats(d rt.Data, params []float64) (rt.Statistics, error) {
	n, derived := s.model.m.Params, len(s.model.derived)
	if err := cmp.Or(s.model.checkShape(d), s.model.checkCount("parameters", len(params), n)); err != nil {
		return rt.Statistics{}, err
	}
	p := s.services.problem(d)
	if err := p.Check(); err != nil {
		return rt.Statistics{}, err
	}
	opened, found := p.open(), rt.Statistics{
		StdErr: make([]float64, n), Roles: make([]rt.Role, n), Covariance: make([]float64, n*n), Correlation: make([]float64, n*n),
		Derived: make([]float64, derived), DerivedStdErr: make([]float64, derived),
	}
	if err := entry.Describe(&opened, slices.Clone(params), (*stats.Statistics)(&found)); err != nil {
		return rt.Statistics{}, err
	}
	return found, nil
}

// Has reports whether the model has a trait.
func (s *Solver) Has(trait Traits) bool { return s.model.traits&trait != 0 }

// Problem returns the problem of d, which must have the model's shape. It lasts until the Solver's next call.
func (s *Solver) Problem(d rt.Data) Problem { return s.services.problem(d) }

// IntervalTask asks for the intervals of the fit of d that has ended at those parameters.
func (s *Solver) IntervalTask(d rt.Data, params []float64, level float64) *IntervalTask {
	return &IntervalTask{Options: s.options, X: params, Level: level, NewProblem: func() Problem { return s.untyped.Serve(s.options, s.held).problem(d) }}
}

// SharedFit is a generated package's SharedResult in terms of slices.
type SharedFit struct {
	Whole rt.Result
	Sets  []rt.Result
	Stats []rt.Statistics

	scales Scales
}

// FitShared makes one fit of all of data, in which the marked parameters have one value.
func (s *Solver) FitShared(ctx context.Context, data []rt.Data, shared []bool, starts []float64) (fit SharedFit, err error) {
	if s.services.newWorker == nil {
		return fit, s.model.lacks("FitShared", "its spec has an objective")
	}
	if err := cmp.Or(s.check(starts, data...), s.model.checkCount("marks for its parameters", len(shared), s.model.m.Params)); err != nil {
		return fit, err
	}
	whole, sets, err := joint.Fit(ctx, s.jointRequest(ctx, data, shared, starts))
	resultOf := func(o *joint.Outcome) rt.Result {
		return rt.Result{Params: o.X, Cost: o.Cost, RSS: o.RSS, Iterations: o.Iterations, Evaluations: o.Evaluations, Status: o.Status, StdErr: o.Statistics.StdErr}
	}
	fit.Whole, fit.scales = resultOf(&whole), whole.Scales
	for i := range sets {
		fit.Sets, fit.Stats = append(fit.Sets, resultOf(&sets[i])), append(fit.Stats, rt.Statistics(sets[i].Statistics))
	}
	return fit, err
}

func (s *Solver) jointRequest(ctx context.Context, data []rt.Data, shared []bool, starts []float64) joint.Request {
	return joint.Request{Model: &s.model.m, Options: s.options, Sets: len(data), Shared: shared, Held: slices.Clone(s.held), NewWorker: s.services.newWorker(ctx, data, starts)}
}

// check returns the error for data or starts of the wrong shape.
func (s *Solver) check(starts []float64, data ...rt.Data) error {
	for i, d := range data {
		if err := s.model.checkShape(d); err != nil && len(data) > 1 {
			return fmt.Errorf("data set %d: %w", i, err)
		} else if err != nil {
			return err
		}
	}
	return s.checkStarts(starts, len(data))
}

func (s *Solver) checkStarts(starts []float64, fits int) error {
	if starts == nil {
		return nil
	}
	return s.model.checkCount("starts for these fits", len(starts), fits*s.model.m.Params)
}

func resized(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

func (s *Solver) report(dst *rt.Result, r lanes.Result) {
	dst.Cost, dst.RSS, dst.Iterations, dst.Evaluations, dst.Status = r.Cost, r.RSS, r.Iterations, r.Evaluations, r.Status
	if dst.Params, dst.StdErr = append(dst.Params[:0], r.Params()...), dst.StdErr[:0]; s.options.StdErr {
		dst.StdErr = append(dst.StdErr, r.StdErr()...)
	}
}

// reportAll gives the results that lack room their slices from one block.
func (s *Solver) reportAll(dst []rt.Result, results *lanes.Results) {
	var block []float64
	n := s.model.m.Params
	for i := range dst {
		if cap(dst[i].Params) < n {
			if len(block) == 0 {
				block = make([]float64, 2*n*(len(dst)-i))
			}
			dst[i].Params, dst[i].StdErr, block = block[:n:n], block[n:2*n:2*n], block[2*n:]
		}
		s.report(&dst[i], results.At(i))
	}
}
