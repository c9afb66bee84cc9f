package problem_test

import (
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	mt "github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// asObjective turns residuals into the terms of their cost.
func asObjective(s *mt.Spec) *mt.Spec {
	residual := s.Row
	s.Cost, s.Row = problem.Objective, func(x mt.Point, i int) mt.Num { return residual(x, i).Square().Times(0.5) }
	return s
}

func TestPenaltyOnEveryRoute(t *testing.T) {
	for _, route := range []struct{ objective, fused, differenced bool }{
		{}, {fused: true}, {objective: true}, {objective: true, fused: true}, {objective: true, differenced: true},
	} {
		s := decay(10)
		cost, gradient, _, hessian := decaySums(s, 3, 0.5)
		if s.Fused, s.NoCurvature = route.fused, route.differenced; route.objective {
			asObjective(s)
		}
		s.Equal = []mt.Function{func(x mt.Point) mt.Num { return x[0].Mul(x[1]) }}
		s.AtMost = []mt.Function{func(x mt.Point) mt.Num { return x[0].Square().Plus(-100) }}
		e := evaluator(s, 3, 0.5)
		e.Penalty.On = e.Constrained()
		copy(e.Penalty.Weights, of(2, 5))
		copy(e.Penalty.Shifts, of(0.5, 1))
		// The penalty is 2(ak + 1/2)², since the inequality holds.
		dense.AddScaled(gradient, 1, of(4, 24))
		dense.AddScaled(hessian.Data, 1, of(1, 14, 14, 36))

		p, h := e.NewPoint(e.Start), e.Arena.Matrix(2, 2)
		e.Value(&p)
		plain, _ := e.Measure(p.X)
		near(t, "the cost with and without the penalty", of(p.Cost(), plain), 1e-14, cost+8, cost)
		e.Gradient(&p)
		near(t, "the gradient", p.Gradient, 1e-13, gradient...)
		e.Hessian(h, &p)
		near(t, "the Hessian", h.Data, rt.If(e.ExactHessian(), 1e-13, 1e-7), hessian.Data...)
		if bound := e.Rounding(p.X); !(1e-16 < bound && bound < 1e-12) {
			t.Errorf("%+v: the rounding error is %v", route, bound)
		}
		if !route.objective {
			l := linearise(e, false, p.X...)
			_, a := normal(l)
			e.SecondOrder(h, l, of(1, 1), e.Free())
			dense.AddScaled(h.Data, 1, a.Data)
			near(t, "the Hessian from its parts", h.Data, 1e-13, hessian.Data...)
		}
		near(t, "the violations", of(e.Violation(0, -2), e.Violation(1, -2), e.Violation(1, 2)), 0, 2, 0, 2)
	}
}

func TestObjectiveAtTheEdges(t *testing.T) {
	s := &mt.Spec{Model: problem.Model{Params: 2, Cost: problem.Objective}, NoCurvature: true, Lower: of(-inf, 0)}
	s.Row = func(x mt.Point, _ int) mt.Num { return x[0].Log().Add(x[1].Exp()) }
	e := evaluator(s, 1, 0)
	p, h := e.NewPoint(e.Start), e.Arena.Matrix(2, 2)
	e.Gradient(&p)
	e.Hessian(h, &p)
	near(t, "the Hessian on a bound", h.Data, 1e-4, -1, 0, 0, 1)
	e.Fixed.Put(1, true)
	e.Gradient(&p)
	near(t, "the gradient with a fixed parameter", p.Gradient, 0, 1, 0)
	for _, x := range of(-1, 0) {
		p.X[0] = x
		if e.Value(&p); p.Defined() || p.Overflowed != (x == 0) || e.Bottomless != (x == 0) {
			t.Errorf("log(%v) gives %+v", x, p)
		}
	}
}

func TestBudget(t *testing.T) {
	for _, s := range []*mt.Spec{decay(5), asObjective(decay(5))} {
		s.Fused = true
		var traced []rt.Iteration
		e := s.Evaluator(of(1, 1), rt.Options{MaxEvaluations: 2, MaxIterations: 3, Tolerance: 5, Trace: func(i rt.Iteration) { traced = append(traced, i) }}, 0)
		p := e.NewPoint(e.Start)
		for pass := range 4 {
			p.X[0]++
			if e.Gradient(&p); p.Defined() != (pass < 2) || e.Spent() != (pass >= 2) || e.Done(1) != e.Spent() {
				t.Errorf("pass %d: %+v", pass, e.Budget)
			}
		}
		if cost, _ := e.Measure(p.X); cost != inf || s.Calls != 10 || e.Evaluations != 2 || e.Tolerance != 0.1 {
			t.Errorf("%d rows were evaluated under %+v", s.Calls, e.Budget)
		}
		e.Trace("lm", 7, p.X)
		e.Quiet, p.X[0] = true, 0
		if e.Trace("lm", 8, p.X); len(traced) != 1 || traced[0].Cost != 7 || traced[0].Params[0] != 5 {
			t.Errorf("the trace is %+v", traced)
		}
	}
	e := problem.New(decay(5).Problem(), &problem.Settings{Cancelled: func() bool { return true }}, of(1, 1), new(dense.Arena), nil)
	if linearise(&e, true, 1, 1).Defined() || !e.Cancelled {
		t.Error("a cancelled fit goes on")
	}
}

// cosineOfRoot is cos(√p), whose derivative at zero is -1/2 but comes out as NaN, or as 0 in the limit form.
func cosineOfRoot(cost problem.Cost) *problem.Problem {
	p := (&mt.Spec{Model: problem.Model{Params: 1, Cost: cost}, Rows: 2}).Problem()
	p.Eval = func(what problem.Request, _, n int) bool {
		root := math.Sqrt(p.X[0])
		value, derivative := math.Cos(root), -math.Sin(root)/(2*root)
		if root == 0 && (what == problem.LimitEquations || what == problem.LimitGradient) {
			derivative = 0
		}
		switch what {
		case problem.Equations, problem.LimitEquations:
			for i := range n {
				copy(p.Out[3*i:], of(derivative, value, 1))
			}
		case problem.Value, problem.Gradient, problem.LimitGradient:
			copy(p.Out, of(float64(n)*value, 0, float64(n)*derivative))
			return cost == problem.Objective
		default:
			return false
		}
		return true
	}
	return p
}

func TestLimitsOfDerivatives(t *testing.T) {
	arena := new(dense.Arena)
	p := cosineOfRoot(problem.SumOfSquares)
	problem.Evaluate(p, problem.Equations, 0, arena)
	near(t, "the equation", p.Out[:2], 1e-15, -0.5, 1)
	e := problem.New(p, &problem.Settings{}, of(0), arena, nil)
	gradient, _ := normal(linearise(&e, true, 0))
	near(t, "the gradient of the squares", gradient, 1e-15, -1)

	p = cosineOfRoot(problem.Objective)
	problem.Evaluate(p, problem.Gradient, 0, arena)
	near(t, "the sums", p.Out[:3], 1e-15, 2, 0, -1)
	problem.Evaluate(p, problem.Hessian, 0, arena)
	near(t, "the differenced Hessian", p.Hessian, 1e-4, 2.0/12)
}

func TestInfiniteDerivatives(t *testing.T) {
	root := func(x mt.Point) mt.Num { return x[0].Pow(0.5) }
	s := &mt.Spec{Model: problem.Model{Params: 1}, Rows: 1, Row: func(x mt.Point, _ int) mt.Num { return root(x) }, AtMost: []mt.Function{root}}
	e, p := evaluator(s, 0), s.Problem()
	problem.Evaluate(p, problem.Equations, 0, e.Arena)
	near(t, "the derivative for the user", p.Out[:1], 0, inf)
	constraints := e.NewConstraints()
	e.Constraints(constraints, of(0))
	equations := e.Equations(e.NewBlock(), of(0), 0)
	for _, huge := range of(constraints.At(0, 0), equations.At(0, 0)) {
		if !(1e20 < huge && huge < 1e100) {
			t.Errorf("the derivative for a method is %v", huge)
		}
	}
}

func TestWideRequests(t *testing.T) {
	for name, c := range map[string]struct {
		value func(bits float64) float64
		want  float64
	}{
		"an overflow":        {func(float64) float64 { return 3 }, 3},
		"a zero in the data": {func(bits float64) float64 { return 3 * bits / bits }, 3},
		"no limit":           {func(bits float64) float64 { return math.Log(bits) }, inf},
	} {
		p := (&mt.Spec{Model: problem.Model{Params: 1}, Rows: 1}).Problem()
		p.Eval = func(what problem.Request, _, _ int) bool {
			switch what {
			case problem.WideEquations:
				copy(p.Out, of(2, c.value(p.In[0]), 1))
			case problem.WidePredictions:
				copy(p.Out, of(c.value(p.In[0]), 1))
			default:
				copy(p.Out, of(inf, inf, inf))
			}
			return true
		}
		problem.Evaluate(p, problem.Equations, 0, new(dense.Arena))
		near(t, name+": the equation", p.Out[:2], 0, rt.If(c.want == inf, inf, 2), c.want)
		problem.Evaluate(p, problem.Predictions, 0, new(dense.Arena))
		near(t, name+": the prediction", p.Out[:1], 0, c.want)
	}
}

func TestEvaluateSumsTheSelectedRows(t *testing.T) {
	s := decay(4)
	s.Selected = []bool{true, false, true, true}
	cost, gradient, _, h := decaySums(s, 3, 0.5)
	p := asObjective(s).Problem()
	copy(p.X, of(3, 0.5))
	problem.Evaluate(p, problem.Hessian, 0, new(dense.Arena))
	near(t, "the sums", p.Out[:4], 1e-14, cost, 0, gradient[0], gradient[1])
	near(t, "the Hessian", p.Hessian, 1e-14, h.At(0, 0), h.At(1, 0), h.At(1, 1))
}
