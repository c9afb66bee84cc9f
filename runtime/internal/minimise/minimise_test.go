package minimise

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

type (
	point = modeltest.Point
	num   = modeltest.Num
)

var (
	lineMethods     = []string{"bfgs", "dfp", "sr1", "cg-fr", "cg-pr", "cg-hs", "steepest"}
	gradientMethods = append([]string{"newton", "trust-region"}, lineMethods...)
	generalMethods  = append([]string{"nelder-mead", "hooke-jeeves"}, gradientMethods...)
	allMethods      = append([]string{"golden"}, generalMethods...)
	inf             = math.Inf(1)
)

func objective(params int, f modeltest.Function) *modeltest.Spec {
	return &modeltest.Spec{
		Model: problem.Model{Params: params, Cost: problem.Objective},
		Row:   func(x point, _ int) num { return f(x) },
	}
}

func rosenbrock(x point) num {
	return x[1].Sub(x[0].Square()).Square().Times(100).Add(x[0].Plus(-1).Square())
}

// bowl is a² + b² + c² + ab + bc + 1, with a = x - 1, b = y - 2 and c = z - 3. With b held, a = c = -b/2 at the minimum.
func bowl(x point) num {
	a, b, c := x[0].Plus(-1), x[1].Plus(-2), x[2].Plus(-3)
	return a.Square().Add(b.Square()).Add(c.Square()).Add(a.Mul(b)).Add(b.Mul(c)).Plus(1)
}

// convex is exp(x) - 2x, whose minimum is at log 2.
func convex(x point) num { return x[0].Exp().Sub(x[0].Times(2)) }

type outcome struct {
	x    []float64
	stop problem.Stop
	*problem.Evaluator
}

// descend makes a first descent, and checks that it gives its memory back.
func descend(t *testing.T, s *modeltest.Spec, method string, options rt.Options, start ...float64) outcome {
	t.Helper()
	o := outcome{x: slices.Clone(start), Evaluator: s.Evaluator(start, options, 0)}
	mark := o.Arena.Mark()
	if o.stop = Descend(o.Evaluator, o.x, method, Steps(len(start)), false); o.Arena.Mark() != mark {
		t.Errorf("the arena is at %d, and was at %d", o.Arena.Mark(), mark)
	}
	return o
}

func (o outcome) expect(t *testing.T, tolerance float64, want ...float64) {
	t.Helper()
	if o.stop != problem.Settled && o.stop != problem.Stuck {
		t.Errorf("stop %d after %d iterations", o.stop, o.Iterations)
	}
	for k := range want {
		if !(math.Abs(o.x[k]-want[k]) <= tolerance) {
			t.Fatalf("got %v, want %v within %g", o.x, want, tolerance)
		}
	}
}

func each(t *testing.T, methods []string, test func(t *testing.T, method string)) {
	t.Helper()
	for _, method := range methods {
		t.Run(method, func(t *testing.T) { test(t, method) })
	}
}

func TestNames(t *testing.T) {
	for _, method := range allMethods {
		if !Knows(method) {
			t.Errorf("%s is not known", method)
		}
	}
	if Knows("lm") || Knows("") || len(methods) != len(allMethods) {
		t.Error("another method is known")
	}
}

// The limits are a quarter above the iterations in Madsen and Nielsen's Introduction to Optimization and
// Data Fitting. A method that is not there has its nearest relative's, and a direct search has 150.
func TestRosenbrock(t *testing.T) {
	for method, most := range map[string]int{
		"newton": 36, "trust-region": 36, "bfgs": 45, "dfp": 38, "sr1": 45,
		"cg-pr": 51, "cg-hs": 51, "cg-fr": 101, "nelder-mead": 150, "hooke-jeeves": 150,
	} {
		t.Run(method, func(t *testing.T) {
			o := descend(t, objective(2, rosenbrock), method, rt.Options{}, -1.2, 1)
			if o.expect(t, 1e-6, 1, 1); o.Iterations > most {
				t.Errorf("%d iterations, want at most %d", o.Iterations, most)
			}
		})
	}
}

func TestLineSearches(t *testing.T) {
	for _, kind := range []string{"soft", "exact", "backtracking"} {
		each(t, lineMethods, func(t *testing.T, method string) {
			s := objective(3, bowl)
			s.LineSearch = kind
			descend(t, s, method, rt.Options{}, 4, -1, 0).expect(t, 1e-6, 1, 2, 3)
		})
	}
}

// With exact searches, these methods reach the minimum of a quadratic in n steps.
func TestQuadraticTermination(t *testing.T) {
	each(t, []string{"bfgs", "dfp", "cg-fr", "cg-pr", "cg-hs"}, func(t *testing.T, method string) {
		s := objective(3, bowl)
		s.LineSearch = "exact"
		o := descend(t, s, method, rt.Options{MaxIterations: 3}, 4, -1, 0.5)
		o.stop = problem.Settled
		o.expect(t, 1e-5, 1, 2, 3)
	})
}

func TestOneParameter(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		for _, start := range []float64{-20, 0, 0.7, 9} {
			descend(t, objective(1, convex), method, rt.Options{}, start).expect(t, 1e-6, math.Ln2)
		}
		s := objective(1, convex)
		s.Lower = []float64{1}
		descend(t, s, method, rt.Options{}, 5).expect(t, 0, 1)
	})
}

func TestDomain(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		s := objective(1, func(x point) num { return x[0].Sub(x[0].Log()) })
		descend(t, s, method, rt.Options{}, 300).expect(t, 1e-5, 1)
		if o := descend(t, s, method, rt.Options{}, -1); o.stop != problem.Undefined || o.x[0] != -1 {
			t.Errorf("stop %d at %v from outside the domain", o.stop, o.x)
		}
	})
}

// x⁴ + y⁴ - 4xy has a saddle at zero, where the Hessian's diagonal vanishes, and a minimum at (1, 1).
func TestIndefiniteStart(t *testing.T) {
	each(t, generalMethods, func(t *testing.T, method string) {
		s := objective(2, func(x point) num { return x[0].Pow(4).Add(x[1].Pow(4)).Sub(x[0].Mul(x[1]).Times(4)) })
		descend(t, s, method, rt.Options{}, 0.02, 0.01).expect(t, 1e-5, 1, 1)
	})
}

func TestCorners(t *testing.T) {
	corner := func(x point) num { return x[0].Plus(-1).Abs().Add(x[1].Plus(2).Abs().Times(3)).Plus(1) }
	each(t, []string{"nelder-mead", "hooke-jeeves", "bfgs"}, func(t *testing.T, method string) {
		s := objective(2, corner)
		s.Piecewise = true
		o := descend(t, s, method, rt.Options{}, 3.3, 0.7)
		o.stop = Descend(o.Evaluator, o.x, method, Steps(2), true)
		o.expect(t, 1e-9, 1, -2)
	})
	descend(t, objective(2, corner), "golden", rt.Options{}, 3.3, -2).expect(t, 1e-7, 1, -2)
}

func TestLimits(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		s := objective(2, rosenbrock)
		if o := descend(t, s, method, rt.Options{MaxIterations: 3}, -1.2, 1); o.stop != problem.OutOfSteps || o.Iterations != 3 {
			t.Errorf("stop %d after %d iterations", o.stop, o.Iterations)
		}
		o := descend(t, s, method, rt.Options{MaxEvaluations: 5}, -1.2, 1)
		if o.stop != problem.OutOfSteps || o.Evaluations > 5 || !(plainRosenbrock(o.x, nil, nil) <= 24.2) {
			t.Errorf("stop %d at %v after %d evaluations", o.stop, o.x, o.Evaluations)
		}
		if stop := Descend(o.Evaluator, o.x, method, 10, false); stop != problem.OutOfSteps {
			t.Errorf("stop %d with no evaluation left", stop)
		}
		x := []float64{-1.2, 1}
		e := s.Evaluator(x, rt.Options{}, 0)
		e.Iterations = 10
		if stop := Descend(e, x, method, 2, false); stop != problem.OutOfSteps || e.Iterations != 12 {
			t.Errorf("stop %d at iteration %d", stop, e.Iterations)
		}
	})
}

func TestOverflowEndsTheDescent(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		s := objective(1, func(x point) num { return x[0].Exp().Times(-1) })
		if o := descend(t, s, method, rt.Options{}, 680); o.stop != problem.Stuck || o.Iterations > 0 {
			t.Errorf("stop %d after %d iterations", o.stop, o.Iterations)
		}
		if o := descend(t, s, method, rt.Options{}, 600); o.stop == problem.OutOfSteps || !(o.x[0] > 660 && o.x[0] < 710) {
			t.Errorf("stop %d at %v after %d iterations", o.stop, o.x, o.Iterations)
		}
	})
}

func TestToleranceHoldsOnlyAtFirst(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		quartic := func(x point) num { return x[0].Plus(-1).Pow(4).Plus(1) }
		full := descend(t, objective(1, quartic), method, rt.Options{}, 3.3)
		loose := descend(t, objective(1, quartic), method, rt.Options{Tolerance: 0.01}, 3.3)
		if loose.Evaluations >= full.Evaluations {
			t.Errorf("%d evaluations with a tolerance, and %d without", loose.Evaluations, full.Evaluations)
		}
		// The values cannot tell points within the fourth root of the machine epsilon.
		loose.stop = Descend(loose.Evaluator, loose.x, method, Steps(1), true)
		loose.expect(t, 3e-4, 1)
	})
}

// In units from the start, steepest descent would need about a million steps.
func TestRestartTakesUnitsFromTheHessian(t *testing.T) {
	each(t, gradientMethods, func(t *testing.T, method string) {
		s := objective(2, func(x point) num { return x[0].Plus(-2).Square().Times(1e6).Add(x[1].Plus(-3).Square()) })
		o := outcome{x: []float64{1.999, 1}}
		o.Evaluator = s.Evaluator(o.x, rt.Options{}, 0)
		o.stop = Descend(o.Evaluator, o.x, method, 30, true)
		o.expect(t, 1e-12, 2, 3)
	})
}

func TestTrace(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		var seen []rt.Iteration
		o := descend(t, objective(1, convex), method, rt.Options{Trace: func(i rt.Iteration) { seen = append(seen, i) }}, 3)
		if seen[0].Params[0] != 3 || seen[0].Number != 0 || seen[len(seen)-1].Params[0] != o.x[0] {
			t.Errorf("the trace does not lead from the start to %v: %v", o.x, seen)
		}
		for i, step := range seen {
			if x := step.Params[0]; step.Method != method || math.Abs(step.Cost-(math.Exp(x)-2*x)) > 1e-14 || step.Cost > seen[max(i-1, 0)].Cost+1e-14 {
				t.Errorf("step %d is %v", i, step)
			}
		}
		seen = nil
		if Descend(o.Evaluator, []float64{3}, method, 1, true); len(seen) > 0 && seen[0].Params[0] == 3 {
			t.Error("a restart has traced its start")
		}
	})
}

// The arena and the point are on the stack here, so a leak of either would allocate too.
func TestNothingAllocates(t *testing.T) {
	p := plainProblem(plainRosenbrock, 2)
	each(t, allMethods, func(t *testing.T, method string) {
		if n := testing.AllocsPerRun(1, func() {
			var memory [100]float64
			x, arena := [2]float64{-1.2, 1}, dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}}
			e := problem.New(p, &problem.Settings{}, x[:], &arena, nil)
			Descend(&e, x[:], method, 20, false)
			Descend(&e, x[:], method, 20, true)
		}); n > 0 {
			t.Errorf("%v allocations", n)
		}
	})
}
