package library

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/convolve"
	"github.com/optgen/optgen/runtime/internal/datacheck"
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Problem is one fit's data, and the way to evaluate the model on them.
//
// The library calls back through Eval, which takes only integers: a function that took slices would
// move them, and the caller's data, to the heap. The numbers go through buffers that both sides hold.
type Problem struct {
	Model *Model
	// Columns, Inputs, Covariance and Tables are the data. A robust loss's scale follows the Inputs.
	Columns            [][]float64
	Inputs, Covariance []float64
	Tables             []*rt.Table
	// Lower and Upper hold each parameter's bounds, which are infinite where it has none.
	Lower, Upper []float64
	// Held marks the parameters that the caller holds. The library marks the others that cannot move.
	Held []bool

	// X is the point at which Eval evaluates. In and Out hold a Request's arguments and results, Sums
	// the results of a pass, and Hessian the lower triangle of a symmetric matrix, row by row.
	X, In, Out, Sums, Hessian []float64
	// Memory is for the methods that keep numbers for each row. See Reserve.
	Memory []float64
	// Eval serves a Request for the n rows from lo, and reports whether the model offers it. A Request for no rows asks only that.
	Eval func(what Request, lo, n int) bool
	// Subsets is for a thorough search under a robust loss, and is otherwise zero.
	Subsets Subsets
}

// Subsets is a state in which each lane fits a few of the rows. It is documented where it is declared.
type Subsets = problem.Subsets

// Request is something that the library asks of Problem.Eval. Each is documented where it is declared.
type Request = problem.Request

// The requests.
const (
	Pass                = problem.Pass
	Information         = problem.Information
	Coefficients        = problem.Coefficients
	Selection           = problem.Selection
	Block               = problem.Block
	Residuals           = problem.Residuals
	Equations           = problem.Equations
	LimitEquations      = problem.LimitEquations
	WideEquations       = problem.WideEquations
	LossTerms           = problem.LossTerms
	Curvature           = problem.Curvature
	ShiftedEquation     = problem.ShiftedEquation
	ShiftSigmas         = problem.ShiftSigmas
	Signal              = problem.Signal
	Observations        = problem.Observations
	Predictions         = problem.Predictions
	WidePredictions     = problem.WidePredictions
	Value               = problem.Value
	Gradient            = problem.Gradient
	LimitGradient       = problem.LimitGradient
	Hessian             = problem.Hessian
	LimitHessian        = problem.LimitHessian
	Rounding            = problem.Rounding
	Constraints         = problem.Constraints
	ConstraintCurvature = problem.ConstraintCurvature
	Derived             = problem.Derived
	Priors              = problem.Priors
	PriorCurvature      = problem.PriorCurvature
	PriorWeights        = problem.PriorWeights
	SigmaEquations      = problem.SigmaEquations
)

// open returns p in the library's own form. Its Rows is below zero if the columns differ in length.
func (p *Problem) open() problem.Problem {
	m := &p.Model.m
	rows, longest := datacheck.Extent(p.Columns, nil)
	if rows != longest {
		rows = -1
	}
	for k := range p.Held {
		p.Held[k] = p.Held[k] || m.AlwaysFixed[k] || p.Lower[k] == p.Upper[k]
	}
	return problem.Problem{
		Model: m, Rows: rows, Lower: p.Lower, Upper: p.Upper, Fixed: p.Held, Columns: p.Columns, Inputs: p.Inputs, Covariance: p.Covariance,
		X: p.X, In: p.In, Out: p.Out, Sums: p.Sums, Hessian: p.Hessian, Memory: p.Memory, Eval: p.Eval, Subsets: p.Subsets,
	}
}

// Check returns the error for data that cannot be fitted, or nil.
func (p *Problem) Check() error { return p.check(p.Held, true) }

// check is Check with those parameters held. Unless it is to explain, the error is ErrBadData itself, and nothing is allocated.
func (p *Problem) check(held []bool, explain bool) error {
	for i, t := range p.Model.tables {
		if err := datacheck.Table(t.Name, t.Axes, p.Tables[i], explain); err != nil {
			return err
		}
	}
	m := &p.Model.m
	d := datacheck.Data{Columns: p.Columns, Inputs: p.Inputs[:len(m.InputNames)], Covariance: p.Covariance, Held: held}
	if m.Selects {
		d.Selected = func(row int) bool { return p.Eval(Selection, row, 1) && p.Out[0] != 0 }
	}
	if len(m.LeftNames) > 0 && m.HasLeftSide {
		d.Lefts, d.Sigmas = p.In[:m.PerRow], p.Out[:m.PerRow]
		lefts, sigmas := d.Lefts, d.Sigmas
		d.ObserveRow = func(row int) {
			p.Eval(Observations, row, 1)
			for j := range lefts {
				lefts[j], sigmas[j] = p.Out[2*j], p.Out[2*j+1]
			}
		}
	}
	if m.Shifts > 0 {
		d.ShiftSigma = func(row, shift int) float64 {
			p.Eval(ShiftSigmas, row, 1)
			return p.Out[shift]
		}
	}
	if p.Model.traits&ComputedBounds != 0 {
		d.Lower, d.Upper, d.ComputeBounds = p.Lower, p.Upper, func() {}
	}
	err := datacheck.Check(m, &d, explain)
	if err == nil && m.Cost == RobustLoss {
		err = datacheck.Scale(p.Inputs[len(m.InputNames)], explain)
	}
	if err == nil {
		err = datacheck.Priors(&problem.Problem{Model: m, Out: p.Out, Eval: p.Eval}, explain)
	}
	for j := 0; j < len(p.Model.signals) && err == nil; j++ {
		err = convolve.Check(p.Model.signals[j], len(p.Columns[0]), func(row int) (input, time float64, fitted bool) {
			fitted = d.Selected == nil || d.Selected(row)
			p.Eval(Signal, row, j)
			return p.Out[0], p.Out[1], fitted
		}, explain)
	}
	return err
}

// Reserve returns memory that is long enough for p.Memory. It allocates only if the memory that it is given is too short.
func (p *Problem) Reserve(memory []float64) []float64 {
	opened := p.open()
	opened.Rows = max(opened.Rows, 0)
	return entry.Reserve(&opened, memory)
}

// Tabulate writes to dst, row by row and as far as dst reaches, the Predictions or the Residuals at p.X, or for Equations
// the Jacobian. It takes the limits of what is not finite. A row that a column lacks is NaN. One that a fit leaves out is
// zero, but it is predicted like any other. With errors it writes the standard errors of the Predictions.
func (p *Problem) Tabulate(what Request, dst []float64, errors Errors) {
	opened := p.open()
	if errors.StdErr != nil {
		entry.Band(&opened, p.Columns, &stats.Statistics{StdErr: errors.StdErr, Roles: errors.Roles, Correlation: errors.Correlation}, dst)
		return
	}
	entry.Tabulate(&opened, what, p.Columns, dst)
}

// Rows returns the number of rows that all the columns have which a request reads.
func (p *Problem) Rows(what Request) int {
	shortest, _ := entry.Extent(&p.Model.m, what, p.Columns)
	return shortest
}

// TakeLimits serves the request Gradient or Hessian for all the rows at p.X, with the limits of results that are
// not finite. The latter replaces p.Hessian, and is differenced if the model does not offer it.
func (p *Problem) TakeLimits(what Request) {
	opened := p.open()
	entry.Evaluate(&opened, what, 0)
}
