package driver

import (
	"math"
	"math/rand/v2"

	rt "github.com/optgen/optgen/runtime"
)

// A brief search is a thorough one that is cut short, on a sample of the rows. So it takes a few milliseconds, however long the data.
const (
	briefPasses = 2000
	briefRows   = 1000
	// A covariance matrix cannot be sampled, and a pass with one takes the square of the rows.
	briefCorrelatedRows = 200
)

// lowerMinimum returns a minimum below the end of a fit, if a brief search finds one.
func (m *server) lowerMinimum(set *dataSet, s Settings, end Result) *Minimum {
	if len(set.Covariance) > 0 && set.rows > briefCorrelatedRows {
		return nil
	}
	options := rt.Options{Tolerance: s.Tolerance}
	local := m.solver(options, s.Fixed)
	options.Effort, options.MaxEvaluations = rt.Thorough, briefPasses
	few, here := set.sample(briefRows), end
	if few != set {
		here, _ = fitOne(local, few.Data, end.Params)
	}
	found, _ := fitOne(m.solver(options, s.Fixed), few.Data, here.Params)
	if !isLower(found, here, s.Tolerance) {
		return nil
	}
	found, err := fitOne(local, set.Data, found.Params)
	if err != nil || !isLower(found, end, s.Tolerance) {
		return nil
	}
	return &Minimum{found.Params, found.Cost}
}

// isLower reports whether one result is lower than another, and elsewhere: the costs of an exact fit differ by their rounding alone.
func isLower(r, other Result, tolerance float64) bool {
	const same = 1e-6
	if !rt.Finite(r.Cost) || r.Cost >= other.Cost-(same+tolerance)*math.Abs(other.Cost) {
		return false
	}
	for k, x := range r.Params {
		if math.Abs(x-other.Params[k]) > same*math.Abs(x) {
			return true
		}
	}
	return false
}

// sample returns at most that many rows, in order: one from each stretch, at a seeded random place so that no frequency hides.
func (set *dataSet) sample(rows int) *dataSet {
	if set.rows <= rows {
		return set
	}
	few, random := &dataSet{rows: rows, Data: rt.Data{Inputs: set.Inputs, Tables: set.Tables, Columns: make([][]float64, len(set.Columns))}}, rand.New(new(rand.PCG))
	for i := range rows {
		from, to := i*set.rows/rows, (i+1)*set.rows/rows
		row := from + random.IntN(to-from)
		for c, column := range set.Columns {
			few.Columns[c] = append(few.Columns[c], column[row])
		}
	}
	return few
}
