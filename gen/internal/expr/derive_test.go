package expr

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

const differenceStep = 1e-3

// richardson returns the derivative of f at x by extrapolated central differences,
// and how far that is from the estimate with twice the step.
func richardson(f func(float64) float64, x float64) (derivative, doubt float64) {
	central := func(h float64) float64 { return (f(x+h) - f(x-h)) / (2 * h) }
	coarse, middle, fine := central(4*differenceStep), central(2*differenceStep), central(differenceStep)
	derivative = (4*fine - middle) / 3
	return derivative, math.Abs(derivative - (4*middle-coarse)/3)
}

// checkSlope compares a derivative with differences of f, and reports whether those were good enough to judge it.
func checkSlope(t *rapid.T, what string, got float64, f func(float64) float64, x, rounding float64) bool {
	want, doubt := richardson(f, x)
	tolerance := 10*doubt + rounding/differenceStep + 1e-9*(math.Abs(want)+math.Abs(f(x)))
	if !(tolerance < 1e-5*math.Abs(want) || want == 0 && tolerance < 1e-5) {
		return false
	}
	if !(math.Abs(got-want) <= tolerance+1e-10) {
		t.Fatalf("the %s is %v, but differences give %v ± %.1g", what, got, want, tolerance)
	}
	return want != 0
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	judged := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		formula, at := drawTree(t, rapid.IntRange(1, 4).Draw(t, "depth")), drawPoint(t)
		t.Log(formula, at)
		f := newFixture(1)
		n := f.Formula(formula.String(), f.scope(false)).Node
		centre := walk{at: at}
		centre.eval(formula)
		if n == nil || !(centre.largest < 100) {
			return
		}
		// smooth returns value along one name, as long as that stays on the same smooth piece.
		smooth := func(name string, value func(point) float64) func(float64) float64 {
			return func(v float64) float64 {
				near := walk{at: at.with(name, v)}
				if near.eval(formula); !slices.Equal(near.branches, centre.branches) || !(near.largest < 100) {
					return math.NaN()
				}
				return value(near.at)
			}
		}
		written := func(p point) float64 { return (&walk{at: p}).eval(formula) }
		rounding := formula.rounding(at)
		for _, by := range []string{"a", "b", "x"} {
			first := f.Graph.Derivative(n, f.leaf(by))
			if !checkSlope(t, "derivative by "+by, at.eval(first), smooth(by, written), at[by], rounding) {
				continue
			}
			judged[formula.op]++
			second := f.Graph.Derivative(first, f.leaf("a"))
			along := smooth("a", func(p point) float64 { return p.eval(first) })
			checkSlope(t, "second derivative by a and "+by, at.eval(second), along, at["a"], rounding/differenceStep)
		}
	})
	for _, name := range append(BuiltinNames(), operationNames...) {
		if judged[name] < 5 && !slices.Contains([]string{"sign", "arg", "imag"}, name) { // of a real argument these are level
			t.Errorf("the derivative of %s was judged only %d times", name, judged[name])
		}
	}
}

func TestDerivativesTakeTheirLimits(t *testing.T) {
	at := point{"a": 2, "b": 1.5, "x": 0, "y": 1000}
	for _, c := range []struct {
		text, by string
		want     float64
	}{
		{"a*x^b", "b", 0}, {"(x/a)^b", "a", 0}, {"sqrt(a*x)", "a", 0}, {"hypot(a*x, b*x)", "a", 0},
		{"sinc(a - 2)", "a", 0}, {"logistic(a*y)", "a", 0}, {"tanh(a*y)", "a", 0}, {"1/(1 + exp(a*y))", "a", 0},
		{"if(x > a, sqrt(x - a), 3*a)", "a", 3},
	} {
		f := newFixture(1)
		if got := at.eval(f.Graph.Derivative(f.must(t, c.text), f.leaf(c.by))); got != c.want {
			t.Errorf("the derivative of %s by %s is %v, want %v", c.text, c.by, got, c.want)
		}
	}
}
