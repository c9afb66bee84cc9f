package solve

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Describe fills s for the point x, which should be a minimum. The error is a *runtime.DataError for
// a faulty covariance matrix, or runtime.ErrBadStart for a point outside the model's domain.
func Describe(p *Problem, x []float64, s *Statistics) error {
	if chunks := chunksFor(p); chunks > 0 {
		return describeOnChunks(p, x, s, chunks, nil)
	}
	var memory smallStack
	return describe(p, x, s, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

func describe(p *Problem, x []float64, s *Statistics, arena *dense.Arena) error {
	e := problem.New(p, &Settings{}, x, arena, p.Memory)
	if e.Correlated {
		if flaw, row := e.FactorCovariance(); flaw != "" {
			return &rt.DataError{Column: "covariance", Row: row, Problem: flaw}
		}
	}
	if !stats.Describe(&e, x, s) {
		return rt.ErrBadStart
	}
	return nil
}

// Evaluate serves a request at p.X as p.Eval does, but takes the limits of results that are not finite. Equations and
// Predictions are for row lo. Gradient and Hessian sum over all the rows; the latter replaces p.Hessian, and is
// differenced if the model does not offer it.
func Evaluate(p *Problem, what Request, lo int) {
	if chunks := chunksFor(p); chunks > 0 {
		evaluateOnChunks(p, what, lo, chunks, nil)
		return
	}
	var memory smallStack
	problem.Evaluate(p, what, lo, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}
