package compare

import (
	"errors"
	"strings"
	"testing"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

func TestVerdict(t *testing.T) {
	for want, generic := range map[string]genericFit{
		"parameters to 6 digits":     {params: []float64{0, 5.000001}, rss: 2 + 1e-9, converged: true},
		"parameters to 15 digits":    {params: []float64{0, 5}, rss: 3, rounding: 1, converged: true},
		"but not on every parameter": {params: []float64{1e-17, 5}, rss: 2, converged: true},
		"disagree":                   {params: []float64{0, 5}, rss: 2.001, converged: true},
		"Not both converged":         {params: []float64{0, 5}, rss: 2},
	} {
		c := Comparison{Fit: driver.Result{Params: []float64{0, 5}, RSS: 2, Status: rt.Converged}, generic: &generic}
		if got := c.verdict(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestObstacles(t *testing.T) {
	for extra, want := range map[string]string{
		"sigma: 2":                           "",
		"loss: {huber: 1}":                   "`loss`",
		"sigma: 1\nsigma_x: {x: 1}":          "`sigma_x`",
		"covariance: true":                   "`covariance`",
		"search: global":                     "`search`",
		"constraints: [k <= 2]":              "`constraints`",
		"loss: poisson\nconstraints: [k<=2]": "`loss` and `constraints`",
	} {
		model, err := gen.Load("m.yaml", []byte("data: [x, y]\nparameters: {k: {min: 0, max: 3}}\nmodel: y ~ exp(k*x)\n"+extra), gen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		c := Comparison{Model: model, Fit: driver.Result{Params: []float64{1}}}
		if got := c.obstacle(); !strings.HasSuffix(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", extra, got, want)
		}
	}
}

var errStopped = errors.New("stopped")

// dying is a program that answers one call.
type dying struct {
	Program
	called bool
}

func (d *dying) Call(driver.Call) ([]float64, error) {
	if d.called {
		return nil, errStopped
	}
	d.called = true
	return []float64{1}, nil
}

func TestAProgramThatStopsIsAnError(t *testing.T) {
	c := Comparison{Model: &gen.Model{PerRow: 1, Params: make([]gen.Param, 1)}, timing: driver.Timing{Start: []float64{0}}}
	if _, err := c.runGeneric(new(dying)); !errors.Is(err, errStopped) {
		t.Errorf("got %v", err)
	}
}

func TestDuration(t *testing.T) {
	for ns, want := range map[float64]string{412.3: "412 ns", 999.7: "1 µs", 12345: "12.3 µs", 2.5e6: "2.5 ms", 61e9: "61.00 s"} {
		if got := duration(ns); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
