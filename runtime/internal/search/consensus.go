package search

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/library/slot"
)

// A robust loss has a minimum for each group of rows that agree, and its basin is about as narrow as the loss's scale. So the search
// begins as Fischler and Bolles' RANSAC does. It fits random smallest subsets of the rows by least squares, one in each lane. A subset
// without outliers lands in the right basin, where the cost of all the rows shows it, and a descent on that cost follows.
//
// With a share w of inliers and subsets of k rows, n subsets all fail with the chance (1 - q·wᵏ)ⁿ. q is the chance that the descent
// of a good subset finds the wanted one of its solutions. The best point so far gives w.
const (
	missedChance, solvedChance = 1e-3, 0.25
	fewestSubsets, mostSubsets = 64, 2000
	// A row is an inlier if its residuals are within so many scales.
	inlierScales = 3
	// A subset's descent has so many passes, and ends once its residuals are under the share closeShare of the scale.
	subsetPasses, closeShare = 20, 0.1
	// A subset's solution gets a descent on all the rows if its cost is at least this share of the way from a typical one's down to the lowest.
	promisingShare = 0.7
	// A scale that is so many times as large makes any loss a sum of squares.
	wideScale = 1e30
)

// consensus is that part of a search.
type consensus struct {
	size          int // of a subset
	scale         float64
	begun, wanted int
	// drawn has the parameters that were drawn for each lane's start, and confirmed those that were for a start which has led to the best point.
	drawn     [slot.Lanes]dense.Set
	confirmed dense.Set
	// The solutions so far have these costs: the lowest, and the mean of the finite ones, which scored counts.
	lowest, typical float64
	scored          int
}

// seekConsensus reports whether the best point is then confirmed.
func (s *searcher) seekConsensus(from []float64) bool {
	e, subsets := s.e, &s.e.Problem().Subsets
	if subsets.Gather == nil {
		return false
	}
	c := consensus{size: s.subsetSize(from), scale: subsets.State[subsets.Scale][0], wanted: mostSubsets, lowest: math.Inf(1)}
	if c.size >= e.Rows {
		return false
	}
	for l := range slot.Lanes {
		subsets.State[subsets.Scale][l] *= wideScale
	}
	defer e.Arena.Release(e.Arena.Mark())
	x, halfway := e.Arena.Vector(e.Params), e.Evaluations+(s.end-e.Evaluations)/2
	s.countSubsets(&c)
	loop := lanes.Loop{Model: e.Model, Options: new(rt.Options), State: subsets.State, Width: slot.Lanes, Pass: subsets.Pass, Damp: subsets.Damp}
	loop.Trials(subsetPasses, closeShare*closeShare*c.scale*c.scale,
		func(lane int) bool {
			if c.begun >= c.wanted {
				return false
			}
			s.beginSubset(&c, lane, x)
			return true
		},
		func(lane int) { s.endSubset(&c, lane, x) },
		func() bool { return !s.over() && e.Evaluations < halfway && e.BeginPasses(1) })
	return s.confirm(c.confirmed)
}

// confirm reports whether the best point is reached, for each parameter, from a start in which that is drawn. It makes trials for those that
// are not yet known to be so. The terms of a sum can hold each other in a wrong place whatever one parameter does, so such a model is never confirmed.
func (s *searcher) confirm(known dense.Set) bool {
	const mostTrials = 6

	for k := range s.e.Params {
		if s.drawn.Has(k) && (s.pool.count == 0 || s.termOf(k) != s.drawn) {
			return false
		}
		for trials := 0; s.drawn.Has(k) && !known.Has(k); trials++ {
			best := s.pool.costs[0]
			cost := s.try(s.pool.points.Row(0), dense.Only(k), false)
			if trials == mostTrials || s.pool.isBelow(cost, best) {
				return false
			}
			known.Put(k, !s.pool.isBelow(best, cost) && rt.Finite(cost))
		}
	}
	return true
}

// subsetSize returns the fewest random rows that determine all that more would. That may be more than the residuals' count
// suggests: two points in space have six coordinates, but leave a turn about the line between them open.
func (s *searcher) subsetSize(x []float64) int {
	// An equation is new if this share of it lies outside the span of the earlier ones. The least of so many tries counts.
	const leastNew, tries = 1e-7, 3

	e, free := s.e, s.e.Free().Len()
	defer e.Arena.Release(e.Arena.Mark())
	l, block, basis := e.NewLinearisation(), e.NewBlock(), e.Arena.Matrix(e.Params, e.Params)
	least, size := (free+e.PerRow-1)/e.PerRow, free
	if e.Linearise(&l, x, false); !l.Defined() {
		return least
	}
	for try := 0; try < tries && size > least; try++ {
		rank, needed := 0, 0
		for rows := 1; rows <= free && rank < free; rows++ {
			equations := e.Equations(block.Top(e.PerRow), x, s.random.below(e.Rows))
			for i := 0; i < equations.Rows && rank < free; i++ {
				v := basis.Row(rank)
				for k, norm := range l.Norms {
					v[k] = rt.If(norm > 0, equations.At(i, k)/norm, 0)
				}
				whole := dense.Norm(v)
				for j := range rank {
					dense.AddScaled(v, -dense.Dot(v, basis.Row(j)), basis.Row(j))
				}
				if rest := dense.Norm(v); rest > leastNew*whole {
					dense.Scale(v, 1/rest)
					rank, needed = rank+1, rows
				}
			}
		}
		size = min(size, max(needed, least))
	}
	return size
}

// beginSubset gives a lane its rows and its start. That is the fit's own, but in every other subset with half of its parameters drawn.
func (s *searcher) beginSubset(c *consensus, lane int, x []float64) {
	e, subsets := s.e, &s.e.Problem().Subsets
	var rows [lanes.MostFree]int
	for place := 0; place < c.size; {
		if rows[place] = s.random.below(e.Rows); !slices.Contains(rows[:place], rows[place]) {
			subsets.Gather(lane, place, e.DataRow(rows[place]))
			place++
		}
	}
	copy(x, s.start)
	c.begun++
	for k := range x {
		c.drawn[lane].Put(k, c.begun%2 == 0 && s.drawn.Has(k) && s.random.oneIn(2))
	}
	s.draw(x, c.drawn[lane])
	for k, v := range x {
		*lanes.LaneOf(subsets.State, e.Params, lane).Element(slot.Start, k) = v
	}
}

// endSubset scores a lane's solution on all the rows, and goes on from one that is promising.
func (s *searcher) endSubset(c *consensus, lane int, x []float64) {
	e := s.e
	for k := range x {
		x[k] = *lanes.LaneOf(e.Problem().Subsets.State, e.Params, lane).Element(slot.Best, k)
	}
	cost := s.descend(x, 1, math.Inf(1))
	if !rt.Finite(cost) {
		return
	}
	c.scored++
	c.lowest, c.typical = min(c.lowest, cost), c.typical+(cost-c.typical)/float64(c.scored)
	if c.typical-cost < promisingShare*(c.typical-c.lowest) {
		return
	}
	best := rt.If(s.pool.count > 0, s.pool.costs[0], math.Inf(1))
	cost = s.descend(x, trialSteps, best)
	if s.offer(x, cost); s.pool.isBelow(cost, best) {
		c.confirmed = dense.Set{}
		s.countSubsets(c)
	}
	if !s.pool.isBelow(best, cost) {
		c.confirmed = c.confirmed.Union(c.drawn[lane])
	}
}

// countSubsets sets the number that are wanted, from the share of the rows that the best point explains.
func (s *searcher) countSubsets(c *consensus) {
	if s.pool.count == 0 {
		return
	}
	inliers, last, square := 0, -1, 0.0
	limit := inlierScales * inlierScales * c.scale * c.scale
	s.eachResidual(s.pool.points.Row(0), func(row int, r float64) {
		if row != last {
			inliers, last, square = inliers+1, row, 0
		}
		if square <= limit && square+r*r > limit {
			inliers--
		}
		square += r * r
	})
	good := solvedChance * math.Pow(float64(inliers)/float64(s.e.Rows), float64(c.size))
	c.wanted = max(int(min(math.Log(missedChance)/math.Log1p(-good), mostSubsets)), fewestSubsets)
}
