// Package search finds starts for local fits.
package search

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Bounded returns the parameters that Box can sample: those that are free, are not solved for, and have both bounds.
func Bounded(e *problem.Evaluator) dense.Set {
	set := e.Free().Without(solvedFor(e))
	for k := range e.Params {
		set.Put(k, set.Has(k) && e.Upper[k]-e.Lower[k] < math.Inf(1))
	}
	return set
}

// solvedFor returns the linear parameters that are fitted by least squares at each sample.
func solvedFor(e *problem.Evaluator) dense.Set {
	if e.Polyhedral() && !e.Constrained() {
		return e.Linear.Without(e.Fixed)
	}
	return e.Projected()
}

const (
	// mostStarts is the number of samples from which a local fit is made.
	mostStarts = 8
	// A frequency has about as many minima as there are rows. So each dimension gets samplesPerRow for each,
	// within these limits, and only mostDimensions of them count.
	samplesPerRow, fewestSamples, mostSamples, mostDimensions = 4, 512, 4096, 4
)

// Box samples the box of the marked parameters' bounds along a Kronecker sequence, with the others as in from, and solves for the
// linear parameters at each point. It returns, in the arena, the lowest samples that are not neighbours, lowest first. It is
// deterministic, and finds the best minimum only if a sample falls in its basin.
func Box(e *problem.Evaluator, from []float64, marked dense.Set) dense.Matrix {
	n, dimensions := e.Params, marked.Len()
	kept := candidates{points: e.Arena.Matrix(mostStarts, n), places: e.Arena.Matrix(mostStarts, n)}
	samples := min(max(fewestSamples, samplesPerRow*e.Rows), mostSamples) * min(dimensions, mostDimensions)
	kept.spacing = 2 * math.Pow(float64(samples), -1/float64(dimensions))
	ratio := generalisedGoldenRatio(dimensions)
	x, place := e.Arena.Vector(n), e.Arena.Vector(n)
	for i := 0; i < samples && !e.Refused; i++ {
		copy(x, from)
		for k, stride := 0, 1.0; k < n; k++ {
			if marked.Has(k) {
				stride /= ratio
				_, share := math.Modf(0.5 + float64(i)*stride)
				x[k], place[k] = inBounds(e, k, share, i%2 == 1)
			}
		}
		if cost := costAt(e, x); cost < math.Inf(1) && meetsInequalities(e, x) {
			kept.offer(x, place, cost)
		}
	}
	return kept.sorted()
}

// generalisedGoldenRatio returns the root of r^(d+1) = r + 1, whose powers spread points evenly in d dimensions.
func generalisedGoldenRatio(d int) float64 {
	const iterations = 40 // each gains at least a bit and a half
	r := 2.0
	for range iterations {
		r = math.Pow(1+r, 1/float64(d+1))
	}
	return r
}

// inBounds returns the value at that share of the way through parameter k's bounds, and its place for finding neighbours.
// If the bounds span decades and byRatio is set, it goes by ratio, and the place lies apart from those of the even samples.
func inBounds(e *problem.Evaluator, k int, share float64, byRatio bool) (value, place float64) {
	// Bounds span decades beyond the first ratio. A lower bound of zero is taken as the second's share of the upper.
	const decades, widest = 100, 1e12

	low, high := e.Lower[k], e.Upper[k]
	if byRatio && low >= 0 && high > decades*low {
		low = max(low, high/widest)
		return e.Clamp(k, low*math.Pow(high/low, share)), share + 2
	}
	return e.Clamp(k, low+share*(high-low)), share
}

// costAt returns the cost at x, after moving its linear parameters to their least-squares values.
func costAt(e *problem.Evaluator, x []float64) float64 {
	defer e.Arena.Release(e.Arena.Mark())
	if !solvedFor(e).Empty() {
		if sum, _ := e.FitLinear(x, 0); !e.Polyhedral() {
			return sum / 2
		}
	}
	if e.Polyhedral() {
		cost, _ := e.Measure(x)
		return cost
	}
	p := e.NewPoint(x)
	e.Value(&p)
	return p.Cost()
}

// meetsInequalities ignores the equalities, which no sample could meet.
func meetsInequalities(e *problem.Evaluator, x []float64) bool {
	defer e.Arena.Release(e.Arena.Mark())
	equations := e.NewConstraints()
	e.Constraints(equations, x)
	for i, equality := range e.Equalities {
		if equation := equations.Row(i); !equality && !(equation[e.Params] <= constraints.Tolerance(e, equation, x)) {
			return false
		}
	}
	return true
}

// candidates are the lowest samples so far, none of which is within the spacing of another.
type candidates struct {
	points, places dense.Matrix
	costs          [mostStarts]float64
	count          int
	spacing        float64
}

// offer lets a sample replace a neighbour that is higher, or else take a free place or the highest candidate's.
func (c *candidates) offer(x, place []float64, cost float64) {
	rival := c.count
	for i := range c.count {
		distance := 0.0
		for k, v := range c.places.Row(i) {
			distance = max(distance, math.Abs(v-place[k]))
		}
		if distance < c.spacing {
			rival = i
			break
		}
		if c.count == mostStarts && (rival == mostStarts || c.costs[i] > c.costs[rival]) {
			rival = i
		}
	}
	if rival < c.count && cost >= c.costs[rival] {
		return
	}
	c.count, c.costs[rival] = max(c.count, rival+1), cost
	copy(c.points.Row(rival), x)
	copy(c.places.Row(rival), place)
}

// sorted returns the points, lowest first, in the memory of the places.
func (c *candidates) sorted() dense.Matrix {
	for rank := range c.count {
		lowest := 0
		for i, cost := range c.costs[:c.count] {
			if cost < c.costs[lowest] {
				lowest = i
			}
		}
		copy(c.places.Row(rank), c.points.Row(lowest))
		c.costs[lowest] = math.Inf(1)
	}
	return c.places.Top(c.count)
}
