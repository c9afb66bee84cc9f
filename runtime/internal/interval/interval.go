// Package interval finds confidence intervals that do not rest on the linearised model. Both kinds refit many times.
//
// A profile (profile.go, walk.go) holds one parameter at a time, and finds where the least cost has risen by as much as
// chance allows. A bootstrap (bootstrap.go) fits simulated data. These are never built: a resampling answers the library's
// requests in the model's place, as if the observations were others, so it serves any model and leaves the rows in order.
// check.go is a cheap test of whether the linear intervals will do.
//
// Unlike the rest of the library, this package allocates. docs/intervals.md gives the rules.
package interval

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Task asks for the intervals of a fit. Package solve exports it.
type Task struct {
	// NewProblem returns the fit's problem, with buffers and memory of its own. Each worker calls it.
	NewProblem func() *problem.Problem
	// Fit is the entry point of the model's family, such as solve.Squares.
	Fit func(*problem.Problem, *problem.Settings, []float64) problem.Outcome
	// Options are the fit's. Its limits hold for each refit, and its Workers and Progress for the whole task.
	Options rt.Options
	// X is the fitted point, and Level the confidence, such as 0.95.
	X     []float64
	Level float64
}

// Intervals answer a Task. Package solve exports them.
type Intervals struct {
	// Low and High have the ends for each parameter, and then for each derived value. LowEnds and HighEnds have their kinds.
	Low, High         []float64
	LowEnds, HighEnds []rt.End
	// Better is the lowest point that a profile has found, if that is lower than the fit's, and Improvement is by how much its cost is.
	// Otherwise both are zero.
	Better      []float64
	Improvement float64
	// Resamples counts the fits of a bootstrap, and Failed those that did not converge.
	Resamples, Failed int
}

// The sides of an interval, as the signs of their directions.
const below, above = -1.0, 1.0

func newIntervals(m *problem.Model) *Intervals {
	size := m.Params + m.Derived
	none := slices.Repeat([]float64{math.NaN()}, size)
	return &Intervals{Low: none, High: slices.Clone(none), LowEnds: make([]rt.End, size), HighEnds: make([]rt.End, size), Better: make([]float64, m.Params)}
}

func (v *Intervals) set(i int, side, end float64, kind rt.End) {
	if side == below {
		v.Low[i], v.LowEnds[i] = end, kind
	} else {
		v.High[i], v.HighEnds[i] = end, kind
	}
}

// foundIf returns the kind of an end that the data have set, by whether the fits behind it converged.
func foundIf(verified bool) rt.End {
	if verified {
		return rt.EndFound
	}
	return rt.EndUnverified
}

var errNoFreedom = errors.New("there are no degrees of freedom left to estimate the noise from")

// estimate is the fit, with what the linearised model says about it.
type estimate struct {
	*Task
	stats.Statistics
	// e is for the goroutine that made the estimate. Workers may only read it.
	e problem.Evaluator
}

func checkLevel(level float64) error {
	if 0 < level && level < 1 {
		return nil
	}
	return errors.New("the level must be between 0 and 1, such as 0.95, not " + strconv.FormatFloat(level, 'g', -1, 64))
}

func newEvaluator(p *problem.Problem, x []float64) problem.Evaluator {
	// A small model's work fits in this many numbers. Beyond them the arena allocates.
	const room = 256

	arena := &dense.Arena{Chunks: &dense.Chunk{Memory: make([]float64, room)}}
	return problem.New(p, &problem.Settings{}, x, arena, make([]float64, problem.MemorySize(p)))
}

func newEstimate(t *Task, p *problem.Problem) (*estimate, error) {
	if err := checkLevel(t.Level); err != nil {
		return nil, err
	}
	s := &estimate{Task: t, e: newEvaluator(p, t.X)}
	n, derived, arena := p.Model.Params, p.Model.Derived, s.e.Arena
	s.StdErr, s.Covariance, s.Roles = arena.Vector(n), arena.Vector(n*n), make([]rt.Role, n)
	s.Derived, s.DerivedStdErr = arena.Vector(derived), arena.Vector(derived)
	for k, x := range t.X {
		if x < p.Lower[k] || x > p.Upper[k] {
			return nil, errors.New("the point is outside the bounds, so it is not the result of a fit")
		}
	}
	if s.e.Correlated {
		if flaw, row := s.e.FactorCovariance(); flaw != "" {
			return nil, &rt.DataError{Column: "covariance", Row: row, Problem: flaw}
		}
	}
	if !stats.DescribeRegular(p, t.X, &s.Statistics, new(int), math.MaxInt) && !stats.Describe(&s.e, t.X, &s.Statistics) {
		return nil, rt.ErrBadStart
	}
	if s.DOF == 0 && s.estimatesNoise() {
		return nil, errNoFreedom
	}
	return s, nil
}

// estimatesNoise reports whether the size of the noise is taken from the residuals.
func (s *estimate) estimatesNoise() bool { return !stats.KnowsNoise(s.e.Model) }

// share calls a worker's function for each number from 0 to n-1, on the workers that the options allow.
func (t *Task) share(ctx context.Context, n int, newWorker func() func(i int)) error {
	// A refit is long beside the cost of handing it out, so the runs are those of the longest data: one fit each.
	_, err := rt.NewBatch(n, math.MaxInt, &t.Options).Parallel(ctx, func() func(lo, hi int) {
		work := newWorker()
		return func(lo, hi int) {
			for i := lo; i < hi; i++ {
				work(i)
			}
		}
	})
	return err
}

// refitter makes local fits of a problem, on one goroutine.
type refitter struct {
	task     *Task
	problem  problem.Problem
	fixed    []bool // the problem's own
	settings problem.Settings
}

// newRefitter returns one whose fits stop at that tolerance, or once ctx is cancelled.
func (t *Task) newRefitter(ctx context.Context, p *problem.Problem, tolerance float64) *refitter {
	r := &refitter{task: t, problem: *p, fixed: p.Fixed}
	local := *p.Model
	local.Global = false
	r.problem.Model, r.problem.Fixed = &local, make([]bool, local.Params)
	r.settings.Options = rt.Options{Tolerance: tolerance, MaxIterations: t.Options.MaxIterations, MaxEvaluations: t.Options.MaxEvaluations}
	r.settings.Cancelled = func() bool { return ctx.Err() != nil }
	return r
}

// ending is where a refit has ended. sum is twice its cost, or +Inf if it has found no point that is feasible and finite.
type ending struct {
	x         []float64
	sum       float64
	converged bool
}

// fit fits from start, which it first moves inside the bounds, with some more parameters held.
func (r *refitter) fit(start []float64, held dense.Set) ending {
	p := &r.problem
	x := make([]float64, len(start))
	for k, v := range start {
		x[k], p.Fixed[k] = max(p.Lower[k], min(v, p.Upper[k])), held.Has(k) || problem.Marks(r.fixed).Has(k)
	}
	r.settings.Start = slices.Clone(x)
	end := r.task.Fit(p, &r.settings, x)
	if end.Status == rt.Infeasible || end.Status == rt.NotRun || math.IsNaN(end.Cost) {
		return ending{x: x, sum: math.Inf(1)}
	}
	return ending{x, 2 * end.Cost, end.Status == rt.Converged}
}
