package problem_test

import (
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	mt "github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
)

var inf, nan = math.Inf(1), math.NaN()

// near compares vectors, relative to the largest element that is wanted.
func near(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	for i := range want {
		if len(got) != len(want) || got[i] != want[i] && !(math.Abs(got[i]-want[i]) <= tolerance*dense.MaxNorm(want) && rt.Finite(want[i])) {
			t.Errorf("%s = %v, want %v", what, got, want)
			return
		}
	}
}

func of(values ...float64) []float64 { return values }

func evaluator(s *mt.Spec, start ...float64) *problem.Evaluator {
	return s.Evaluator(start, rt.Options{}, 0)
}

func linearise(e *problem.Evaluator, byQR bool, x ...float64) *problem.Linearisation {
	l := e.NewLinearisation()
	e.Linearise(&l, x, byQR)
	return &l
}

// normal returns the gradient and the normal matrix in the parameters' units.
func normal(l *problem.Linearisation) (gradient []float64, a dense.Matrix) {
	n := len(l.X)
	gradient, a = make([]float64, n), new(dense.Arena).Matrix(n, n)
	l.Gradient(gradient)
	l.Factor.AddNormal(a)
	for i := range a.Data {
		a.Data[i] *= l.Norms[i/n] * l.Norms[i%n]
	}
	return gradient, a
}

func observed(i int) float64 { return float64(1 + i*7%5) }

// decay is the model a*exp(-k*t), with t = i/10.
func decay(rows int) *mt.Spec {
	s := &mt.Spec{Model: problem.Model{Params: 2, Linear: []bool{true, false}, Projects: true}, Rows: rows, HuberScale: 1}
	for i := range rows {
		s.Observed = append(s.Observed, observed(i))
	}
	s.Row = func(x mt.Point, i int) mt.Num { return x[0].Mul(x[1].Times(-float64(i) / 10).Exp()).Plus(-observed(i)) }
	return s
}

// decaySums returns decay's cost, gradient, normal matrix and Hessian, from the formulas.
func decaySums(s *mt.Spec, a, k float64) (cost float64, gradient []float64, gauss, hessian dense.Matrix) {
	gradient, gauss, hessian = make([]float64, 2), new(dense.Arena).Matrix(2, 2), new(dense.Arena).Matrix(2, 2)
	for i, y := range s.Observed {
		if s.Selected != nil && !s.Selected[i] {
			continue
		}
		t := float64(i) / 10
		v := math.Exp(-k * t)
		r, row := a*v-y, of(v, -a*t*v)
		loss, first, weight, second := r*r/2, r, 1.0, 1.0
		switch mean := a * v; {
		case s.Cost == problem.Poisson:
			loss, first, weight, second = r-y*math.Log(mean/y), r/mean, 1/mean, y/mean/mean
		case s.Cost == problem.RobustLoss && math.Abs(r) > 1:
			loss, first, weight, second = math.Abs(r)-0.5, math.Copysign(1, r), 1/math.Abs(r), 0
		}
		cost += loss
		dense.AddScaled(gradient, first, row)
		gauss.AddOuter(weight, row)
		hessian.AddOuter(second, row)
		dense.AddScaled(hessian.Data, first, of(0, -t*v, -t*v, a*t*t*v))
	}
	return cost, gradient, gauss, hessian
}

// linear returns the model whose rows hold the coefficients and then the observation.
func linear(rows ...[]float64) *mt.Spec {
	n := len(rows[0]) - 1
	s := &mt.Spec{Model: problem.Model{Params: n, Projects: true}, Rows: len(rows)}
	for range n {
		s.Linear = append(s.Linear, true)
	}
	s.Row = func(x mt.Point, i int) mt.Num {
		r := mt.C(-rows[i][n])
		for k := range n {
			r = r.Add(x[k].Times(rows[i][k]))
		}
		return r
	}
	return s
}
