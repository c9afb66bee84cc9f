package fit

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	rt "github.com/optgen/optgen/runtime"
)

// emitter takes a timestamp, because FinishBundle's elements would otherwise be dated 1970.
type emitter[V any] = func(beam.EventTime, string, V)

// fitFn gathers groups into batches and fits them. Only Options reaches a worker,
// where Setup makes the rest. An instance serves one bundle at a time, and many in turn.
type fitFn[S Solver[D, P, R], D, P, R any] struct {
	Options Options

	solver S
	start  func(D) P
	fields []field

	// The batch in waiting.
	groups  []group
	data    []D
	starts  []P
	results []R
	rows    int
}

type group struct {
	key  string
	time beam.EventTime
	rows []Row
}

func (f *fitFn[S, D, P, R]) Setup() {
	f.Options = f.Options.withDefaults()
	f.solver = reflect.New(reflect.TypeFor[S]().Elem()).Interface().(S)
	o, solver := &f.Options, reflect.ValueOf(f.solver).Elem()
	solver.FieldByName("Options").Set(reflect.ValueOf(rt.Options{
		Tolerance: o.Tolerance, MaxIterations: o.MaxIterations, MaxEvaluations: o.MaxEvaluations, Effort: o.Effort, StdErr: o.StdErr, Workers: o.Workers,
	}))
	for _, name := range o.Fixed {
		mark(solver.FieldByName("Fixed").FieldByName(name))
	}
	f.start = starts[reflect.TypeFor[S]()].(func(D) P)
	f.fields = fieldsOf[D]()
}

// mark sets a field of a Mask, which is an array for a vector parameter.
func mark(field reflect.Value) {
	if field.Kind() == reflect.Bool {
		field.SetBool(true)
		return
	}
	for i := range field.Len() {
		field.Index(i).SetBool(true)
	}
}

// StartBundle forgets what a failed bundle left waiting: the runner sends those groups again.
func (f *fitFn[S, D, P, R]) StartBundle(emitter[R], emitter[Failure[R]]) { f.reset() }

func (f *fitFn[S, D, P, R]) ProcessElement(ctx context.Context, time beam.EventTime, key string, next func(*Row) bool, emit emitter[R], fail emitter[Failure[R]]) error {
	var rows []Row
	for row := (Row{}); next(&row); row = (Row{}) {
		rows = append(rows, row)
	}
	slices.SortFunc(rows, compareRows)
	d, err := gather[D](f.fields, rows)
	if err != nil {
		failure := Failure[R]{Status: rt.BadData, Message: err.Error()}
		*statusOf(&failure.Result) = rt.BadData
		fail(time, key, failure)
		return nil
	}
	if len(f.groups) == f.Options.BatchFits || f.rows+len(rows) > f.Options.BatchRows {
		if err := f.flush(ctx, emit, fail); err != nil {
			return err
		}
	}
	f.groups = append(f.groups, group{key, time, rows})
	f.data = append(f.data, d)
	f.starts = append(f.starts, f.start(d))
	f.rows += len(rows)
	return nil
}

func (f *fitFn[S, D, P, R]) FinishBundle(ctx context.Context, emit emitter[R], fail emitter[Failure[R]]) error {
	return f.flush(ctx, emit, fail)
}

// flush fits the batch. Cancellation fails the bundle, and is never a group's status.
func (f *fitFn[S, D, P, R]) flush(ctx context.Context, emit emitter[R], fail emitter[Failure[R]]) error {
	if len(f.groups) == 0 {
		return nil
	}
	defer f.reset()
	f.results = slices.Grow(f.results[:0], len(f.data))[:len(f.data)]
	if err := f.solver.FitBatch(ctx, f.results, f.data, f.starts); err != nil {
		return err
	}
	for i, g := range f.groups {
		if status := *statusOf(&f.results[i]); status == rt.Converged {
			emit(g.time, g.key, f.results[i])
		} else {
			fail(g.time, g.key, Failure[R]{status, f.explain(i, status).Error(), f.results[i]})
		}
	}
	return nil
}

// explain says why a fit of the batch failed. Only Fit names a bad column and row.
func (f *fitFn[S, D, P, R]) explain(i int, status rt.Status) error {
	if status != rt.BadData {
		return status.Err()
	}
	_, err := f.solver.Fit(f.data[i], f.starts[i])
	bad, ok := errors.AsType[*rt.DataError](err)
	if !ok {
		return status.Err()
	}
	if rows := f.groups[i].rows; bad.Row >= 0 && bad.Row < len(rows) && (rows[bad.Row].Source != "" || rows[bad.Row].Position != 0) {
		return rows[bad.Row].fault((&rt.DataError{Column: bad.Column, Row: -1, Problem: bad.Problem}).Error())
	}
	return bad
}

func (f *fitFn[S, D, P, R]) reset() {
	clear(f.groups)
	clear(f.data)
	f.groups, f.data, f.starts, f.rows = f.groups[:0], f.data[:0], f.starts[:0], 0
}

// statusOf reaches a field that every Result has, which a constraint cannot express.
func statusOf[R any](result *R) *rt.Status {
	return reflect.ValueOf(result).Elem().FieldByName("Status").Addr().Interface().(*rt.Status)
}
