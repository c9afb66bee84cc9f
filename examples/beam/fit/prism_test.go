package fit

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window/trigger"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/optgen/optgen/examples/beam/internal/loopback"
	"github.com/optgen/optgen/generated/cubic"
	"github.com/optgen/optgen/generated/decay"
	rt "github.com/optgen/optgen/runtime"
)

var (
	decayModel = Register(decay.Model)
	cubicModel = Register(cubic.Model)
)

func TestMain(m *testing.M) {
	beam.RegisterFunction(source)
	beam.RegisterDoFn(&sinkFn[rt.Result]{})
	beam.RegisterDoFn(&sinkFn[Failure]{})
	flag.Parse()
	beam.Init()
	if err := loopback.Confine(); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

type keyedRow struct {
	key string
	row Row
}

// The worker is in this process, so rows can enter and leave through variables.
var (
	sent     []keyedRow
	received struct {
		sync.Mutex
		texts map[string][]string
		times map[beam.EventTime]bool
	}
)

func source(_ []byte, emit func(string, Row)) {
	for _, r := range sent {
		emit(r.key, r.row)
	}
}

// sinkFn keeps values as text, which has every digit and in which NaN equals NaN.
type sinkFn[V any] struct{}

func (*sinkFn[V]) ProcessElement(time beam.EventTime, key string, v V) {
	received.Lock()
	defer received.Unlock()
	received.texts[key] = append(received.texts[key], fmt.Sprintf("%+v", v))
	received.times[time] = true
}

// runOnPrism returns all that came out for each key, after a shuffle has put it through Beam's coders.
func runOnPrism(t *testing.T, m Model, rows []keyedRow, o Options) map[string][]string {
	t.Helper()
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	sent, received.texts, received.times = rows, map[string][]string{}, map[beam.EventTime]bool{}
	p, s := beam.NewPipelineWithRoot()
	results, failures, err := m.PerKey(s, beam.ParDo(s, source, beam.Impulse(s)), o)
	if err != nil {
		t.Fatal(err)
	}
	beam.ParDo0(s, &sinkFn[rt.Result]{}, beam.Reshuffle(s, results))
	beam.ParDo0(s, &sinkFn[Failure]{}, beam.Reshuffle(s, failures))
	if _, err := prism.Execute(t.Context(), p); err != nil {
		t.Fatal(err)
	}
	received.Lock()
	defer received.Unlock()
	if end := (window.GlobalWindow{}).MaxTimestamp(); len(received.times) != 1 || !received.times[end] {
		t.Errorf("timestamps are %v, want only the groups' own, %v", received.times, end)
	}
	return received.texts
}

func TestThousandGroupsGetFitBatchResults(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	data, messages := make([]decay.Data, 1000), map[int]string{}
	var rows []keyedRow
	for g := range data {
		d := &data[g]
		a, k := 1+9*random.Float64(), 0.2+random.Float64()
		for i := range 8 + g%23 {
			x := 5 * random.Float64()
			d.X = append(d.X, x)
			d.Y = append(d.Y, a*math.Exp(-k*x)+1+0.01*random.NormFloat64())
			if g%50 == 4 {
				d.Y[i] = random.NormFloat64()
			}
		}
		switch g % 50 {
		case 1:
			d.Y[5], messages[g] = math.NaN(), "in:6: bad data: y is NaN"
		case 2:
			d.X[0], messages[g] = math.Inf(-1), "in:1: bad data: x is infinite"
		case 3:
			d.X, d.Y = d.X[:1], d.Y[:1]
			_, err := decay.Fit(*d, decay.Start(*d))
			messages[g] = err.Error()
		}
		for i := range d.X {
			rows = append(rows, keyedRow{fmt.Sprint(g), Row{Source: "in", Position: int64(i + 1), Values: []float64{d.X[i], d.Y[i]}}})
		}
	}
	want := make([]decay.Result, len(data))
	solver := decay.Solver{Options: decay.Options{Tolerance: 1e-9, MaxIterations: 6, MaxEvaluations: 50, Effort: decay.Quick}, Fixed: decay.Mask{X0: true}}
	if err := solver.FitBatch(t.Context(), want, data, nil); err != nil {
		t.Fatal(err)
	}

	got := runOnPrism(t, decayModel, rows, Options{Tolerance: 1e-9, MaxIterations: 6, MaxEvaluations: 50, Effort: decay.Quick, Fixed: []string{"X0"}, BatchFits: 37})
	statuses := map[rt.Status]int{}
	for g, r := range want {
		statuses[r.Status]++
		p := r.Params
		r := rt.Result{Params: []float64{p.A, p.K, p.C, p.X0}, Cost: r.Cost, RSS: r.RSS, Iterations: r.Iterations, Evaluations: r.Evaluations, Status: r.Status}
		text := fmt.Sprintf("%+v", r)
		if r.Status != rt.Converged {
			if r.Status != rt.BadData {
				messages[g] = r.Status.Err().Error()
			}
			text = fmt.Sprintf("%+v", Failure{r.Status, messages[g], r})
		}
		if out := got[fmt.Sprint(g)]; len(out) != 1 || out[0] != text {
			t.Errorf("group %d:\ngot  %v\nwant %s", g, out, text)
		}
	}
	if len(got) != len(data) || statuses[rt.Converged] < 800 || statuses[rt.BadData] != 60 || statuses[rt.IterationLimit] == 0 {
		t.Errorf("%d keys came out, and the statuses are %v", len(got), statuses)
	}
}

func TestVectorParametersAndRowsWithoutPositions(t *testing.T) {
	d := cubic.Data{X: []float64{-2, -1, 0, 1, 2, 3}, Y: []float64{-9.1, -0.2, 1.1, 2.3, 11.2, 33.9}}
	var rows []keyedRow
	for i := range d.X {
		rows = append(rows, keyedRow{"", Row{Values: []float64{d.X[i], d.Y[i]}}})
	}
	rows = append(rows, keyedRow{"empty", Row{}})
	r, err := cubic.Fit(d, cubic.Start(d))
	if err != nil {
		t.Fatal(err)
	}
	want := rt.Result{Params: r.Params.C[:], Cost: r.Cost, RSS: r.RSS, Iterations: r.Iterations, Evaluations: r.Evaluations, Status: r.Status}
	got := runOnPrism(t, cubicModel, rows, Options{})
	if text := fmt.Sprintf("[%+v]", want); fmt.Sprint(got[""]) != text {
		t.Errorf("got %v, want %s", got[""], text)
	}
	if !strings.Contains(fmt.Sprint(got["empty"]), "takes 2 values a row, not 0") {
		t.Errorf("a row of no values gave %v", got["empty"])
	}
}

func TestRefusals(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	rows := beam.ParDo(s, source, beam.Impulse(s))
	for _, c := range []struct {
		rows    beam.PCollection
		options Options
		want    string
	}{
		{beam.WindowInto(s, window.NewFixedWindows(time.Minute), rows), Options{}, "global window"},
		{beam.WindowInto(s, window.NewGlobalWindows(), rows, beam.Trigger(trigger.Always())), Options{}, "default trigger"},
		{beam.Impulse(s), Options{}, "must be KV<string,fit.Row>"},
		{beam.PCollection{}, Options{}, "not a valid"},
		{rows, Options{Tolerance: math.NaN()}, "finite"},
		{rows, Options{BatchRows: -1}, "negative"},
		{rows, Options{Fixed: []string{"q"}}, `"q" cannot be fixed`},
		{rows, Options{Effort: 9}, "effort"},
	} {
		if _, _, err := decayModel.PerKey(s, c.rows, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestOnlyLoopbackIsUp(t *testing.T) {
	if os.Getenv("PRISM_UNCONFINED") != "" {
		t.Skip("there is no network namespace")
	}
	addresses, err := net.InterfaceAddrs()
	if err != nil || len(addresses) == 0 {
		t.Fatalf("addresses %v, error %v", addresses, err)
	}
	for _, a := range addresses {
		if ip, ok := a.(*net.IPNet); !ok || !ip.IP.IsLoopback() {
			t.Errorf("%v is reachable", a)
		}
	}
}
