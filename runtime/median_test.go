package runtime_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
)

func medianOf(values []float64) (median float64, passes int) {
	var m rt.Median
	for ; m.Next(); passes++ {
		for _, y := range values {
			m.Add(y)
		}
	}
	return m.Value(), passes
}

func TestMedianIsTheMiddleOfTheSortedValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func(i int) float64{
		"normal":     func(int) float64 { return random.NormFloat64() },
		"counts":     func(int) float64 { return float64(random.IntN(4)) },
		"equal":      func(int) float64 { return -3 },
		"two levels": func(i int) float64 { return float64(i%2*7 - 2) },
		"rising":     func(i int) float64 { return float64(i) },
		"any size":   func(int) float64 { return math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000) },
		"neighbours between infinities": func(i int) float64 {
			return rt.If(i%100 < 2, math.Inf(i%2-1), 1+0x1p-52*float64(random.IntN(3)))
		},
	} {
		for _, n := range []int{1, 3, 4, 49, 255, 256, 257, 258, 514, 1000, 20001} {
			values := make([]float64, n)
			for i := range values {
				values[i] = draw(i)
			}
			sorted := slices.Sorted(slices.Values(values))
			got, passes := medianOf(values)
			if want := (sorted[(n-1)/2] + sorted[n/2]) / 2; got != want || passes > 10 || n <= 256 && passes != 1 {
				t.Errorf("%s, %d values: got %v in %d passes, want %v", name, n, got, passes, want)
			}
		}
	}
}

func TestMedianAtTheEdges(t *testing.T) {
	for _, values := range [][]float64{nil, {1, math.NaN(), 2}} {
		if got, _ := medianOf(values); !math.IsNaN(got) {
			t.Errorf("the median of %v is %v, want NaN", values, got)
		}
	}
	if got, _ := medianOf([]float64{0x1p1023, 0x1.8p1023}); got != 0x1.4p1023 {
		t.Errorf("the mean of two huge values is %v", got)
	}
}
