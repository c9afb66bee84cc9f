package search

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// The thorough search is made of trials. A trial draws a few candidates, solves for the linear parameters at each, and
// descends from the lowest. The first trials draw every parameter. Then the best point is rebuilt a part at a time: a term, or
// a parameter, is drawn again while the others stay, so that the terms of a sum need not all be right at once.

// explore makes the trials that draw every parameter, with at most half the passes.
func (s *searcher) explore(from []float64) {
	const fewestTrials, forEachDrawn = 16, 12
	halfway := s.e.Evaluations + (s.end-s.e.Evaluations)/2
	for i := 0; i < fewestTrials+forEachDrawn*s.drawn.Len() && s.e.Evaluations < halfway && !s.over(); i++ {
		s.try(from, s.drawn, false)
	}
}

// rebuild makes rounds of trials that draw a part of a good point, until some in a row gain nothing.
func (s *searcher) rebuild() {
	const idleRounds, forEachTerm, forEachParam = 2, 8, 4

	e := s.e
	for idle := 0; idle < idleRounds && s.pool.count > 0 && !s.over(); idle++ {
		before := s.pool.costs[0]
		var done dense.Set
		for k := range e.Params {
			if !s.drawn.Has(k) {
				continue
			}
			if term := s.termOf(k); !done.Has(k) {
				s.tryExchanges(term, done)
				if done = done.Union(term); term.Len() > 1 {
					s.tryParts(term, forEachTerm, false)
				}
			}
			s.tryParts(dense.Only(k), forEachParam, false)
			s.tryParts(dense.Only(k), forEachParam/2, true)
		}
		if s.pool.isBelow(s.pool.costs[0], before-leastGain*s.e.Size(math.Abs(before))) {
			idle = -1
		}
	}
}

// termOf returns the drawn parameters of the term that has parameter k.
func (s *searcher) termOf(k int) (term dense.Set) {
	guesses := s.e.Guesses
	for i := range guesses {
		if guesses[i].Param != k {
			continue
		}
		for j := range guesses {
			if guesses[j].Term == guesses[i].Term {
				term.Put(guesses[j].Param, true)
			}
		}
		break
	}
	return term.Intersect(s.drawn)
}

// tryExchanges lets a term of the best point change places with each of the others that has as many
// parameters. Two terms of different shapes may each have settled on the feature that suits the other.
func (s *searcher) tryExchanges(term, others dense.Set) {
	e := s.e
	defer e.Arena.Release(e.Arena.Mark())
	x := e.Arena.Vector(e.Params)
	for k := 0; k < e.Params && !s.over(); k++ {
		other := s.termOf(k)
		if !others.Has(k) || other.Len() != term.Len() {
			continue
		}
		others = others.Without(other)
		copy(x, s.pool.points.Row(0))
		for i, j := 0, 0; i < e.Params; i++ {
			if !term.Has(i) {
				continue
			}
			for !other.Has(j) {
				j++
			}
			x[i], x[j] = e.Clamp(i, x[j]), e.Clamp(j, x[i])
			j++
		}
		if cost := s.score(x); rt.Finite(cost) && s.pool.isBelow(s.pool.costs[0], cost) {
			s.offer(x, s.improve(x, trialSteps, s.pool.costs[0]))
		}
	}
}

// tryParts makes trials on the best point, and now and then on another of the pool, in case the best is a dead end.
func (s *searcher) tryParts(marked dense.Set, trials int, nearby bool) {
	for ; trials > 0 && !s.over(); trials-- {
		place := 0
		if !nearby && s.random.oneIn(4) {
			place = s.random.below(s.pool.count)
		}
		s.try(s.pool.points.Row(place), marked, nearby)
	}
}

// try makes one trial, with the parameters that are not marked as in from. With nearby
// the others go only a small part of the way to what is drawn, as from one row to the next. It returns the cost that it reaches.
func (s *searcher) try(from []float64, marked dense.Set, nearby bool) float64 {
	// The lowest of many candidates finds a narrow basin, and a single one a basin whose rim is high. Trials take turns.
	candidates := [...]int{16, 1, 48, 4}[s.trials%4]
	s.trials++

	e := s.e
	s.survey()
	defer e.Arena.Release(e.Arena.Mark())
	x, lowest, least := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params), math.Inf(1)
	// Candidates outside the model's domain do not count, up to so many.
	for spare := 16; candidates > 0 && !s.over(); candidates-- {
		copy(x, from)
		if s.draw(x, marked); nearby {
			share := s.random.between(0.3/float64(e.Rows+2), 0.3)
			for k, v := range from {
				x[k] = v + share*(x[k]-v)
			}
		}
		if cost := s.score(x); cost < least {
			least = cost
			copy(lowest, x)
		} else if !rt.Finite(cost) && spare > 0 {
			spare, candidates = spare-1, candidates+1
		}
	}
	if rt.Finite(least) {
		s.typicalCost = least
		least = s.improve(lowest, trialSteps, rt.If(s.pool.count > 0, s.pool.costs[0], math.Inf(1)))
		s.offer(lowest, least)
	}
	return least
}
