// Package check has what the suites share.
package check

import (
	"math"
	"math/rand/v2"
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
