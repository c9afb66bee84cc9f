package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optgen/optgen/bench/accuracy/internal/fitter"
)

const (
	certifiedDigits = 11
	// sameDigits is the agreement at which two sets of parameters are taken for the same.
	sameDigits = 4
)

// score is the correct digits of a fit.
type score struct {
	params, stdErr, rss float64
	rearranged          bool
}

// digits returns the least number of correct digits. NaN has none.
func digits(got, want []float64) float64 {
	least := float64(certifiedDigits)
	for i := range want {
		relative := math.Abs(got[i] - want[i])
		if want[i] != 0 {
			relative /= math.Abs(want[i])
		}
		if !(relative < 1) {
			return 0
		}
		least = min(least, -math.Log10(relative))
	}
	return least
}

func (p *problem) score(f fitter.Fit) score {
	s := score{params: digits(f.Params, p.certified), stdErr: digits(f.StdErr, p.stdErr), rss: digits([]float64{f.RSS}, []float64{p.rss})}
	if s.params >= sameDigits || !p.reached(f) {
		return s
	}
	if asSet := digits(sizes(f.Params), sizes(p.certified)); asSet >= sameDigits {
		s.params, s.stdErr, s.rearranged = asSet, digits(sizes(f.StdErr), sizes(p.stdErr)), true
	}
	return s
}

// sizes forgets the order and the signs.
func sizes(x []float64) []float64 {
	sorted := make([]float64, len(x))
	for i := range x {
		sorted[i] = math.Abs(x[i])
	}
	slices.Sort(sorted)
	return sorted
}

// reached reports whether a fit has the certified sum of squares. It allows for the
// rounding of the responses, which decides the sum where the data are almost exact.
func (p *problem) reached(f fitter.Fit) bool {
	rounding := 0x1p-50 * floats.Norm(p.data[0], 2)
	return math.Abs(math.Sqrt(f.RSS)-math.Sqrt(p.rss)) <= 1e-8*math.Sqrt(p.rss)+rounding
}
