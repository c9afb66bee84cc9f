// Package driver is the program around a generated package that `optgen fit`
// runs, and the messages that the two exchange.
//
// Its files are compiled into that program as they stand, so they import only
// the standard library and the runtime. Messages are gob values, but the bulk
// of the numbers follows them as raw memory: both ends are on one machine.
package driver

import (
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Greeting starts the program's answers. Whatever comes before it was printed
// by a package of the user's as it was initialised.
const Greeting = "\x00optgen driver\x00"

// Op is a kind of Request.
type Op uint8

// The requests. Each is answered by Replies, of which the last has Done.
const (
	OpLoad      Op = iota // replace the data
	OpFit                 // fit all the rows
	OpBatch               // fit each group of rows
	OpEvaluate            // evaluate the model on all the rows
	OpTimeFit             // time Fit and FitBatch
	OpCall                // make one call of Residuals or Jacobian
	OpTimeCalls           // time a series of such calls
	OpSelect              // say which rows are fitted
	OpStack               // fit curves that share the loaded columns, all but the observed one
	OpShared              // make one fit of all the groups
	OpTables              // give the tables, for all later data
)

// Request is a message to the program.
type Request struct {
	Op Op

	// For OpLoad. Rows numbers follow for each column, then Covariance numbers.
	Rows, Covariance int
	Inputs           []float64
	GroupInputs      [][]float64 // if not nil, each group of OpBatch has these in place of Inputs

	Tables []Table // for OpTables

	Samples int // for OpStack: so many numbers follow, one curve after another

	Settings Settings       // for OpFit, OpBatch and OpTimeFit
	Ends     []int          // for OpBatch and OpShared: the row after each group's last
	Params   []float64      // for OpEvaluate
	Errors   library.Errors // likewise, if it is to give the Band
	Calls    []Call         // for OpTimeCalls, and one for OpCall
}

// Table has the arguments of the runtime's NewTable. Only a table of one axis has coordinates.
type Table struct {
	Values, Coordinates []float64
	Shape               []int
}

// Make calls that function.
func (t Table) Make() (*rt.Table, error) { return rt.NewTable(t.Values, t.Shape, t.Coordinates) }

// Settings are a user's choices for a fit. Zero means the default.
type Settings struct {
	Start                         map[int]float64 // by the parameter's position; the spec gives the rest
	Fixed                         map[int]bool    // likewise
	Shared                        map[int]bool    // likewise, for OpShared
	Separates                     bool            // asks OpShared for a fit of each group alone too
	Diagnoses                     bool            // asks for those of every residual
	Tolerance                     float64
	MaxIterations, MaxEvaluations int
	Effort                        rt.Effort
	Level                         float64 // of the confidence intervals; zero asks for none
	Intervals                     IntervalSettings
	Trace                         bool
	// Searches asks OpFit for Outcome.Better or, under the thorough effort, for Outcome.Other.
	Searches bool
}

// Reply is a message from the program.
type Reply struct {
	Iteration *rt.Iteration // a line of the trace
	Progress  int           // the groups fitted so far
	Outcomes  []Outcome     // one for OpFit; for OpBatch, those of the next groups
	Whole     *Whole        // for OpShared, before the Outcomes of its groups
	Values    Values        // for OpEvaluate
	Timing    Timing        // for OpTimeFit
	Numbers   []float64     // for OpCall
	Cost      Cost          // for OpTimeCalls
	Selected  []bool        // for OpSelect
	Records   []byte        // for OpStack: the memory of each curve's record
	Fault     *rt.DataError // for OpStack: that of the first curve with bad data
	Done      bool
}

// Result is the outcome of a fit.
type Result = rt.Result

// Outcome is all that is known about one fit.
type Outcome struct {
	Result
	Rows         int           // that are fitted, if the spec leaves some out
	Lower, Upper []float64     // the bounds, if the spec computes some
	BadData      *rt.DataError // the cause of the status BadData
	Stats        *Statistics   // nil if they could not be computed
	StatsError   string        // why not
	Intervals    Intervals     // of a fit that has converged
	Diagnoses    Diagnoses     // likewise
	// Better is a lower minimum than the fit's, and Other one that fits as well within the noise. Either may be nil.
	Better, Other *Minimum
}

// Minimum is a minimum that a search has found, besides the fit's own.
type Minimum struct {
	Params []float64
	Cost   float64
}

// Statistics is a generated package's Statistics, in slices.
type Statistics struct {
	StdErr, Low, High       []float64
	Covariance, Correlation [][]float64
	Roles                   []rt.Role
	Derived, DerivedStdErr  []float64
	Rows, DOF, Rank         int

	Condition, RSS, ReducedChiSquare, RSquared, AIC, BIC, Trend float64
}

// Values are a model's values on each row, at some parameters.
type Values struct {
	Predicted, Observed, Sigma []float64 // with `model`: its two sides, and sigma or 1
	Band                       []float64 // the standard errors of Predicted, if they were asked for
	Residuals                  []float64 // with `residual` or `residuals`, row by row
}

// Bytes returns the memory of x.
func Bytes(x []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x))
}
