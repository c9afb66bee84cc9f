// Package report presents a fit: as text to read, as JSON, and as a row of CSV.
package report

import (
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Context is what a report needs to know beyond the solver's answer.
type Context struct {
	Model *gen.Model
	Data  string          // the data file's name, or ""
	Rows  int             // of data
	Start map[int]float64 // the user's starts, by the parameter's position
	Level float64         // of the intervals
	Notes []string        // warnings that arose before the fit

	Intervals driver.IntervalSettings
	// Line returns the line in the data file of one of the fit's rows. Without it no outlier is named.
	Line func(row int) int

	// Of a fit with shared parameters: groups counts its groups, and groupPairs has its strong correlations, the strongest first.
	groups     int
	groupPairs []pair
}

// Report is one fit. Its Rows are those that were fitted, and its Model has this fit's bounds. A figure that does not exist is NaN.
type Report struct {
	Context
	driver.Result
	Message         string // why the fit failed and what to try, or ""
	LeftOut         int    // rows, by the spec
	Params, Derived []Estimate
	Warnings        []string
	Diagnoses       driver.Diagnoses

	stats    driver.Statistics
	hasStats bool
	// resamples counts the fits of a bootstrap, and failed those that did not converge.
	resamples, failed int
}

// Estimate is a parameter or a derived value.
type Estimate struct {
	Name                     string
	Value, StdErr, Low, High float64
	Role                     rt.Role

	refitted bool // the interval is a profile's or a bootstrap's
}

// New makes the report of a fit. One that did not converge gets no standard
// errors or measures of quality, because they hold only at a minimum.
func New(c Context, o driver.Outcome) *Report {
	nan := math.NaN()
	r := &Report{Context: c, Result: o.Result, Diagnoses: o.Diagnoses, hasStats: o.Stats != nil}
	r.Model = withBounds(c.Model, o)
	rows := max(c.Rows, 1)
	if c.Model.Selects {
		rows, r.Rows, r.LeftOut = o.Rows, o.Rows, c.Rows-o.Rows
	}
	r.stats = driver.Statistics{
		Rows:      rows*max(c.Model.PerRow, 1) + c.Model.Priors,
		Condition: nan, ReducedChiSquare: nan, RSquared: nan, AIC: nan, BIC: nan, Trend: nan,
	}
	converged := o.Status == rt.Converged
	switch {
	case r.hasStats && converged:
		r.stats = *o.Stats
	case r.hasStats:
		r.stats.Rows, r.stats.DOF, r.stats.Rank, r.stats.Derived = o.Stats.Rows, o.Stats.DOF, o.Stats.Rank, o.Stats.Derived
	}
	if !converged {
		r.Message = o.Status.Err().Error()
	}
	if o.Status == rt.BadData {
		o.Params, r.Cost, r.RSS = nil, nan, nan
	}
	if c.Model.PerRow == 0 {
		r.RSS = nan
	}
	s := &r.stats
	for i, p := range r.Model.Params {
		e := Estimate{Name: p.Name, Value: at(o.Params, i), StdErr: at(s.StdErr, i), Low: at(s.Low, i), High: at(s.High, i)}
		if p.Fixed {
			e.Role = rt.Fixed
		} else if i < len(s.Roles) {
			e.Role = s.Roles[i]
		}
		r.Params = append(r.Params, e)
	}
	for i, d := range c.Model.Derived {
		e := Estimate{Name: d.Name, Value: at(s.Derived, i), StdErr: at(s.DerivedStdErr, i)}
		half := e.StdErr
		if half != 0 {
			half *= r.Coverage()
		}
		e.Low, e.High = e.Value-half, e.Value+half
		r.Derived = append(r.Derived, e)
	}
	r.Warnings = append([]string{}, c.Notes...)
	if o.Status != rt.BadData {
		r.warnOfMovedStarts()
	}
	if converged {
		r.warn(o.StatsError)
		r.setIntervals(o.Intervals)
	}
	r.warnOfMinima(o.Better, o.Other)
	return r
}

// withBounds returns m with the bounds that it had in one fit. Equal bounds fix their parameter.
func withBounds(m *gen.Model, o driver.Outcome) *gen.Model {
	if len(o.Lower) == 0 {
		return m
	}
	bounded := *m
	bounded.Params = slices.Clone(m.Params)
	for i := range bounded.Params {
		p := &bounded.Params[i]
		p.Min, p.Max, p.Fixed = o.Lower[i], o.Upper[i], p.Fixed || o.Lower[i] == o.Upper[i]
	}
	return &bounded
}

// Coverage returns the half-width of a linear interval in standard errors, or NaN. It is
// read off the solver's own intervals, from the one that has lost the fewest digits.
func (r *Report) Coverage() float64 {
	factor, best := math.NaN(), 0.0
	for i, p := range r.Params {
		width := at(r.stats.High, i) - at(r.stats.Low, i)
		if relative := p.StdErr / math.Abs(p.Value); relative > best && finite(width) {
			factor, best = width/(2*p.StdErr), relative
		}
	}
	return factor
}

func at(x []float64, i int) float64 {
	if i >= len(x) {
		return math.NaN()
	}
	return x[i]
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Correlation returns that of two estimated parameters.
func (r *Report) Correlation(i, j int) float64 { return r.stats.Correlation[i][j] }
