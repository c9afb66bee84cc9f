package thorough_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/thorough/absorption"
	"suites/thorough/breaks"
	"suites/thorough/onset"
	"suites/thorough/peaks"
	"suites/thorough/poles"
	"suites/thorough/waves"
)

var thorough = rt.Options{Effort: rt.Thorough}

var seeds = flag.Int("seeds", 6, "the curves of each kind")

type table = struct{ X, Y []float64 }

// sample returns a curve with normal noise at even rows, and the sum of squares that the curve itself leaves. The lowest minimum is no higher.
func sample(random *rand.Rand, rows int, from, to, noise float64, curve func(x float64) float64) (d table, rss float64) {
	for i := range rows {
		x, e := from+(to-from)*float64(i)/float64(rows-1), noise*random.NormFloat64()
		d.X, d.Y, rss = append(d.X, x), append(d.Y, curve(x)+e), rss+e*e
	}
	return d, rss
}

func square(x float64) float64 { return x * x }

func bell(x, centre, width float64) float64 { return math.Exp(-square((x - centre) / width)) }

// A trial draws a curve of its kind, with x in that unit. It returns the RSS of a fit without starts, that of the curve, and the fit's error.
type trial func(random *rand.Rand, in func(low, high float64) float64, unit float64) (got, want float64, err error)

var kinds = map[string]trial{
	"two break points": func(random *rand.Rand, in func(low, high float64) float64, unit float64) (float64, float64, error) {
		p, q, c, e := in(120, 220), in(280, 380), in(1, 3), in(-5, -2)
		d, want := sample(random, 60, 100*unit, 400*unit, 3, func(x float64) float64 { return 7 + c*max(x/unit-p, 0) + e*max(x/unit-q, 0) })
		r, err := (&breaks.Solver{Options: thorough}).Fit(d, breaks.Start(d))
		return r.RSS, want, err
	},
	"two poles among the rows": func(random *rand.Rand, in func(low, high float64) float64, unit float64) (float64, float64, error) {
		p, q := math.Floor(in(3, 15))+in(0.2, 0.8), math.Floor(in(20, 36))+in(0.2, 0.8)
		d, want := sample(random, 41, 0, 40*unit, 0.02, func(x float64) float64 { return 2/(x/unit-p) + 3/(q-x/unit) })
		r, err := (&poles.Solver{Options: thorough}).Fit(d, poles.Start(d))
		return r.RSS, want, err
	},
	"an onset far from the origin": func(random *rand.Rand, in func(low, high float64) float64, unit float64) (float64, float64, error) {
		lag, tau := in(5010, 5060), in(4, 20)
		d, want := sample(random, 50, 5000*unit, 5100*unit, 0.1, func(x float64) float64 { return 2 + 9*math.Expm1(-max(x/unit-lag, 0)/tau) })
		r, err := (&onset.Solver{Options: thorough}).Fit(d, onset.Start(d))
		return r.RSS, want, err
	},
	"two peaks and a dip": func(random *rand.Rand, in func(low, high float64) float64, unit float64) (float64, float64, error) {
		m, w := [3]float64{in(410, 480), in(620, 690), in(520, 580)}, [3]float64{in(3, 20), in(3, 20), in(3, 15)}
		d, want := sample(random, 200, 400*unit, 700*unit, 0.3, func(x float64) float64 {
			x /= unit
			return 50 + 20*bell(x, m[0], w[0]) + 6*bell(x, m[1], w[1]) - 10/(1+square((x-m[2])/w[2]))
		})
		r, err := (&peaks.Solver{Options: thorough}).Fit(d, peaks.Start(d))
		return r.RSS, want, err
	},
	"two waves": func(random *rand.Rand, in func(low, high float64) float64, unit float64) (float64, float64, error) {
		f, g, phase := in(0.01, 0.2), in(0.25, 0.45), in(0, 6)
		d, want := sample(random, 150, 0, 149*unit, 0.5, func(x float64) float64 {
			return 3 + 2*math.Sin(2*math.Pi*f*x/unit+phase) + math.Sin(2*math.Pi*g*x/unit)
		})
		r, err := (&waves.Solver{Options: thorough}).Fit(d, waves.Start(d))
		if max(math.Abs(r.Params.F), 1/math.Abs(r.Params.Period))*unit > 0.5 {
			return math.Inf(1), want, err // an alias
		}
		return r.RSS, want, err
	},
	"two rates and a divisor": func(random *rand.Rand, in func(low, high float64) float64, unit float64) (float64, float64, error) {
		ka, ke := in(1, 3), in(0.05, 0.3)
		d, want := sample(random, 30, 0.25*unit, 20*unit, 1e-9, func(x float64) float64 {
			return ka * (math.Exp(-ke*x/unit) - math.Exp(-ka*x/unit)) / (4e6 * (ka - ke))
		})
		r, err := (&absorption.Solver{Options: thorough}).Fit(d, absorption.Start(d))
		return r.RSS, want, err
	},
}

func TestNoStartsAreNeededInAnyUnit(t *testing.T) {
	for name, fit := range kinds {
		for seed := range *seeds {
			random := rand.New(rand.NewPCG(uint64(seed), 7))
			unit := [...]float64{1, 1e-9, 3600}[seed%3]
			got, want, err := fit(random, func(low, high float64) float64 { return low + (high-low)*random.Float64() }, unit)
			if err != nil || !(got <= want) {
				t.Errorf("%s, seed %d: RSS %g, but the true curve has %g; error %v", name, seed, got, want, err)
			}
		}
	}
}

func TestAFastWaveInManyRows(t *testing.T) {
	const rows, f, g = 20000, 0.3123, 0.0021
	d, want := sample(rand.New(rand.NewPCG(1, 1)), rows, 0, rows-1, 1, func(x float64) float64 {
		return math.Sin(2*math.Pi*f*x+1) + math.Sin(2*math.Pi*g*x)
	})
	s := waves.Solver{Options: rt.Options{Effort: rt.Thorough, MaxEvaluations: 2000}}
	r, err := s.Fit(d, waves.Params{F: 0.1, Period: 7})
	if err != nil || r.RSS > want {
		t.Errorf("%+v, %v; the true curve has the RSS %g", r, err, want)
	}
}
