package plan_test

import (
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/spec"
)

func planMinimiser(t *testing.T, text string) (*plan.Plan, error) {
	t.Helper()
	m, err := spec.Parse("model.yaml", []byte(text), "")
	if err != nil {
		t.Fatal(err)
	}
	return plan.New(m)
}

func TestAutoPicksAMinimiser(t *testing.T) {
	const two = "parameters: {a: 1, b: 1}\n"
	for _, c := range []struct{ text, method, why string }{
		{two + "objective: a^2 + exp(b) - b", "newton", "smooth"},
		{two + "data: [x]\nobjective: (a - abs(x))^2 + if(x > 0, b^2, b^4)", "newton", "smooth"},
		{two + "objective: abs(a) + b^2", "nelder-mead", "abs"},
		{two + "objective: a^2 + b^2\nline_search: exact", "bfgs", "line search"},
		{"parameters: {a: 1, b: {start: 1, fixed: true}}\nobjective: if(a > b, a, -a)", "golden", "if"},
		{"parameters: {c: {size: 6}}\ndata: [x]\nobjective: abs(poly(x, c) - 1)", "bfgs", "6 parameters"},
		{"parameters: {c: {size: 60}}\ndata: [x]\nobjective: exp(poly(x, c))", "bfgs", "too long"},
	} {
		p, err := planMinimiser(t, c.text)
		if err != nil {
			t.Fatal(err)
		}
		if p.Method.Name != c.method || !strings.Contains(p.Why, c.why) {
			t.Errorf("%s\ngets %s, because %s", c.text, p.Method, p.Why)
		}
	}
}

func TestUnsuitableMinimisersAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"method: golden":                          "model.yaml:3:9: method golden searches one variable, and this spec has 2",
		"method: newton\nline_search: exact":      "model.yaml:4:14: line_search has no effect on method newton",
		"method: hooke-jeeves\nline_search: soft": "model.yaml:4:14: line_search has no effect on method hooke-jeeves",
	} {
		if _, err := planMinimiser(t, "parameters: {a: 1, b: 1}\nobjective: a^2 + b^2\n"+text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestLikelihoodKeepsLogarithmsOutOfThePass(t *testing.T) {
	p, err := planMinimiser(t, "data: [t]\nparameters: {k: 1, s: 1}\nobjective: (t/s)^k - log(k/s) - (k - 1)*log(t/s) + lgamma(t) + lgamma(k)")
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range expr.Sorted(p.Pass.RowRoots()...) {
		if n.Op == expr.Pow || n.Op == expr.Call && n.Func != expr.Exp && (n.On(expr.OnRows) || n.Func != expr.Log) {
			t.Errorf("the kernel computes %s", n)
		}
	}
}
