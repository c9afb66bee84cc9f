package expr

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var splineNames = []string{"spline", "spline_d1", "spline_d2"}

func splineText(name, x string, knots []float64, ends string) string {
	return fmt.Sprintf("%s(%s, c, %s%s)", name, x, strings.ReplaceAll(fmt.Sprint(knots), " ", ", "), ends)
}

func coefficients(c []float64) point {
	p := point{}
	for i, v := range c {
		p[fmt.Sprintf("c[%d]", i)] = v
	}
	return p
}

func TestSplineAgainstSciPy(t *testing.T) {
	knots, c := []float64{-1, 0.5, 1, 4, 4.25}, []float64{2, -1, 3, 0.5, 4, -2, 1}
	// x, and the value and two derivatives from scipy.interpolate.BSpline.
	for _, row := range [][4]float64{
		{-2, 18.611111111111104, -29.833333333333325, 31.66666666666666},
		{-1, 2.0, -6.0, 16.0},
		{0, 1.388888888888889, 2.1666666666666665, 0.33333333333333287},
		{0.5, 2.1875, 0.375, -7.500000000000001},
		{2.5, 1.8652507748661595, -0.045688926458157086, -1.3371090448013527},
		{4.1, -1.420776331360947, 1.3386035502958131, 129.84426035502912},
		{4.25, 1.0, 36.0, 332.3076923076923},
		{5, 216.3662721893491, 664.8497041420119, 1344.624852071006},
	} {
		f, at := newFixture(len(c)), coefficients(c).with("x", row[0])
		symbolic := f.must(t, splineText("spline", "x", knots, ""))
		for order, name := range splineNames {
			want := row[1+order]
			for _, n := range []*Node{f.must(t, splineText(name, "x", knots, "")), symbolic} {
				if got := at.eval(n); !(math.Abs(got-want) <= 1e-12*math.Abs(want)) {
					t.Errorf("%s at %v is %v, want %v", name, row[0], got, want)
				}
			}
			symbolic = f.Graph.Derivative(symbolic, f.leaf("x"))
		}
	}
}

// deBoor evaluates a clamped cubic spline by repeated interpolation of its coefficients.
func deBoor(knots, c []float64, x float64) float64 {
	last := len(knots) - 1
	t := slices.Concat(slices.Repeat(knots[:1], 3), knots, slices.Repeat(knots[last:], 3))
	i := 0
	for i+1 < last && x >= knots[i+1] {
		i++
	}
	d := slices.Clone(c[i : i+4])
	for r := 1; r <= 3; r++ {
		for j := 3; j >= r; j-- {
			w := (x - t[i+j]) / (t[i+j+4-r] - t[i+j])
			d[j] = (1-w)*d[j-1] + w*d[j]
		}
	}
	return d[3]
}

func TestSplineAgainstDeBoor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := rapid.SampledFrom([]float64{1, 1e-100, 1e100}).Draw(t, "unit")
		knots := []float64{unit * rapid.SampledFrom([]float64{0, -7, 1.7e9}).Draw(t, "origin")}
		for _, gap := range rapid.SliceOfN(rapid.Float64Range(0.1, 10), 1, 6).Draw(t, "gaps") {
			knots = append(knots, knots[len(knots)-1]+unit*gap)
		}
		c := rapid.SliceOfN(rapid.Float64Range(-1, 1), len(knots)+2, len(knots)+2).Draw(t, "c")
		i := rapid.IntRange(0, len(knots)-2).Draw(t, "interval")
		x := knots[i] + rapid.Float64Range(0, 1).Draw(t, "u")*(knots[i+1]-knots[i]) + unit*rapid.Float64Range(-0.1, 0.1).Draw(t, "shift")
		f := newFixture(len(c))
		n := f.Formula(splineText("spline", "x", knots, ""), f.scope(false)).Node
		if got, want := coefficients(c).with("x", x).eval(n), deBoor(knots, c, x); !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("got %v at %v, want %v", got, x, want)
		}
	})
}

// A natural spline is the plain one whose second and last but one coefficients leave no curvature at the ends.
func TestNaturalSpline(t *testing.T) {
	for n := 2; n <= 6; n++ {
		knots, c := []float64{-1, 0.5, 1, 4, 4.25, 9}[:n], []float64{2, -1, 3, 0.5, 4, -2}[:n]
		f, at := newFixture(n), coefficients(c)
		value := func(name string, x float64) float64 {
			return at.eval(f.must(t, splineText(name, fmt.Sprint(x), knots, ", natural")))
		}
		first, last := knots[0], knots[n-1]
		for _, x := range []float64{first, last} {
			if got := value("spline_d2", x); !(math.Abs(got) < 1e-11) {
				t.Errorf("%d knots: the curvature at %v is %v", n, x, got)
			}
		}
		second := c[0] + value("spline_d1", first)*(knots[1]-first)/3
		penultimate := c[n-1] - value("spline_d1", last)*(last-knots[n-2])/3
		full := slices.Concat([]float64{c[0], second}, c[1:n-1], []float64{penultimate, c[n-1]})
		for x := first - 0.25; x < last+0.3; x += 0.125 {
			if got, want := value("spline", x), deBoor(knots, full, x); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%d knots: got %v at %v, want %v", n, got, x, want)
			}
		}
	}
}

func TestSplineIsLinearAndSmall(t *testing.T) {
	for _, n := range []int{10, 90} {
		knots := make([]float64, n)
		for i := range knots {
			knots[i] = math.Sqrt(float64(i))
		}
		f := newFixture(n + 2)
		s := f.must(t, splineText("spline", "x", knots, ""))
		if size := len(Sorted(s)); size > 50*n {
			t.Errorf("%d knots take %d nodes", n, size)
		}
		for _, c := range f.names["c"].Nodes {
			if b := f.Graph.Derivative(s, c); b.Deps != OnRows {
				t.Errorf("the basis function of %v depends on %b, not on the data alone", c, b.Deps)
			}
		}
		if got := (point{"x": math.NaN(), fmt.Sprintf("c[%d]", n+1): 1}).eval(s); !math.IsNaN(got) {
			t.Errorf("the spline of NaN is %v", got)
		}
	}
}
