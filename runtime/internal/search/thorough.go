package search

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Method is the fit's own method. Run moves X downhill, for at most that many iterations.
type Method struct {
	X   []float64
	Run func(steps int)
}

// Found is the result of a search, in the arena.
type Found struct {
	// Points has the lowest points, lowest first, and Costs their costs to a few digits.
	Points dense.Matrix
	Costs  [PoolSize]float64
	// Twin, unless it is nil, has the lowest cost too, at parameters that are no mere rearrangement.
	Twin []float64
	// Floor is the cost that rounding errors alone would give.
	Floor float64
	// Unaliased says that a point has taken the place of one with the same cost and a needlessly high frequency.
	Unaliased bool
}

type searcher struct {
	e      *problem.Evaluator
	method Method
	random random
	end    int // the count of evaluations at which no trial begins
	trials int
	// The drawn parameters get random values, and the solved ones their least-squares values. The divisors are both.
	drawn, solved, divisors dense.Set
	// start is the fit's own.
	start, sizes []float64

	pool      pool
	twin      []float64
	twinCost  float64
	unaliased bool
	// typicalCost is that of the last trial's candidate, before its descent.
	typicalCost float64

	// These describe the residuals of the best point, which had surveyedCost.
	surveyed     bool
	surveyedCost float64
	misfits      [32]int      // rows where they are large
	frequencies  dense.Matrix // a row for each guess
}

const (
	// leastGain is the share of the cost that counts as progress.
	leastGain = 1e-4
	// A trial's descent has so many steps, and one that finishes a point of the pool so many.
	trialSteps, finishingSteps = 30, 200
)

// Memory returns how much of the arena a search of the model holds.
func Memory(m *problem.Model) int {
	return (2*PoolSize+8)*m.Params + len(m.Guesses)*numFrequencies
}

// Thorough searches for points lower than from, where a local fit from start has ended. It begins no trial after that many passes.
func Thorough(e *problem.Evaluator, start, from []float64, method Method, passes int) Found {
	n := e.Params
	s := searcher{
		e: e, method: method, start: start, sizes: e.Arena.Clone(e.Typical), pool: pool{points: e.Arena.Matrix(PoolSize, n)},
		twin: e.Arena.Vector(n), twinCost: math.Inf(1), frequencies: e.Arena.Matrix(len(e.Guesses), numFrequencies),
	}
	s.classify()
	if s.drawn.Empty() {
		return Found{}
	}
	s.end = e.Evaluations + min(passes, s.allowance())
	quiet, iterations := e.Quiet, e.Iterations
	e.Quiet, e.Rough = true, true
	x := e.Arena.Clone(from)
	if s.bySquares() {
		s.offer(x, s.descend(x, finishingSteps, math.Inf(1)))
	} else {
		s.offer(x, s.feasibleCost(x))
	}
	if !s.seekConsensus(from) {
		s.lengthen(from)
		s.explore(from)
		s.rebuild()
	}
	s.finish()
	e.Quiet, e.Rough, e.Iterations = quiet, false, iterations

	found := Found{Points: s.pool.points.Top(s.pool.count), Costs: s.pool.costs, Floor: s.pool.floor, Unaliased: s.unaliased}
	if s.pool.count > 0 && !s.pool.isBelow(s.pool.costs[0], s.twinCost) {
		found.Twin = s.twin
	}
	return found
}

// classify decides which parameters are drawn, and which solved for.
func (s *searcher) classify() {
	e := s.e
	s.solved = e.Linear
	for k, power := range e.Powers {
		s.solved.Put(k, power != 0)
		s.divisors.Put(k, power < 0 && !e.Fixed.Has(k))
	}
	s.solved = s.solved.Without(e.Fixed)
	s.drawn = e.Free().Without(s.solved).Union(s.divisors)
	// A linear model has one minimum, unless a loss or a constraint that is not convex gives it more.
	if s.drawn.Empty() && (e.Cost == problem.RobustLoss || !e.Affine()) {
		s.drawn, s.solved = e.Free(), dense.Set{}
	}
}

// allowance returns the most passes that a search takes. It does not depend on the rows.
func (s *searcher) allowance() int {
	// A pass costs the square of the parameters, so a model that has more than manyParams gets fewer.
	const forEachDrawn, most, fewest, manyParams = 6000, 50000, 2000, 16
	passes, n := min(forEachDrawn*s.drawn.Len(), most), max(s.e.Params, manyParams)
	return max(passes*manyParams*manyParams/(n*n), fewest)
}

// over reports whether the passes are used up, or the best point is exact.
func (s *searcher) over() bool {
	return s.e.Evaluations >= s.end || s.e.Spent() || s.pool.count > 0 && s.e.PerRow > 0 && s.pool.costs[0] <= s.pool.floor
}

// finish descends further from each point of the pool, so that those on their way to one minimum become one.
func (s *searcher) finish() {
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	count, costs := s.pool.count, s.pool.costs
	points := dense.Matrix{Rows: count, Cols: e.Params, Data: e.Arena.Clone(s.pool.points.Data)}
	exact := s.over() && e.Evaluations < s.end
	s.pool.count = 0
	for i := range count {
		x, cost := points.Row(i), costs[i]
		if s.bySquares() && !exact && e.Evaluations < s.end {
			cost = min(cost, s.descend(x, finishingSteps, rt.If(i > 0, s.pool.costs[0], math.Inf(1))))
		}
		s.offer(x, cost)
	}
}
