package honest

import (
	"testing"

	rt "github.com/optgen/optgen/runtime"
)

func TestMaxEvaluationsHoldsForEveryMethod(t *testing.T) {
	for _, m := range decays {
		// From this start every method needs the library's probes.
		start := numbers{1, 500, 1}
		for _, limit := range []int{1, 2, 3, 5, 8, 13, 21, 55, 144} {
			m.Options().MaxEvaluations = limit
			got := m.Fit(start, times, noisy)
			if got.Evaluations > limit || got.Status != rt.Converged && got.Status != rt.IterationLimit {
				t.Errorf("%s within %d: %+v", m.Name, limit, got)
			}
			if got.Status == rt.Converged {
				got.Reaches(t, m.Name, 6, answer...)
			}
		}
		m.Options().MaxEvaluations = 0
	}
}
