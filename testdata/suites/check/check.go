// Package check has what the suites share.
package check

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Near fails unless got has that many of want's significant digits, or decimals if want is zero.
func Near(t testing.TB, what string, got, want, digits float64) {
	t.Helper()
	scale := math.Abs(want)
	if want == 0 {
		scale = 1
	}
	if !(math.Abs(got-want) <= scale*math.Pow(10, -digits)) {
		t.Errorf("%s = %.16g, want %.16g to %g digits", what, got, want, digits)
	}
}

// Fine stops the test if there is an error.
func Fine(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// NoAllocation fails if f allocates after its first run.
func NoAllocation(t testing.TB, what string, f func()) {
	t.Helper()
	if n := testing.AllocsPerRun(3, f); n > 0 && !Race {
		t.Errorf("%s allocates %g times", what, n)
	}
}

// Grid returns n evenly spaced numbers from first to last.
func Grid(n int, first, last float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = first + (last-first)*float64(i)/float64(max(n-1, 1))
	}
	return x
}

// Map returns f of each of x.
func Map(x []float64, f func(float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}

// Noisy returns f of each of x, plus seeded normal noise.
func Noisy(x []float64, sigma float64, seed uint64, f func(float64) float64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	return Map(x, func(v float64) float64 { return f(v) + sigma*random.NormFloat64() })
}

// Wobbly returns f of each of x, plus size*sin(1 + i*i) in row i: noise that
// another program can make too, to compute a test's expected values.
func Wobbly(x []float64, size float64, f func(float64) float64) []float64 {
	y := Map(x, f)
	for i := range y {
		y[i] += size * math.Sin(float64(1+i*i))
	}
	return y
}

// IsLeast fails unless a fit's cost is that of its point, and no point beside that is lower. It looks along each axis and
// in seeded random directions, at distances from a tenth to a millionth of each parameter. The cost is NaN outside its domain.
func IsLeast(t testing.TB, what string, cost func(p []float64) float64, at []float64, reported float64) {
	t.Helper()
	here, random := cost(at), rand.New(rand.NewPCG(3, 4))
	if !(math.Abs(reported-here) <= 1e-9*(1+math.Abs(here))) {
		t.Errorf("%s: the cost is %v, not %v", what, here, reported)
	}
	for trial := range 600 {
		p, reach := slices.Clone(at), math.Pow(10, -1-float64(trial%6))
		for k := range p {
			if trial >= 300 || trial/6%len(p) == k {
				p[k] += reach * random.NormFloat64() * max(math.Abs(p[k]), 1e-3*math.Abs(at[0]))
			}
		}
		if there := cost(p); there < here-1e-11*(1+math.Abs(here)) {
			t.Fatalf("%s: the cost is %v at %v, but %v at %v", what, here, at, there, p)
		}
	}
}

// Covers fails unless from 93 to 97% of many intervals hold the truth. A trial reports whether its interval does. With fewer than 2,000, chance is allowed for.
func Covers(t testing.TB, what string, trials int, trial func(random *rand.Rand) bool) {
	t.Helper()
	covered, random := 0, rand.New(rand.NewPCG(5, 6))
	for range trials {
		if trial(random) {
			covered++
		}
	}
	share, margin := float64(covered)/float64(trials), max(0.02, 3*math.Sqrt(0.95*0.05/float64(trials)))
	if t.Logf("%s: %.3f", what, share); math.Abs(share-0.95) > margin {
		t.Errorf("%s: the intervals cover %.3f", what, share)
	}
}
