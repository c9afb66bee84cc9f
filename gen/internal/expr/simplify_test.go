package expr

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestSimplificationKeepsFiniteValues(t *testing.T) {
	judged, all := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		formula, at := drawTree(t, rapid.IntRange(1, 5).Draw(t, "depth")), drawPoint(t)
		t.Log(formula, at)
		all++
		written := walk{at: at}
		want, rounding := written.eval(formula), formula.rounding(at)
		if !(written.largest < 1e100) || math.IsNaN(rounding) {
			return
		}
		judged++
		f := newFixture(1)
		parsed := f.Formula(formula.String(), f.scope(false))
		if parsed.Node == nil {
			t.Fatalf("refused: %v", parsed.Faults)
		}
		if got := at.eval(parsed.Node); !(math.Abs(got-want) <= rounding+1e-15) {
			t.Fatalf("simplified to %v, which is %v; want %v", parsed.Node, got, want)
		}
	})
	if judged < all/3 {
		t.Errorf("only %d of %d formulas were judged", judged, all)
	}
}

func TestPrintedFormulasReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := newFixture(1)
		n := f.Formula(drawTree(t, 4).String(), f.scope(false)).Node
		if n == nil {
			return
		}
		at := drawPoint(t)
		again := f.Formula(n.String(), f.scope(false))
		if again.Node == nil {
			t.Fatalf("%v is refused: %v", n, again.Faults)
		}
		if got, want := at.eval(again.Node), at.eval(n); math.Abs(got-want) > 1e-9*math.Abs(want) {
			t.Fatalf("%v is %v, but reads back as %v, which is %v", n, want, again.Node, got)
		}
	})
}
