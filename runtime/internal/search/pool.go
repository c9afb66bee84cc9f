package search

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// PoolSize is the most points that a search returns.
const PoolSize = 8

// SameCost is the share of the cost within which screening takes two points for one minimum.
const SameCost = 1e-6

// pool holds the lowest points so far, lowest first. No two have the same cost,
// so a minimum is there once, however many ways the model has of writing it.
type pool struct {
	points dense.Matrix
	costs  [PoolSize]float64
	count  int
	// floor is the cost that rounding errors alone would give.
	floor float64
}

// isBelow reports whether a cost is lower than another, and not the same.
func (p *pool) isBelow(cost, other float64) bool {
	return cost < other-SameCost*math.Abs(cost)-p.floor
}

// find returns the place of the point that has the same cost, or else the place at which the cost belongs.
func (p *pool) find(cost float64) (place int, found bool) {
	for place < p.count && p.isBelow(p.costs[place], cost) {
		place++
	}
	return place, place < p.count && !p.isBelow(cost, p.costs[place])
}

// insert puts a point at that place, if the pool reaches so far.
func (p *pool) insert(place int, x []float64, cost float64) {
	if place == PoolSize {
		return
	}
	p.count = min(p.count+1, PoolSize)
	for i := p.count - 1; i > place; i-- {
		p.set(i, p.points.Row(i-1), p.costs[i-1])
	}
	p.set(place, x, cost)
}

func (p *pool) set(place int, x []float64, cost float64) {
	p.costs[place] = cost
	copy(p.points.Row(place), x)
}

// offer adds a point to the pool. Of two with the same cost the first stays, so a start that leads to the best minimum decides its form.
func (s *searcher) offer(x []float64, cost float64) {
	if !rt.Finite(cost) {
		return
	}
	s.e.MakePrincipal(x, s.e.Fixed)
	if s.pool.count == 0 || cost < s.pool.costs[0] || s.pool.floor == 0 && cost < 2*s.pool.costs[0] {
		s.pool.floor = s.roundingAt(x)
	}
	switch place, found := s.pool.find(cost); {
	case !found:
		s.pool.insert(place, x, cost)
	case s.aliased(s.pool.points.Row(place)) && !s.aliased(x):
		s.pool.set(place, x, cost)
		s.unaliased = true
	case place == 0 && s.e.WantsOtherMinimum() && !Rearranges(s.e, x, s.pool.points.Row(0)):
		s.twinCost = cost
		copy(s.twin, x)
	}
}

// roundingAt estimates the cost that the rounding of the residuals gives at x.
func (s *searcher) roundingAt(x []float64) float64 {
	// Screening leaves the residuals of an exact fit within a few digits of their rounding errors.
	const squaredDigits = 1e4

	e := s.e
	if e.PerRow == 0 {
		return 0
	}
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	e.Linearise(&l, x, false)
	// Terms that cancel give a point that is far out a large rounding error, which says nothing of
	// other points. So the floor is never more than the last digit of a candidate's cost.
	floor := min(squaredDigits*l.Noise, dense.Epsilon*s.typicalCost)
	return rt.If(l.Defined(), rt.If(e.Polyhedral(), math.Sqrt(floor), floor), 0)
}

// Rearranges reports whether two points differ only in signs, in the order of their terms, or by periods.
func Rearranges(e *problem.Evaluator, a, b []float64) bool {
	// Screening leaves a parameter about three digits.
	const agreement = 0.01

	defer e.Arena.Release(e.Arena.Mark())
	differ := func(p, q float64) bool { return math.Abs(p-q) > agreement*max(p, q) }
	p, q, moved := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params), false
	for k := range p {
		p[k], q[k] = math.Abs(a[k]), math.Abs(b[k])
		moved = moved || !e.Linear.Has(k) && differ(p[k], q[k])
	}
	for i := range e.Guesses {
		moved = moved && e.Guesses[i].Axis == ""
	}
	slices.Sort(p)
	slices.Sort(q)
	return !moved || slices.EqualFunc(p, q, func(p, q float64) bool { return !differ(p, q) })
}
