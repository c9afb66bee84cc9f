package polyhedral_test

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/polyhedral"
	"github.com/optgen/optgen/runtime/internal/problem"
)

type (
	num   = modeltest.Num
	point = modeltest.Point
)

var costs = []problem.Cost{problem.SumOfSizes, problem.LargestSize}

func evaluator(s *modeltest.Spec, start []float64, options rt.Options) *problem.Evaluator {
	return s.Evaluator(start, options, polyhedral.MemorySize(s.Problem()))
}

// outcome is the end of a descent, evaluated afresh.
type outcome struct {
	e                      *problem.Evaluator
	x                      []float64
	stop                   problem.Stop
	residuals, constraints dense.Matrix
	cost, violation        float64
}

func descend(t *testing.T, s *modeltest.Spec, start ...float64) outcome {
	t.Helper()
	return descendWith(t, s, start, rt.Options{}, 2000)
}

func descendWith(t *testing.T, s *modeltest.Spec, start []float64, options rt.Options, steps int) outcome {
	t.Helper()
	e, n := evaluator(s, start, options), s.Params
	o, mark := outcome{e: e, x: slices.Clone(start)}, e.Arena.Mark()
	s.Calls = 0
	if o.stop = polyhedral.Descend(e, o.x, steps); e.Arena.Mark() != mark {
		t.Error("the arena was not given back")
	}
	if s.Calls > e.Evaluations*e.Rows {
		t.Errorf("%d evaluations of a row in %d passes over %d", s.Calls, e.Evaluations, e.Rows)
	}
	o.residuals, o.constraints = dense.Matrix{Rows: e.Rows, Cols: n + 2}, e.NewConstraints()
	for i, block := 0, e.NewBlock().Top(1); i < e.Rows; i++ {
		equation := e.Equations(block, o.x, i).Data
		o.residuals.Data = append(o.residuals.Data, equation...)
		o.cost = rt.If(s.Cost == problem.LargestSize, max(o.cost, math.Abs(equation[n])), o.cost+math.Abs(equation[n]))
	}
	e.Constraints(o.constraints, o.x)
	for j := range o.constraints.Rows {
		o.violation = max(o.violation, e.Violation(j, o.constraints.At(j, n)))
	}
	return o
}

// checkMinimum checks the stop, the dual certificate, and the parameters and then the cost to that many digits.
func (o outcome) checkMinimum(t *testing.T, digits float64, want ...float64) {
	t.Helper()
	if o.stop != problem.Settled {
		t.Errorf("stop %d at %v", o.stop, o.x)
	}
	got := append(slices.Clone(o.x), o.cost)
	for k, v := range want {
		if !(math.Abs(got[k]-v) <= math.Pow(10, -digits)*rt.If(v == 0, 1, math.Abs(v))) {
			t.Errorf("got %v, want %v", got, want)
			break
		}
	}
	o.checkCertificate(t)
}

// checkCertificate checks that the multipliers y are within their limits, that yᵀr is
// the cost, and that the active bounds and constraints can balance the gradient Jᵀy.
func (o outcome) checkCertificate(t *testing.T) {
	t.Helper()
	const tolerance = 1e-9
	e, n := o.e, len(o.x)
	y, basis := e.Dual.Multipliers, e.Dual.Basis[:e.Dual.Count]
	sums, sizes, total := make([]float64, n+2), make([]float64, n+2), 0.0
	o.residuals.Combine(sums, y)
	for i, v := range y {
		total += math.Abs(v)
		for k, a := range o.residuals.Row(i) {
			sizes[k] += math.Abs(a)
		}
		if o.cost > tolerance && !slices.Contains(basis, i) && math.Abs(v) != rt.If(e.Cost == problem.LargestSize, 0.0, 1) {
			t.Errorf("multiplier %d is %v outside the basis %v", i, v, basis)
		}
	}
	if rt.If(e.Cost == problem.LargestSize, total, dense.MaxNorm(y)) > 1+tolerance {
		t.Errorf("multipliers %v are beyond their limits", y)
	}
	if gap := o.cost - sums[n]; !(math.Abs(gap) <= tolerance*o.cost+100*sizes[n+1]) {
		t.Errorf("duality gap %v at cost %v", gap, o.cost)
	}
	normals := dense.Matrix{Cols: n}
	scale := func(v []float64) []float64 {
		for k := range v {
			v[k] /= rt.If(sizes[k] > 0, sizes[k], 1)
		}
		return v
	}
	add := func(normal []float64, sign float64) {
		normal = scale(slices.Clone(normal[:n]))
		dense.Scale(normal, sign/dense.Norm(normal))
		normals.Rows, normals.Data = normals.Rows+1, append(normals.Data, normal...)
	}
	for j, equality := range e.Equalities {
		if c := o.constraints.Row(j); c[n] > -tolerance {
			if add(c, 1); equality {
				add(c, -1)
			}
		}
	}
	for k, v := range o.x {
		axis := make([]float64, n)
		if axis[k] = 1; v <= e.Lower[k]+tolerance {
			add(axis, -1)
		}
		if v >= e.Upper[k]-tolerance {
			add(axis, 1)
		}
	}
	rest := make([]float64, n)
	dense.NonNegativeLeastSquares(e.Arena, make([]float64, normals.Rows), rest, normals, 0, scale(sums[:n]))
	if !(dense.Norm(rest) <= tolerance) {
		t.Errorf("the Lagrangian's gradient is %v at %v", rest, o.x)
	}
}

// formulas returns a model that has those residuals.
func formulas(cost problem.Cost, params int, residuals ...modeltest.Function) *modeltest.Spec {
	return &modeltest.Spec{
		Model: problem.Model{Params: params, Cost: cost}, Rows: len(residuals),
		Row: func(x point, i int) num { return residuals[i](x) },
	}
}

// linear returns the function whose coefficients are in row, less the last element of that.
func linear(row []float64) modeltest.Function {
	return func(x point) num {
		sum := modeltest.C(-row[len(row)-1])
		for k, a := range row[:len(row)-1] {
			sum = sum.Add(x[k].Times(a))
		}
		return sum
	}
}

func linearModel(cost problem.Cost, rows ...[]float64) *modeltest.Spec {
	var residuals []modeltest.Function
	for _, row := range rows {
		residuals = append(residuals, linear(row))
	}
	s := formulas(cost, len(rows[0])-1, residuals...)
	s.Linear = slices.Repeat([]bool{true}, s.Params)
	return s
}
