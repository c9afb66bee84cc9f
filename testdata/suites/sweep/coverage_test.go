package sweep

import (
	"math"
	"testing"

	"suites/check"
	"suites/sweep/decay"
)

// The first rows of a decay tell the most about its amplitude. If a robust loss rejects them, the errors must do without them too.
func TestRobustIntervalsCover(t *testing.T) {
	const level, resamples = 0.95, 199

	truth, x := decay.Params{A: 125, K: 0.7, C: 25}, check.Grid(32, 0, 6)
	for _, c := range []struct {
		name             string
		dropouts, trials int
		bootstraps       bool
		// These allow for three standard errors of the count.
		least, most float64
	}{
		{"errors", 0, 2000, false, 0.93, 0.97},
		{"errors", 3, 2000, false, 0.90, 0.98},
		{"bootstrap", 0, 150, true, 0.90, 0.995},
		{"bootstrap", 3, 150, true, 0.87, 0.995},
	} {
		var s decay.Solver
		covered := 0
		for seed := range uint64(c.trials) {
			d := decay.Data{X: x, Y: check.Noisy(x, 1, seed, func(x float64) float64 { return truth.A*math.Exp(-truth.K*x) + truth.C })}
			clear(d.Y[:c.dropouts])
			res, err := s.Fit(d, truth)
			check.Fine(t, err)
			stats, err := s.Stats(d, res.Params)
			check.Fine(t, err)
			low, high := stats.Interval(level)
			if c.bootstraps {
				intervals, err := s.Bootstrap(t.Context(), d, res.Params, level, resamples, seed)
				check.Fine(t, err)
				low, high = intervals.Low, intervals.High
			}
			if low.A <= truth.A && truth.A <= high.A {
				covered++
			}
		}
		share := float64(covered) / float64(c.trials)
		if t.Logf("%s with %d dropouts: %.3f", c.name, c.dropouts, share); share < c.least || share > c.most {
			t.Errorf("that is outside %v to %v", c.least, c.most)
		}
	}
}
