package problem_test

import (
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Row i is i*x³, whose second derivative at 2 is 12i. Row 3 is left out, and row 1 is not finite but has no weight.
func TestWeightedCurvatureUsesOnlyRowsWithWeight(t *testing.T) {
	for _, differenced := range []bool{false, true} {
		s := modeltest.Spec{
			Model: problem.Model{Params: 1, Cost: problem.LargestSize}, Rows: 6, NoCurvature: differenced,
			Selected: []bool{true, true, true, false, true, true},
			Row: func(x modeltest.Point, i int) modeltest.Num {
				if i == 1 {
					t.Error("a row without weight was evaluated")
				}
				return x[0].Pow(3).Times(rt.If(i == 1, math.NaN(), float64(i)))
			},
		}
		x := []float64{2}
		e := s.Evaluator(x, rt.Options{}, 0)
		h := e.Arena.Matrix(1, 1)
		e.AddWeightedCurvature(h, x, []float64{1, 0, 0.5, -1, 2}, []float64{1})
		if want := 12 * (0.5*2 - 4 + 2*5); !(math.Abs(h.At(0, 0)-want) < 1e-7) {
			t.Errorf("differenced %v: got %v, want %v", differenced, h.At(0, 0), want)
		}
	}
}
