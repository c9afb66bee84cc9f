package search

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// This file draws candidates by the model's guesses.

// draw gives new values to the marked parameters of x.
func (s *searcher) draw(x []float64, marked dense.Set) {
	guesses := s.e.Guesses
	term, at := -1, scene{}
	for first, end := 0, 0; first < len(guesses); first = end {
		k := guesses[first].Param
		for end < len(guesses) && guesses[end].Param == k {
			end++
		}
		if !marked.Has(k) {
			continue
		}
		// A term's parameters share their rows, so that a peak's width suits its place. Like terms do not, and so start apart.
		if guesses[first].Term != term {
			term, at.rows = guesses[first].Term, s.drawRows()
		}
		x[k] = s.guess(x, first, end, at)
		marked.Put(k, false)
	}
	for k := range x {
		if marked.Has(k) {
			x[k] = s.blindGuess(k)
		}
	}
}

// guess returns a value within the bounds, from one of the guesses from first up to end.
func (s *searcher) guess(x []float64, first, end int, at scene) float64 {
	// One draw in so many is blind, in case the formula misleads. So is one for which so many tries have missed the bounds.
	const blindOneIn, tries = 16, 6

	e, k := s.e, s.e.Guesses[first].Param
	for _, params := range e.Rotations {
		// Within this cube lie nearly all rotations, and few that are near a whole turn, where the parameters are singular.
		if slices.Contains(params, k) {
			return (2*s.random.uniform() - 1) * rt.If(len(params) == 3, 0.8*math.Pi, math.Pi)
		}
	}
	if e.Guesses[first].Formula == "" || s.random.oneIn(blindOneIn) && e.Guesses[first].Axis == "" {
		return s.blindGuess(k)
	}
	for range tries {
		i := first + s.random.below(end-first)
		if e.Guesses[i].Axis != "" {
			at.frequency = s.drawFrequency(i, x)
		}
		if v := s.evaluate(e.Guesses[i].Formula, x, at); rt.Finite(v) && v == e.Clamp(k, v) {
			return v
		}
		at.rows = s.drawRows()
	}
	return s.blindGuess(k)
}

// blindGuess knows only the bounds, and the size of the parameter at the start or at the best point.
func (s *searcher) blindGuess(k int) float64 {
	e := s.e
	low, high, size := e.Lower[k], e.Upper[k], s.sizes[k]
	if s.pool.count > 0 && s.pool.points.At(0, k) != 0 && s.random.oneIn(2) {
		size = s.pool.points.At(0, k)
	}
	v := size * s.random.size()
	switch {
	case high-low < math.Inf(1) && (v < low || v > high || s.random.oneIn(2)):
		v, _ = inBounds(e, k, s.random.uniform(), s.random.oneIn(2))
	case v < low:
		v = low + math.Abs(v)
	case v > high:
		v = high - math.Abs(v)
	}
	return e.Clamp(k, v)
}

// drawRows returns two rows of the data. The first is often one that the best point fits badly, since a term is
// wanted there. The second is often a neighbour, at any scale, which gives narrow features their chance if the rows are in order.
func (s *searcher) drawRows() [2]int {
	e := s.e
	first, second := s.random.below(e.Rows), s.random.below(e.Rows)
	if s.surveyed && s.random.oneIn(2) {
		first = s.misfits[s.random.below(len(s.misfits))]
	}
	if second == first || s.random.oneIn(2) {
		distance := int(s.random.sign() * s.random.between(1, float64(e.Rows)/2+1))
		if second = first + distance; second < 0 || second >= e.Rows {
			second = min(max(first-distance, 0), e.Rows-1)
		}
	}
	return [2]int{e.DataRow(first), e.DataRow(second)}
}

// survey looks at the residuals of the best point, if that has changed: where they are large, and how they oscillate.
func (s *searcher) survey() {
	e := s.e
	if s.pool.count == 0 || e.PerRow == 0 || !e.HasData || s.surveyed && !s.pool.isBelow(s.pool.costs[0], s.surveyedCost-leastGain*e.Size(s.surveyedCost)) {
		return
	}
	x := s.pool.points.Row(0)
	s.surveyedCost = s.pool.costs[0]
	total := 0.0
	s.eachResidual(x, func(_ int, r float64) { total += r * r })
	// This is systematic sampling, with each row's chance in proportion to its squared residual.
	sum, taken := 0.0, 0
	s.eachResidual(x, func(i int, r float64) {
		for sum += r * r; taken < len(s.misfits) && sum > (float64(taken)+0.5)/float64(len(s.misfits))*total; taken++ {
			s.misfits[taken] = i
		}
	})
	s.surveyed = true
	for i := range e.Guesses {
		if g := &e.Guesses[i]; g.Axis != "" && s.drawn.Has(g.Param) {
			s.findFrequencies(i, x)
		}
	}
}

// eachResidual makes a pass that visits the finite residuals at x, each with the number of its row among the fitted ones.
func (s *searcher) eachResidual(x []float64, visit func(i int, r float64)) {
	e := s.e
	if !e.BeginPasses(1) {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	block := e.Arena.Vector(e.BlockRows * e.PerRow)
	for lo := 0; lo < e.Rows; {
		residuals := e.Residuals(block, x, lo)
		for j, r := range residuals {
			if rt.Finite(r) {
				visit(lo+j/e.PerRow, r)
			}
		}
		lo += len(residuals) / e.PerRow
	}
}
