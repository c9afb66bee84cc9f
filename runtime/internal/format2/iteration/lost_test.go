package iteration

import (
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// With 101 rows and S = 100 the variance is 1, so a reduction under 25 is within the noise. The start is 1.
func TestLostInNoise(t *testing.T) {
	const notLost = rt.NotRun
	for name, c := range map[string]struct {
		end, undamped, startSum float64
		rows                    int
		level                   rt.Status
		seen                    bool
		want                    rt.Status
		asks                    bool // for the start's cost
	}{
		"grown, for a gain within the noise":  {9, 1, 110, 101, 0, false, rt.Diverged, true},
		"shrunk, for a gain within the noise": {0.5, 1, 110, 101, 0, false, rt.Plateau, true},
		"grown, for a true gain":              {9, 1, 130, 101, 0, false, notLost, true},
		"grown, for no gain":                  {9, 1, 100.005, 101, 0, false, notLost, true},
		"from an undefined start":             {9, 1, math.Inf(1), 101, rt.Diverged, true, notLost, true},
		"with more to gain":                   {9, 30, 110, 101, rt.Diverged, true, notLost, false},
		"near its start":                      {1.2, 1, 110, 101, 0, false, notLost, false},
		"seen to run off":                     {1.2, 1, 900, 101, rt.Diverged, true, rt.Diverged, true},
		"after a leap onto a plateau":         {0.1, 1, 900, 101, rt.Plateau, false, rt.Plateau, true},
		"the same with few rows":              {0.1, 1, 900, 15, rt.Plateau, false, notLost, true},
	} {
		asked := false
		n := failure{Start: []float64{1}, End: []float64{c.end}, Sum: 100, Undamped: c.undamped, Rows: c.rows, Status: c.level, Seen: c.seen}
		status, lost := n.isLostInNoise(&problem.Model{Params: 1, PerRow: 1}, func() float64 { asked = true; return c.startSum })
		if lost != (c.want != notLost) || lost && status != c.want || asked != c.asks {
			t.Errorf("%s: %v, lost: %v, asked for the start: %v", name, status, lost, asked)
		}
	}
}
