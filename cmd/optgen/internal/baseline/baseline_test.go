package baseline

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var rosenbrock = Problem{
	Rows:      2,
	Residuals: func(dst, x []float64) { dst[0], dst[1] = 10*(x[1]-x[0]*x[0]), 1-x[0] },
	Jacobian:  func(dst, x []float64) { copy(dst, []float64{-20 * x[0], 10, -1, 0}) },
}

func TestSolvesASystemExactly(t *testing.T) {
	r := rosenbrock.Solve([]float64{-1.2, 1})
	if !r.Converged || !floats.EqualApprox(r.X, []float64{1, 1}, 1e-12) || r.Iterations > 50 {
		t.Errorf("got %+v", r)
	}
}

// The line through (0, 1), (1, 2) and (2, 4) is 5/6 + 3x/2, with a sum of squares of 1/6.
func TestUnitsDoNotMatter(t *testing.T) {
	for _, unit := range []float64{1, 1e-30, 1e30} {
		r := Problem{
			Rows: 3,
			Residuals: func(dst, x []float64) {
				for i, y := range []float64{1, 2, 4} {
					dst[i] = x[0] + x[1]*unit*float64(i) - y
				}
			},
			Jacobian: func(dst, _ []float64) { copy(dst, []float64{1, 0, 1, unit, 1, 2 * unit}) },
		}.Solve([]float64{0, 0})
		if got := []float64{r.X[0], r.X[1] * unit, r.RSS}; !r.Converged || !floats.EqualApprox(got, []float64{5.0 / 6, 1.5, 1.0 / 6}, 1e-8) {
			t.Errorf("unit %g: got %+v", unit, r)
		}
	}
}

func TestFailuresAreNotConverged(t *testing.T) {
	limited, noJacobian := rosenbrock, rosenbrock
	limited.MaxIterations = 2
	noJacobian.Jacobian = func(dst, _ []float64) { dst[0] = math.NaN() }
	for name, r := range map[string]Result{
		"iteration limit": limited.Solve([]float64{-1.2, 1}),
		"NaN start":       rosenbrock.Solve([]float64{math.NaN(), 1}),
		"NaN Jacobian":    noJacobian.Solve([]float64{-1.2, 1}),
	} {
		if r.Converged {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}
