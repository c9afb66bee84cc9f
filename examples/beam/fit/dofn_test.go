package fit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	rt "github.com/optgen/optgen/runtime"
)

// spy is a model with an input and a covariance, and its own Solver. A result's Params are what its fit was given.
type spy struct {
	rt.Model
	rt.Solver
	options rt.Options
	held    []bool
	batches [][]int // the rows of each fit
}

var spyModel = Register(&spy{})

func (*spy) Name() string                       { return "spy" }
func (*spy) ParamNames() []string               { return []string{"c[0]", "c[1]", "k", "K"} }
func (*spy) ColumnNames() []string              { return []string{"y"} }
func (*spy) InputNames() []string               { return []string{"gain"} }
func (*spy) Start(d rt.Data) ([]float64, error) { return d.Columns[0][:1], nil }

func (*spy) NewSolver(o rt.Options, held []bool) (rt.Solver, error) {
	return &spy{options: o, held: held}, nil
}

func (s *spy) FitBatch(ctx context.Context, dst []rt.Result, data []rt.Data, starts []float64) error {
	var rows []int
	for i, d := range data {
		dst[i] = rt.Result{Params: slices.Concat(d.Columns[0], d.Inputs, d.Covariance, starts[i:i+1]), Status: rt.Converged}
		rows = append(rows, len(d.Columns[0]))
	}
	s.batches = append(s.batches, rows)
	return ctx.Err()
}

// worker drives a DoFn as Beam does, from its JSON.
type worker struct {
	t        *testing.T
	fn       fitFn
	results  map[string]rt.Result
	failures map[string]string
}

func newWorker(t *testing.T, o Options) *worker {
	w := &worker{t: t, results: map[string]rt.Result{}, failures: map[string]string{}}
	text, err := json.Marshal(fitFn{Model: spyModel.Name(), Options: o})
	if err := errors.Join(err, json.Unmarshal(text, &w.fn), w.fn.Setup()); err != nil {
		t.Fatal(err)
	}
	w.fn.StartBundle(w.emit, w.fail)
	return w
}

func (w *worker) emit(_ beam.EventTime, key string, r rt.Result) {
	if _, again := w.results[key]; again {
		w.t.Errorf("%s came out twice", key)
	}
	w.results[key] = r
}

func (w *worker) fail(_ beam.EventTime, key string, f Failure) {
	w.failures[key] = fmt.Sprint(f.Status, " ", f.Result.Status, " ", f.Message)
}

func (w *worker) process(key string, rows ...Row) {
	next := func(r *Row) bool {
		if len(rows) == 0 {
			return false
		}
		*r, rows = rows[0], rows[1:]
		return true
	}
	if err := w.fn.ProcessElement(w.t.Context(), 0, key, next, w.emit, w.fail); err != nil {
		w.t.Fatal(err)
	}
}

func (w *worker) finish() {
	if err := w.fn.FinishBundle(w.t.Context(), w.emit, w.fail); err != nil {
		w.t.Fatal(err)
	}
}

func row(position int64, values ...float64) Row { return Row{Position: position, Values: values} }

func TestOptionsReachTheSolver(t *testing.T) {
	s := newWorker(t, Options{Effort: rt.Thorough, MaxEvaluations: 7, StdErr: true, Fixed: []string{"C", "K"}}).fn.solver.(*spy)
	if o := s.options; o.Effort != rt.Thorough || o.MaxEvaluations != 7 || !o.StdErr || !slices.Equal(s.held, []bool{true, true, false, true}) {
		t.Errorf("the solver has %+v and holds %v", o, s.held)
	}
}

func TestBatchesAreBoundedInFitsAndRows(t *testing.T) {
	w := newWorker(t, Options{BatchFits: 3, BatchRows: 10})
	for i, n := range []int{1, 1, 1, 1, 9, 2, 25, 4} {
		w.process(fmt.Sprint(i), slices.Repeat([]Row{row(0, 1, 1)}, n)...)
	}
	w.finish()
	if got, want := fmt.Sprint(w.fn.solver.(*spy).batches), "[[1 1 1] [1 9] [2] [25] [4]]"; got != want || len(w.results) != 8 {
		t.Errorf("%d results from batches %s, want 8 from %s", len(w.results), got, want)
	}
}

func TestEachInstanceTakesOneCoreUnlessAsked(t *testing.T) {
	for asked, want := range map[int]int{0: 1, 3: 3} {
		if got := newWorker(t, Options{Workers: asked}).fn.solver.(*spy).options.Workers; got != want {
			t.Errorf("Workers %d gave the Solver %d, want %d", asked, got, want)
		}
	}
}

func TestRetriedBundlesRepeatNothing(t *testing.T) {
	w := newWorker(t, Options{})
	w.process("abandoned", row(0, 1, 1))
	w.fn.StartBundle(w.emit, w.fail)
	w.process("retried", row(0, 1, 1))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := w.fn.FinishBundle(cancelled, w.emit, w.fail); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled bundle gave %v", err)
	}
	for _, key := range []string{"retried", "next"} {
		w.fn.StartBundle(w.emit, w.fail)
		w.process(key, row(0, 1, 1))
		w.finish()
	}
	if len(w.results) != 2 || len(w.failures) != 0 {
		t.Errorf("got %v and %v, want retried and next alone", w.results, w.failures)
	}
}

func TestRowsBecomeData(t *testing.T) {
	w := newWorker(t, Options{})
	w.process("matrix", row(2, 10, 7, 0.5, 4), row(1, 20, 7, 3, 0.5))
	w.process("input", row(1, 10, 7), row(2, 20, 8))
	w.process("ragged", row(1, 10, 7, 3, 0.5), row(2, 20, 7, 4))
	w.process("unread", row(1, 10, 7), Row{Source: "a.csv", Position: 9, Problem: "torn"})
	w.finish()
	results := map[string]rt.Result{"matrix": {Params: []float64{20, 10, 7, 3, 0.5, 0.5, 4, 20}, Status: rt.Converged}}
	failures := map[string]string{
		"input":  "bad-data bad-data position 2: bad data: the input gain is 8, but 7 in the group's first row",
		"ragged": "bad-data bad-data position 2: bad data: the model takes 4 values a row, not 3",
		"unread": "bad-data bad-data a.csv:9: bad data: torn",
	}
	if !reflect.DeepEqual(w.results, results) || !reflect.DeepEqual(w.failures, failures) {
		t.Errorf("got %v\n%q\nwant %v\n%q", w.results, w.failures, results, failures)
	}
}
