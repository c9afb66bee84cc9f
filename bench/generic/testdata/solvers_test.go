package generic

import (
	"context"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/optgen/optgen/cmd/optgen/internal/baseline"
	rt "github.com/optgen/optgen/runtime"
)

// solver prepares for a set of fits, so that only the fitting is timed.
type solver func(*fits, rt.Options) run

type run struct {
	fit    func(i int)
	answer func(i int) []float64 // after fit(i)

	// Only generated solvers have these.
	batch  func() error
	status func(i int) rt.Status
}

// bind makes a solver of a generated package. Data's fields are the predictors and then y.
func bind[S, D, P, R any](fit func(*S, D, P) (R, error), batch func(*S, context.Context, []R, []D, []P) error) solver {
	return func(f *fits, opts rt.Options) run {
		s := new(S)
		reflect.ValueOf(s).Elem().FieldByName("Options").Set(reflect.ValueOf(opts))
		data, starts, results := make([]D, f.fits), make([]P, f.fits), make([]R, f.fits)
		for i := range data {
			data[i], starts[i] = toStruct[D](append(slices.Clone(f.x), f.y[i])), toStruct[P](f.starts[i])
		}
		result := func(i int, field string) reflect.Value { return reflect.ValueOf(results[i]).FieldByName(field) }
		return run{
			fit:    func(i int) { results[i], _ = fit(s, data[i], starts[i]) },
			batch:  func() error { return batch(s, context.Background(), results, data, starts) },
			status: func(i int) rt.Status { return rt.Status(result(i, "Status").Uint()) },
			answer: func(i int) (params []float64) {
				for _, v := range result(i, "Params").Fields() {
					params = append(params, v.Float())
				}
				return params
			},
		}
	}
}

func toStruct[S, F any](fields []F) (s S) {
	for i, f := range fields {
		reflect.ValueOf(&s).Elem().Field(i).Set(reflect.ValueOf(f))
	}
	return s
}

// solvers have the names of the sub-benchmarks. The first is benchstat's base.
var solvers = []struct {
	name  string
	solve solver
}{
	{"generated", func(f *fits, opts rt.Options) run { return f.generated(f, opts) }},
	{"lm", plain(handWritten)},
	{"lm-differences", plain(differences)},
	{"optimize", plain(minimize)},
}

// plain makes a solver of a function that makes one fit.
func plain(solve func(f *fits, i int, tolerance float64) []float64) solver {
	return func(f *fits, opts rt.Options) run {
		answers := make([][]float64, f.fits)
		return run{
			fit:    func(i int) { answers[i] = solve(f, i, opts.Tolerance) },
			answer: func(i int) []float64 { return answers[i] },
		}
	}
}

func (f *fits) problem(i int, tolerance float64) baseline.Problem {
	return baseline.Problem{
		Rows: f.rows, Tolerance: tolerance,
		Residuals: func(dst, p []float64) { f.residuals(dst, p, i) },
		Jacobian:  func(dst, p []float64) { f.jacobian(dst, p, f.x) },
	}
}

func handWritten(f *fits, i int, tolerance float64) []float64 {
	return f.problem(i, tolerance).Solve(f.starts[i]).X
}

// differences takes forward differences from the residuals that the solver has just computed.
func differences(f *fits, i int, tolerance float64) []float64 {
	problem := f.problem(i, tolerance)
	residuals := problem.Residuals
	var settings fd.JacobianSettings
	problem.Residuals = func(dst, p []float64) {
		residuals(dst, p)
		settings.OriginValue = dst
	}
	problem.Jacobian = func(dst, p []float64) { fd.Jacobian(mat.NewDense(f.rows, len(p), dst), residuals, p, &settings) }
	return problem.Solve(f.starts[i]).X
}

// minimize gives gonum/optimize what suits it best: Newton's method on the
// Gauss-Newton matrix, with nothing computed twice at one point.
func minimize(f *fits, i int, tolerance float64) []float64 {
	n := len(f.starts[i])
	r, jacobian := make([]float64, f.rows), mat.NewDense(f.rows, n, nil)
	residuals := mat.NewVecDense(f.rows, r)
	updateResiduals := unlessRepeated(func(p []float64) { f.residuals(r, p, i) })
	updateJacobian := unlessRepeated(func(p []float64) { f.jacobian(jacobian.RawMatrix().Data, p, f.x) })
	problem := optimize.Problem{
		Func: func(p []float64) float64 {
			updateResiduals(p)
			return floats.Dot(r, r) / 2
		},
		Grad: func(dst, p []float64) {
			updateResiduals(p)
			updateJacobian(p)
			mat.NewVecDense(n, dst).MulVec(jacobian.T(), residuals)
		},
		Hess: func(dst *mat.SymDense, p []float64) {
			updateJacobian(p)
			dst.SymOuterK(1, jacobian.T())
		},
	}
	settings := optimize.Settings{Converger: &optimize.FunctionConverge{Relative: tolerance, Iterations: 1}}
	// A line search that fails at the minimum is an error too, so the answer is judged instead.
	result, _ := optimize.Minimize(problem, f.starts[i], &settings, &optimize.Newton{})
	if result == nil {
		return f.starts[i]
	}
	return result.X
}

func unlessRepeated(compute func(p []float64)) func(p []float64) {
	var last []float64
	return func(p []float64) {
		if !slices.Equal(p, last) {
			compute(p)
			last = append(last[:0], p...)
		}
	}
}
