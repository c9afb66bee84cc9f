// Package datacheck finds what keeps data from being fitted, and says where it is.
//
// Package solve exports Data, so its fields keep their meanings for good.
package datacheck

import (
	"math"
	"strconv"
	"strings"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/spline"
)

// Data is a view of one fit's data. A function is nil if the model has no such thing.
type Data struct {
	Columns [][]float64
	// Inputs has the inputs, and Covariance the observations' covariance matrix.
	Inputs, Covariance []float64
	// Held marks the parameters that the caller holds. Check may mark more.
	Held []bool
	// Selected reports whether a row is fitted.
	Selected func(row int) bool
	// Observe returns the model's left side and sigma. It may be nil if finite columns make them sound.
	Observe func(row int) (left, sigma float64)
	// ObserveRow takes its place for any number of residuals in a row. It fills Lefts and Sigmas, which have an element for each.
	ObserveRow    func(row int)
	Lefts, Sigmas []float64
	// ShiftSigma returns the error of one of the predictors that have errors of their own.
	ShiftSigma func(row, shift int) float64
	// ComputeBounds fills Lower and Upper, if they depend on the data.
	ComputeBounds func()
	Lower, Upper  []float64
}

// Extent returns the least and the greatest length of the marked columns, or of
// all if marked is nil. With none marked, any number of rows can be served.
func Extent(columns [][]float64, marked []bool) (shortest, longest int) {
	if len(columns) == 0 {
		return 1, 1
	}
	shortest, longest = math.MaxInt, -1
	for c, column := range columns {
		if marked == nil || marked[c] {
			shortest, longest = min(shortest, len(column)), max(longest, len(column))
		}
	}
	if longest < 0 {
		return shortest, shortest
	}
	return shortest, longest
}

// Check returns the error for data that cannot be fitted, or nil. Unless
// it is to explain, the error is ErrBadData itself, and nothing is allocated.
func Check(m *problem.Model, d *Data, explain bool) error {
	rows, longest := Extent(d.Columns, nil)
	if rows < 1 || rows != longest {
		return d.lengthError(m, explain)
	}
	fitted, flaw := d.flaw(m, rows, explain)
	if flaw.Problem != "" && !explain {
		return rt.ErrBadData
	} else if flaw.Problem != "" {
		// Text that was the Model's own would take the caller's data to the heap with it.
		return &rt.DataError{Column: strings.Clone(flaw.Column), Row: flaw.Row, Problem: strings.Clone(flaw.Problem)}
	}
	if d.ComputeBounds != nil && fitted > 0 {
		d.ComputeBounds()
		if k := FaultyBounds(m, d.Held, d.Lower, d.Upper); k >= 0 {
			return d.boundsError(m, k, explain)
		}
		for k := range d.Held {
			d.Held[k] = d.Held[k] || d.Lower[k] == d.Upper[k]
		}
	}
	switch least := leastRows(m, d.Held); {
	case fitted >= least:
		return nil
	case fitted == rows || !explain:
		return d.lengthError(m, explain)
	default:
		return &rt.DataError{Row: -1, Problem: "too few rows: the spec leaves out all but " + strconv.Itoa(fitted) + " of " + strconv.Itoa(rows) +
			", and the model needs at least " + strconv.Itoa(least)}
	}
}

// flaw returns the first value that cannot be fitted, or else counts the rows that are.
func (d *Data) flaw(m *problem.Model, rows int, explain bool) (fitted int, flaw rt.DataError) {
	for j, v := range d.Inputs {
		if !rt.Finite(v) {
			return 0, rt.DataError{Column: m.InputNames[j], Row: -1, Problem: rt.NotFinite(v)}
		}
	}
	if m.Correlated && (len(d.Covariance)/rows != rows || len(d.Covariance)%rows != 0) {
		return 0, rt.DataError{Column: "covariance", Row: -1, Problem: "must have as many rows and columns as the data have rows"}
	}
	// Most data are finite throughout, which is quickest seen column by column.
	finite := true
	for _, column := range d.Columns {
		finite = finite && rt.AllFinite(column)
	}
	if finite && len(m.Picks) == 0 && d.Selected == nil && d.Observe == nil && d.ObserveRow == nil && d.ShiftSigma == nil {
		return rows, flaw
	}
	for i := range rows {
		if d.Selected != nil && !d.Selected(i) {
			continue
		}
		for c := 0; c < len(d.Columns) && !finite; c++ {
			if v := d.Columns[c][i]; !rt.Finite(v) && !m.Unchecked.Has(c) {
				return 0, rt.DataError{Column: m.ColumnNames[c], Row: i, Problem: rt.NotFinite(v)}
			}
		}
		for _, pick := range m.Picks {
			if place := d.Columns[pick.Column][i] - float64(pick.First); !m.Unchecked.Has(pick.Column) && (place < 0 || place >= float64(pick.Count) || place != math.Trunc(place)) {
				return 0, rt.DataError{Column: m.ColumnNames[pick.Column], Row: i, Problem: indexProblem(pick, explain)}
			}
		}
		if column, problem := d.computedFlaw(m, i); problem != "" {
			return 0, rt.DataError{Column: column, Row: i, Problem: problem}
		}
		fitted++
	}
	return fitted, flaw
}

// indexProblem says what is wrong with a value that picks no element. It allocates only to explain.
func indexProblem(pick problem.Pick, explain bool) string {
	if !explain {
		return "picks no element"
	}
	return "picks no element: it must be a whole number from " + strconv.Itoa(pick.First) + " to " + strconv.Itoa(pick.First+pick.Count-1)
}

// Scale returns the error for a loss's scale that cannot be used, or nil. It explains as Check does.
func Scale(scale float64, explain bool) error {
	switch {
	case scale > 0 && rt.Finite(scale):
		return nil
	case !explain:
		return rt.ErrBadData
	}
	return &rt.DataError{Row: -1, Problem: "the loss's scale is " + strconv.FormatFloat(scale, 'g', -1, 64) + ", but must be a finite number above zero"}
}

// Table returns the error for a table that is missing or lacks those axes, or nil. It explains as Check does.
func Table(name string, axes int, t *rt.Table, explain bool) error {
	switch got := len(spline.Axes((*spline.Table)(t))); {
	case got == axes:
		return nil
	case !explain:
		return rt.ErrBadData
	case got == 0:
		return &rt.DataError{Row: -1, Problem: "the table " + name + " is missing: make it with NewTable"}
	default:
		return &rt.DataError{Row: -1, Problem: "the table " + name + " needs " + strconv.Itoa(axes) + " as its number of axes, not " + strconv.Itoa(got)}
	}
}

// Priors returns the error for a prior to which the inputs give no distribution, or nil. It explains as Check does.
func Priors(p *problem.Problem, explain bool) error {
	switch faulty := p.FaultyPrior(); {
	case faulty == nil:
		return nil
	case explain:
		return &rt.DataError{Row: -1, Problem: "the prior " + faulty.Text + " has no distribution: its mean must be finite, and its spread above zero or a symmetric positive definite matrix"}
	}
	return rt.ErrBadData
}

// computedFlaw checks what the spec computes from one row alone.
func (d *Data) computedFlaw(m *problem.Model, row int) (column, fault string) {
	if d.Observe != nil {
		if left, sigma := d.Observe(row); !isSound(m, left, sigma) {
			return observationFlaw(m, left, m.LeftName, m.SigmaProblem)
		}
	}
	if d.ObserveRow != nil {
		d.ObserveRow(row)
		for j, left := range d.Lefts {
			if !isSound(m, left, d.Sigmas[j]) {
				return observationFlaw(m, left, m.LeftNames[j], m.SigmaProblems[j])
			}
		}
	}
	for j, name := range m.ShiftNames {
		if sigma := d.ShiftSigma(row, j); !(sigma >= 0 && rt.Finite(sigma)) {
			return name, "is negative or not finite"
		}
	}
	return "", ""
}

// isSound reports whether a left side and its sigma can be fitted.
func isSound(m *problem.Model, left, sigma float64) bool {
	return rt.Finite(left) && (m.Cost != problem.Poisson || left >= 0) && sigma > 0 && rt.Finite(sigma)
}

// observationFlaw says what is wrong with a left side and a sigma that are not sound.
func observationFlaw(m *problem.Model, left float64, leftName, sigmaProblem string) (column, fault string) {
	switch {
	case !rt.Finite(left):
		return leftName, rt.NotFinite(left)
	case m.Cost == problem.Poisson && left < 0:
		return leftName, "is a negative count"
	}
	return "sigma", sigmaProblem
}

// leastRows returns the fewest rows that can determine the parameters that are not held.
func leastRows(m *problem.Model, held []bool) int {
	if m.Cost == problem.Objective || !m.HasData {
		return 1
	}
	unknowns := -len(m.Priors)
	for k, isHeld := range held {
		if !isHeld && !m.AlwaysFixed.Has(k) {
			unknowns++
		}
	}
	for _, isEquality := range m.Equalities {
		if isEquality {
			unknowns--
		}
	}
	return max(1, (unknowns+m.PerRow-1)/m.PerRow)
}

func (d *Data) lengthError(m *problem.Model, explain bool) error {
	if !explain {
		return rt.ErrBadData
	}
	lengths := make([]int, len(d.Columns))
	for c, column := range d.Columns {
		lengths[c] = len(column)
	}
	return rt.LengthError(m.ColumnNames, lengths, leastRows(m, d.Held))
}

// FaultyBounds returns the first parameter whose bounds cannot be used, or -1.
func FaultyBounds(m *problem.Model, held []bool, lower, upper []float64) int {
	for k, low := range lower {
		high := upper[k]
		if !(low <= high && low <= math.MaxFloat64 && high >= -math.MaxFloat64) {
			return k
		}
		if m.Global && !held[k] && !m.AlwaysFixed.Has(k) && !m.Linear[k] && !(rt.Finite(low) && rt.Finite(high)) {
			return k
		}
	}
	return -1
}

// boundsError says what is wrong with the bounds of parameter k.
func (d *Data) boundsError(m *problem.Model, k int, explain bool) error {
	if !explain {
		return rt.ErrBadData
	}
	low, high, need := d.Lower[k], d.Upper[k], "which leave it no value"
	if math.IsNaN(low) || math.IsNaN(high) {
		need = "but a bound must be a number"
	} else if m.Global && low < high {
		need = "but a global search needs finite bounds"
	}
	text := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	return &rt.DataError{Row: -1, Problem: "the parameter " + m.ParamNames[k] + " has min " + text(low) + " and max " + text(high) + ", " + need}
}
