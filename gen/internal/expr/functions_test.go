package expr

import (
	"math"
	"slices"
	"testing"
)

func TestAUsersFunctionIsNoBuiltin(t *testing.T) {
	var g Graph
	x := g.Param(0, "x")
	// The Go names of a user's derivatives, too, become the names of functions.
	for name := range builtins {
		call := g.Apply(External(name, 1, "example.com/own", "F", nil), x)
		f := call.Func
		if call.Cost() != PolynomialCost || call.LacksVectorForm() != name || f.Propagates || f.Fast != NoFastForm || f.Smoothness != Smooth {
			t.Errorf("a user's %s has the facts of the built-in one", name)
		}
		if n := g.Sub(call, g.Const(1)); g.WithoutCancellation()(n) != n {
			t.Errorf("a user's %s is rewritten", name)
		}
		if Uses(g.Derivative(call, x))[g.Const(6e-6)] == 0 {
			t.Errorf("a user's %s is not differenced", name)
		}
	}
}

func TestTheTableAgreesWithTheValues(t *testing.T) {
	var g Graph
	seen := map[string]bool{}
	for _, f := range slices.Concat(functionTable(), functionsOfRoots(), analyticParts(), specialFunctions()) {
		if seen[f.Name] {
			t.Errorf("%s has two entries", f.Name)
		}
		seen[f.Name] = true
		at := func(x float64) float64 { return f.eval([]float64{x}) }
		for _, x := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			if f.Propagates && math.Abs(at(x)) <= math.MaxFloat64 {
				t.Errorf("%s(%v) is finite", f.Name, x)
			}
		}
		if d := f.wide.atZero; d != 0 && math.Abs(at(1e-9)/1e-9-d) > 1e-8 {
			t.Errorf("%s does not leave zero with the derivative %v", f.Name, d)
		}
		for _, form := range []func(*Graph, *Node) *Node{f.wide.same, f.wide.far} {
			if form != nil && math.Abs(form(&g, g.Const(3)).Value/at(3)-1) > 1e-14 {
				t.Errorf("a wide form of %s is another function", f.Name)
			}
		}
	}
	if len(seen) != len(builtins) {
		t.Error("a function is named that has no entry")
	}
}
