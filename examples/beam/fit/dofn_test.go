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

	"github.com/optgen/optgen/generated/cubic"
	"github.com/optgen/optgen/generated/lifetime"
	rt "github.com/optgen/optgen/runtime"
)

// spy has the shape of a generated model with an input and a covariance. Its
// results are what it was given.
type (
	spy struct {
		Options rt.Options
		batches [][]int // the rows of each fit
	}
	spyData struct {
		Y          []float64
		Gain       float64
		Covariance []float64
	}
	spyResult struct {
		Data   spyData
		Start  float64
		Status rt.Status
	}
	spyFn = fitFn[*spy, spyData, float64, spyResult]
)

var spyModel = Register[*spy](func(d spyData) float64 { return d.Y[0] })

func (*spy) Fit(d spyData, start float64) (spyResult, error) {
	return spyResult{d, start, rt.Converged}, nil
}

func (s *spy) FitBatch(ctx context.Context, dst []spyResult, data []spyData, starts []float64) error {
	var rows []int
	for i, d := range data {
		dst[i], _ = s.Fit(d, starts[i])
		rows = append(rows, len(d.Y))
	}
	s.batches = append(s.batches, rows)
	return ctx.Err()
}

// worker drives a DoFn as Beam does, from its JSON.
type worker struct {
	t        *testing.T
	fn       spyFn
	results  map[string]spyResult
	failures map[string]string
}

func newWorker(t *testing.T, o Options) *worker {
	w := &worker{t: t, results: map[string]spyResult{}, failures: map[string]string{}}
	text, err := json.Marshal(spyModel.newFn(o))
	if err := errors.Join(err, json.Unmarshal(text, &w.fn)); err != nil {
		t.Fatal(err)
	}
	w.fn.Setup()
	w.fn.StartBundle(w.emit, w.fail)
	return w
}

func (w *worker) emit(_ beam.EventTime, key string, r spyResult) {
	if _, again := w.results[key]; again {
		w.t.Errorf("%s came out twice", key)
	}
	w.results[key] = r
}

func (w *worker) fail(_ beam.EventTime, key string, f Failure[spyResult]) {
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
	fn := fitFn[*cubic.Solver, cubic.Data, cubic.Params, cubic.Result]{Options: Options{Effort: rt.Thorough, MaxEvaluations: 7, StdErr: true, Fixed: []string{"C"}}}
	fn.Setup()
	if o := fn.solver.Options; o.Effort != rt.Thorough || o.MaxEvaluations != 7 || !o.StdErr || fn.solver.Fixed.C != [4]bool{true, true, true, true} {
		t.Errorf("the solver has %+v and holds %v", o, fn.solver.Fixed)
	}
}

func TestADynamicModelHasOnlyItsColumns(t *testing.T) {
	if got, want := fieldsOf[lifetime.Data](), []field{{name: "T"}, {name: "Irf"}, {name: "Y"}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestBatchesAreBoundedInFitsAndRows(t *testing.T) {
	w := newWorker(t, Options{BatchFits: 3, BatchRows: 10})
	for i, n := range []int{1, 1, 1, 1, 9, 2, 25, 4} {
		w.process(fmt.Sprint(i), slices.Repeat([]Row{row(0, 1, 1, 1)}, n)...)
	}
	w.finish()
	if got, want := fmt.Sprint(w.fn.solver.batches), "[[1 1 1] [1 9] [2] [25] [4]]"; got != want || len(w.results) != 8 {
		t.Errorf("%d results from batches %s, want 8 from %s", len(w.results), got, want)
	}
}

func TestEachInstanceTakesOneCoreUnlessAsked(t *testing.T) {
	for asked, want := range map[int]int{0: 1, 3: 3} {
		if got := newWorker(t, Options{Workers: asked}).fn.solver.Options.Workers; got != want {
			t.Errorf("Workers %d gave the Solver %d, want %d", asked, got, want)
		}
	}
}

func TestRetriedBundlesRepeatNothing(t *testing.T) {
	w := newWorker(t, Options{})
	w.process("abandoned", row(0, 1, 1, 1))
	w.fn.StartBundle(w.emit, w.fail)
	w.process("retried", row(0, 1, 1, 1))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := w.fn.FinishBundle(cancelled, w.emit, w.fail); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled bundle gave %v", err)
	}
	for _, key := range []string{"retried", "next"} {
		w.fn.StartBundle(w.emit, w.fail)
		w.process(key, row(0, 1, 1, 1))
		w.finish()
	}
	if len(w.results) != 2 || len(w.failures) != 0 {
		t.Errorf("got %v and %v, want retried and next alone", w.results, w.failures)
	}
}

func TestRowsBecomeData(t *testing.T) {
	w := newWorker(t, Options{})
	w.process("matrix", row(2, 10, 7, 0.5, 4), row(1, 20, 7, 3, 0.5))
	w.process("input", row(1, 10, 7, 1), row(2, 20, 8, 1))
	w.process("ragged", row(1, 10, 7, 3, 0.5), row(2, 20, 7, 4))
	w.process("unread", row(1, 10, 7, 1), Row{Source: "a.csv", Position: 9, Problem: "torn"})
	w.finish()
	results := map[string]spyResult{"matrix": {spyData{[]float64{20, 10}, 7, []float64{3, 0.5, 0.5, 4}}, 20, rt.Converged}}
	failures := map[string]string{
		"input":  "bad-data bad-data position 2: bad data: the input Gain is 8, but 7 in the group's first row",
		"ragged": "bad-data bad-data position 2: bad data: the model takes 4 values a row, not 3",
		"unread": "bad-data bad-data a.csv:9: bad data: torn",
	}
	if !reflect.DeepEqual(w.results, results) || !reflect.DeepEqual(w.failures, failures) {
		t.Errorf("got %v\n%q\nwant %v\n%q", w.results, w.failures, results, failures)
	}
}
