// Package kernels tests assembly that the generator's tests put beside it.
package kernels

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"
)

// readBounds returns each function's greatest error in ulp, as docs/architecture.md states it.
func readBounds(t *testing.T) map[string]float64 {
	text, err := os.ReadFile("bounds.txt")
	if err != nil {
		t.Fatal(err)
	}
	bounds := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		name, bound := "", 0.0
		if _, err := fmt.Sscan(line, &name, &bound); err != nil {
			t.Fatal(err)
		}
		bounds[name] = bound
	}
	return bounds
}

// apply runs a function's kernel on one row. gaveUp says that it left the value to the Go code.
func apply(name string, x, y float64) (value float64, gaveUp bool) {
	var (
		s state
		c cache
	)
	functions[name](&s, &Data{[]float64{x}, []float64{y}}, &c, 0, 1, 0)
	return c[0][0], math.IsNaN(s[0])
}

func ulp(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }

func TestFunctionsAreWithinTheirBounds(t *testing.T) {
	if vectorLanes() == 0 {
		t.Skip("no vector kernels")
	}
	table, err := os.ReadFile(cmp.Or(os.Getenv("OPTGEN_FUNCTION_TABLE"), "functions.txt"))
	if err != nil {
		t.Fatal(err)
	}
	bounds, worst := readBounds(t), map[string]float64{}
	for line := range strings.Lines(string(table)) {
		var (
			name             string
			x, y, want, rest float64
		)
		if _, err := fmt.Sscan(line, &name, &x, &y, &want, &rest); err != nil {
			t.Fatal(err)
		}
		got, gaveUp := apply(name, x, y)
		if gaveUp && math.Abs(want) > 1e289 {
			continue
		}
		miss := math.Abs((got-want)/ulp(want) - rest)
		if name == "pow" {
			miss /= 1 + 1.5*math.Abs(y*math.Log(x))
		}
		if worst[name] = max(worst[name], miss); gaveUp || !(miss <= bounds[name]) {
			t.Errorf("%s(%v, %v) = %v, want %v: %.1f ulp (gave up: %v)", name, x, y, got, want, miss, gaveUp)
		}
	}
	if t.Log(worst); len(worst) != len(functions) {
		t.Errorf("the table has %d functions of %d", len(worst), len(functions))
	}
}

// Each function gives what Go does for special arguments, or gives up where it may.
func TestSpecialArguments(t *testing.T) {
	if vectorLanes() == 0 {
		t.Skip("no vector kernels")
	}
	inGo := map[string]func(x, y float64) float64{
		"hypot": math.Hypot, "pow": math.Pow,
		// math.Atan2 loses the sign when y/x underflows.
		"atan2": func(y, x float64) float64 { return math.Copysign(math.Atan2(y, x), y) },
	}
	for name, f := range map[string]func(float64) float64{
		"exp": math.Exp, "expm1": math.Expm1, "log": rt.Log, "log2": rt.Log2, "log10": rt.Log10, "log1p": math.Log1p,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "sinc": rt.Sinc, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"logistic": rt.Logistic, "atan": math.Atan, "asin": math.Asin, "acos": math.Acos, "erf": math.Erf, "erfc": math.Erfc,
	} {
		inGo[name] = func(x, _ float64) float64 { return f(x) }
	}
	neverGivesUp := strings.Fields("log log2 log10 log1p tanh logistic atan erf erfc")
	specials := []float64{math.NaN()}
	for _, v := range []float64{0, 5e-324, 1e-310, 1, 2, 720, 800, 1e13, 1e22, 1e300, math.MaxFloat64, math.Inf(1)} {
		specials = append(specials, v, -v)
	}
	for name, f := range inGo {
		for _, x := range specials {
			for _, y := range specials {
				got, gaveUp := apply(name, x, y)
				want := f(x, y)
				alike := got == want || math.IsNaN(got) && math.IsNaN(want) || math.Abs(got-want) <= 2000*ulp(want)
				if gaveUp && slices.Contains(neverGivesUp, name) || !gaveUp && !alike {
					t.Errorf("%s(%v, %v) = %v, want %v (gave up: %v)", name, x, y, got, want, gaveUp)
				}
			}
		}
	}
}
