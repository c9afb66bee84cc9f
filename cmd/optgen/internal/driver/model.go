package driver

import (
	"context"
	"errors"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Model is a generated package, whose types Data, Params and Result are D, P and R.
type Model[D, P, R any] struct {
	Columns int
	PerRow  int // residuals

	Data   func(columns [][]float64, inputs, covariance []float64) D
	Fields func(*P) []*float64
	Result func(R) Result // but for Params
	Params func(R) P

	Start  func(D) P
	Solver func(o rt.Options, fixed map[int]bool) Solver[D, P, R]
	Stats  func(d D, p P, s Settings) (*Statistics, error)

	IntervalTask func(d D, p P, o rt.Options, s Settings) *library.IntervalTask

	Stacker Stacker[D, P, R] // zero if the package has no FitStack

	// These are nil where the spec has no use for them.
	Predict   func([]float64, D, P)
	Observe   func(d *D, row int, left, sigma []float64)
	Residuals func([]float64, D, P)
	Jacobian  func([]float64, D, P)
	Selected  func(*D, int) bool
	Fitted    func(D) int // counts the selected rows
	FitShared func(o rt.Options, s Settings, data []D, starts []P) (SharedFit[R], error)
	Bounds    func(D) (lower, upper []float64)
}

// Solver is a generated package's Solver.
type Solver[D, P, R any] interface {
	Fit(D, P) (R, error)
	FitBatch(context.Context, []R, []D, []P) error
}

// Numbers returns the values of p in the spec's order.
func (m *Model[D, P, R]) Numbers(p P) []float64 {
	fields := m.Fields(&p)
	x := make([]float64, len(fields))
	for i, f := range fields {
		x[i] = *f
	}
	return x
}

// dataSet is what OpLoad brought.
type dataSet struct {
	rows               int
	columns            [][]float64
	inputs, covariance []float64
	groupInputs        [][]float64
}

// forGroup returns the set with a group's own inputs.
func (set dataSet) forGroup(group int) *dataSet {
	if set.groupInputs != nil {
		set.inputs = set.groupInputs[group]
	}
	return &set
}

func (m *Model[D, P, R]) slice(set *dataSet, from, to int) D {
	columns := make([][]float64, len(set.columns))
	for i, c := range set.columns {
		columns[i] = c[from:to]
	}
	return m.Data(columns, set.inputs, set.covariance)
}

func (m *Model[D, P, R]) start(d D, s Settings) P {
	p := m.Start(d)
	if len(s.Start) > 0 {
		fields := m.Fields(&p)
		for i, x := range s.Start {
			*fields[i] = x
		}
	}
	return p
}

func (s Settings) options() rt.Options {
	return rt.Options{Tolerance: s.Tolerance, MaxIterations: s.MaxIterations, MaxEvaluations: s.MaxEvaluations, Effort: s.Effort}
}

func (m *Model[D, P, R]) fit(set *dataSet, s Settings, send func(Reply)) {
	opts := s.options()
	if s.Trace {
		opts.Trace = func(it rt.Iteration) { send(Reply{Iteration: &it}) }
	}
	var other *Minimum
	if s.Searches {
		opts.OtherMinimum = func(params []float64, cost float64) { other = &Minimum{params, cost} }
	}
	d := m.slice(set, 0, set.rows)
	r, err := m.Solver(opts, s.Fixed).Fit(d, m.start(d, s))
	o := m.outcome(d, r, err, s)
	if o.Other = other; s.Searches && s.Effort == rt.Normal && o.Status != rt.BadData {
		o.Better = m.lowerMinimum(set, s, r)
	}
	send(Reply{Outcomes: []Outcome{o}})
}

// bareOutcome has a result, and what the spec has made of the data.
func (m *Model[D, P, R]) bareOutcome(d D, r R) Outcome {
	o := Outcome{Result: m.Result(r)}
	o.Params = m.Numbers(m.Params(r))
	if m.Fitted != nil {
		o.Rows = m.Fitted(d)
	}
	if m.Bounds != nil {
		o.Lower, o.Upper = m.Bounds(d)
	}
	return o
}

func (m *Model[D, P, R]) outcome(d D, r R, fitErr error, s Settings) Outcome {
	o := m.bareOutcome(d, r)
	if o.Status == rt.BadData {
		if !errors.As(fitErr, &o.BadData) {
			o.BadData = &rt.DataError{Row: -1, Problem: rt.ErrBadData.Error()}
		}
		return o
	}
	var err error
	if o.Stats, err = m.Stats(d, m.Params(r), s); err != nil {
		o.Stats, o.StatsError = nil, err.Error()
	}
	if o.Status == rt.Converged {
		o.Intervals = m.intervals(d, m.Params(r), s)
	}
	return o
}

func (m *Model[D, P, R]) params(numbers []float64) P {
	var p P
	for i, f := range m.Fields(&p) {
		*f = numbers[i]
	}
	return p
}

func (m *Model[D, P, R]) countResiduals(set *dataSet) int {
	if m.Columns == 0 {
		return m.PerRow
	}
	return set.rows * m.PerRow
}

func (m *Model[D, P, R]) evaluate(set *dataSet, params []float64) *Values {
	d, p := m.slice(set, 0, set.rows), m.params(params)
	var v Values
	switch {
	case m.Predict != nil:
		n := m.countResiduals(set)
		v.Predicted, v.Observed, v.Sigma = make([]float64, n), make([]float64, n), make([]float64, n)
		m.Predict(v.Predicted, d, p)
		for i := range set.rows {
			m.Observe(&d, i, v.Observed[i*m.PerRow:], v.Sigma[i*m.PerRow:])
		}
	case m.Residuals != nil:
		v.Residuals = make([]float64, m.countResiduals(set))
		m.Residuals(v.Residuals, d, p)
	}
	return &v
}

func (m *Model[D, P, R]) selection(set *dataSet) []bool {
	d, selected := m.slice(set, 0, set.rows), make([]bool, set.rows)
	for i := range selected {
		selected[i] = m.Selected == nil || m.Selected(&d, i)
	}
	return selected
}
