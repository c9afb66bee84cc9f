package interval

import (
	"cmp"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// The fits that fail are mostly those that run off, which are the extreme ones, so leaving them out would shorten the
// intervals. Each counts at the best point that it reached. A value that is NaN counts as lying beyond both ends.

// summarise returns the percentile intervals of the replicates, which it reorders.
func (s *estimate) summarise(replicates []replicate) *Intervals {
	found := newIntervals(s.e.Model)
	found.Resamples, found.Failed = len(replicates), countFailed(replicates)
	for i := range found.Low {
		if !s.varies(i) {
			continue
		}
		for _, side := range [...]float64{below, above} {
			end, kind := percentile(replicates, i, side, (1-s.Level)/2)
			if i < len(s.X) && end == s.bound(i, side) {
				kind = rt.EndAtBound
			}
			found.set(i, side, end, kind)
		}
	}
	return found
}

// varies reports whether the resamples show the uncertainty of value i. A refit leaves
// an undetermined parameter near its start, so neither that nor what depends on it has an interval.
func (s *estimate) varies(i int) bool {
	if i < len(s.X) {
		return s.Roles[i] == rt.Estimated || s.Roles[i] == rt.OnBound
	}
	i -= len(s.X)
	return rt.Finite(s.Derived[i]) && (rt.Finite(s.DerivedStdErr[i]) || !slices.Contains(s.Roles, rt.Undetermined))
}

// percentile returns the end that has that share of the replicates' value i beyond it, on a side.
func percentile(replicates []replicate, i int, side, tail float64) (float64, rt.End) {
	// The outermost comes first, and NaN before that.
	slices.SortStableFunc(replicates, func(a, b replicate) int { return cmp.Compare(-side*a.values[i], -side*b.values[i]) })
	// Value j of n, counted from 1, has a share of j/(n + 1) beyond it.
	place, fraction := math.Modf(max(tail*float64(len(replicates)+1)-1, 0))
	beyond := replicates[:int(place)+1]
	end := beyond[len(beyond)-1].values[i]
	switch {
	case math.IsNaN(end):
		return end, rt.EndNone
	case math.IsInf(end, 0):
		return end, rt.EndOpen
	case fraction > 0:
		end += fraction * (replicates[len(beyond)].values[i] - end)
	}
	return end, foundIf(2*countFailed(beyond) <= len(beyond))
}

func countFailed(replicates []replicate) (failed int) {
	for _, r := range replicates {
		if !r.converged {
			failed++
		}
	}
	return failed
}
