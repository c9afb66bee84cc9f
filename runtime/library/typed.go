package library

import (
	"context"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/joint"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/samples"
)

// Typed has what an Untyped needs of a generated package and of one of its Solvers.
type Typed[Data, Params, Result any] struct {
	// Data converts data that have the right numbers of columns and inputs.
	Data     func(rt.Data) Data
	Start    func(Data) Params
	Tabulate func(*Data, Request, []float64, *Params, Errors)
	// Problem returns one with buffers of its own, and with the Solver's work space.
	Problem  func(Data) Problem
	Fit      func(context.Context, Data, Params) (Result, error)
	FitBatch func(context.Context, []Result, []Data, []Params) error
	// These are nil if the package lacks FitStack, and FitShared.
	FitStack  func(context.Context, Results, *Data, []float64, []Params) error
	NewWorker func(context.Context, []Data, []Params) SetWorker[Params, Result]
}

// Services are a Typed's functions in terms of slices. The results of a fit last until the next.
type Services struct {
	start     func(x []float64, d rt.Data)
	tabulate  func(what Request, dst []float64, d rt.Data, x []float64, errors Errors)
	problem   func(rt.Data) Problem
	fit       func(ctx context.Context, d rt.Data, start []float64) (lanes.Results, error)
	fitBatch  func(ctx context.Context, data []rt.Data, starts []float64) (lanes.Results, error)
	fitStack  func(ctx context.Context, curves int, d rt.Data, observed, starts, derived []float64) (lanes.Results, error)
	newWorker func(ctx context.Context, data []rt.Data, starts []float64) func() joint.Worker
}

// Serve returns those. It is the only part that is compiled for each model.
func Serve[Result lanes.Shape[Params], Data, Params any](t Typed[Data, Params, Result]) Services {
	var (
		results []Result
		sets    []Data
		one     Data
	)
	room := func(n int) lanes.Results {
		results = slices.Grow(results[:0], n)[:n]
		return lanes.ResultsOf(results)
	}
	load := func(data []rt.Data) []Data {
		sets = sets[:0]
		for _, d := range data {
			sets = append(sets, t.Data(d))
		}
		return sets
	}
	s := Services{
		start: func(x []float64, d rt.Data) { samples.View[Params](x)[0] = t.Start(t.Data(d)) },
		tabulate: func(what Request, dst []float64, d rt.Data, x []float64, errors Errors) {
			one = t.Data(d)
			t.Tabulate(&one, what, dst, &samples.View[Params](x)[0], errors)
		},
		problem: func(d rt.Data) Problem { return t.Problem(t.Data(d)) },
		fit: func(ctx context.Context, d rt.Data, start []float64) (_ lanes.Results, err error) {
			view := room(1)
			results[0], err = t.Fit(ctx, t.Data(d), samples.View[Params](start)[0])
			return view, err
		},
		fitBatch: func(ctx context.Context, data []rt.Data, starts []float64) (lanes.Results, error) {
			view := room(len(data))
			return view, t.FitBatch(ctx, results, load(data), samples.View[Params](starts))
		},
	}
	if t.FitStack != nil {
		s.fitStack = func(ctx context.Context, curves int, d rt.Data, observed, starts, derived []float64) (lanes.Results, error) {
			view := room(curves)
			view.Derived, one = derived, t.Data(d)
			return view, t.FitStack(ctx, Results{view}, &one, observed, samples.View[Params](starts))
		}
	}
	if t.NewWorker != nil {
		s.newWorker = func(ctx context.Context, data []rt.Data, starts []float64) func() joint.Worker {
			load(data)
			return func() joint.Worker { return jointWorker(t.NewWorker(ctx, sets, samples.View[Params](starts))) }
		}
	}
	return s
}

// MaskOf returns a generated package's Mask with those marks.
func MaskOf[Mask any](marks []bool) (m Mask) {
	copy(elements[bool](&m), marks)
	return m
}
