package control_test

import (
	"context"
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/control/aperture"
)

// Many of a grid's points lie exactly on these circles. The sine's argument is also beyond the
// vector code, so the cache must be filled in Go. The expected line is from the textbook's sums.
func TestRowsOnTheEdgeOfWhere(t *testing.T) {
	for _, half := range []int{5, 25} {
		var grid aperture.Data
		for x := -half; x <= half; x++ {
			for y := -half; y <= half; y++ {
				grid.X, grid.Y, grid.Z = append(grid.X, float64(x)), append(grid.Y, float64(y)), append(grid.Z, math.Cos(float64(3*x+y*y)))
			}
		}
		data := []aperture.Data{grid, grid, grid}
		data[0].Radius, data[1].Radius, data[2].Radius = 5, float64(half), float64(half)
		s, results := aperture.Solver{Options: rt.Options{Workers: 1, Effort: rt.Quick}}, make([]aperture.Result, len(data))
		check.Fine(t, s.FitBatch(context.Background(), results, data, nil))
		for i, d := range data {
			var n, su, sz, suu, suz float64
			for row, x := range d.X {
				if u, y, z := math.Sin(1e15*x), d.Y[row], d.Z[row]; x*x+y*y <= d.Radius*d.Radius {
					n, su, sz, suu, suz = n+1, su+u, sz+z, suu+u*u, suz+u*z
				}
			}
			tilt := (n*suz - su*sz) / (n*suu - su*su)
			check.Near(t, "tilt", results[i].Params.Tilt, tilt, 9)
			check.Near(t, "level", results[i].Params.Level, (sz-tilt*su)/n, 9)
			stats, err := aperture.Stats(d, results[i].Params)
			if check.Fine(t, err); stats.Rows != int(n) || results[i].Status != rt.Converged {
				t.Errorf("radius %v: %v on %d rows, want %v rows", d.Radius, results[i].Status, stats.Rows, n)
			}
		}
	}
}
