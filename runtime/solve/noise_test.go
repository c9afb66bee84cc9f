package solve_test

import (
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

func bell(x point, t float64) num {
	return x[0].Mul(x[1].Plus(-t).Div(x[2]).Square().Times(-0.5).Exp()).Add(x[3])
}

func TestNoiseIsGivenUpEarlyAndHonestly(t *testing.T) {
	const fits = 40
	for _, method := range []string{"varpro", "lm"} {
		passes := 0
		for seed := range uint64(fits) {
			random := rand.New(rand.NewPCG(3, seed))
			y := sample(0, func(float64) float64 { return 1 + 0.2*random.NormFloat64() })
			got := fit(curve(method, []bool{true, false, false, true}, times, y, bell), 4, 3, 0.6, 1)
			// The rows are 0.25 apart, so a narrower peak lies on two of them at most, and has no best width.
			if passes += got.Evaluations; got.Status == rt.Converged && math.Abs(got.x[2]) < 0.05 {
				t.Errorf("%s on seed %d: converged at %v", method, seed, got.x)
			}
		}
		if passes > 150*fits {
			t.Errorf("%s: %d passes for each fit", method, passes/fits)
		}
	}
}

func TestQuickMakesNoProbes(t *testing.T) {
	for _, method := range squaresMethods {
		quick := solve.Settings{Start: numbers{3, 1, 0}, Options: rt.Options{Effort: rt.Quick}}
		fitWith(decayBy(method, noisy), quick).reaches(t, method, 8, decayAnswer...)
		// Only the probes can leave the plateau of a rate that is far too high.
		quick.Start = numbers{1, 1e5, 1}
		if got := fitWith(decayBy(method, noisy), quick); got.Status == rt.Converged || got.Iterations > 100 {
			t.Errorf("%s: %v after %d iterations", method, got.Status, got.Iterations)
		}
	}
}
