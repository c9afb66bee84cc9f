package interval

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The mean, the variance and the third central moment of a Poisson distribution are all the same.
func TestCountsHavePoissonsMoments(t *testing.T) {
	const draws = 200_000
	random := rand.New(rand.NewPCG(1, 2))
	for _, mean := range []float64{0, 0.05, 3, 99, 100} {
		var moments [3]float64
		for range draws {
			d := drawCount(random, mean) - mean
			moments[0], moments[1], moments[2] = moments[0]+d/draws, moments[1]+d*d/draws, moments[2]+d*d*d/draws
		}
		variances := [...]float64{mean, mean + 2*mean*mean, mean + 24*mean*mean + 15*mean*mean*mean}
		for i, want := range [...]float64{0, mean, mean} {
			if math.Abs(moments[i]-want) > 4*math.Sqrt(variances[i]/draws) {
				t.Errorf("for the mean %v, moment %d is %v", mean, i+1, moments[i])
			}
		}
	}
}
