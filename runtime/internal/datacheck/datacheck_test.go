package datacheck

import (
	"errors"
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

func TestEachFlawIsNamed(t *testing.T) {
	type model = problem.Model
	nan, inf := math.NaN(), math.Inf(1)
	observe := func(d *Data, left, sigma float64) {
		d.Observe = func(row int) (float64, float64) { return rt.If(row == 2, left, 1), rt.If(row == 2, sigma, 1) }
	}
	bound := func(d *Data, low, high float64) {
		d.Lower, d.Upper = make([]float64, 3), []float64{1, 1, 1}
		d.ComputeBounds = func() { d.Lower[1], d.Upper[1] = low, high }
	}
	shorten := func(d *Data) { d.Columns = [][]float64{{1, 2}, {1, 2}} }
	for name, c := range map[string]struct {
		change func(*model, *Data)
		want   string
	}{
		"sound":             {func(*model, *Data) {}, ""},
		"unequal":           {func(_ *model, d *Data) { d.Columns[1] = d.Columns[1][:1] }, "y has 1 row, but x has 3 rows"},
		"too few":           {func(_ *model, d *Data) { shorten(d) }, "too few rows: x has 2 rows, and the model needs at least 3"},
		"few but held":      {func(_ *model, d *Data) { shorten(d); d.Held[0] = true }, ""},
		"few but fixed":     {func(m *model, d *Data) { shorten(d); m.AlwaysFixed = []bool{false, true, false} }, ""},
		"few but equal":     {func(m *model, d *Data) { shorten(d); m.Equalities = []bool{true, false} }, ""},
		"few but no room":   {func(_ *model, d *Data) { shorten(d); bound(d, 2, 2) }, ""},
		"few, an objective": {func(m *model, d *Data) { shorten(d); m.Cost, m.PerRow = problem.Objective, 0 }, ""},
		"the first row":     {func(_ *model, d *Data) { d.Columns[0][2], d.Columns[1][1] = nan, inf }, "y is infinite in row 1 (counted from 0)"},
		"unchecked":         {func(m *model, d *Data) { d.Columns[0][2], m.Unchecked = nan, []bool{true, false} }, ""},
		"input":             {func(_ *model, d *Data) { d.Inputs[0] = nan }, "t0 is NaN"},
		"covariance": {
			func(m *model, d *Data) { m.Correlated, d.Covariance = true, make([]float64, 10) },
			"covariance must have as many rows and columns as the data have rows",
		},
		"left out": {
			func(_ *model, d *Data) { d.Columns[1][0], d.Selected = nan, func(row int) bool { return row > 0 } },
			"too few rows: the spec leaves out all but 2 of 3, and the model needs at least 3",
		},
		"left side": {func(_ *model, d *Data) { observe(d, nan, 1) }, "log(y) is NaN in row 2 (counted from 0)"},
		"count":     {func(m *model, d *Data) { observe(d, -1, 1); m.Cost = problem.Poisson }, "log(y) is a negative count in row 2 (counted from 0)"},
		"sigma":     {func(_ *model, d *Data) { observe(d, 1, 0) }, "sigma is unsound in row 2 (counted from 0)"},
		"shift": {
			func(m *model, d *Data) {
				m.ShiftNames, d.ShiftSigma = []string{"sigma_x"}, func(row, _ int) float64 { return float64(-row) }
			},
			"sigma_x is negative or not finite in row 1 (counted from 0)",
		},
		"crossed bounds": {func(_ *model, d *Data) { bound(d, 2, 1) }, "the parameter k has min 2 and max 1, which leave it no value"},
		"NaN bound":      {func(_ *model, d *Data) { bound(d, nan, 1) }, "the parameter k has min NaN and max 1, but a bound must be a number"},
		"open box": {
			func(m *model, d *Data) { bound(d, 0, inf); m.Global = true },
			"the parameter k has min 0 and max +Inf, but a global search needs finite bounds",
		},
	} {
		m := model{
			Params: 3, PerRow: 1, HasData: true, Linear: make([]bool, 3), ColumnNames: []string{"x", "y"}, InputNames: []string{"t0"},
			ParamNames: []string{"a", "k", "c"}, LeftName: "log(y)", SigmaProblem: "is unsound",
		}
		d := Data{Columns: [][]float64{{1, 2, 3}, {4, 5, 6}}, Inputs: []float64{0}, Held: make([]bool, 3)}
		c.change(&m, &d)
		if err := Check(&m, &d, true); (err == nil) != (c.want == "") || err != nil && err.Error() != "bad data: "+c.want {
			t.Errorf("%s: %v, want %q", name, err, c.want)
		}
		var brief error
		if n := testing.AllocsPerRun(1, func() { brief = Check(&m, &d, false) }); n > 0 || errors.Is(brief, rt.ErrBadData) != (c.want != "") {
			t.Errorf("%s, unexplained: %v with %v allocations", name, brief, n)
		}
	}
}
