// Package single tests the functions' assembly in float32, which the generator's tests put beside it.
package single

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// Beside a float32, package math is exact.
func TestFunctionsAreWithinTheirBounds(t *testing.T) {
	if vectorLanes() == 0 {
		t.Skip("no vector kernels")
	}
	exact := map[string]func(x, y float64) float64{"hypot": math.Hypot, "pow": math.Pow, "atan2": math.Atan2}
	for name, f := range map[string]func(float64) float64{
		"exp": math.Exp, "expm1": math.Expm1, "log": math.Log, "log2": math.Log2, "log10": math.Log10, "log1p": math.Log1p,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"atan": math.Atan, "asin": math.Asin, "acos": math.Acos, "erf": math.Erf, "erfc": math.Erfc,
		"sinc": func(x float64) float64 { return math.Sin(x) / x }, "logistic": func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
	} {
		exact[name] = func(x, _ float64) float64 { return f(x) }
	}
	bounds, err := os.ReadFile("../bounds.txt")
	if err != nil {
		t.Fatal(err)
	}
	worst := map[string]float32{}
	for line := range strings.Lines(string(bounds)) {
		name, bound := "", 0.0
		if _, err := fmt.Sscan(line, &name, &bound); err != nil {
			t.Fatal(err)
		}
		const blocks = 500
		random, computed := rand.New(rand.NewPCG(1, 2)), 0
		for range blocks {
			size := []float64{1, 3, 60, math.Pow(10, 80*random.Float64()-42)}[random.IntN(4)]
			rows, sign := 1+random.IntN(len(cache{}[0])), float64(random.IntN(2)*2-1)
			var (
				s state
				c cache
				d Data
			)
			for range 1 + rows {
				d.X, d.Y = append(d.X, float32(sign*size*random.Float64())), append(d.Y, float32(6*random.Float64()-3))
			}
			if functions[name](&s, &d, &c, 1, rows, 0); math.IsNaN(float64(s[0])) {
				continue
			}
			computed++
			for i, got := range c[0][:rows] {
				x, y := float64(d.X[1+i]), float64(d.Y[1+i])
				want := exact[name](x, y)
				if got == float32(want) || math.IsNaN(float64(got)) && math.IsNaN(want) {
					continue
				}
				near := float32(math.Abs(want))
				miss := math.Abs(float64(got)-want) / float64(math.Nextafter32(near, float32(math.Inf(1)))-near)
				if name == "pow" {
					miss /= 1 + 1.5*math.Abs(y*math.Log(x))
				}
				if worst[name] = max(worst[name], float32(miss)); !(miss <= bound) {
					t.Errorf("%s(%v, %v) = %v, want %v: %.1f ulp", name, x, y, got, want, miss)
				}
			}
		}
		if computed < blocks/4 {
			t.Errorf("%s gave up on all but %d of %d blocks", name, computed, blocks)
		}
	}
	t.Log(worst)
}
