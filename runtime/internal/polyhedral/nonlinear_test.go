package polyhedral_test

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/polyhedral"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// decay returns the model a*exp(-k*t) + c.
func decay(cost problem.Cost, t, y []float64) *modeltest.Spec {
	return &modeltest.Spec{
		Model: problem.Model{Params: 3, Cost: cost, Linear: []bool{true, false, true}, Projects: true}, Rows: len(t),
		Row: func(x point, i int) num { return x[1].Times(-t[i]).Exp().Mul(x[0]).Add(x[2]).Plus(-y[i]) },
	}
}

func sample(rows int, f func(t float64, i int) float64) (t, y []float64) {
	for i := range rows {
		t = append(t, 6*float64(i)/float64(rows-1))
		y = append(y, f(t[i], i))
	}
	return t, y
}

func noisyDecay(t float64, i int) float64 {
	return 5*math.Exp(-0.7*t) + 1 + 0.1*math.Sin(float64(1+i*i))
}

// decayMinima are for 40 rows, by SciPy's linprog inside a search for k. mpmath then solved the equations of the basis.
var decayMinima = [][]float64{
	{5.031782610148602, 0.7126325129941236, 1.0523644883321877, 2.307017367003345},
	{5.005811126583198, 0.7061507943167402, 1.0045849011283556, 0.0975316233943607},
}

func TestDecayInAnyUnits(t *testing.T) {
	for c, want := range decayMinima {
		for _, units := range [][2]float64{{1, 1}, {1e-100, 1e100}, {1e100, 1e-100}, {1e-9, 1e-9}} {
			time, size := units[0], units[1]
			x, y := sample(40, noisyDecay)
			for i := range x {
				x[i], y[i] = x[i]*time, y[i]*size
			}
			for _, s := range [][3]float64{{0, 0.5, 0}, {1, 3, 0}, {9, 0.1, -2}} {
				o := descend(t, decay(costs[c], x, y), s[0]*size, s[1]/time, s[2]*size)
				o.checkMinimum(t, 13, want[0]*size, want[1]/time, want[2]*size, want[3]*size)
			}
		}
	}
}

func TestWildRowCostsNoDigit(t *testing.T) {
	x, y := sample(40, noisyDecay)
	y[1] = 1e30 // it lay above the curve already
	descend(t, decay(problem.SumOfSizes, x, y), 0, 0.5, 0).checkMinimum(t, 13, decayMinima[0][:3]...)
}

func TestExactData(t *testing.T) {
	for _, cost := range costs {
		for _, rows := range []int{3, 4, 200} {
			x, y := sample(rows, func(t float64, _ int) float64 { return 5 * math.Exp(-0.7*t) })
			descend(t, decay(cost, x, y), 0, 0.5, 0).checkMinimum(t, 13, 5, 0.7, 0)
		}
	}
}

// This is problem CB2 of Charalambous and Bandler. mpmath solved the conditions for its minimum.
func TestMinimumAwayFromAVertex(t *testing.T) {
	s := formulas(problem.LargestSize, 2,
		func(x point) num { return x[0].Square().Add(x[1].Pow(4)) },
		func(x point) num { return x[0].Plus(-2).Square().Add(x[1].Plus(-2).Square()) },
		func(x point) num { return x[1].Sub(x[0]).Exp().Times(2) })
	for _, s.NoCurvature = range []bool{false, true} {
		for _, start := range [][]float64{{1, 1}, {2, 2}, {0, 0}, {-5, 5}} {
			o := descend(t, s, start...)
			if o.checkMinimum(t, 14, 1.1390376519926627, 0.8995599383953929, 1.952224493870659); o.e.Iterations > 40 {
				t.Errorf("from %v: %d iterations", start, o.e.Iterations)
			}
		}
	}
}

// No residual is zero at the geometric median, which is mpmath's.
func TestSmoothMinimum(t *testing.T) {
	u, v := []float64{0, 4, 5, 1, -2}, []float64{0, 0, 3, 6, 1}
	s := &modeltest.Spec{Model: problem.Model{Params: 2, Cost: problem.SumOfSizes}, Rows: len(u), Row: func(x point, i int) num {
		return x[0].Plus(-u[i]).Square().Add(x[1].Plus(-v[i]).Square()).Pow(0.5)
	}}
	descend(t, s, 3, -1).checkMinimum(t, 14, 1.453491094617124, 1.5157849333642204)
}

// circle has the cost 54 - a - 3b on the circle, which is least at (1, 3) if the square is 10.
func circle(square float64) *modeltest.Spec {
	s := linearModel(problem.SumOfSizes, []float64{1, 0, 0}, []float64{1, 0, 9}, []float64{1, 0, 9}, []float64{0, 3, 27})
	s.Linear = nil
	s.Equal = append(s.Equal, func(x point) num { return x[0].Square().Add(x[1].Square()).Plus(-square) })
	return s
}

func TestCurvedConstraint(t *testing.T) {
	for _, start := range [][]float64{{0, 0}, {3, 1}, {-3, -1}, {50, 50}} {
		descend(t, circle(10), start...).checkMinimum(t, 13, 1, 3, 35)
	}
	if o := descend(t, circle(-1), 1, 1); math.Abs(o.violation-1) > 1e-9 {
		t.Errorf("a negative square gave %v", o.x)
	}
}

func TestFeasibleStartEndsFeasible(t *testing.T) {
	for limit := 1; limit < 20; limit++ {
		for _, options := range []rt.Options{{MaxIterations: limit}, {MaxEvaluations: limit}, {Tolerance: math.Pow(10, -float64(limit))}} {
			if o := descendWith(t, circle(10), []float64{3, -1}, options, 2000); o.violation > 1e-8 || o.cost > 45 {
				t.Errorf("%+v: violation %v and cost %v", options, o.violation, o.cost)
			}
		}
	}
	// The violation levels off beyond the limit, so low weights lead over it for good.
	s := formulas(problem.SumOfSizes, 1, func(x point) num { return x[0].Plus(-1000) })
	s.AtMost = append(s.AtMost, func(x point) num { return x[0].Square().Times(-1).Exp().Times(-1).Plus(math.Exp(-4)) })
	descend(t, s, 0.7).checkMinimum(t, 13, 2)
}

func TestSingularRootAtZero(t *testing.T) {
	s := formulas(problem.SumOfSizes, 4,
		func(x point) num { return x[0].Add(x[1].Times(10)) },
		func(x point) num { return x[2].Sub(x[3]).Times(math.Sqrt(5)) },
		func(x point) num { return x[1].Sub(x[2].Times(2)).Square() },
		func(x point) num { return x[0].Sub(x[3]).Square().Times(math.Sqrt(10)) })
	o := descend(t, s, 3, -1, 0, 1)
	if o.checkCertificate(t); o.stop != problem.Settled || !slices.Equal(o.x, make([]float64, 4)) {
		t.Errorf("stop %d at %v", o.stop, o.x)
	}
}

func TestStepsStayInTheDomain(t *testing.T) {
	x, y := sample(20, func(t float64, _ int) float64 { return 2 * math.Log(t+1e-3) })
	y[7] += 10
	s := &modeltest.Spec{Model: problem.Model{Params: 2, Cost: problem.SumOfSizes}, Rows: len(x), Row: func(p point, i int) num {
		return p[1].Plus(x[i]).Log().Mul(p[0]).Plus(-y[i])
	}}
	descend(t, s, 1, 5).checkMinimum(t, 12, 2, 1e-3, 10)
	if o := descend(t, s, 1, -1); o.stop != problem.Undefined || o.x[1] != -1 {
		t.Errorf("stop %d at %v", o.stop, o.x)
	}
}

func TestStuckAtADiscontinuity(t *testing.T) {
	s := formulas(problem.SumOfSizes, 1, func(x point) num { return x[0].Times(-1).Plus(rt.If(x[0].V < 1, 3.0, 9)) })
	if o := descend(t, s, 0.3); o.stop != problem.Stuck || math.Abs(o.cost-2) > 1e-13 || o.e.Dual.Multipliers[0] != 1 {
		t.Errorf("stop %d at %v with multipliers %v", o.stop, o.x, o.e.Dual.Multipliers)
	}
}

// Two exponentials come nearest to a damped wave as their rates merge and their amplitudes grow without limit.
func TestMergingRatesRunAway(t *testing.T) {
	x, y := sample(30, func(t float64, _ int) float64 { return math.Sin(0.3*t) * math.Exp(-t) })
	s := &modeltest.Spec{Model: problem.Model{Params: 4, Cost: problem.LargestSize}, Rows: len(x), Row: func(p point, i int) num {
		return p[2].Times(-x[i]).Exp().Mul(p[0]).Add(p[3].Times(-x[i]).Exp().Mul(p[1])).Plus(-y[i])
	}}
	if o := descend(t, s, 1, -1, 1, 2); o.stop != problem.RanAway {
		t.Errorf("stop %d at %v after %d iterations", o.stop, o.x, o.e.Iterations)
	}
}

func TestLimitsKeepTheBestPoint(t *testing.T) {
	x, y := sample(40, noisyDecay)
	for _, options := range []rt.Options{{MaxIterations: 2}, {MaxEvaluations: 7}, {}} {
		var trace []rt.Iteration
		options.Trace = func(i rt.Iteration) { trace = append(trace, i) }
		o := descendWith(t, decay(problem.SumOfSizes, x, y), []float64{1, 3, 0}, options, 3)
		last := trace[len(trace)-1]
		if o.stop != problem.OutOfSteps || o.e.Iterations > 3 || o.cost != last.Cost || o.cost >= trace[0].Cost || last.Method != "linear-programs" {
			t.Errorf("stop %d at cost %v after %v", o.stop, o.cost, trace)
		}
	}
}

func TestFixedParametersAndBounds(t *testing.T) {
	x, y := sample(40, noisyDecay)
	for c, want := range decayMinima {
		s := decay(costs[c], x, y)
		s.Fixed = []bool{false, true, false}
		descend(t, s, 1, want[1], 1).checkMinimum(t, 13, want...)
		s.Fixed = []bool{true, true, true}
		descend(t, s, 1, 2, 3).checkMinimum(t, 16, 1, 2, 3)
		s.Fixed, s.Upper = nil, []float64{9, 0.6, 9}
		o := descend(t, s, 1, 0.3, 0)
		if o.checkMinimum(t, 0); o.x[1] != 0.6 {
			t.Errorf("got %v", o.x)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	x, y := sample(20, noisyDecay)
	lacking := linearModel(problem.LargestSize, []float64{1, 2, 0, 1}, []float64{1, 2, 0, 5})
	for i, s := range []*modeltest.Spec{decay(costs[0], x, y), decay(costs[1], x, y), circle(10), lacking} {
		e := evaluator(s, []float64{1, 3, 0}[:s.Params], rt.Options{})
		if n := testing.AllocsPerRun(2, func() {
			start := [...]float64{1, 3, 0}
			polyhedral.Descend(e, start[:s.Params], 100)
		}); n != 0 {
			t.Errorf("model %d: %v allocations", i, n)
		}
	}
}
