// Package doses holds models with additions and held columns to SciPy, whose results reference.py has written.
package doses

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/doses/binding"
	"suites/doses/capped"
	"suites/doses/effect"
	"suites/doses/infused"
	"suites/doses/released"
)

//go:embed reference.json
var referenceJSON []byte

type reference struct {
	Columns                       [][]*float64
	Truth, Values, Jacobian, Best []float64
}

// eachModel gives f the data in their order, reversed, and with the odd rows first.
func eachModel(t *testing.T, f func(t *testing.T, m rt.Model, d rt.Data, rows []int, want reference)) {
	var references map[string]reference
	check.Fine(t, json.Unmarshal(referenceJSON, &references))
	for _, m := range []rt.Model{infused.Model, released.Model, binding.Model, effect.Model, capped.Model} {
		want := references[m.Name()]
		n := len(want.Values)
		for name, rowAt := range map[string]func(int) int{
			"sorted": func(i int) int { return i }, "reversed": func(i int) int { return n - 1 - i }, "mixed": func(i int) int { return (1 + 2*i) % n },
		} {
			d, rows := rt.Data{Columns: make([][]float64, len(want.Columns))}, make([]int, n)
			for i := range rows {
				rows[i] = rowAt(i)
				for c, column := range want.Columns {
					if d.Columns[c] = append(d.Columns[c], math.NaN()); column[rows[i]] != nil {
						d.Columns[c][i] = *column[rows[i]]
					}
				}
			}
			t.Run(m.Name()+"/"+name, func(t *testing.T) { f(t, m, d, rows, want) })
		}
	}
}

func largest(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }

func TestValuesAndDerivatives(t *testing.T) {
	eachModel(t, func(t *testing.T, m rt.Model, d rt.Data, rows []int, want reference) {
		params, observed := len(want.Truth), d.Columns[len(d.Columns)-1]
		values, jacobian := make([]float64, len(rows)), make([]float64, len(want.Jacobian))
		check.Fine(t, m.Predict(values, d, want.Truth))
		check.Fine(t, m.Jacobian(jacobian, d, want.Truth))
		for i, row := range rows {
			check.Near(t, fmt.Sprint("row ", row), (values[i]-want.Values[row])/largest(want.Values), 0, 8.5)
			for k := 0; k < params && !math.IsNaN(observed[i]); k++ {
				check.Near(t, fmt.Sprint("derivative ", k, " of row ", row), (jacobian[i*params+k]-want.Jacobian[row*params+k])*want.Truth[k]/largest(want.Values), 0, 6)
			}
		}
	})
}

func TestFits(t *testing.T) {
	const curves = 11
	eachModel(t, func(t *testing.T, m rt.Model, d rt.Data, _ []int, want reference) {
		start := check.Map(want.Truth, func(v float64) float64 { return 1.1 * v })
		s, err := m.NewSolver(rt.Options{StdErr: true, Workers: 1}, nil)
		check.Fine(t, err)
		var alone rt.Result
		check.NoAllocation(t, "Fit", func() { err = s.Fit(t.Context(), &alone, d, start) })
		check.Fine(t, err)
		stats, err := s.Stats(d, alone.Params)
		check.Fine(t, err)
		batch, stack := make([]rt.Result, curves), make([]rt.Result, curves)
		check.Fine(t, s.FitBatch(t.Context(), batch, slices.Repeat([]rt.Data{d}, curves), slices.Repeat(start, curves)))
		check.Fine(t, s.FitStack(t.Context(), stack, d, slices.Repeat(d.Columns[len(d.Columns)-1], curves), slices.Repeat(start, curves)))
		for k, best := range want.Best {
			check.Near(t, "a parameter", alone.Params[k], best, 5.5)
			check.Near(t, "its error", alone.StdErr[k], stats.StdErr[k], 4)
			check.Near(t, "in a stack", stack[0].Params[k], best, 5.5)
		}
		for i := range curves {
			if !slices.Equal(batch[i].Params, alone.Params) || !slices.Equal(stack[i].Params, stack[0].Params) {
				t.Errorf("fit %d depends on its lane: %v and %v", i, batch[i].Params, stack[i].Params)
			}
		}
	})
}

// The integrator follows the tolerance only so far that the parameters stay within √(tolerance·rows) standard errors.
func TestLooseTolerances(t *testing.T) {
	eachModel(t, func(t *testing.T, m rt.Model, d rt.Data, rows []int, want reference) {
		for _, tolerance := range []float64{1e-3, 1e-6} {
			s, err := m.NewSolver(rt.Options{StdErr: true, Tolerance: tolerance}, nil)
			check.Fine(t, err)
			var res rt.Result
			check.Fine(t, s.Fit(t.Context(), &res, d, want.Truth))
			for k, best := range want.Best {
				if off := math.Abs(res.Params[k]-best) / res.StdErr[k]; !(off < math.Sqrt(tolerance*float64(len(rows)))) {
					t.Errorf("at %g, parameter %d is %.2g errors off", tolerance, k, off)
				}
			}
		}
	})
}

// A tablet that dissolves at once has the derivative of one whose middle is half as late.
func TestADurationOfZero(t *testing.T) {
	d := released.Data{T: []float64{0, 1, 2, 4}, Amt: []float64{100, 0, 0, 0}, Y: make([]float64, 4)}
	jacobian := make([]float64, 4*released.NumParams)
	released.Jacobian(jacobian, d, released.Params{Share: 0.04, Lag: 0.4, Ka: 1.2, Vmax: 1})
	for row := range slices.Chunk(jacobian[released.NumParams:], released.NumParams) {
		check.Near(t, "the derivative by the duration", row[2], row[1]/2, 9)
	}
	predicted := make([]float64, 4)
	if released.Predict(predicted, d, released.Params{Share: 0.04, Span: -1, Ka: 1.2, Vmax: 1}); !math.IsNaN(predicted[3]) {
		t.Errorf("a negative duration gives %v", predicted)
	}
}
