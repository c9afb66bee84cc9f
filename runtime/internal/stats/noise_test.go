package stats

import (
	"testing"

	"github.com/optgen/optgen/runtime/internal/problem"
)

func TestNoiseCovers(t *testing.T) {
	for name, c := range map[string]struct {
		cost           problem.Cost
		dof            int
		sum, threshold float64
	}{
		"25 variances":                   {problem.SumOfSquares, 100, 400, 100},
		"half the sum, with few rows":    {problem.SumOfSquares, 4, 400, 200},
		"sparse counts have variance 1":  {problem.Poisson, 250, 12, 25},
		"overdispersed counts have more": {problem.Poisson, 100, 400, 100},
	} {
		noise := NoiseOf(&problem.Model{Cost: c.cost}, c.dof)
		if !noise.Covers(0.99*c.threshold, c.sum) || noise.Covers(1.01*c.threshold, c.sum) {
			t.Errorf("%s: the noise does not end at %v", name, c.threshold)
		}
	}
}
