package runtime

// Options tune a Solver. The zero value of each field means its default.
type Options struct {
	// Effort says how much a fit does about a problem that is hard.
	Effort Effort
	// Tolerance lets a fit stop once the cost is predicted to fall by less than
	// Tolerance times itself. The default goes for all the digits there are.
	Tolerance float64
	// MaxIterations limits the steps of one fit, over all the methods that it tries.
	MaxIterations int
	// MaxEvaluations is a hard limit on one fit's passes over the rows, whatever makes them.
	MaxEvaluations int
	// StdErr asks for Result.StdErr.
	StdErr bool
	// Workers is the number of goroutines. By default FitBatch uses every core
	// and Fit starts none. Results do not depend on it.
	Workers int
	// Progress is told from time to time how many of a batch's fits are done.
	// Calls come from the workers, never two at once, and done only grows.
	Progress func(done, total int)
	// Trace is called for each iteration of Fit, which then allocates. FitBatch ignores it.
	Trace func(Iteration)
	// OtherMinimum is called by a Thorough Fit, which then allocates, if a second minimum fits as well
	// within the noise. The parameters are in the spec's order. FitBatch ignores it.
	OtherMinimum func(params []float64, cost float64)
}

// Effort says how much a fit does about a problem that is hard.
type Effort uint8

// The efforts.
const (
	// Normal is a local fit that also rescues ill-conditioned problems, and says why a fit fails.
	Normal Effort = iota
	// Quick makes at most 100 passes over the rows, and no probes.
	// What it cannot verify is a failure, with the best point.
	Quick
	// Thorough is Normal, and then a search from many starts at the data's own scales. It returns
	// the lowest ending. It is deterministic, needs no bounds, and takes thousands of passes.
	Thorough
)

// Iteration is one line of a trace.
type Iteration struct {
	Number int       // 0 is the start
	Method string    // the method that is running
	Cost   float64   // the cost at Params
	Params []float64 // in the spec's order; the callee may keep it
}
