package stats

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	mt "github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

var inf, nan = math.Inf(1), math.NaN()

func of(values ...float64) []float64 { return values }

func near(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool {
		return a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a/b-1) <= tolerance
	}) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func hasRoles(t *testing.T, s *Statistics, rank int, roles ...rt.Role) {
	t.Helper()
	if s.Rank != rank || !slices.Equal(s.Roles, roles) {
		t.Errorf("rank %d and roles %v, want %d and %v; the errors are %v", s.Rank, s.Roles, rank, roles, s.StdErr)
	}
}

// describe returns all the statistics and the passes that they took. It checks that no memory is kept.
func describe(t *testing.T, spec *mt.Spec, x ...float64) (*Statistics, int) {
	t.Helper()
	e, n, derived := spec.Evaluator(x, rt.Options{}, 0), len(x), len(spec.DerivedValues)
	if e.Correlated {
		e.FactorCovariance()
	}
	mark, s := e.Arena.Mark(), &Statistics{
		StdErr: make([]float64, n), Roles: make([]rt.Role, n), Covariance: make([]float64, n*n), Correlation: make([]float64, n*n),
		Derived: make([]float64, derived), DerivedStdErr: make([]float64, derived),
	}
	if !Describe(e, x, s) || e.Arena.Mark() != mark {
		t.Fatalf("Describe fails at %v, or keeps memory", x)
	}
	return s, e.Evaluations
}

func curve(t, y []float64, params int, f func(x mt.Point, t float64) mt.Num) *mt.Spec {
	return &mt.Spec{
		Model: problem.Model{Params: params}, Rows: len(y), Observed: y,
		Row: func(x mt.Point, i int) mt.Num { return f(x, t[i]).Plus(-y[i]) },
	}
}

var times, counts = of(0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5), of(9, 7, 4, 5, 2, 3, 1, 2, 0, 1)

// decay is a*exp(-k*t), with the derived value a/k. The values that the tests expect of it
// are the textbook formulas at (8.8, 0.53), in mpmath with 40 digits.
func decay() *mt.Spec {
	s := curve(times, counts, 2, func(x mt.Point, t float64) mt.Num { return x[0].Mul(x[1].Times(-t).Exp()) })
	s.DerivedValues = []mt.Function{func(x mt.Point) mt.Num { return x[0].Div(x[1]) }}
	return s
}

const decayErrorA, decayErrorK, decayErrorKAlone = 0.7283199503368, 0.07493334808259, 0.05515030672572

func TestLeastSquares(t *testing.T) {
	s, passes := describe(t, decay(), 8.8, 0.53)
	hasRoles(t, s, 2, rt.Estimated, rt.Estimated)
	near(t, "the errors", s.StdErr, 1e-12, decayErrorA, decayErrorK)
	near(t, "the correlations", s.Correlation, 1e-12, 1, 0.624984869915, 0.624984869915, 1)
	near(t, "the covariances", s.Covariance, 1e-12, decayErrorA*decayErrorA, 0.03410883199007, 0.03410883199007, decayErrorK*decayErrorK)
	near(t, "the derived value and its error", append(s.Derived, s.DerivedStdErr...), 1e-12, 16.60377358491, 1.834903556868)
	near(t, "the goodness", of(s.Condition, s.RSS, s.ReducedChiSquare, s.RSquared, s.AIC, s.BIC, s.Trend), 1e-12,
		2.081614315521, 6.254609786175, 0.7818262232718, 0.9159326641643, -0.6926633532576, -0.08749316726953, -3.076446463591)
	if s.Rows != 10 || s.DOF != 8 || passes != 1 {
		t.Errorf("%d rows, %d degrees of freedom and %d passes", s.Rows, s.DOF, passes)
	}
}

func TestScatterOfEachCost(t *testing.T) {
	covariance := make([]float64, 100)
	for i := range covariance {
		covariance[i] = math.Exp2(-math.Abs(float64(i/10 - i%10)))
	}
	for name, c := range map[string]struct {
		change func(*mt.Spec)
		want   []float64
	}{
		"absolute sigma": {func(s *mt.Spec) { s.AbsoluteSigma = true }, of(0.823696252114, 0.08474615853299, 10.25460978617)},
		"poisson":        {func(s *mt.Spec) { s.Cost = problem.Poisson }, of(2.138975591534, 0.1380235628933, 7.953094130016)},
		"huber":          {func(s *mt.Spec) { s.Cost, s.HuberScale = problem.RobustLoss, 1 }, of(1.287924761716, 0.1329863988756, nan)},
		"l1":             {func(s *mt.Spec) { s.Cost = problem.SumOfSizes }, of(nan, nan, nan)},
		"correlated":     {func(s *mt.Spec) { s.Covariance = covariance }, of(1.444227209692, 0.1672839057885)},
		"no freedom":     {func(s *mt.Spec) { s.Selected = append([]bool{true, true}, make([]bool, 8)...) }, of(nan, nan)},
	} {
		spec := decay()
		c.change(spec)
		s, _ := describe(t, spec, 8.8, 0.53)
		near(t, name+": the errors and AIC", append(s.StdErr, s.AIC)[:len(c.want)], 1e-12, c.want...)
	}
}

func TestFixedAndOnBound(t *testing.T) {
	spec := decay()
	spec.Fixed = []bool{true, false}
	s, _ := describe(t, spec, 8.8, 0.53)
	hasRoles(t, s, 1, rt.Fixed, rt.Estimated)
	near(t, "the errors", append(s.StdErr, s.DerivedStdErr...), 1e-12, nan, decayErrorKAlone, decayErrorKAlone*8.8/0.53/0.53)

	spec.Fixed, spec.Upper = nil, of(8.8, inf)
	s, _ = describe(t, spec, 8.8, 0.53)
	hasRoles(t, s, 1, rt.OnBound, rt.Estimated)
	near(t, "the errors", append(s.StdErr, s.DerivedStdErr...), 1e-12, nan, decayErrorKAlone, nan)
	near(t, "the correlations", s.Correlation, 1e-15, nan, nan, nan, 1)
}

func TestDeficientRank(t *testing.T) {
	spec := curve(times, counts, 4, func(x mt.Point, t float64) mt.Num { return x[0].Mul(x[2]).Mul(x[1].Times(-t).Exp()) })
	spec.Lower = of(0, 0, 0, 0)
	spec.DerivedValues = []mt.Function{func(x mt.Point) mt.Num { return x[0].Mul(x[2]) }, func(x mt.Point) mt.Num { return x[0].Div(x[2]) }}
	s, _ := describe(t, spec, 4.4, 0.53, 2, 1)
	hasRoles(t, s, 2, rt.Undetermined, rt.Estimated, rt.Undetermined, rt.Undetermined)
	near(t, "the errors and the condition", slices.Concat(s.StdErr, s.DerivedStdErr, of(s.Condition)), 1e-12, nan, decayErrorK, nan, nan, decayErrorA, nan, inf)
}

func TestActiveConstraints(t *testing.T) {
	product := func(x mt.Point) mt.Num { return x[0].Mul(x[1]).Plus(-8.8 * 0.53) }
	spec := decay()
	spec.AtMost = []mt.Function{func(x mt.Point) mt.Num { return x[0].Plus(-9) }, product, product}
	spec.DerivedValues = []mt.Function{product}
	s, _ := describe(t, spec, 8.8, 0.53)
	hasRoles(t, s, 1, rt.Estimated, rt.Estimated)
	near(t, "the errors", slices.Concat(s.StdErr, s.DerivedStdErr, s.Correlation[1:2]), 1e-12, 0.3721776921766, 0.02241524736973, 0, -1)
}

func objective(params int, f mt.Function) *mt.Spec {
	return &mt.Spec{Model: problem.Model{Params: params, Cost: problem.Objective}, Row: func(x mt.Point, _ int) mt.Num { return f(x) }}
}

func TestLikelihood(t *testing.T) {
	// The estimates of a normal distribution's mean and deviation σ have the errors σ/√n and σ/√(2n).
	spec := &mt.Spec{Model: problem.Model{Params: 2, Cost: problem.Objective}, Rows: 10}
	spec.Row = func(x mt.Point, i int) mt.Num {
		return x[0].Plus(-counts[i]).Div(x[1]).Square().Times(0.5).Add(x[1].Log())
	}
	sigma := math.Sqrt(7.44)
	for _, spec.NoCurvature = range []bool{false, true} {
		s, _ := describe(t, spec, 3.4, sigma)
		deviance := 10 + 20*math.Log(sigma)
		near(t, "the errors", s.StdErr, 1e-8, sigma/math.Sqrt(10), sigma/math.Sqrt(20))
		near(t, "the goodness", of(s.AIC, s.BIC, s.RSS, float64(s.DOF)), 1e-14, deviance+4, deviance+2*math.Log(10), nan, 8)
	}
}

func TestObjectiveThatCurvesDown(t *testing.T) {
	s, _ := describe(t, objective(3, func(x mt.Point) mt.Num { return x[0].Square().Times(2).Sub(x[1].Square()) }), 0, 0, 0)
	hasRoles(t, s, 1, rt.Estimated, rt.Undetermined, rt.Undetermined)
	near(t, "the errors and BIC", append(s.StdErr, s.BIC), 1e-15, 0.5, nan, nan, nan)
}

func TestLagrangian(t *testing.T) {
	// On the unit sphere's equator, -3x - 4y + z is -5cos(θ), so the angle has the variance 1/5.
	spec := objective(3, func(x mt.Point) mt.Num { return x[0].Times(-3).Add(x[1].Times(-4)).Add(x[2]) })
	spec.Equal = []mt.Function{func(x mt.Point) mt.Num { return x[0].Square().Add(x[1].Square()).Add(x[2]).Plus(-1) }}
	spec.AtMost = []mt.Function{func(x mt.Point) mt.Num { return x[0].Plus(-2) }, func(x mt.Point) mt.Num { return x[2].Times(-1) }}
	s, _ := describe(t, spec, 0.6, 0.8, 0)
	hasRoles(t, s, 1, rt.Estimated, rt.Estimated, rt.Estimated)
	near(t, "the errors", s.StdErr, 1e-14, 0.8/math.Sqrt(5), 0.6/math.Sqrt(5), 0)
}

func TestFailuresLeaveTheStatisticsAlone(t *testing.T) {
	var s Statistics
	for _, spec := range []*mt.Spec{decay(), objective(2, func(x mt.Point) mt.Num { return x[1].Log() })} {
		if x := of(1, -1e9); Describe(spec.Evaluator(x, rt.Options{}, 0), x, &s) {
			t.Error("Describe succeeds outside the domain")
		}
	}
	x := of(8.8, 200) // The rate is suspect, which takes more passes.
	e := decay().Evaluator(x, rt.Options{MaxEvaluations: 2}, 0)
	for range 2 {
		if Describe(e, x, &s) || e.Evaluations != 2 || s.Rows != 0 {
			t.Errorf("after %d passes the statistics are %+v", e.Evaluations, s)
		}
	}
}

// The arena, the point and the results all lie on the stack here, so a leak would show as an allocation.
func TestNothingIsAllocated(t *testing.T) {
	constrained := objective(2, func(x mt.Point) mt.Num { return x[0].Square() })
	constrained.Equal = []mt.Function{func(x mt.Point) mt.Num { return x[0].Sub(x[1]) }}
	for _, spec := range []*mt.Spec{decay(), constrained} {
		p := spec.Problem()
		for _, rate := range of(0.53, 200) {
			if allocations := testing.AllocsPerRun(3, func() {
				var (
					memory  [1024]float64
					results [7]float64
				)
				x, arena := [...]float64{8.8, rate}, dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}}
				e := problem.New(p, &problem.Settings{}, x[:], &arena, nil)
				if !Describe(&e, x[:], &Statistics{StdErr: results[:2], Covariance: results[2:6], DerivedStdErr: results[6:][:p.Model.Derived]}) {
					t.Error("Describe fails")
				}
			}); allocations != 0 {
				t.Errorf("%v allocations", allocations)
			}
		}
	}
}
