package joint

import (
	"cmp"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// The median of the sets' starts may be a poor start for the shared parameters, and with many faint sets it is a start for noise.
// So a pilot study fits a few sets alone, and tries the values that they find on those few together. Its cost does not grow with the sets.

// pilotTolerance leaves the digits by which starts are compared.
const pilotTolerance = 1e-4

// pilot returns a start for the profile, or nil. given has been evaluated at the given start.
func (f *fit) pilot(given *profile) []float64 {
	// The thorough effort descends from so many of the candidates, and its search has so many evaluations of the pilot's profile.
	const descents, searchPasses = 4, 600

	if f.Options.Effort == rt.Quick || len(f.columns) == 0 || given.refused() {
		return nil
	}
	// Half of the passes are kept for the fit itself. Running out of the others ends only the pilot.
	p, limit := f.newProfile(given.sample()), f.mostPasses
	if limit < math.MaxInt {
		f.mostPasses /= 2
	}
	defer func() {
		f.mostPasses = limit
		for i := range p.parts {
			p.parts[i].refused = false
		}
	}()
	thorough := f.Options.Effort == rt.Thorough || f.Model.Global
	candidates := p.candidates(given.best.x, thorough)
	if !thorough {
		p.tolerance = pilotTolerance
	}
	for i := range candidates {
		p.evaluateAfresh(candidates[i].x)
		candidates[i].sum = p.last.sum
	}
	if !p.best.defined() {
		return nil
	}
	if !thorough {
		return p.best.x
	}
	slices.SortStableFunc(candidates, func(a, b point) int { return cmp.Compare(a.sum, b.sum) })
	for _, c := range candidates[:min(len(candidates), descents)] {
		other := f.newProfile(given.sample())
		if other.evaluateAfresh(c.x); other.best.defined() {
			other.descendRoughly(other.evaluator(c.x, rt.Options{}))
		}
		if other.best.sum < p.best.sum-roughTolerance*p.best.sum {
			p = other
		}
	}
	// Sets that are too short to be fitted alone give no candidates, so the profile has a search of its own.
	descendAndJudge(p.evaluator(p.best.x, rt.Options{Effort: rt.Thorough, Tolerance: roughTolerance, MaxEvaluations: searchPasses}), slices.Clone(p.best.x))
	return p.best.x
}

// sample returns the sets for the pilot. Half are those that the best point fits worst, which is
// where the signal is if the start misses it. The others are spread evenly over that order.
func (p *profile) sample() (sets []*set) {
	const size = 16

	order := make([]*part, len(p.parts))
	for i := range order {
		order[i] = &p.parts[i]
	}
	slices.SortStableFunc(order, func(a, b *part) int { return cmp.Compare(b.best.sum, a.best.sum) })
	for i := range min(len(order), size) {
		if rest := len(order) - size/2; i >= size/2 && len(order) > size {
			i = size/2 + (i-size/2)*rest/(size/2)
		}
		sets = append(sets, order[i].set)
	}
	return sets
}

// candidates fits each set alone, and returns starts for the shared parameters: the given one, the medians over the fits that
// converge, and the values of single sets. Those serve where a median cannot, as when two like terms have changed places in some sets.
func (p *profile) candidates(given []float64, thorough bool) []point {
	// The normal effort tries the values of so many sets.
	const fewSets = 3

	// A set that needs the rescue, as one does that cannot determine the shared parameters alone, would give no good start.
	options := rt.Options{Effort: rt.Quick, Tolerance: pilotTolerance}
	if thorough {
		options = rt.Options{Effort: p.Options.Effort}
	}
	p.each(func(w *worker, s *part) {
		copy(s.last.x, s.start)
		if s.status = rt.BadData; s.residuals >= dense.All(len(s.start)).Without(s.held).Len() {
			s.status = w.fitAlone(s.last.x, s.held, options).Status
		}
	})
	list := []point{newPoint(slices.Clone(given))}
	add := func(value func(k int) float64) {
		x := make([]float64, len(p.columns))
		for j, k := range p.columns {
			x[j] = min(max(value(k), p.lower[j]), p.upper[j])
		}
		if dense.Finite(x) && !slices.ContainsFunc(list, func(c point) bool { return slices.Equal(c.x, x) }) {
			list = append(list, newPoint(x))
		}
	}
	add(func(k int) float64 {
		return median(len(p.parts), func(i int) float64 {
			return choose(p.parts[i].status == rt.Converged, p.parts[i].last.x[k], math.NaN())
		})
	})
	most := choose(thorough, math.MaxInt, len(list)+fewSets)
	for i := range p.parts {
		if s := &p.parts[i]; s.status == rt.Converged && len(list) < most {
			add(func(k int) float64 { return s.last.x[k] })
		}
	}
	return list
}
