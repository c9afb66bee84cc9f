// Package solve is the face of the library that generated solvers link: the rescue of a fit that the generated
// iteration cannot finish, the general minimisers, linear programs, constraints, searches and statistics.
//
// Programs do not need it. Generated code describes a Problem, whose Eval serves the library's requests, and
// calls the entry point of its family, so that a program links only the methods that it uses. Nothing here is ever
// changed or removed, so packages that were generated earlier get every fix by an update of this module.
//
// A single fit does not allocate: the work space is the library's own, on the caller's stack. Shared fits and intervals do.
package solve

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/driver"
	"github.com/optgen/optgen/runtime/internal/minimise"
	"github.com/optgen/optgen/runtime/internal/polyhedral"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/squares"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Squares fits a sum of squares, or of a smooth loss, by a least-squares method. It goes
// on from x, which is the start or a point that has been reached from there, and leaves the best point in x.
func Squares(p *Problem, s *Settings, x []float64) Outcome {
	if chunks := chunksForFit(p, s); chunks > 0 {
		return squaresOnChunks(p, s, x, chunks, nil)
	}
	var memory smallStack
	return runSquares(p, s, x, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

// Minimise is Squares for any smooth or piecewise smooth cost, by a general minimiser.
func Minimise(p *Problem, s *Settings, x []float64) Outcome {
	if chunks := chunksForFit(p, s); chunks > 0 {
		return minimiseOnChunks(p, s, x, chunks, nil)
	}
	var memory smallStack
	return runMinimiser(p, s, x, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

// Polyhedral is Squares for the sum or the largest of the residuals' sizes, by linear programs.
func Polyhedral(p *Problem, s *Settings, x []float64) Outcome {
	if chunks := chunksForFit(p, s); chunks > 0 {
		return polyhedralOnChunks(p, s, x, chunks, nil)
	}
	var memory smallStack
	return runPolyhedral(p, s, x, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

// Reserve returns memory that is long enough for p.Memory. It allocates only if the memory that it is given is too short.
func Reserve(p *Problem, memory []float64) []float64 {
	size := problem.MemorySize(p) + squares.MemorySize(p)
	if p.Model.Cost == SumOfSizes || p.Model.Cost == LargestSize {
		size += polyhedral.MemorySize(p)
	}
	if size > len(memory) {
		return make([]float64, size)
	}
	return memory
}

func runSquares(p *Problem, s *Settings, x []float64, arena *dense.Arena) Outcome {
	e := problem.New(p, s, s.Start, arena, p.Memory)
	return run(s, &driver.Driver{E: &e, X: x, Steps: squares.Steps, Descend: func(steps int, mode driver.Mode) problem.Stop {
		return squares.Descend(&e, x, steps, mode == driver.Projecting || mode == driver.Following)
	}})
}

func runMinimiser(p *Problem, s *Settings, x []float64, arena *dense.Arena) Outcome {
	e := problem.New(p, s, s.Start, arena, p.Memory)
	return run(s, &driver.Driver{E: &e, X: x, Steps: minimise.Steps(e.Params), General: true, Descend: func(steps int, mode driver.Mode) problem.Stop {
		if mode == driver.Following {
			return minimise.Descend(&e, x, "newton", steps, true)
		}
		return minimise.Descend(&e, x, e.Method, steps, mode == driver.Restarting)
	}})
}

func runPolyhedral(p *Problem, s *Settings, x []float64, arena *dense.Arena) Outcome {
	// A least-squares fit that serves as a start needs only a few digits.
	const roughTolerance = 1e-4

	e := problem.New(p, s, s.Start, arena, p.Memory)
	return run(s, &driver.Driver{E: &e, X: x, Steps: squares.Steps, Descend: func(steps int, mode driver.Mode) problem.Stop {
		if mode != driver.LeastSquares {
			return polyhedral.Descend(&e, x, steps)
		}
		tolerance, quiet := e.Tolerance, e.Quiet
		e.Tolerance, e.Quiet, e.Projects = roughTolerance, true, !e.Constrained()
		stop := squares.Descend(&e, x, steps, true)
		e.Tolerance, e.Quiet, e.Projects = tolerance, quiet, false
		return stop
	}})
}

func run(s *Settings, d *driver.Driver) Outcome {
	e := d.E
	fillNaN(s.StdErr)
	if e.Correlated {
		if flaw, _ := e.FactorCovariance(); flaw != "" {
			return Outcome{Status: rt.BadData, Cost: math.NaN(), RSS: math.NaN()}
		}
	}
	end := d.Run()
	if s.StdErr != nil && end.Status == rt.Converged {
		stats.Describe(e, d.X, &Statistics{StdErr: s.StdErr})
	}
	if e.Cancelled {
		end.Status = rt.NotRun
	}
	return Outcome{Status: end.Status, Cost: end.Cost, RSS: end.RSS, Iterations: e.Iterations, Evaluations: e.Evaluations}
}
