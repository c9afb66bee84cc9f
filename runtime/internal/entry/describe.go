package entry

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Describe fills s for the point x, which should be a minimum. The error is a *runtime.DataError for
// a faulty covariance matrix, or runtime.ErrBadStart for a point outside the model's domain.
func Describe(p *problem.Problem, x []float64, s *stats.Statistics) error {
	_, err := describeWithin(p, &problem.Settings{}, x, s)
	return err
}

// Diagnose fills d for the point x, and has the errors of Describe.
func Diagnose(p *problem.Problem, x []float64, d *stats.Diagnoses) error {
	_, err := describeInFull(p, &problem.Settings{}, x, nil, d)
	return err
}

// StandardErrors fills s.StdErr for a fit that has converged at x, and returns the count of evaluations,
// those of the Settings included. The errors are NaN if the limit leaves too few for them.
func StandardErrors(p *problem.Problem, s *problem.Settings, x []float64) (evaluations int) {
	// The fit is made, so it is too late to give it up.
	settings := *s
	settings.Cancelled = nil
	fillNaN(s.StdErr)
	evaluations, _ = describeWithin(p, &settings, x, &stats.Statistics{StdErr: s.StdErr}) // a failure leaves the NaNs
	return evaluations
}

func fillNaN(v []float64) {
	for k := range v {
		v[k] = math.NaN()
	}
}

func describeWithin(p *problem.Problem, settings *problem.Settings, x []float64, s *stats.Statistics) (evaluations int, err error) {
	limit := math.MaxInt
	if settings.Options.MaxEvaluations > 0 {
		limit = settings.Options.MaxEvaluations
	}
	if stats.DescribeRegular(p, x, s, &settings.Evaluations, limit) {
		return settings.Evaluations, nil
	}
	return describeInFull(p, settings, x, s, nil)
}

// describeInFull fills whichever of s and d is not nil.
func describeInFull(p *problem.Problem, settings *problem.Settings, x []float64, s *stats.Statistics, d *stats.Diagnoses) (int, error) {
	if chunks := chunksFor(p); chunks > 0 {
		return describeOnChunks(p, settings, x, s, d, chunks, nil)
	}
	return describeOnSmallStack(p, settings, x, s, d)
}

//go:noinline
func describeOnSmallStack(p *problem.Problem, settings *problem.Settings, x []float64, s *stats.Statistics, d *stats.Diagnoses) (int, error) {
	var memory smallStack
	return describe(p, settings, x, s, d, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

func describe(p *problem.Problem, settings *problem.Settings, x []float64, s *stats.Statistics, d *stats.Diagnoses, arena *dense.Arena) (evaluations int, err error) {
	e := problem.New(p, settings, x, arena, p.Memory)
	if e.Correlated {
		if flaw, row := e.FactorCovariance(); flaw != "" {
			return e.Evaluations, &rt.DataError{Column: "covariance", Row: row, Problem: flaw}
		}
	}
	if s != nil && !stats.Describe(&e, x, s) || d != nil && !stats.Diagnose(&e, x, d) {
		return e.Evaluations, rt.ErrBadStart
	}
	return e.Evaluations, nil
}

// Evaluate serves a request at p.X as p.Eval does, but takes the limits of results that are not finite. Equations and
// Predictions are for row lo. Gradient and Hessian sum over all the rows; the latter replaces p.Hessian, and is
// differenced if the model does not offer it.
func Evaluate(p *problem.Problem, what problem.Request, lo int) {
	if chunks := chunksFor(p); chunks > 0 {
		evaluateOnChunks(p, what, lo, chunks, nil)
		return
	}
	var memory smallStack
	problem.Evaluate(p, what, lo, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}
