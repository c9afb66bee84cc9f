// Package entry has the library's entry points, which both of its faces call. Each takes its work space from the
// caller's stack, so none allocates. A fit has one for each family of methods, so a program links only those that it uses.
package entry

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
func Squares(p *problem.Problem, s *problem.Settings, x []float64) problem.Outcome {
	return Rescue(p, s, x, driver.Outcome{})
}

// Rescue is Squares for a fit whose generated iteration has ended so.
func Rescue(p *problem.Problem, s *problem.Settings, x []float64, handed driver.Outcome) problem.Outcome {
	if chunks := chunksForFit(p, s); chunks > 0 {
		return squaresOnChunks(p, s, x, handed, chunks, nil)
	}
	var memory smallStack
	return runSquares(p, s, x, handed, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

// Minimise is Squares for any smooth or piecewise smooth cost, by a general minimiser.
func Minimise(p *problem.Problem, s *problem.Settings, x []float64) problem.Outcome {
	if chunks := chunksForFit(p, s); chunks > 0 {
		return minimiseOnChunks(p, s, x, chunks, nil)
	}
	var memory smallStack
	return runMinimiser(p, s, x, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

// Polyhedral is Squares for the sum or the largest of the residuals' sizes, by linear programs.
func Polyhedral(p *problem.Problem, s *problem.Settings, x []float64) problem.Outcome {
	if chunks := chunksForFit(p, s); chunks > 0 {
		return polyhedralOnChunks(p, s, x, chunks, nil)
	}
	var memory smallStack
	return runPolyhedral(p, s, x, &dense.Arena{Chunks: &dense.Chunk{Memory: memory[:]}})
}

// Reserve returns memory that is long enough for p.Memory. It allocates only if the memory that it is given is too short.
func Reserve(p *problem.Problem, memory []float64) []float64 {
	size := problem.MemorySize(p) + squares.MemorySize(p)
	if p.Model.Cost == problem.SumOfSizes || p.Model.Cost == problem.LargestSize {
		size += polyhedral.MemorySize(p)
	}
	if size > len(memory) {
		return make([]float64, size)
	}
	return memory
}

// quickPasses limits a quick fit that has begun in the generated iteration.
const quickPasses = 100

func runSquares(p *problem.Problem, s *problem.Settings, x []float64, handed driver.Outcome, arena *dense.Arena) problem.Outcome {
	e := problem.New(p, s, s.Start, arena, p.Memory)
	if handed.Cost += e.Lifted(); e.Quick && (e.Large || handed.Status != rt.NotRun) {
		e.MaxEvaluations = min(e.MaxEvaluations, quickPasses)
	}
	if e.Large && !e.Thorough && !e.Integrated && handed.Status == rt.NotRun {
		// One pass is kept back, as in the driver.
		e.MaxEvaluations--
		cost, rss, converged := squares.Undamped(&e, x)
		if e.MaxEvaluations++; converged {
			return conclude(s, &e, x, driver.Outcome{Status: rt.Converged, Cost: cost, RSS: rss})
		}
	}
	return run(s, &driver.Driver{E: &e, X: x, Steps: squares.Steps, Handed: handed, Descend: func(steps int, mode driver.Mode) problem.Stop {
		return squares.Descend(&e, x, steps, mode == driver.Projecting || mode == driver.Following)
	}})
}

func runMinimiser(p *problem.Problem, s *problem.Settings, x []float64, arena *dense.Arena) problem.Outcome {
	e := problem.New(p, s, s.Start, arena, p.Memory)
	return run(s, &driver.Driver{E: &e, X: x, Steps: minimise.Steps(e.Params), General: true, Descend: func(steps int, mode driver.Mode) problem.Stop {
		if mode == driver.Following {
			return minimise.Descend(&e, x, "newton", steps, true)
		}
		return minimise.Descend(&e, x, e.Method, steps, mode == driver.Restarting)
	}})
}

func runPolyhedral(p *problem.Problem, s *problem.Settings, x []float64, arena *dense.Arena) problem.Outcome {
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

func run(s *problem.Settings, d *driver.Driver) problem.Outcome {
	if e := d.E; e.Correlated {
		if flaw, _ := e.FactorCovariance(); flaw != "" {
			return conclude(s, e, d.X, driver.Outcome{Status: rt.BadData, Cost: math.NaN(), RSS: math.NaN()})
		}
	}
	return conclude(s, d.E, d.X, d.Run())
}

// conclude adds the standard errors and the counts to a fit's ending at x.
func conclude(s *problem.Settings, e *problem.Evaluator, x []float64, end driver.Outcome) problem.Outcome {
	if fillNaN(s.StdErr); s.StdErr != nil && end.Status == rt.Converged {
		stats.Describe(e, x, &stats.Statistics{StdErr: s.StdErr})
	}
	if e.Cancelled {
		end.Status = rt.NotRun
	}
	return problem.Outcome{Status: end.Status, Cost: end.Cost - e.Lifted(), RSS: end.RSS, Iterations: e.Iterations, Evaluations: e.Evaluations}
}
