package chart

import (
	"cmp"
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/fitted"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// In a dynamic model a row depends on the others, so the model is always evaluated on all of them, drawn or not.

// Within returns the sample, with a copy of all the rows that it was taken from.
func (s Sample) Within(d runner.Data) Sample {
	s.whole = &runner.Data{Inputs: d.Inputs}
	for _, c := range d.Columns {
		s.whole.Columns = append(s.whole.Columns, slices.Clone(c))
	}
	return s
}

// values returns the model's values on the sample's rows.
func (p Page) values(f Fit, point []float64) (fitted.Values, error) {
	if err := p.Model.Load(*cmp.Or(f.Sample.whole, &f.Sample.data)); err != nil {
		return fitted.Values{}, err
	}
	all, err := p.Model.Evaluate(point, library.Errors{})
	if err != nil {
		return fitted.Values{}, err
	}
	v := fitted.Values(all)
	if f.Sample.whole != nil {
		v = v.Rows(f.Sample.rows, f.Report.Model.PerRow)
	}
	return v, nil
}

// curves returns the model over its one predictor, at about the points of the grid, which must increase.
func (p Page) curves(f Fit, grid []float64) (x []float64, v fitted.Values, err error) {
	s, perRow := f.Sample, f.Report.Model.PerRow
	if s.whole == nil {
		// The right sides read only one column.
		v, err = fitted.Evaluate(p.Model, f.Report, runner.Data{Inputs: s.data.Inputs, Columns: slices.Repeat([][]float64{grid}, len(s.data.Columns))})
		return grid, v, err
	}
	original, err := fitted.Evaluate(p.Model, f.Report, *s.whole)
	if err != nil {
		return nil, v, err
	}
	time := p.predictor()
	finer, sources := interleave(*s.whole, f.Report.Model.Columns, time, grid)
	if v, err = fitted.Evaluate(p.Model, f.Report, finer); err != nil {
		return nil, v, err
	}
	// Rows between the others change an input such as u^2, which is linear only as a whole. The curve then just joins the rows.
	sound := unchanged(original.Predicted, v.Predicted, sources, perRow)
	var places, rows []int
	for place, source := range sources {
		if _, drawn := slices.BinarySearch(s.rows, source); drawn || source == invented && sound {
			x, places, rows = append(x, finer.Columns[time][place]), append(places, place), append(rows, source)
		}
	}
	if !sound {
		return x, original.Rows(rows, perRow), nil
	}
	return x, v.Rows(places, perRow), nil
}

// invented is the source of a row that the data do not have.
const invented = -1

// interleave returns the rows of d that have a time, in its order, with one more at each point of
// the grid that lies between two, in which the columns are interpolated or, if they are sparse, have no value. sources has each one's row in d.
func interleave(d runner.Data, columns []gen.Column, time int, grid []float64) (finer runner.Data, sources []int) {
	t := d.Columns[time]
	var order []int
	for row := range t {
		if finite(t[row]) {
			order = append(order, row)
		}
	}
	// As in the solver, rows whose times never rise are read from the end.
	if slices.IsSortedFunc(order, func(a, b int) int { return cmp.Compare(t[b], t[a]) }) {
		slices.Reverse(order)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t[a], t[b]) })
	finer = runner.Data{Inputs: d.Inputs, Columns: make([][]float64, len(d.Columns))}
	for j, row := range order {
		for ; len(grid) > 0 && grid[0] <= t[row]; grid = grid[1:] {
			if j == 0 || grid[0] == t[row] {
				continue
			}
			before := order[j-1]
			share := (grid[0] - t[before]) / (t[row] - t[before])
			for c, column := range d.Columns {
				finer.Columns[c] = append(finer.Columns[c], rt.If(columns[c].Sparse, math.NaN(), column[before]+share*(column[row]-column[before])))
			}
			finer.Columns[time][len(sources)], sources = grid[0], append(sources, invented)
		}
		for c, column := range d.Columns {
			finer.Columns[c] = append(finer.Columns[c], column[row])
		}
		sources = append(sources, row)
	}
	return finer, sources
}

// unchanged reports whether the predictions at the data's own rows are the same among the finer rows, as far as a picture can show.
func unchanged(original, finer []float64, sources []int, perRow int) bool {
	const visible = 1e-4

	for j := range perRow {
		low, high, change := math.Inf(1), math.Inf(-1), 0.0
		for place, row := range sources {
			if row != invented && finite(original[row*perRow+j]) {
				y := original[row*perRow+j]
				low, high, change = min(low, y), max(high, y), max(change, math.Abs(finer[place*perRow+j]-y))
			}
		}
		if !(change <= visible*(high-low)) {
			return false
		}
	}
	return true
}
