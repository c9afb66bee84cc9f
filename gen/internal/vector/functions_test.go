package vector

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// interpreted returns a function as the target computes it. gaveUp says that it left the value to the Go code.
func interpreted(name string, t *Target) func(x, y float64) (value float64, gaveUp bool) {
	var g expr.Graph
	f, args := expr.Builtin(name), []*expr.Node{g.Var(2, "x"), g.Var(3, "y")}
	k := &kernel.Kernel{OnRows: true, Stores: []kernel.Store{
		{To: g.Var(0, "gaveUp"), Value: g.Const(0)}, {To: g.Var(1, "value"), Value: g.Apply(f, args[:f.Arity]...)},
	}}
	compiled := Compile(k, Alone, t, Layout{SlotBytes: t.Precision.Bytes})
	return func(x, y float64) (float64, bool) {
		m := machine{Function: compiled, state: []float64{0, 0, x, y}}
		m.run()
		return m.state[1], math.IsNaN(m.state[0])
	}
}

// scanLines calls use after it has read each line of one of the kernels' tables into the fields.
func scanLines(t *testing.T, file string, use func(), fields ...any) {
	text, err := os.ReadFile("../../../testdata/kernels/" + file)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if _, err := fmt.Sscan(line, fields...); err != nil {
			t.Fatal(err)
		}
		use()
	}
}

// errorBounds returns each function's greatest error in ulp.
func errorBounds(t *testing.T) map[string]float64 {
	bounds, name, bound := map[string]float64{}, "", 0.0
	scanLines(t, "bounds.txt", func() { bounds[name] = bound }, &name, &bound)
	return bounds
}

// magnification is the factor by which a function's bound grows: pow is an exponential of a rounded logarithm.
func magnification(name string, x, y float64) float64 {
	if name == "pow" {
		return 1 + 1.5*math.Abs(y*math.Log(x))
	}
	return 1
}

// The table was computed by mpmath.
func TestFloat64FunctionsAreWithinTheirBounds(t *testing.T) {
	bounds := errorBounds(t)
	for style, target := range targets(Float64) {
		var (
			name             string
			x, y, want, rest float64
		)
		compiled := map[string]func(x, y float64) (float64, bool){}
		scanLines(t, "functions.txt", func() {
			if compiled[name] == nil {
				compiled[name] = interpreted(name, target)
			}
			got, gaveUp := compiled[name](x, y)
			ulp := math.Nextafter(math.Abs(want), math.Inf(1)) - math.Abs(want)
			miss := math.Abs((got-want)/ulp-rest) / magnification(name, x, y)
			if gaveUp && math.Abs(want) < 1e289 || !gaveUp && !(miss <= bounds[name]) {
				t.Errorf("%s: %s(%v, %v) = %v, want %v: %.1f ulp (gave up: %v)", style, name, x, y, got, want, miss, gaveUp)
			}
		}, &name, &x, &y, &want, &rest)
		if len(compiled) != len(bounds) {
			t.Errorf("the table has %d functions of %d", len(compiled), len(bounds))
		}
	}
}

// Beside a float32, package math is exact.
func TestFloat32FunctionsAreWithinTheirBounds(t *testing.T) {
	exact := map[string]func(x, y float64) float64{"hypot": math.Hypot, "pow": math.Pow, "atan2": math.Atan2}
	for name, f := range map[string]func(float64) float64{
		"exp": math.Exp, "expm1": math.Expm1, "log": math.Log, "log2": math.Log2, "log10": math.Log10, "log1p": math.Log1p,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"atan": math.Atan, "asin": math.Asin, "acos": math.Acos, "erf": math.Erf, "erfc": math.Erfc,
		"sinc": func(x float64) float64 { return math.Sin(x) / x }, "logistic": func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
	} {
		exact[name] = func(x, _ float64) float64 { return f(x) }
	}
	const points = 300
	for style, target := range targets(Float32) {
		for name, bound := range errorBounds(t) {
			f, random, computed := interpreted(name, target), rand.New(rand.NewPCG(1, 2)), 0
			draw := func() float64 {
				size := []float64{1, 3, 100, math.Pow(10, 80*random.Float64()-42)}[random.IntN(4)]
				return float64(float32(size * (2*random.Float64() - 1)))
			}
			for range points {
				x, y := draw(), draw()
				got, gaveUp := f(x, y)
				want := exact[name](x, y)
				if gaveUp {
					continue
				}
				computed++
				size := float32(math.Abs(want))
				miss := math.Abs(got-want) / float64(math.Nextafter32(size, float32(math.Inf(1)))-size) / magnification(name, x, y)
				if !(miss <= bound || got == float64(float32(want)) || math.IsNaN(got) && math.IsNaN(want)) {
					t.Errorf("%s: %s(%v, %v) = %v, want %v: %.1f ulp", style, name, x, y, got, want, miss)
				}
			}
			if computed < points/4 {
				t.Errorf("%s: %s gave up on all but %d of %d points", style, name, computed, points)
			}
		}
	}
}

func TestMinAndMaxKeepNaN(t *testing.T) {
	nan := math.NaN()
	for style, target := range targets(Float64) {
		least, most := interpreted("min", target), interpreted("max", target)
		for _, c := range [][2]float64{{1, 2}, {2, 1}, {nan, 1}, {1, nan}, {math.Inf(-1), math.Inf(1)}} {
			low, _ := least(c[0], c[1])
			high, _ := most(c[0], c[1])
			if got, want := fmt.Sprint(low, high), fmt.Sprint(min(c[0], c[1]), max(c[0], c[1])); got != want {
				t.Errorf("%s: min and max of %v are %s, want %s", style, c, got, want)
			}
		}
	}
}
