package driver

import (
	"context"
	"errors"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// server answers the requests about a generated package.
type server struct {
	rt.Model
	params   int
	observed int // the column that a stack's curves replace
}

// must returns the value of a call that fails only for arguments of the wrong shape, which the command never sends.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// marks returns a mark for each parameter.
func (m *server) marks(marked map[int]bool) []bool {
	marks := make([]bool, m.params)
	for k := range marks {
		marks[k] = marked[k]
	}
	return marks
}

func (m *server) solver(o rt.Options, fixed map[int]bool) *library.Solver {
	return must(m.NewSolver(o, m.marks(fixed))).(*library.Solver)
}

// dataSet is what OpLoad brought.
type dataSet struct {
	rt.Data
	rows        int
	groupInputs [][]float64
}

// groups returns the data of the groups that end before those rows, and their starts. The first has that number, and begins at that row.
func (m *server) groups(set *dataSet, s Settings, first, row int, ends []int) (data []rt.Data, starts []float64) {
	data, starts = make([]rt.Data, len(ends)), make([]float64, len(ends)*m.params)
	onAllCores(len(ends), func(i int) {
		from, d := row, set.Data
		if i > 0 {
			from = ends[i-1]
		}
		d.Columns = slices.Clone(d.Columns)
		for c, column := range d.Columns {
			d.Columns[c] = column[from:ends[i]]
		}
		if set.groupInputs != nil {
			d.Inputs = set.groupInputs[first+i]
		}
		data[i] = d
		copy(starts[i*m.params:], m.start(d, s))
	})
	return data, starts
}

func (m *server) start(d rt.Data, s Settings) []float64 {
	start := must(m.Start(d))
	for k, x := range s.Start {
		start[k] = x
	}
	return start
}

func (s Settings) options() rt.Options {
	return rt.Options{Tolerance: s.Tolerance, MaxIterations: s.MaxIterations, MaxEvaluations: s.MaxEvaluations, Effort: s.Effort}
}

func fitOne(solver rt.Solver, d rt.Data, start []float64) (r Result, err error) {
	err = solver.Fit(context.Background(), &r, d, start)
	return r, err
}

func (m *server) fit(set *dataSet, s Settings, send func(Reply)) {
	opts := s.options()
	if s.Trace {
		opts.Trace = func(it rt.Iteration) { send(Reply{Iteration: &it}) }
	}
	var other *Minimum
	if s.Searches {
		opts.OtherMinimum = func(params []float64, cost float64) { other = &Minimum{params, cost} }
	}
	r, err := fitOne(m.solver(opts, s.Fixed), set.Data, m.start(set.Data, s))
	o := m.outcome(set.Data, r, err, s)
	if o.Other = other; s.Searches && s.Effort == rt.Normal && o.Status != rt.BadData {
		o.Better = m.lowerMinimum(set, s, r)
	}
	send(Reply{Outcomes: []Outcome{o}})
}

// bareOutcome has a result, and what the spec has made of the data.
func bareOutcome(solver *library.Solver, d rt.Data, r Result) Outcome {
	o := Outcome{Result: r}
	if solver.Has(library.Selects) {
		o.Rows = len(slices.DeleteFunc(selection(solver, d), func(selected bool) bool { return !selected }))
	}
	if solver.Has(library.ComputedBounds) {
		p := solver.Problem(d)
		o.Lower, o.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	}
	return o
}

// faultOf returns the cause of the status BadData, from the error of the fit.
func faultOf(err error) *rt.DataError {
	if fault, ok := errors.AsType[*rt.DataError](err); ok {
		return fault
	}
	return &rt.DataError{Row: -1, Problem: rt.ErrBadData.Error()}
}

func (m *server) outcome(d rt.Data, r Result, fitErr error, s Settings) Outcome {
	opts := s.options()
	opts.Effort, opts.Workers = rt.Normal, s.Intervals.workers
	solver := m.solver(opts, s.Fixed)
	o := bareOutcome(solver, d, r)
	if o.Status == rt.BadData {
		o.BadData = faultOf(fitErr)
		return o
	}
	if stats, err := solver.Stats(d, r.Params); err != nil {
		o.StatsError = err.Error()
	} else {
		o.Stats = statisticsOf(solver, &stats, r.Params, s.Level)
	}
	if o.Status == rt.Converged {
		o.Intervals = intervals(solver.IntervalTask(d, r.Params, s.Level), s.Intervals)
	}
	if o.Status == rt.Converged && o.Stats != nil {
		o.Diagnoses = m.diagnose(d, s, o.Stats.Rows, func(dst []rt.Diagnosis) (library.Scales, error) { return solver.Diagnose(dst, d, r.Params) })
	}
	return o
}

// statisticsOf adds the linear intervals at that level, unless it is zero.
func statisticsOf(solver *library.Solver, s *rt.Statistics, params []float64, level float64) *Statistics {
	out := &Statistics{
		StdErr: s.StdErr, Roles: s.Roles, Derived: s.Derived, DerivedStdErr: s.DerivedStdErr,
		Covariance: slices.Collect(slices.Chunk(s.Covariance, len(params))), Correlation: slices.Collect(slices.Chunk(s.Correlation, len(params))),
		Rows: s.Rows, DOF: s.DOF, Rank: s.Rank,
		Condition: s.Condition, RSS: s.RSS, ReducedChiSquare: s.ReducedChiSquare, RSquared: s.RSquared, AIC: s.AIC, BIC: s.BIC, Trend: s.Trend,
	}
	if level == 0 {
		return out
	}
	width := rt.Student(level, s.DOF)
	if solver.Has(library.AbsoluteSigma) {
		width = rt.Student(level, -1)
	}
	for k, x := range params {
		out.Low, out.High = append(out.Low, x-width*s.StdErr[k]), append(out.High, x+width*s.StdErr[k])
	}
	return out
}

func (m *server) countResiduals(set *dataSet) int {
	if len(set.Columns) == 0 {
		return m.PerRow()
	}
	return set.rows * m.PerRow()
}

func (m *server) evaluate(set *dataSet, params []float64, errs library.Errors) (v Values, err error) {
	solver, n := m.solver(rt.Options{}, nil), m.countResiduals(set)
	switch {
	case solver.Has(library.HasLeftSide):
		p := solver.Problem(set.Data)
		for row := range set.rows {
			p.Eval(library.Observations, row, 1)
			for j := range m.PerRow() {
				v.Observed, v.Sigma = append(v.Observed, p.Out[2*j]), append(v.Sigma, p.Out[2*j+1])
			}
			if copy(p.X, params); p.Eval(library.SigmaEquations, row, 1) {
				for j := range m.PerRow() {
					v.Sigma[row*m.PerRow()+j] = math.Exp(p.Out[j*(m.params+2)+m.params])
				}
			}
		}
		v.Predicted = make([]float64, n)
		if err = m.Predict(v.Predicted, set.Data, params); errs.StdErr != nil {
			v.Band = make([]float64, n)
			solver.Band(v.Band, set.Data, params, errs)
		}
	case m.PerRow() > 0:
		v.Residuals = make([]float64, n)
		err = m.Residuals(v.Residuals, set.Data, params)
	}
	return v, err
}

// selection says of each row whether it is fitted.
func selection(solver *library.Solver, d rt.Data) (selected []bool) {
	p := solver.Problem(d)
	for row := 0; len(d.Columns) > 0 && row < len(d.Columns[0]); row++ {
		selected = append(selected, !p.Eval(library.Selection, row, 1) || p.Out[0] != 0)
	}
	return selected
}
