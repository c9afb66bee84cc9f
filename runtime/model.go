package runtime

import "context"

// Model is a generated package in terms of slices, for code that serves any model. Each package has one, under that name.
// It is safe from any goroutine. Only generated packages implement it, and later versions may give it more methods.
//
// Names are the spec's, and their order is that of the slices. A slice of the wrong length is an error.
type Model interface {
	Name() string
	// ParamNames has a name for each number, such as "k" or "c[2]". So have the other four.
	ParamNames() []string
	ColumnNames() []string
	InputNames() []string
	TableNames() []string
	DerivedNames() []string
	// PerRow counts the residuals of a row. It is zero for an objective.
	PerRow() int

	// Start returns the spec's starts for the data.
	Start(d Data) ([]float64, error)
	// Predict, Residuals and Jacobian are the package's functions of those names. Each returns an error if the package lacks it.
	Predict(dst []float64, d Data, params []float64) error
	Residuals(dst []float64, d Data, params []float64) error
	Jacobian(dst []float64, d Data, params []float64) error

	// NewSolver returns a Solver that holds the parameters which fixed marks. That may be nil.
	NewSolver(options Options, fixed []bool) (Solver, error)
}

// Solver is a generated package's Solver in terms of slices, and gives the same results. It serves one goroutine at a time.
//
// Its fits reuse the slices of the Results that they are given, so they need not allocate. starts has the
// parameters of one fit after another. If it is nil, or if Fit's start is, each fit begins at the Model's Start.
type Solver interface {
	// Fit is the package's FitContext. The error is nil only for a verified minimum.
	Fit(ctx context.Context, dst *Result, d Data, start []float64) error
	FitBatch(ctx context.Context, dst []Result, data []Data, starts []float64) error
	// FitStack returns an error if the package lacks it. The observed column of d is not read.
	FitStack(ctx context.Context, dst []Result, d Data, observed, starts []float64) error
	Stats(d Data, params []float64) (Statistics, error)
}

// Data holds what one fit of a Model is given. Its slices are never written.
type Data struct {
	Columns [][]float64
	Inputs  []float64
	Tables  []*Table
	// Covariance is that of the observations, if the spec has that key: rows times rows, row by row.
	Covariance []float64
}

// Result is a generated package's Result in terms of slices.
type Result struct {
	Params                  []float64
	Cost, RSS               float64
	Iterations, Evaluations int
	Status                  Status
	// StdErr is empty unless Options.StdErr asks for it.
	StdErr []float64
}

// Statistics describe a fit. A figure that does not exist is NaN.
type Statistics struct {
	// StdErr has each parameter's standard error, from the linearised model.
	StdErr []float64
	// Roles says what the data tell about each parameter. Only an estimated one has a standard error.
	Roles []Role
	// Covariance and Correlation have a row and a column for each parameter, and are stored row by row.
	Covariance, Correlation []float64
	// Derived has the derived values, and DerivedStdErr their standard errors.
	Derived, DerivedStdErr []float64

	// Rows counts the residuals. Rank counts what the data determine of the
	// parameters that are neither fixed nor on a bound, and DOF is Rows less Rank.
	Rows, DOF, Rank int
	// Condition is that of the Jacobian with its columns scaled to unit length.
	Condition float64

	// RSS is the sum of the squared residuals, and RSquared the weighted share of the variance that the model explains.
	RSS, ReducedChiSquare, RSquared float64
	// AIC and BIC compare models of the same data: the lower the better.
	AIC, BIC float64
	// Trend is the correlation of neighbouring residuals times sqrt(2*(Rows-1)).
	// Where a row has k residuals, the neighbours are k apart, and the factor is sqrt(2*(Rows-k)).
	// Above 1 it hints, and above 3 it shows, that the model misses something.
	Trend float64
}
