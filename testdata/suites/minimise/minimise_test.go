package minimise

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	cornersauto "suites/minimise/cornersauto"
	cornersbfgs "suites/minimise/cornersbfgs"
	cornershooke "suites/minimise/cornershookejeeves"
	cornersnewton "suites/minimise/cornersnewton"
	"suites/minimise/exact"
	scalar "suites/minimise/scalargolden"
	bfgs "suites/minimise/smoothbfgs"
	cgfr "suites/minimise/smoothcgfr"
	cghs "suites/minimise/smoothcghs"
	cgpr "suites/minimise/smoothcgpr"
	dfp "suites/minimise/smoothdfp"
	hooke "suites/minimise/smoothhookejeeves"
	nelder "suites/minimise/smoothneldermead"
	newton "suites/minimise/smoothnewton"
	sr1 "suites/minimise/smoothsr1"
	steepest "suites/minimise/smoothsteepest"
	trust "suites/minimise/smoothtrustregion"
)

type (
	surface = struct{ Which, Unit float64 }
	point   = struct{ X, Y float64 }
)

type result struct {
	at                      point
	cost                    float64
	iterations, evaluations int
	status                  rt.Status
}

// minimiser fits a surface from a start, in the surface's own units.
type minimiser func(s surface, start point, options rt.Options) result

// adapt hides the differences between packages whose types have the same fields.
func adapt[D ~surface, P ~point, R, S any](fit func(*S, D, P) (R, error)) minimiser {
	return func(s surface, start point, options rt.Options) result {
		solver := new(S)
		reflect.ValueOf(solver).Elem().FieldByName("Options").Set(reflect.ValueOf(options))
		res, _ := fit(solver, D(s), P(point{start.X * s.Unit, start.Y / s.Unit}))
		field := reflect.ValueOf(res).FieldByName
		at := point(field("Params").Interface().(P))
		return result{point{at.X / s.Unit, at.Y * s.Unit}, field("Cost").Float(),
			int(field("Iterations").Int()), int(field("Evaluations").Int()), rt.Status(field("Status").Uint())}
	}
}

var smooth = map[string]minimiser{
	"newton": adapt((*newton.Solver).Fit), "trust-region": adapt((*trust.Solver).Fit),
	"bfgs": adapt((*bfgs.Solver).Fit), "dfp": adapt((*dfp.Solver).Fit), "sr1": adapt((*sr1.Solver).Fit),
	"cg-fr": adapt((*cgfr.Solver).Fit), "cg-pr": adapt((*cgpr.Solver).Fit), "cg-hs": adapt((*cghs.Solver).Fit),
	"steepest": adapt((*steepest.Solver).Fit), "nelder-mead": adapt((*nelder.Solver).Fit), "hooke-jeeves": adapt((*hooke.Solver).Fit),
}

var cornered = map[string]minimiser{
	"auto": adapt((*cornersauto.Solver).Fit), "newton": adapt((*cornersnewton.Solver).Fit),
	"bfgs": adapt((*cornersbfgs.Solver).Fit), "hooke-jeeves": adapt((*cornershooke.Solver).Fit),
}

// problem has its answer in want and cost, up to the parameters' signs. NaN stands for any value.
type problem struct {
	name     string
	which    float64
	starts   []point
	statuses []rt.Status // nil for Converged
	want     point
	cost     float64
	digits   float64
}

var (
	nan       = math.NaN()
	anywhere  = []point{{3, 2}, {0, 0}, {-1.5, 0.7}, {40, -25}}
	positive  = []point{{3, 2}, {0.1, 0.5}, {40, 25}}
	unbounded = []rt.Status{rt.Unbounded}
	fading    = []rt.Status{rt.Diverged, rt.Plateau}
)

func solveAll(t *testing.T, methods map[string]minimiser, problems []problem) {
	for name, fit := range methods {
		for _, p := range problems {
			for _, start := range p.starts {
				for _, unit := range []float64{1, 1e-40, 3e25} {
					res := fit(surface{p.which, unit}, start, rt.Options{})
					what := fmt.Sprintf("%s, %s from %v in units of %g", name, p.name, start, unit)
					switch {
					case p.statuses == nil && res.status != rt.Converged, p.statuses != nil && !slices.Contains(p.statuses, res.status):
						t.Errorf("%s: %+v, %v", what, res, res.status)
					case p.statuses == nil:
						check.Near(t, what+": cost", res.cost, p.cost, max(p.digits, 10))
						if !math.IsNaN(p.want.X) {
							check.Near(t, what+": x", math.Abs(res.at.X), math.Abs(p.want.X), p.digits)
							check.Near(t, what+": y", math.Abs(res.at.Y), math.Abs(p.want.Y), p.digits)
						}
					}
				}
			}
		}
	}
}

func TestMinima(t *testing.T) {
	solveAll(t, smooth, []problem{
		{"Rosenbrock", 0, append([]point{{-1.2, 1}, {1, 1}}, anywhere...), nil, point{1, 1}, 0, 12},
		{"Beale", 1, []point{{1, 0.2}, {4, 0.6}}, nil, point{3, 0.5}, 0, 12},
		{"huge constant", 2, anywhere, nil, point{2, -1}, 1e12, 9},
		{"domain with an edge", 3, positive, nil, point{3, 0.001}, 3.001 - 3*math.Log(3) - 0.001*math.Log(0.001) - 50, 11},
		{"singular at zero", 4, anywhere, nil, point{0, 0}, 0, 6},
		{"singular elsewhere", 5, anywhere, nil, point{1, 2}, 0, 4},
		{"level valley", 6, anywhere, nil, point{nan, nan}, 0, 12},
		{"level valley of an exponential", 21, anywhere, nil, point{nan, nan}, 2 - 2*math.Ln2, 12},
		{"from a saddle", 7, []point{{0, 0}, {1, 0}}, nil, point{0, math.Sqrt(0.5)}, -0.25, 10},
		{"from a maximum", 8, []point{{0, 0}}, nil, point{1, 1}, 0, 12},
		{"Brown's bad scaling", 20, []point{{1, 1}}, nil, point{1e6, 2e-6}, 0, 10},
	})
}

// The cost rises along every straight line through zero, yet falls along a parabola.
func TestPeanoSaddle(t *testing.T) {
	for name, fit := range smooth {
		check.Near(t, name, fit(surface{9, 1}, point{}, rt.Options{}).cost, -1.0/432, 13)
	}
}

func TestNoFalseMinima(t *testing.T) {
	solveAll(t, smooth, []problem{
		{name: "saddle", which: 10, starts: anywhere, statuses: unbounded},
		{name: "slope", which: 11, starts: anywhere, statuses: unbounded},
		{name: "inflection", which: 12, starts: append([]point{{1, 0}}, anywhere...), statuses: unbounded},
		{name: "sloping valley", which: 13, starts: anywhere, statuses: unbounded},
		{name: "logarithm at infinity", which: 14, starts: positive, statuses: unbounded},
		{name: "logarithm at zero", which: 15, starts: positive, statuses: unbounded},
		{name: "exponential tail", which: 16, starts: anywhere, statuses: fading},
		{name: "hyperbola", which: 17, starts: []point{{3, 2}, {40, 25}}, statuses: fading},
		{name: "separable classes", which: 22, starts: anywhere, statuses: fading},
		{name: "underflow", which: 18, starts: []point{{1e-3, 1}}, statuses: []rt.Status{rt.Plateau}},
		{name: "edge of the domain", which: 19, starts: positive, statuses: []rt.Status{rt.Stalled}},
		{name: "NaN at the start", which: 19, starts: []point{{-1, 1}, {nan, 1}}, statuses: []rt.Status{rt.BadStart}},
	})
}

func TestCorners(t *testing.T) {
	solveAll(t, cornered, []problem{
		{"pyramid", 0, anywhere, nil, point{1, -2}, 0, 10},
		{"corner in one parameter", 1, anywhere, nil, point{1, 2}, 0, 6},
		{"ridge", 2, anywhere, nil, point{2, 2}, 0, 6},
		// Charalambous and Conn's problem. The answer is from mpmath, on the conditions for its two highest pieces.
		{"minimax", 3, anywhere, nil, point{1.139037651992663, 0.8995599383953928}, 1.952224493870659, 5},
		{"cone", 5, anywhere, nil, point{1, 2}, 0.3, 9},
		{"flat floor", 6, anywhere, nil, point{nan, nan}, 0, 10},
		{name: "sloping ridge", which: 7, starts: anywhere, statuses: unbounded},
		// The answer is from SciPy's linprog.
		{"least absolute deviations", 8, anywhere, nil, point{2.1, -1.1}, 11, 9},
	})
}

// Not every method can follow a ridge that bends, but none may stop on it and claim success.
func TestCurvedRidge(t *testing.T) {
	for name, fit := range cornered {
		for _, start := range anywhere[:3] {
			res := fit(surface{4, 1}, start, rt.Options{})
			if res.status == rt.Converged || name == "auto" || name == "bfgs" {
				check.Near(t, fmt.Sprint(name, " from ", start, ": ", res.status), res.at.X, 1, 5)
			}
		}
	}
}

// Madsen and Nielsen's counts are from their examples 2.8, 3.5 and 3.9.
func TestRosenbrockCounts(t *testing.T) {
	textbook := map[string]float64{"newton": 29, "bfgs": 36, "dfp": 31, "cg-pr": 41}
	for name, fit := range smooth {
		own := 0
		res := fit(surface{0, 1}, point{-1.2, 1}, rt.Options{Trace: func(it rt.Iteration) {
			if it.Method == name {
				own = it.Number
			}
		}})
		t.Logf("%-12s %5d iterations, %5d evaluations", name, res.iterations, res.evaluations)
		if want := textbook[name]; want > 0 && (float64(res.iterations) < 0.55*want || float64(res.iterations) > 1.25*want) {
			t.Errorf("%s takes %d iterations, and %g in the textbook", name, res.iterations, want)
		}
		if own < res.iterations*3/4 {
			t.Errorf("%s made only %d of %d iterations itself", name, own, res.iterations)
		}
	}
}

// With exact searches, conjugate gradients solve a quadratic in as many steps as it has variables.
func TestExactLineSearch(t *testing.T) {
	last := nan
	s := exact.Solver{Options: rt.Options{MaxIterations: 3, Trace: func(it rt.Iteration) { last = it.Cost }}}
	_, _ = s.Fit(exact.Data{}, exact.Start(exact.Data{}))
	check.Near(t, "cost after three steps", last, 0, 9)
}

func TestOptions(t *testing.T) {
	for name, fit := range smooth {
		var trace []rt.Iteration
		res := fit(surface{0, 1}, point{-1.2, 1}, rt.Options{MaxIterations: 7, Trace: func(it rt.Iteration) { trace = append(trace, it) }})
		if res.status != rt.IterationLimit || res.iterations != 7 || res.cost >= 24.2 {
			t.Errorf("%s with 7 iterations: %+v", name, res)
		}
		check.Near(t, name+"'s first traced cost", trace[0].Cost, 24.2, 14)
		if !slices.IsSortedFunc(trace, func(a, b rt.Iteration) int { return int(rt.Sign(b.Cost - a.Cost)) }) || trace[len(trace)-1].Cost != res.cost {
			t.Errorf("%s's trace does not descend to %g: %v", name, res.cost, trace)
		}
		full, loose := fit(surface{3, 1}, point{2.3, 0.0013}, rt.Options{}), fit(surface{3, 1}, point{2.3, 0.0013}, rt.Options{Tolerance: 1e-7})
		if check.Near(t, name+"'s loose cost", loose.cost, full.cost, 7); loose.status != rt.Converged || loose.evaluations > full.evaluations {
			t.Errorf("%s with a tolerance: %+v, and without: %+v", name, loose, full)
		}
	}
}

func TestMaxEvaluationsHoldsForEveryMethod(t *testing.T) {
	for _, limit := range []int{1, 2, 3, 5, 8, 13, 21} {
		for name, fit := range smooth {
			res := fit(surface{0, 1}, point{-1.2, 1}, rt.Options{MaxEvaluations: limit})
			x, y := res.at.X, res.at.Y
			if check.Near(t, name+"'s cost", res.cost, 100*(y-x*x)*(y-x*x)+(1-x)*(1-x), 12); res.status != rt.IterationLimit || res.evaluations > limit {
				t.Errorf("%s within %d: %+v", name, limit, res)
			}
		}
		s := scalar.Solver{Options: rt.Options{MaxEvaluations: limit}}
		if res, _ := s.Fit(scalar.Data{At: 5}, scalar.Params{X: 10}); res.Evaluations > limit {
			t.Errorf("golden within %d: %+v", limit, res)
		}
	}
}

func TestGolden(t *testing.T) {
	for _, c := range []struct{ which, at, want, digits float64 }{
		{0, 5, math.Log(5), 13}, {0, 1, 0, 13}, {0, 1e6, 10, 16}, {0, -1, -10, 16},
		{1, 2.5, 2.5, 13}, {1, 0, 0, 13}, {1, -20, -10, 16}, {2, 3, 3, 7}, {3, 0.01, 0.01, 13},
	} {
		for _, start := range []float64{1, 10, 0.001} {
			res, err := scalar.Fit(scalar.Data{At: c.at}, scalar.Params{Which: c.which, X: start})
			if check.Near(t, fmt.Sprint(c, " from ", start), res.Params.X, c.want, c.digits); err != nil || c.which == 0 && res.Iterations > 50 {
				t.Errorf("%v from %g: %+v, %v", c, start, res, err)
			}
		}
	}
}

func TestNoAllocation(t *testing.T) {
	check.NoAllocation(t, "Fit", func() {
		for which := range 23 {
			d, start := surface{float64(which), 1}, point{3, 2}
			_, _ = newton.Fit(d, start)
			_, _ = trust.Fit(d, start)
			_, _ = bfgs.Fit(d, start)
			_, _ = cgpr.Fit(d, start)
			_, _ = nelder.Fit(d, start)
			_, _ = hooke.Fit(d, start)
		}
		_, _ = scalar.Fit(scalar.Data{At: 2}, scalar.Params{Which: 1})
	})
}
