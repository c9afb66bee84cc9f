package problem_test

import (
	"math"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	mt "github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

func TestEveryRouteGivesTheSameDerivatives(t *testing.T) {
	for name, cost := range map[string]problem.Cost{"squares": problem.SumOfSquares, "huber": problem.RobustLoss, "poisson": problem.Poisson} {
		for _, route := range []string{"rows", "fused", "selected", "fused selected", "no curvature", "secant-lm"} {
			t.Run(name+"/"+route, func(t *testing.T) {
				s := decay(30)
				s.Cost, s.Method, s.Fused, s.NoCurvature = cost, route, strings.Contains(route, "fused"), route == "no curvature"
				for i := 0; strings.Contains(route, "selected") && i < s.Rows; i++ {
					s.Selected = append(s.Selected, i%4 != 0 && (i < 6 || i > 15) && i < 28)
				}
				e := evaluator(s, 3, 0.2)
				wantCost, wantGradient, gauss, hessian := decaySums(s, 3, 0.2)
				l, tolerance := linearise(e, false, 3, 0.2), rt.If(e.Secant(), 1e-8, 1e-13)
				if l.ByQR == s.Fused || float64(e.Evaluations) != rt.If(e.Secant(), 5, 1) {
					t.Errorf("ByQR is %v after %d passes", l.ByQR, e.Evaluations)
				}
				second, p, mark := e.Arena.Matrix(2, 2), e.NewPoint(l.X), e.Arena.Mark()
				gradient, a := normal(l)
				near(t, "the gradient", gradient, tolerance, wantGradient...)
				near(t, "the normal matrix", a.Data, tolerance, gauss.Data...)
				measured, rss := e.Measure(l.X)
				e.Gradient(&p)
				near(t, "the costs", of(l.Sum/2, measured, p.Cost(), rss), 1e-14, wantCost, wantCost, wantCost, l.RSS)
				near(t, "the point's gradient", p.Gradient, tolerance, wantGradient...)
				e.SecondOrder(second, l, of(1, 1), e.Free())
				dense.AddScaled(second.Data, 1, a.Data)
				near(t, "the Hessian", second.Data, rt.If(e.ExactCurvature(), 1e-13, 1e-4), hessian.Data...)
				if bound := e.Rounding(l.X); !(1e-16 < bound && bound < 1e-12) || e.Arena.Mark() != mark {
					t.Errorf("the rounding error is %v, and the arena went from %d to %d", bound, mark, e.Arena.Mark())
				}
			})
		}
	}
}

func TestNoSecondOrderTermAtAnExactFit(t *testing.T) {
	s := linear(of(2, 0), of(3, 0))
	s.NoCurvature = true
	e := evaluator(s, 0)
	second := e.Arena.Matrix(1, 1)
	e.SecondOrder(second, linearise(e, true, 0), of(1), e.Free())
	near(t, "the Hessian", of(13+second.At(0, 0)), 1e-9, 13)
}

func TestWeightedCurvature(t *testing.T) {
	for _, differenced := range []bool{false, true} {
		s, weights := decay(20), make([]float64, 20)
		s.NoCurvature, weights[10] = differenced, 2
		e, v := evaluator(s, 3, 0.2), math.Exp(-0.2)
		h := e.Arena.Matrix(2, 2)
		e.AddWeightedCurvature(h, of(3, 0.2), weights, of(1, 1))
		near(t, "the curvature", h.Data, 1e-8, 0, -2*v, -2*v, 6*v)
	}
}

func TestColumnsOfAnySize(t *testing.T) {
	for _, unit := range []float64{1e-250, 1e-160, 1e160, 1e250} {
		s := linear(of(0, 1, 1), of(3*unit, 0, 3), of(4*unit, 0, 4))
		s.Fused = true
		e := evaluator(s, 0, 0)
		l := linearise(e, false, 0, 0)
		e.Project(l, false)
		near(t, "the norms and the solution", of(l.Norms[0]/unit, l.Norms[1], l.X[0]*unit, l.X[1]), 1e-14, 5, 1, 1, 1)
	}
}

func TestNormalEquationsGiveWayToQR(t *testing.T) {
	s := linear(of(1, 1, 2), of(1, 1+1e-7, 2), of(1, 1, 3))
	s.Fused = true
	e := evaluator(s, 0, 0)
	if !linearise(e, false, 0, 0).ByQR {
		t.Error("ill-conditioned normal equations were trusted")
	}
	e.Fixed.Put(1, true)
	if l := linearise(e, false, 0, 0); l.ByQR || l.Norms[1] != 0 {
		t.Errorf("with a parameter fixed: %+v", l)
	}
	if cost, _ := e.Measure(of(nan, 0)); linearise(e, false, nan, 0).Defined() || cost != inf {
		t.Error("NaN lies in the domain")
	}
}

func TestWhitening(t *testing.T) {
	// The inverse of the covariance of rows 0 and 2 is [2 -1; -1 4]/7, and the residuals at 1 are -1 and -3.
	s := linear(of(1, 2), of(nan, nan), of(2, 5))
	s.Covariance, s.Selected = of(4, nan, 1, nan, nan, nan, 1, nan, 2), []bool{true, false, true}
	e := evaluator(s, 1)
	if flaw, _ := e.FactorCovariance(); flaw != "" {
		t.Fatal(flaw)
	}
	l := linearise(e, false, 1)
	gradient, a := normal(l)
	near(t, "the sums", of(l.Sum, gradient[0], a.Data[0]), 1e-14, 32.0/7, -3, 2)
	for want, v := range map[string][2]float64{"is not symmetric": {1, 1.1}, "is not positive definite": {3, 3}, rt.NotFinite(nan): {nan, 1}} {
		s.Covariance[2], s.Covariance[6] = v[0], v[1]
		if flaw, row := evaluator(s, 1).FactorCovariance(); flaw != want || row != 2 {
			t.Errorf("row %d %s, want that row 2 %s", row, flaw, want)
		}
	}
}

func TestOrthogonalDistance(t *testing.T) {
	for name, c := range map[string]struct {
		row                  func(x mt.Point) mt.Num
		distance, derivative float64
	}{
		// The distance from the origin to y = 2x + a is a/√5.
		"line": {func(x mt.Point) mt.Num { return x[1].Times(2).Add(x[0]) }, 1 / math.Sqrt(5), 1 / math.Sqrt(5)},
		// The point of y = ax² nearest to (3, 0) is (1, 1).
		"parabola": {func(x mt.Point) mt.Num { return x[0].Mul(x[1].Plus(3).Square()) }, math.Sqrt(5), 1 / math.Sqrt(5)},
		// The point of y = a + log(x) nearest to (0, 2) is (1, 1).
		"outside the domain": {func(x mt.Point) mt.Num { return x[1].Log().Add(x[0]).Plus(-2) }, -math.Sqrt2, 1 / math.Sqrt2},
	} {
		s := &mt.Spec{Model: problem.Model{Params: 1, Shifts: 1}, Rows: 1, Row: func(x mt.Point, _ int) mt.Num { return c.row(x) }}
		e := evaluator(s, 1)
		near(t, name, e.Equations(e.NewBlock(), of(1), 0).Data[:2], 1e-11, c.derivative, c.distance)
	}
}

func TestProjectionKeepsToTheBounds(t *testing.T) {
	for _, fused := range []bool{false, true} {
		s := linear(of(1, 0, 1), of(1, 1, 3), of(1, 2, 5))
		s.Fused = fused
		x := of(1e30, -1e30)
		sum, resolution := evaluator(s, x...).FitLinear(x, inf)
		near(t, "the solution and the sums", append(x, sum, resolution), 1e-14, 1, 2, 0, 0)

		s.Upper = of(inf, 1)
		sum, _ = evaluator(s, x...).FitLinear(x, inf)
		near(t, "the bounded solution and the sum", append(x, sum), 1e-14, 2, 1, 2)

		e := evaluator(s, 0, 0)
		l, damped, u := linearise(e, false, 0, 0), e.Arena.Triangle(2), make([]float64, 2)
		damping := of(0.5, 0.5)
		damped.Restrict(e.Arena, l.Factor, e.Free(), nil, damping)
		damped.BackSubstitute(u)
		e.BoundedStep(x, l, l.Factor, u, e.Free(), damping)
		near(t, "the damped step", x, 1e-14, 2/1.25, 1)
		l.StepTo(u, of(3, 4))
		e.After(x, l, u)
		near(t, "the point after a step", x, 1e-14, 3, 1)
	}
	e, x := evaluator(linear(of(1, 1), of(1, 3)), 0), of(0)
	sum, _ := e.FitLinear(x, 1)
	near(t, "above the ceiling, the solution, the sum and the passes", of(x[0], sum, float64(e.Evaluations)), 1e-14, 2, 2, 1)
}

func TestShorten(t *testing.T) {
	s := linear(of(1, 2, 0, 5), of(2, 4, 0, 10))
	for _, c := range []struct{ lower, want []float64 }{{nil, of(1, 2, 0)}, {of(3, -inf, -inf), of(3, 1, 4)}} {
		s.Lower = c.lower
		e := evaluator(s, 5, 0, 8)
		l := linearise(e, true, 5, 0, 8)
		e.Shorten(l)
		near(t, "the shortest solution", l.X, 1e-14, c.want...)
	}
}

func TestRowsAreNumberedAmongTheSelected(t *testing.T) {
	s := decay(4)
	s.Selected, s.DerivedValues = []bool{false, false, true, true}, []mt.Function{func(x mt.Point) mt.Num { return x[0].Square() }}
	e := evaluator(s, 3, 0)
	near(t, "the observations", e.Observations(0, 2), 0, 5, 1, 2, 1)
	near(t, "the predictions", e.Predictions(of(3, 0), 0, 2), 0, 3, 3)
	near(t, "the residuals", e.Residuals(make([]float64, 9), of(3, 0), 1), 0, 1)
	near(t, "the derived value", e.Derived(of(3, 0)).Data[:3], 0, 6, 0, 9)
}

func TestPolyhedralCosts(t *testing.T) {
	for cost, want := range map[problem.Cost]float64{problem.SumOfSizes: 7, problem.LargestSize: 4} {
		s := linear(of(1, 3), of(1, -4))
		s.Cost = cost
		e := evaluator(s, 0)
		if got, rss := e.Measure(of(0)); got != want || rss != 25 || !e.Polyhedral() || len(e.Dual.Multipliers) != 2 {
			t.Errorf("cost %v and sum of squares %v, want %v and 25", got, rss, want)
		}
	}
}

func TestBoundsAndSets(t *testing.T) {
	s := decay(3)
	s.Lower, s.Upper = of(0, 0), of(9, 0.5)
	e := evaluator(s, 2, 0)
	near(t, "the typical sizes", e.Typical, 0, 2, 0.5)
	if e.Movable(of(9, 0), of(1, 1)) != dense.Only(0) || e.Projected() != dense.Only(0) || e.Affine() {
		t.Error("a set of parameters is wrong")
	}
}
