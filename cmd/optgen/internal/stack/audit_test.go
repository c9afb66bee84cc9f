package stack

import (
	"testing"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	rt "github.com/optgen/optgen/runtime"
)

func TestAuditTellsTheShareOfFitsAtAWrongMinimum(t *testing.T) {
	// The last quarter of the curves have a lower minimum, so a sample of the first ones would find none.
	const curves = 10_000

	a := NewAudit()
	for n := range curves {
		a.offer(n, []float64{float64(n)})
		a.note(n, []float64{1, 0, 0, float64(rt.Converged)})
	}
	found, err := a.Check(1, 3, func(samples []float64, _ map[int]float64) (o driver.Outcome, _ error) {
		if samples[0] >= curves*3/4 {
			o.Better = new(driver.Minimum)
		}
		return o, nil
	})
	// The binomial count has the mean 32 and the standard deviation 5.
	if err != nil || found.Converged != mostAudited || found.Misplaced < 17 || found.Misplaced > 47 || found.Trending != 0 {
		t.Errorf("%+v, %v", found, err)
	}
}
