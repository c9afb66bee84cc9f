package problem

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/library/slot"
)

// This file is the contract with generated code. Package solve exports all of it, and package library its
// constants, so those keep their values and fields their meanings for good.

// Problem is one fit, as generated code hands it to the library.
//
// The library calls back through Eval, which takes only integers: a function that
// took slices would move them, and the caller's data, to the heap. The numbers go
// through the buffers X, In, Out, Sums and Hessian, which both sides hold.
type Problem struct {
	Model *Model
	// Rows counts the rows of the data, those left out included. It is 1 without data.
	Rows int
	// Lower and Upper hold each parameter's bounds, which are infinite where it has none.
	Lower, Upper []float64
	// Fixed marks the parameters that keep their start.
	Fixed []bool

	// Columns, Inputs and Covariance are the data. Without Columns they are asked for, by Cell, Input and Covariance.
	Columns            [][]float64
	Inputs, Covariance []float64

	// X is the point at which Eval evaluates.
	X []float64
	// In and Out hold the arguments and results of a Request. In has room for
	// Model.BlockRows*Model.PerRow numbers, and for one for each constraint or shift.
	// Out has room for the results of any Request on Model.BlockRows rows.
	In, Out []float64
	// Sums holds the results of a Pass.
	Sums []float64
	// Totals is not used.
	Totals []float64
	// Hessian holds the lower triangle of a symmetric matrix, row by row.
	Hessian []float64
	// Memory is for the methods that keep numbers for each row. See solve.Reserve.
	Memory []float64
	// Eval serves a Request for the n rows from lo, and reports whether the model offers it.
	// A Request for no rows asks only that.
	Eval func(what Request, lo, n int) bool
	// Screen, unless it is nil, moves X downhill by the generated iteration, in at most so many passes. It gives up if
	// it falls too slowly to reach the rival cost. It returns the cost at X, which is +Inf outside the domain, and its passes.
	Screen func(passes int, rival float64) (cost float64, made int)
	// Subsets has no State unless the model can fit subsets of its rows.
	Subsets Subsets
}

// Subsets is a state of the generated iteration in which each lane fits a few of the rows.
type Subsets struct {
	State []slot.Slot
	// Scale is the slot of the loss's scale.
	Scale int
	// Gather makes a row of the data that place of a lane's subset, and its last. A subset has room for as many rows as there are parameters.
	Gather func(lane, place, row int)
	// Cut takes its place for differential equations. It leaves a lane that share of the rows, the earliest.
	Cut func(lane int, share float64)
	// These run the kernels of the same names on the lanes that have a bit in the set.
	Pass func(set uint32)
	Damp func(set uint32)
}

// Model is what the generator knows about a model.
type Model struct {
	// Params counts the parameters, and PerRow the residuals of a row: zero for an objective.
	Params, PerRow int
	// BlockRows is the most rows for which a Request that writes to Out is made.
	BlockRows int
	// Cost says what is minimised.
	Cost Cost
	// Method and LineSearch are the spec's words, after `auto` has been settled.
	Method, LineSearch string
	// Automatic says that the spec left the method open, so that others may be tried too.
	Automatic bool
	// Global asks for a search of the box that the bounds give.
	Global bool
	// Linear marks the parameters in which the residuals and constraints are jointly linear.
	Linear []bool
	// Projects says that the linear parameters may be solved for directly.
	Projects bool
	// Separable says that the basis columns do not depend on them, and Large that the model is too large for the generated iteration.
	Separable, Large bool

	// Equalities has an element for each constraint: true for c(x) = 0, and false for c(x) <= 0.
	Equalities []bool
	// PenaltyOnly asks for a quadratic penalty without multipliers.
	PenaltyOnly bool

	// Priors has an element for each residual that counts once in a fit.
	Priors []Prior
	// Lift is what the library adds to twice the cost for each of the rows' residuals. It is zero unless the noise is fitted.
	Lift float64

	// Shifts counts the predictors that have errors of their own.
	Shifts int
	// Correlated says that the observations have a covariance matrix.
	Correlated bool
	// Selects says that some rows may be left out.
	Selects bool
	// HasData and HasLeftSide say that the spec has `data` and `model`.
	HasData, HasLeftSide bool
	// AbsoluteSigma says that standard errors are not scaled by the scatter.
	AbsoluteSigma bool
	// Derived counts the derived values.
	Derived int

	// Differenced says that some first derivatives are finite differences.
	Differenced bool
	// Integrated says that the model solves differential equations. The rounding errors of Equations then include the integrator's error.
	Integrated bool
	// Piecewise says that the formulas choose between branches by a parameter.
	Piecewise bool

	// Pass says what a Pass leaves in Sums.
	Pass PassKind
	// Basis counts the basis columns of a NormalPass, and Terms says how they make up the Jacobian.
	Basis int
	Terms []Term

	// AlwaysFixed marks the parameters that the spec fixes, and Projected those that the generated iteration projects out.
	AlwaysFixed, Projected Marks
	// Predictors marks the columns on the model's right side, and Unchecked those that need not be finite in a fitted row.
	Predictors, Unchecked Marks
	// These name the parts of the spec in a DataError. Those that no error of the model can name may be empty.
	ColumnNames, InputNames, ParamNames, ShiftNames []string
	LeftName                                        string
	// SigmaProblem is a DataError's Problem with a sigma that is not a finite number above zero.
	SigmaProblem string
	// LeftNames and SigmaProblems have those two for each residual of a row, for a model that offers ObserveRow.
	LeftNames, SigmaProblems []string
	// Imaginary marks each residual of a row that shares its loss with the one before: an imaginary part, or a later element of a vector.
	Imaginary Marks
	// Picks has the columns that are indices.
	Picks []Pick
	// Rotations has the parameters of each rotation that is all they stand for: an angle, an axis times its angle, or a quaternion.
	Rotations [][]int

	// Powers has 1 for each parameter in which the residuals are jointly linear, whatever the constraints and the spec say,
	// -1 for each in whose reciprocal they are, and 0 for the others. Guesses tell a thorough search where those not marked 1 may lie.
	Powers  []int
	Guesses []Guess
}

// MostParams is the most parameters that a model has.
const MostParams = dense.MaxSize

// Marks marks some of a model's parameters or columns. If it is nil, it marks none.
type Marks []bool

// Has reports whether the one with that index is marked.
func (m Marks) Has(i int) bool { return i < len(m) && m[i] }

// Term says that a basis column, times a coefficient, is part of a parameter's column of the Jacobian.
type Term struct{ Param, Basis int }

// Pick says that a column picks one of Count elements. Its value for the first is First.
type Pick struct{ Column, First, Count int }

// Guess is a way to draw a parameter. A parameter's guesses stand together, and use only those that come before.
//
// Its formulas are in postfix notation, with spaces between the words:
//
//	1.5 p2 k0        a number, parameter 2, input 0
//	a1 b1            column 1, in the first and in the second of two rows that are drawn
//	size             a random number of either sign, within a few decades of 1
//	angle            one from -π to π
//	frequency        one at which the residuals oscillate along Axis, in radians
//	near             of two numbers, a random one near the first, on the scale of their difference
//	root             ^ for a base of either sign, which an odd exponent or the reciprocal of one keeps
//	+ - * / ^ < if neg abs exp log sin min max hypot
type Guess struct {
	// Term is the same for the parameters that shape one term of the model.
	Param, Term int
	// Formula is empty if nothing is known. Axis is empty unless it has a frequency.
	Formula, Axis string
}

// Cost is a kind of cost function.
type Cost uint8

// The kinds of cost function.
const (
	SumOfSquares Cost = iota // half the sum of the squared residuals
	RobustLoss               // the sum of a smooth loss of each residual
	Poisson                  // half the Poisson deviance
	SumOfSizes               // the sum of the residuals' absolute values
	LargestSize              // the largest of them
	Objective                // a formula, summed over the rows
	FittedNoise              // the sum of r²/2 + log σ, where the residuals r are divided by a σ that has parameters
)

// PassKind is a layout of Problem.Sums.
type PassKind uint8

// The layouts.
const (
	// NoPass says that the model has no fused pass.
	NoPass PassKind = iota
	// NormalPass sums twice the cost; each basis column times the loss's derivative; the
	// lower triangle of the basis columns' weighted Gram matrix; and, under a loss, the squares.
	NormalPass
	// ValuePass sums the two parts of the cost, as Value does.
	ValuePass
	// GradientPass sums those and the gradient.
	GradientPass
	// HessianPass sums those and the lower triangle of the Hessian.
	HessianPass
)

// Request is something that the library asks of Problem.Eval.
//
// An equation is Params+2 numbers: a function's derivatives, its value, and a bound
// on the value's rounding error in units of half the machine epsilon. A limit form
// takes zero times anything as zero in the chain rule.
type Request uint8

// The requests. Results go to Out, row after row, unless it says otherwise.
const (
	// Pass fills Sums, from all the rows. Under a loss, In[0] may be used as the share of reweighting in its curvature.
	Pass Request = iota
	// Coefficients gives the coefficient of each of Model.Terms.
	Coefficients
	// Selection gives 1 for a row that is fitted, and 0 for one that is left out. No request that is served row by row is made for the latter.
	Selection

	// Residuals gives the residuals, divided by sigma.
	Residuals
	// Equations gives each residual's equation.
	Equations
	// LimitEquations is the limit form of Equations. It need not give the rounding errors.
	LimitEquations
	// WideEquations is LimitEquations in numbers that cannot overflow, with the rounding errors. A zero in the data counts as 2^-In[0], unless that is 1.
	WideEquations
	// LossTerms gives, for each residual in In: twice the loss, the loss's derivative, a weight that is not negative, and the second derivative.
	// The loss of a vector or a complex residual is that of its length. The first part has all of it, and the second
	// derivative along the residual. The others have the second derivative across the residual, which is the weight.
	LossTerms
	// Curvature adds to Hessian the residuals' second derivatives, each times its weight in In.
	Curvature
	// ShiftedEquation gives a row's equation with its predictors shifted by In times their errors, then the residual's gradient and full Hessian by those shifts.
	ShiftedEquation
	// Covariance gives the covariance matrix's elements in row lo and column n, and in row n and column lo.
	Covariance

	// Observations gives the model's left side and sigma, for each residual.
	Observations
	// Predictions gives the model's right side, for each residual.
	Predictions
	// WidePredictions gives it and its rounding error, as WideEquations would.
	WidePredictions

	// Value gives two sums over the rows, of which there may be any number: the terms of the cost that a free parameter changes, and the others.
	Value
	// Gradient gives those two sums and the cost's gradient.
	Gradient
	// LimitGradient is the limit form of Gradient.
	LimitGradient
	// Hessian adds the cost's second derivatives to Problem.Hessian.
	Hessian
	// LimitHessian is the limit form of Hessian.
	LimitHessian
	// Rounding gives the sum of the bounds on the rounding errors of Value's first terms.
	Rounding

	// Constraints gives each constraint's equation, in the limit form.
	Constraints
	// ConstraintCurvature adds to Hessian the constraints' second derivatives, each times its weight in In.
	ConstraintCurvature
	// Derived gives each derived value's equation, in the limit form. It need not give the rounding errors.
	Derived

	// Tally is offered by the second format, and never asked for.
	Tally

	// Cell gives column n of row lo.
	Cell
	// Input gives input n.
	Input

	// Information is a Pass whose Gram matrix has the weights of the standard errors. Under a robust loss
	// the sums of the weights, of ρ'², of ρ″ and of ρ″² follow that of the squares.
	Information
	// Block gives what Equations and then LossTerms would, from vector code and by columns. Each of a row's
	// residuals has a column for each of those numbers, and each column has blockStride places.
	Block
	// ShiftSigmas gives the errors of row lo's predictors that have their own.
	ShiftSigmas
	// Signal gives the input and the time, in row lo, of the convolutions' input n.
	Signal

	// Priors gives each prior's equation, in the limit form.
	Priors
	// PriorCurvature adds to Hessian the priors' second derivatives, each times its weight in In.
	PriorCurvature
	// PriorWeights gives a number for each prior, which is not finite if the inputs give it no distribution.
	PriorWeights
	// SigmaEquations gives the equation of log σ for each residual, in the limit form, under FittedNoise.
	SigmaEquations
)

// blockStride returns the places in a column of a Block: the most rows, rounded up to whole vectors.
func blockStride(m *Model) int { return (m.BlockRows + 7) &^ 7 }

// blockColumns returns the columns of a Block that each of a row's residuals has.
func blockColumns(m *Model) int {
	if m.Cost == RobustLoss || m.Cost == Poisson {
		return m.Params + 2 + 4
	}
	return m.Params + 2
}

// Settings are the caller's choices for one fit, and what it has done so far.
type Settings struct {
	Options rt.Options
	// Start is the fit's start, within the bounds.
	Start []float64
	// StdErr, unless it is nil, receives the standard errors of a fit that converges.
	StdErr []float64
	// Iterations and Evaluations count the work already done, which the options' limits include.
	Iterations, Evaluations int
	// Cancelled, unless it is nil, is asked before each pass whether to give up.
	Cancelled func() bool
}

// Outcome is the end of a fit.
type Outcome struct {
	Status rt.Status
	// Cost and RSS are those of the point that is returned, or NaN.
	Cost, RSS float64
	// Iterations and Evaluations include those of the Settings.
	Iterations, Evaluations int
}
