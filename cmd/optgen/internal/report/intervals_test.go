package report

import (
	"math"
	"strings"
	"testing"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

func TestEachDoubtAboutAnIntervalIsReported(t *testing.T) {
	for name, c := range map[string]struct {
		kind  driver.IntervalKind
		found driver.Intervals
		want  []string
	}{
		"a profile": {driver.Profile, driver.Intervals{Found: &library.Intervals{
			Low: []float64{0, 4.1, nan}, High: []float64{math.Inf(1), 5, nan},
			LowEnds: []rt.End{rt.EndAtBound, rt.EndAtEdge, rt.EndNone}, HighEnds: []rt.End{rt.EndOpen, rt.EndFound, rt.EndNone},
			Better: []float64{2, 4.5}, Improvement: 0.005,
		}}, []string{
			"95% profile interval", "[0, inf]", "[4.10, 5]", "(use --intervals bootstrap)", "k=2,a=4.5 has the cost 0.03 against 0.035",
			"k ends at its lower bound, 0:", "k has no upper end", "lower end of the interval of a, 4.1, is set by the constraints",
		}},
		"a bootstrap": {driver.Bootstrap, driver.Intervals{Found: &library.Intervals{
			Low: []float64{0.000123456, 4.5, nan}, High: []float64{7.654321, 4.9, nan},
			LowEnds: []rt.End{rt.EndFound, rt.EndFound, rt.EndNone}, HighEnds: []rt.End{rt.EndUnverified, rt.EndFound, rt.EndNone},
			Resamples: 99, Failed: 7,
		}}, []string{"[1.2e-4, 7.7]", "7 of 99 resamples did not converge", "upper end of the interval of k rests on fits that failed", "no bootstrap interval for life"}},
		"an error": {driver.Profile, driver.Intervals{Error: "no freedom"}, []string{"std. error\n", "there are no profile intervals: no freedom"}},
	} {
		context, o := example()
		context.Intervals.Kind, o.Intervals = c.kind, c.found
		got := text(t, context, o)
		for _, want := range c.want {
			if !strings.Contains(got, want) {
				t.Errorf("%s: no %q in\n%s", name, want, got)
			}
		}
		// The plot's band stays linear.
		if coverage := New(context, o).Coverage(); math.Abs(coverage-2) > 1e-9 {
			t.Errorf("%s: the band is %v standard errors wide", name, coverage)
		}
	}
}
