package fit

import (
	"context"
	"errors"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	rt "github.com/optgen/optgen/runtime"
)

// emitter takes a timestamp, because FinishBundle's elements would otherwise be dated 1970.
type emitter[V any] = func(beam.EventTime, string, V)

// fitFn gathers groups into batches and fits them. Only the exported fields reach a worker,
// where Setup makes the rest. An instance serves one bundle at a time, and many in turn.
type fitFn struct {
	Model   string
	Options Options

	model  rt.Model
	solver rt.Solver

	// The batch in waiting.
	groups []group
	data   []rt.Data
	starts []float64
	rows   int
}

type group struct {
	key  string
	time beam.EventTime
	rows []Row
}

func (f *fitFn) Setup() error {
	f.Options, f.model = f.Options.withDefaults(), models[f.Model]
	o := &f.Options
	held, err := o.held(f.model)
	if err == nil {
		f.solver, err = f.model.NewSolver(rt.Options{
			Tolerance: o.Tolerance, MaxIterations: o.MaxIterations, MaxEvaluations: o.MaxEvaluations, Effort: o.Effort, StdErr: o.StdErr, Workers: o.Workers,
		}, held)
	}
	return err
}

// StartBundle forgets what a failed bundle left waiting: the runner sends those groups again.
func (f *fitFn) StartBundle(emitter[rt.Result], emitter[Failure]) { f.reset() }

func (f *fitFn) ProcessElement(ctx context.Context, time beam.EventTime, key string, next func(*Row) bool, emit emitter[rt.Result], fail emitter[Failure]) error {
	var rows []Row
	for row := (Row{}); next(&row); row = (Row{}) {
		rows = append(rows, row)
	}
	slices.SortFunc(rows, compareRows)
	var start []float64
	d, err := gather(f.model, rows)
	if err == nil {
		start, err = f.model.Start(d)
	}
	if err != nil {
		fail(time, key, Failure{rt.BadData, err.Error(), rt.Result{Status: rt.BadData}})
		return nil
	}
	if len(f.groups) == f.Options.BatchFits || f.rows+len(rows) > f.Options.BatchRows {
		if err := f.flush(ctx, emit, fail); err != nil {
			return err
		}
	}
	f.groups = append(f.groups, group{key, time, rows})
	f.data = append(f.data, d)
	f.starts = append(f.starts, start...)
	f.rows += len(rows)
	return nil
}

func (f *fitFn) FinishBundle(ctx context.Context, emit emitter[rt.Result], fail emitter[Failure]) error {
	return f.flush(ctx, emit, fail)
}

// flush fits the batch. Cancellation fails the bundle, and is never a group's status.
func (f *fitFn) flush(ctx context.Context, emit emitter[rt.Result], fail emitter[Failure]) error {
	if len(f.groups) == 0 {
		return nil
	}
	defer f.reset()
	// What is emitted must not change, so each batch has results of its own.
	results := make([]rt.Result, len(f.data))
	if err := f.solver.FitBatch(ctx, results, f.data, f.starts); err != nil {
		return err
	}
	for i, g := range f.groups {
		if status := results[i].Status; status == rt.Converged {
			emit(g.time, g.key, results[i])
		} else {
			fail(g.time, g.key, Failure{status, f.explain(ctx, i, status).Error(), results[i]})
		}
	}
	return nil
}

// explain says why a fit of the batch failed. Only Fit names a bad column and row.
func (f *fitFn) explain(ctx context.Context, i int, status rt.Status) error {
	if status != rt.BadData {
		return status.Err()
	}
	n := len(f.starts) / len(f.data)
	err := f.solver.Fit(ctx, new(rt.Result), f.data[i], f.starts[i*n:][:n])
	bad, ok := errors.AsType[*rt.DataError](err)
	if !ok {
		return status.Err()
	}
	if rows := f.groups[i].rows; bad.Row >= 0 && bad.Row < len(rows) && (rows[bad.Row].Source != "" || rows[bad.Row].Position != 0) {
		return rows[bad.Row].fault((&rt.DataError{Column: bad.Column, Row: -1, Problem: bad.Problem}).Error())
	}
	return bad
}

func (f *fitFn) reset() {
	clear(f.groups)
	clear(f.data)
	f.groups, f.data, f.starts, f.rows = f.groups[:0], f.data[:0], f.starts[:0], 0
}
