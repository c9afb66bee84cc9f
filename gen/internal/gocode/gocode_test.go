package gocode_test

import (
	"fmt"
	"go/format"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/gocode"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/spec"
)

func planOf(t *testing.T, text string) *plan.Plan {
	t.Helper()
	m, err := spec.Parse("model.yaml", []byte(text), "")
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.New(m)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// expect looks for lines in the Go of a model, of whose routines only one is wanted.
func expect(t *testing.T, text, routine string, wanted ...string) string {
	t.Helper()
	code, err := format.Source([]byte("package model\n" + gocode.Model(planOf(t, text), func(name string) bool { return name == routine })))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range wanted {
		if !strings.Contains(string(code), want) {
			t.Errorf("%q is not in\n%s", want, code)
		}
	}
	return string(code)
}

func TestFieldsAreExportedAndDistinct(t *testing.T) {
	p := planOf(t, "data: [x, X, 波]\nparameters: {half_life: 1, HalfLife: 1, c: {size: 2}}\nmodel: 波 ~ poly(x, c)*half_life^X + HalfLife\ncovariance: true\ninputs: [covariance]")
	if got, want := fmt.Sprint(gocode.FieldsOf(p.Model)), "{[X_ X X波] [Covariance_] [] [HalfLife_ HalfLife C[0] C[1]] []}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRoutinesUseTheSpecsNamesUnlessGoDoes(t *testing.T) {
	code := expect(t, "data: [t, y]\nparameters: {range: 1, math: 1}\nlet: {since: t - range}\nmodel: y ~ since*exp(math*since)", "residualRow",
		"rangeVal, mathVal := x[0], x[1]", "since := t - rangeVal", "r[0] = since*math.Exp(mathVal*since) - y")
	if strings.Contains(code, "func equationRow") {
		t.Error("a routine that is not wanted is printed")
	}
}

func TestKernelsNameTheirValuesAndThresholds(t *testing.T) {
	expect(t, "data: [t, y]\nparameters: {a: {}, slowRate: 1}\nmodel: y ~ a*exp(-slowRate*t)", "",
		"isMinimum := ", "noise := squaredRounding * effects", "slowRate*predicted", "a, slowRateVal,", "slot.Converged")
}
