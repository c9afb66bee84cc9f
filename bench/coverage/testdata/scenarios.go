package main

import (
	"math"
	"math/rand/v2"
)

// scenario is a way to simulate data for a spec.
type scenario struct {
	spec, about string
	// truth has the parameters, from which each fit starts.
	truth []float64
	// watched has the values that get a row in the table.
	watched []watched
	// The rows' x is evenly spaced.
	rows        int
	first, last float64
	observe     func(x float64, r *rand.Rand) float64
}

// watched is a parameter or a derived value, by its place among them all.
type watched struct {
	name  string
	place int
	truth float64
}

func decayAt(x float64) float64 { return 5*math.Exp(-0.7*x) + 1 }

// withOutliers is normal noise that is ten times as large in a tenth of the rows.
func withOutliers(x float64, r *rand.Rand) float64 {
	if r.IntN(10) == 0 {
		return decayAt(x) + r.NormFloat64()
	}
	return decayAt(x) + 0.1*r.NormFloat64()
}

// count returns a Poisson variate, as the number of arrivals within a time.
func count(mean float64, r *rand.Rand) (n float64) {
	for time := r.ExpFloat64(); time < mean; time += r.ExpFloat64() {
		n++
	}
	return n
}

var decayTruth, rate = []float64{5, 0.7, 1}, []watched{{"k", 1, 0.7}}

var scenarios = []scenario{
	{"michaelis", "Michaelis-Menten", []float64{10, 3}, []watched{{"km", 1, 3}, {"v/km", 2, 10.0 / 3}}, 8, 0.3, 3,
		func(x float64, r *rand.Rand) float64 { return 10*x/(3+x) + 0.25*r.NormFloat64() }},
	{"decay", "A decay", decayTruth, rate, 6, 0, 5,
		func(x float64, r *rand.Rand) float64 { return decayAt(x) + 0.2*r.NormFloat64() }},
	{"decay", "A decay, skewed noise", decayTruth, rate, 12, 0, 5,
		func(x float64, r *rand.Rand) float64 { return decayAt(x) + 0.2*(r.ExpFloat64()-1) }},
	{"biexponential", "Two decays", []float64{3, 2, 2, 0.4}, []watched{{"a2", 2, 2}}, 20, 0, 5,
		func(x float64, r *rand.Rand) float64 {
			return 3*math.Exp(-2*x) + 2*math.Exp(-0.4*x) + 0.07*r.NormFloat64()
		}},
	{"peak", "A faint peak", []float64{1, 2.5, 0.5, 1}, []watched{{"w", 2, 0.5}}, 25, 0, 5,
		func(x float64, r *rand.Rand) float64 { return math.Exp(-2*(x-2.5)*(x-2.5)) + 1 + 0.2*r.NormFloat64() }},
	{"counts", "Counts, `poisson`", []float64{20, 0.7, 2}, rate, 20, 0, 8,
		func(x float64, r *rand.Rand) float64 { return count(20*math.Exp(-0.7*x)+2, r) }},
	{"huber", "Outliers, `huber`", decayTruth, rate, 20, 0, 5, withOutliers},
	{"l1", "Outliers, `l1`", decayTruth, rate, 20, 0, 5, withOutliers},
	{"orthogonal", "Errors in x, `sigma_x`", decayTruth, rate, 12, 0, 5,
		func(x float64, r *rand.Rand) float64 { return decayAt(x+0.1*r.NormFloat64()) + 0.1*r.NormFloat64() }},
	{"weibull", "Weibull, `objective`", []float64{1.5, 2}, []watched{{"k", 0, 1.5}}, 30, 0, 1,
		func(_ float64, r *rand.Rand) float64 { return 2 * math.Pow(r.ExpFloat64(), 1/1.5) }},
}
