// Package library is the face of the library that generated solvers link. It steers the generated iteration, and has
// the rescue of a fit that this cannot finish, the general minimisers, constraints, searches and statistics.
//
// Programs do not need it. Generated code hands over its sizes and its kernels, and says nothing about the algorithm.
// Nothing here is ever changed or removed, so packages that were generated earlier get every fix by an update of this module.
//
// A single fit does not allocate: the work space is the library's own, on the caller's stack. Shared fits and intervals do.
package library

import "github.com/optgen/optgen/runtime/internal/problem"

// Spec is what the generator knows about a model.
type Spec struct {
	Name    string
	Params  []Param
	Columns []Column
	Inputs  []string
	Tables  []Table
	// PerRow counts the residuals of a row: zero for an objective. Outputs describes them, if the data's checks or the loss need that.
	PerRow  int
	Outputs []Output
	// Shifts names the errors of the predictors that have their own.
	Shifts []string
	// Signals names the input and the time of each of the convolutions' inputs.
	Signals [][2]string
	// Equalities has an element for each constraint: true for c(x) = 0, and false for c(x) <= 0.
	Equalities []bool
	// Priors describes each residual that counts once in a fit.
	Priors []Prior
	// Picks has the columns that are indices.
	Picks []Pick
	// Rotations has the parameters of each rotation that is all they stand for.
	Rotations [][]int
	// Derived names the derived values.
	Derived []string

	// Cost says what is minimised.
	Cost Cost
	// Method and LineSearch are the spec's words, after `auto` has been settled.
	Method, LineSearch string
	Traits             Traits

	// BlockRows is the most rows for which a Request that writes to Out is made.
	BlockRows int
	// Pass says what a pass leaves in Sums. Terms says how the basis columns of a NormalPass make up the Jacobian.
	Pass  PassKind
	Terms []Term
	// Guesses tell a thorough search where the parameters may lie.
	Guesses []Guess
}

// Param describes a parameter.
type Param struct {
	Name string
	// Fixed says that the spec fixes it, and Linear that the residuals and constraints are jointly linear in those so marked.
	Fixed, Linear bool
	// Power is 1 if a search may solve for it, whatever the constraints and the spec say, and -1 if it may for its reciprocal.
	Power int
}

// Column describes a column of the data.
type Column struct {
	Name string
	// Predictor says that the model's right side reads it, and Unchecked that it need not be finite in a fitted row.
	Predictor, Unchecked bool
}

// Table describes a table.
type Table struct {
	Name string
	Axes int
}

// Output describes one of a row's residuals.
type Output struct {
	// Left and Sigma are its left side and its sigma as an error names them. Sigma may be empty.
	Left, Sigma string
	// Joined says that it shares its loss with the one before, as the parts of a vector or a complex residual do.
	Joined bool
}

// Traits is a set of facts about a model.
type Traits uint32

// The traits.
const (
	Automatic       Traits = 1 << iota // the spec left the method open, so others may be tried too
	Global                             // it asks for a search of the box that the bounds give
	Projects                           // the linear parameters may be solved for directly
	PenaltyOnly                        // constraints get a quadratic penalty without multipliers
	Correlated                         // the observations have a covariance matrix
	Selects                            // some rows may be left out
	HasLeftSide                        // the spec has `model`
	AbsoluteSigma                      // standard errors are not scaled by the scatter
	Differenced                        // some first derivatives are finite differences
	Integrated                         // the model solves differential equations
	Piecewise                          // its formulas choose between branches by a parameter
	ComputedBounds                     // some bound comes from the data or the inputs
	Separable                          // the basis columns do not depend on the linear parameters
	Large                              // only its size denies it the generated iteration
	SummarisedScale                    // the loss's scale comes from the data
)

// Each of these is documented where it is declared.
type (
	// Term is a part of a parameter's column of the Jacobian.
	Term = problem.Term
	// Prior describes a residual that belongs to no row.
	Prior = problem.Prior
	// Pick describes a column that is an index.
	Pick = problem.Pick
	// Guess is a way to draw a parameter, in a search for starts.
	Guess = problem.Guess
	// Cost is a kind of cost function.
	Cost = problem.Cost
	// PassKind is a layout of Problem.Sums.
	PassKind = problem.PassKind
)

// The kinds of cost function.
const (
	SumOfSquares = problem.SumOfSquares
	RobustLoss   = problem.RobustLoss
	Poisson      = problem.Poisson
	SumOfSizes   = problem.SumOfSizes
	LargestSize  = problem.LargestSize
	Objective    = problem.Objective
	FittedNoise  = problem.FittedNoise
)

// The layouts of a pass. The zero value says that the model has none.
const (
	NormalPass   = problem.NormalPass
	ValuePass    = problem.ValuePass
	GradientPass = problem.GradientPass
	HessianPass  = problem.HessianPass
)

// Model is a Spec in the library's own form.
type Model struct {
	m       problem.Model
	traits  Traits
	signals [][2]string
	name    string
	derived []string
	tables  []Table
}

// NewModel returns that form.
func NewModel(s Spec) *Model {
	has := func(t Traits) bool { return s.Traits&t != 0 }
	m := problem.Model{
		Params: len(s.Params), PerRow: s.PerRow, BlockRows: s.BlockRows, Cost: s.Cost, Method: s.Method, LineSearch: s.LineSearch,
		Equalities: s.Equalities, Shifts: len(s.Shifts), Derived: len(s.Derived), Pass: s.Pass, Terms: s.Terms, Guesses: s.Guesses,
		InputNames: s.Inputs, ShiftNames: s.Shifts, HasData: len(s.Columns) > 0, Priors: s.Priors, Picks: s.Picks, Rotations: s.Rotations,
		Automatic: has(Automatic), Global: has(Global), Projects: has(Projects), PenaltyOnly: has(PenaltyOnly), Correlated: has(Correlated),
		Selects: has(Selects), HasLeftSide: has(HasLeftSide), AbsoluteSigma: has(AbsoluteSigma), Differenced: has(Differenced),
		Integrated: has(Integrated), Piecewise: has(Piecewise), Separable: has(Separable), Large: has(Large),
	}
	if s.Cost == FittedNoise {
		m.Lift = problem.NoiseLift
	}
	for _, p := range s.Params {
		m.ParamNames, m.Powers = append(m.ParamNames, p.Name), append(m.Powers, p.Power)
		m.AlwaysFixed, m.Linear = append(m.AlwaysFixed, p.Fixed), append(m.Linear, p.Linear)
	}
	for _, c := range s.Columns {
		m.ColumnNames, m.Predictors, m.Unchecked = append(m.ColumnNames, c.Name), append(m.Predictors, c.Predictor), append(m.Unchecked, c.Unchecked)
	}
	for _, o := range s.Outputs {
		fault := "is not a finite number above zero"
		if o.Sigma != "" {
			fault = "(" + o.Sigma + ") " + fault
		}
		m.LeftNames, m.SigmaProblems, m.Imaginary = append(m.LeftNames, o.Left), append(m.SigmaProblems, fault), append(m.Imaginary, o.Joined)
	}
	for _, t := range s.Terms {
		m.Basis = max(m.Basis, t.Basis+1)
	}
	return &Model{m, s.Traits, s.Signals, s.Name, s.Derived, s.Tables}
}
