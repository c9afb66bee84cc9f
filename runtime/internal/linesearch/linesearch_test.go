package linesearch

import (
	"math"
	"testing"
)

type function func(at float64) (value, slope float64)

func (f function) search(s Search) (origin, found Sample, calls int) {
	origin.Value, origin.Slope = f(0)
	found = s.Run(origin, func(at float64) (float64, float64) { calls++; return f(at) })
	return origin, found, calls
}

// rational has its minimum at the root of 2, and quintic at 1.596. They are Moré and Thuente's first two test functions.
func rational(t float64) (value, slope float64) {
	return -t / (t*t + 2), (t*t - 2) / (t*t + 2) / (t*t + 2)
}

func quintic(t float64) (value, slope float64) {
	u := t + 0.004
	return u * u * u * u * (u - 2), u * u * u * (5*u - 8)
}

func TestWolfeConditions(t *testing.T) {
	for _, f := range []function{rational, quintic} {
		for _, first := range []float64{1e-3, 0.1, 10, 1e3} {
			for _, soft := range []float64{0.1, 0.9} {
				origin, p, calls := f.search(Search{First: first, Longest: math.MaxFloat64, Flatten: Flatten("soft", soft)})
				if !(p.At > 0 && p.Value <= origin.Value+1e-4*p.At*origin.Slope && math.Abs(p.Slope) <= -soft*origin.Slope) || calls > 25 {
					t.Errorf("from %v with %v: %+v after %d calls", first, soft, p, calls)
				}
			}
		}
	}
}

func TestWhereItSettles(t *testing.T) {
	parabola := func(t float64) (float64, float64) { return (t - 3) * (t - 3), 2 * (t - 3) }
	corner := func(t float64) (float64, float64) { return math.Abs(t - 3), math.Copysign(1, t-3) }
	barrier := func(t float64) (float64, float64) { return -t - math.Log(4-t), 1/(4-t) - 1 }
	rising := func(t float64) (float64, float64) { return 1 + t, -1 }
	exact, backtracking := Flatten("exact", 0.9), Flatten("backtracking", 0.9)
	for _, c := range []struct {
		name            string
		f               function
		search          Search
		want, tolerance float64
		mostCalls       int
	}{
		{"an exact search", rational, Search{First: 0.1, Longest: 100, Flatten: exact}, math.Sqrt2, 1e-5, 12},
		{"a parabola is interpolated exactly", parabola, Search{First: 10, Longest: 100, Flatten: exact}, 3, 1e-14, 2},
		{"backtracking takes a short step", parabola, Search{First: 0.01, Longest: 100, Flatten: backtracking}, 0.01, 0, 1},
		{"the longest step", parabola, Search{First: 0.1, Longest: 1, Flatten: exact}, 1, 0, 3},
		{"the edge of the domain", barrier, Search{First: 1e6, Longest: 1e9, Flatten: exact}, 3, 1e-5, 40},
		{"strong conditions end on a corner", corner, Search{First: 4, Longest: 100, Flatten: 0.9}, 3, 1e-14, 60},
		{"weak conditions end beyond it", corner, Search{First: 4, Longest: 100, Flatten: 0.9, Weak: true}, 4, 0, 1},
		{"a false slope leaves the origin", rising, Search{First: 1, Longest: 100, Flatten: 0.9}, 0, 0, 60},
	} {
		if _, p, calls := c.f.search(c.search); !(math.Abs(p.At-c.want) <= c.tolerance) || calls > c.mostCalls {
			t.Errorf("%s: %+v after %d calls, want %v", c.name, p, calls, c.want)
		}
	}
}
