package suggest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
)

// noisy returns n rows in no order, with x between 0 and 10.
func noisy(n int, sigma float64, seed uint64, f func(float64) float64) (x, y []float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	for range n {
		v := 10 * random.Float64()
		x, y = append(x, v), append(y, f(v)+sigma*random.NormFloat64())
	}
	return x, y
}

// choose also checks that the spec is valid.
func choose(t *testing.T, x, y []float64, kind Kind) *Suggestion {
	t.Helper()
	g, err := Choose(x, y, kind)
	if err != nil {
		t.Fatal(err)
	}
	model, err := gen.Load("curve.yaml", []byte(g.Spec("x", "y")), gen.Options{})
	if err != nil || len(model.Params) != g.tried[g.best].params {
		t.Fatalf("%v in\n%s", err, g.Spec("x", "y"))
	}
	return g
}

func cubic(x float64) float64 { return 1 + x - 0.5*x*x + 0.04*x*x*x }

func TestFindsTheTrueDegree(t *testing.T) {
	for want, f := range map[string]func(float64) float64{
		"polynomial of degree 0": func(float64) float64 { return 3 },
		"polynomial of degree 1": func(x float64) float64 { return x },
		"polynomial of degree 3": cubic,
	} {
		right := 0
		for seed := range uint64(40) {
			x, y := noisy(60, 0.1, seed, f)
			if choose(t, x, y, Auto).String() == want {
				right++
			}
		}
		if right < 35 {
			t.Errorf("chose the %s %d times of 40", want, right)
		}
	}
}

func TestOffsetsAndUnitsDoNotMatter(t *testing.T) {
	for _, c := range []struct{ x0, dx, y0, dy float64 }{{1.7e9, 1, 0, 1}, {-1e-90, 1e-95, 0, 1e120}, {0, 1e100, 1e9, 1e-3}} {
		x, y := noisy(200, 0.1, 1, cubic)
		for i := range x {
			x[i], y[i] = c.x0+c.dx*x[i], c.y0+c.dy*y[i]
		}
		g := choose(t, x, y, Auto)
		low, high := (slices.Min(x)-g.centre)/g.scale, (slices.Max(x)-g.centre)/g.scale
		if g.String() != "polynomial of degree 3" || math.Abs(low+1) > 0.05 || math.Abs(high-1) > 0.05 {
			t.Errorf("%+v: a %s over %g to %g", c, g, low, high)
		}
	}
}

// The expected values are from NumPy's polyfit and SciPy's make_lsq_spline.
func TestVarianceAndTrend(t *testing.T) {
	var x, y []float64
	for i := range 41 {
		x, y = append(x, float64(i)/4), append(y, math.Sin(float64(i)/4)+0.1*math.Sin(float64(1+i*i)))
	}
	for _, c := range []struct {
		got             candidate
		knots           []float64
		variance, trend float64
	}{
		{choose(t, x, y, Poly).tried[2], nil, 0.42734801928641536, 7.456892700095234},
		{choose(t, x, y, Spline).tried[2], []float64{0, 5, 7.5, 10}, 0.011909229387643954, 3.0878021707562042},
	} {
		if !slices.Equal(c.got.knots, c.knots) || math.Abs(c.got.variance/c.variance-1) > 1e-11 || math.Abs(c.got.trend/c.trend-1) > 1e-11 {
			t.Errorf("%+v", c)
		}
	}
}

func TestKnotsGatherAtAPeak(t *testing.T) {
	x, y := noisy(400, 0.02, 1, func(x float64) float64 { return math.Exp(-25*(x-3)*(x-3)) + 0.1*x })
	g := choose(t, x, y, Auto)
	best := g.tried[g.best]
	near := slices.DeleteFunc(slices.Clone(best.knots), func(k float64) bool { return math.Abs(k-3) > 1 })
	if 2*len(near) <= len(best.knots) || math.Abs(math.Sqrt(best.variance)/0.02-1) > 0.15 || g.Warning() != "" {
		t.Errorf("%+v", best)
	}
	if g := choose(t, x, y, Poly); g.Warning() == "" {
		t.Errorf("no warning for a %s", g)
	}
}

// In this order the repeats at each x rise steadily, which is no trend in x.
func TestRepeatedAbscissas(t *testing.T) {
	var x, y []float64
	for i := range 101 {
		for _, v := range []float64{4, 0, 3, 1, 2} {
			x, y = append(x, v), append(y, v*v+float64(i-50)/100)
		}
	}
	g := choose(t, x, y, Auto)
	// Five times the sum of (k/100)² from -50 to 50, over 505 - 3.
	if best := g.tried[g.best]; best.params != 3 || best.trend != 0 || math.Abs(best.variance-5*8.585/502) > 1e-14 {
		t.Errorf("%+v", best)
	}
}

func TestExactAndTinyData(t *testing.T) {
	many, exact := noisy(5000, 0, 1, cubic)
	for _, c := range []struct {
		x, y []float64
		kind Kind
		want string
	}{
		{many, exact, Auto, "polynomial of degree 3"},
		{many, exact, Spline, "cubic spline with 2 knots"},
		{[]float64{1, 2}, []float64{2, 5}, Auto, "polynomial of degree 1"},
		{[]float64{1, 2, 3}, []float64{0, 0, 0}, Auto, "polynomial of degree 0"},
		{[]float64{1, 2, 3}, []float64{1, 2.1, 3}, Auto, "polynomial of degree 1"},
		{[]float64{-1, -2, -3, -4}, []float64{1, 4, 9, 16}, Auto, "polynomial of degree 2"},
		{[]float64{1, 2, 3, 4}, []float64{1, 0, 7, 2}, Spline, "cubic spline with 2 knots"},
	} {
		if got := choose(t, c.x, c.y, c.kind).String(); got != c.want {
			t.Errorf("%d rows, %s: got a %s, want a %s", len(c.x), c.kind, got, c.want)
		}
	}
}

func TestStopsAtTheLimitOfParameters(t *testing.T) {
	x, y := noisy(3000, 0, 1, func(x float64) float64 { return math.Sin(12 * x) })
	if g := choose(t, x, y, Auto); g.String() != "cubic spline with 98 knots" || !strings.Contains(g.Warning(), "at most 100") {
		t.Errorf("a %s, and the warning %q", g, g.Warning())
	}
}

func TestRefusals(t *testing.T) {
	for want, x := range map[string][]float64{"two different": {1, 1, 1}, "at least 4": {1, 2, 3}, "too extreme": {-1e308, 0, 1e308}} {
		if _, err := Choose(x, []float64{1, 2, 4}, Spline); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", x, err, want)
		}
	}
}
