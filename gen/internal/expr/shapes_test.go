package expr

import (
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/runtime/formula"
)

// The values are what NumPy gives, with a = 2 and b = 3.
func TestShapes(t *testing.T) {
	const m = "[[1, a, b], [4, 5, 6]]"
	for text, want := range map[string]struct {
		shape    Shape
		elements []float64
	}{
		"[a, b]*2 + 1":                           {Shape{2, 0}, []float64{5, 7}},
		"if([a, b] > 2.5, [1, 2], 0)":            {Shape{2, 0}, []float64{0, 2}},
		m + " @ [1, 0, -1]":                      {Shape{2, 0}, []float64{-2, -2}},
		"[1, a] @ " + m:                          {Shape{3, 0}, []float64{9, 12, 15}},
		m + " @ transpose(" + m + ")":            {Shape{2, 2}, []float64{14, 32, 32, 77}},
		"transpose(" + m + ")":                   {Shape{3, 2}, []float64{1, 4, 2, 5, 3, 6}},
		"2*[a, b] @ [b, a]^2/4":                  {Shape{}, []float64{15}},
		m + "[1]":                                {Shape{3, 0}, []float64{4, 5, 6}},
		"-" + m + "[0][2]^2":                     {Shape{}, []float64{-9}},
		"cross([1, a, b], [4, 5, 6])":            {Shape{3, 0}, []float64{-3, 6, -3}},
		"cross([1, a], [b, 4])":                  {Shape{}, []float64{-2}},
		"dot([a, b], [b, 1]) + total(" + m + ")": {Shape{}, []float64{30}},
		"[norm([b, 4]), norm(-a), norm([[1i*a, 1], [a, 4]])]": {Shape{3, 0}, []float64{5, 2, 5}},
		"rotation(pi/2) @ [a, b]":                             {Shape{2, 0}, []float64{-3, 2}},
		"rotation([0, 0, pi*a/4]) @ [a, b, 1]":                {Shape{3, 0}, []float64{-3, 2, 1}},
		"rotation([a, a, a, a]) @ [1, a, b]":                  {Shape{3, 0}, []float64{3, 1, 2}},
		"rotation([0, 0, 0])[1]":                              {Shape{3, 0}, []float64{0, 1, 0}},
	} {
		f := newFixture(0)
		parsed := f.Reals(text, f.scope(false))
		isNear := func(n *Node, v float64) bool { return math.Abs(point{"a": 2, "b": 3}.eval(n)-v) < 1e-14 }
		if parsed.Value.Shape != want.shape || !slices.EqualFunc(parsed.Value.Nodes, want.elements, isNear) {
			t.Errorf("%s is %s: %v, with the faults %v; want %v", text, parsed.Value.Shape, parsed.Value.Nodes, parsed.Faults, want)
		}
	}
}

// The values are mpmath's derivatives of sinc(√s), of the orders 1 to 3.
func TestSincRootDerivatives(t *testing.T) {
	for s, want := range map[float64][3]float64{
		0:   {-0.16666666666666667, 0.016666666666666667, -0.0011904761904761905},
		0.5: {-0.15848077278993829, 0.016079633437030641, -0.0011577807901840602},
		3.9: {-0.11009449651748728, 0.012498150511132603, -0.0009542954226819717},
		4.1: {-0.10761387882171344, 0.01230839309813289, -0.00094329586339118645},
		100: {-0.0039233470899375774, 0.00019485548407140611, 4.9369806230587905e-6},
	} {
		for i, v := range want {
			if got := formula.SincRootDerivative(s, float64(i+1)); !(math.Abs(got/v-1) < 1e-13) {
				t.Errorf("order %d at %v: got %v, want %v", i+1, s, got, v)
			}
		}
	}
}

func TestEvenFunctionsOfALengthAreSmoothAtZero(t *testing.T) {
	for text, want := range map[string]float64{
		"sinc(sqrt(a^2 + b^2))": -1.0 / 3, "sinc(norm([a, b])/2)": -1.0 / 12, "cos(3*hypot(a, b))": -9, "norm([a, b])^2": 2, "rotation([a, b, 0])[2][2]": -1,
	} {
		f := newFixture(0)
		slope := f.Graph.Derivative(f.must(t, text), f.leaf("a"))
		if first, second := (point{}).eval(slope), (point{}).eval(f.Graph.Derivative(slope, f.leaf("a"))); first != 0 || math.Abs(second-want) > 1e-15 {
			t.Errorf("%s has the derivatives %v and %v, want 0 and %v", text, first, second, want)
		}
	}
}
