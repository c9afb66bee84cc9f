package guess_test

import (
	"slices"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/guess"
	"github.com/optgen/optgen/gen/internal/spec"
	"github.com/optgen/optgen/runtime/library"
)

// residualsOf returns those of a model in which a, parameter 0, is linear, and p and q are not.
func residualsOf(t *testing.T, formula string) []*expr.Node {
	t.Helper()
	m, err := spec.Parse("m.yaml", []byte("data: [x, y]\nparameters: {a: {}, p: {}, q: {}}\nmodel: y ~ "+formula), "")
	if err != nil {
		t.Fatal(err)
	}
	return m.Residuals
}

var linear = expr.ParamSet{}.With(0)

func TestRulesAreSolvedInOrder(t *testing.T) {
	for formula, want := range map[string][2]library.Guess{
		// The width needs the place, though the spec lists it first.
		"a*tanh((x - q)/p)":     {{Param: 2, Formula: "a0 b0 near"}, {Param: 1, Formula: "b0 p2 - size /"}},
		"a*sin(q*log(x) + p)":   {{Param: 2, Formula: "frequency", Axis: "a0 log"}, {Param: 1, Formula: "angle"}},
		"a/(1 + p*x^q)":         {{Param: 2, Formula: "size"}, {Param: 1, Formula: "size a0 p2 ^ /"}},
		"if(x < p, a, tanh(q))": {{Param: 1, Formula: "a0 b0 near"}, {Param: 2, Formula: "size"}},
	} {
		table := guess.Table(residualsOf(t, formula), []int{0, 1, 2}, linear)
		for i := range table {
			table[i].Term = 0
		}
		if first, second := slices.Index(table, want[0]), slices.Index(table, want[1]); first < 0 || second < first {
			t.Errorf("%s: got %+v, want %+v among them", formula, table, want)
		}
	}
}

func TestTermsAndDivisors(t *testing.T) {
	for formula, want := range map[string]struct{ oneTerm, divides bool }{
		"a*(exp(p*x) - exp(q*x))": {false, false},
		"a + exp(q*x)/(3*p)":      {true, true},
		"a*exp(q*x)/p":            {true, false},
		"a + exp(q*x/p)/p":        {true, false},
	} {
		residuals := residualsOf(t, formula)
		table := guess.Table(residuals, []int{0, 1, 2}, linear)
		oneTerm, divides := table[0].Term == table[len(table)-1].Term, guess.Divides(residuals, 1, linear)
		if oneTerm != want.oneTerm || divides != want.divides {
			t.Errorf("%s: one term %v, p divides %v; want %+v", formula, oneTerm, divides, want)
		}
	}
}
