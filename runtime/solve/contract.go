package solve

import (
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// The contract with generated code. Each field and constant is documented where it is declared.
type (
	// Problem is one fit: a Model, its bounds, and the function and buffers through which it is evaluated.
	Problem = problem.Problem
	// Model is what the generator knows about a model.
	Model = problem.Model
	// Term is a part of a parameter's column of the Jacobian.
	Term = problem.Term
	// Marks marks some of a model's parameters or columns.
	Marks = problem.Marks
	// Guess is a way to draw a parameter, in a search for starts.
	Guess = problem.Guess
	// Cost is a kind of cost function.
	Cost = problem.Cost
	// PassKind is a layout of Problem.Sums.
	PassKind = problem.PassKind
	// Request is something that the library asks of Problem.Eval.
	Request = problem.Request
	// Settings are the caller's choices for one fit, and what it has done so far.
	Settings = problem.Settings
	// Outcome is the end of a fit.
	Outcome = problem.Outcome
	// Statistics describe a fit, in slices that the caller supplies.
	Statistics = stats.Statistics
)

// The kinds of cost function.
const (
	SumOfSquares = problem.SumOfSquares
	RobustLoss   = problem.RobustLoss
	Poisson      = problem.Poisson
	SumOfSizes   = problem.SumOfSizes
	LargestSize  = problem.LargestSize
	Objective    = problem.Objective
)

// The layouts of a pass.
const (
	NoPass       = problem.NoPass
	NormalPass   = problem.NormalPass
	ValuePass    = problem.ValuePass
	GradientPass = problem.GradientPass
	HessianPass  = problem.HessianPass
)

// The requests.
const (
	Pass                = problem.Pass
	Coefficients        = problem.Coefficients
	Selection           = problem.Selection
	Residuals           = problem.Residuals
	Equations           = problem.Equations
	LimitEquations      = problem.LimitEquations
	WideEquations       = problem.WideEquations
	LossTerms           = problem.LossTerms
	Curvature           = problem.Curvature
	ShiftedEquation     = problem.ShiftedEquation
	Covariance          = problem.Covariance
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
	Tally               = problem.Tally
	Cell                = problem.Cell
	Input               = problem.Input
)
