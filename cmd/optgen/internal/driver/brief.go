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
func (m *Model[D, P, R]) lowerMinimum(set *dataSet, s Settings, end R) *Minimum {
	if len(set.covariance) > 0 && set.rows > briefCorrelatedRows {
		return nil
	}
	options := rt.Options{Tolerance: s.Tolerance}
	local := m.Solver(options, s.Fixed)
	options.Effort, options.MaxEvaluations = rt.Thorough, briefPasses
	few := set.sample(briefRows)
	d, here := m.slice(few, 0, few.rows), end
	if few != set {
		here, _ = local.Fit(d, m.Params(end))
	}
	found, _ := m.Solver(options, s.Fixed).Fit(d, m.Params(here))
	if !m.isLower(found, here, s.Tolerance) {
		return nil
	}
	found, err := local.Fit(m.slice(set, 0, set.rows), m.Params(found))
	if err != nil || !m.isLower(found, end, s.Tolerance) {
		return nil
	}
	return &Minimum{m.Numbers(m.Params(found)), m.Result(found).Cost}
}

// isLower reports whether one result is lower than another, and elsewhere: the costs of an exact fit differ by their rounding alone.
func (m *Model[D, P, R]) isLower(r, other R, tolerance float64) bool {
	const same = 1e-6
	if cost, limit := m.Result(r).Cost, m.Result(other).Cost; !rt.Finite(cost) || cost >= limit-(same+tolerance)*math.Abs(limit) {
		return false
	}
	theirs := m.Numbers(m.Params(other))
	for k, x := range m.Numbers(m.Params(r)) {
		if math.Abs(x-theirs[k]) > same*math.Abs(x) {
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
	few, random := &dataSet{rows: rows, inputs: set.inputs, columns: make([][]float64, len(set.columns))}, rand.New(new(rand.PCG))
	for i := range rows {
		from, to := i*set.rows/rows, (i+1)*set.rows/rows
		row := from + random.IntN(to-from)
		for c, column := range set.columns {
			few.columns[c] = append(few.columns[c], column[row])
		}
	}
	return few
}
