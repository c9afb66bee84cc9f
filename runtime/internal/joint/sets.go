package joint

import (
	"errors"
	"math"
	"slices"
	"strconv"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// set is what is known of one data set before the fit, and the passes that it has had.
type set struct {
	index int
	// residuals counts those of the rows that are fitted, and the priors that count here. A set with no such row takes no part.
	residuals int
	// countedElsewhere has the shared parameters, unless this is the set with which the priors on those alone count.
	countedElsewhere dense.Set
	// lifted is what the library adds to its cost.
	lifted float64
	// held has the parameters that keep their start, and locals those that are neither held nor shared.
	held, locals        dense.Set
	start, lower, upper []float64
	cutoff              float64
	fault               error

	passes int
	// refused says that a pass was needed beyond the limit.
	refused bool
}

// prepare checks the sets, and settles their starts and the shared parameters' bounds. It returns the start of the profile.
func (f *fit) prepare() (start []float64, err error) {
	switch m := f.Model; {
	case m.Cost == problem.SumOfSizes, m.Cost == problem.LargestSize, m.Cost == problem.Objective:
		return nil, errors.New("shared parameters need least squares or a smooth loss, not l1, linf or an objective")
	case len(m.Equalities) > 0:
		return nil, errors.New("shared parameters cannot be combined with constraints")
	case f.Sets == 0:
		return nil, &rt.DataError{Row: -1, Problem: "there are no data sets"}
	}
	n := f.Model.Params
	all, numbers := make([]set, f.Sets), newSlab(3*n*f.Sets)
	for i := range all {
		all[i] = set{index: i, start: numbers.Vector(n), lower: numbers.Vector(n), upper: numbers.Vector(n)}
		f.sets = append(f.sets, &all[i])
	}
	f.sweep(f.Sets, 1, func(w *worker, i int) { w.inspect(f.sets[i]) })
	if f.ctx.Err() != nil {
		return nil, f.ctx.Err()
	}
	for _, s := range f.sets {
		if s.fault != nil {
			return nil, &rt.SetError{Set: s.index, Err: s.fault}
		}
		f.cutoff = max(f.cutoff, s.cutoff)
	}
	f.assignPriors()
	for k := range n {
		if !f.Shared[k] {
			f.mendStarts(k)
		} else if start, err = f.share(k, start); err != nil {
			return nil, err
		}
	}
	return start, f.countResiduals()
}

// assignPriors counts each prior with every set that takes part. One on shared parameters alone counts only with the first.
func (f *fit) assignPriors() {
	var elsewhere dense.Set
	for _, s := range f.sets {
		if s.residuals > 0 {
			counter := problem.Evaluator{Model: f.Model, CountedElsewhere: elsewhere}
			s.countedElsewhere, s.residuals, elsewhere = elsewhere, s.residuals+counter.CountPriors(), dense.SetOf(f.Shared)
		}
	}
}

// newSlab returns an arena that hands out that many numbers from one allocation.
func newSlab(size int) *dense.Arena {
	return &dense.Arena{Chunks: &dense.Chunk{Memory: make([]float64, size)}}
}

// inspect fills s from the data.
func (w *worker) inspect(s *set) {
	p := w.Load(s.index)
	for k := range s.start {
		s.held.Put(k, w.fit.Held[k] || p.Model.AlwaysFixed.Has(k))
		s.start[k], s.lower[k], s.upper[k] = math.NaN(), math.Inf(-1), math.Inf(1)
	}
	if p.Rows >= 0 {
		if s.residuals = w.evaluator(&p, s).Rows * p.Model.PerRow; s.residuals == 0 {
			return
		}
	}
	// A set needs no least number of rows, which the check would ask for on behalf of the parameters that are not held.
	if s.fault = w.Check(w.marks(choose(s.residuals < len(s.start), dense.All(len(s.start)), s.held))); s.fault != nil {
		return
	}
	if p.Model.Correlated {
		if flaw, row := w.e.FactorCovariance(); flaw != "" {
			s.fault = &rt.DataError{Column: "covariance", Row: row, Problem: flaw}
		}
	}
	s.held = s.held.Union(dense.SetOf(p.Fixed))
	s.locals = dense.All(len(s.start)).Without(s.held).Without(dense.SetOf(w.fit.Shared))
	copy(s.lower, p.Lower)
	copy(s.upper, p.Upper)
	w.Start(s.start)
	s.cutoff, s.lifted = w.e.RankCutoff(), w.e.Lifted()
}

// medianStart returns the median of the sets' finite starts for parameter k, or NaN.
func (f *fit) medianStart(k int) float64 {
	return median(len(f.sets), func(i int) float64 { return f.sets[i].start[k] })
}

// blindStart is for a parameter to which no set gives a finite start, as happens when they are all too short for the spec's formula.
const blindStart = 1

// median returns the lower median of those of n values that are finite, or NaN if none is.
// It is one of the values, so it does not fall between two clusters.
func median(n int, value func(i int) float64) float64 {
	finite := make([]float64, 0, n)
	for i := range n {
		if v := value(i); rt.Finite(v) {
			finite = append(finite, v)
		}
	}
	if len(finite) == 0 {
		return math.NaN()
	}
	slices.Sort(finite)
	return finite[(len(finite)-1)/2]
}

// mendStarts moves the starts of local parameter k inside its bounds. A set that is too short to give a finite one gets the others' median.
func (f *fit) mendStarts(k int) {
	usual := f.medianStart(k)
	for _, s := range f.sets {
		if s.locals.Has(k) && !rt.Finite(s.start[k]) {
			s.start[k] = choose(rt.Finite(usual), usual, blindStart)
		}
		s.start[k] = min(max(s.start[k], s.lower[k]), s.upper[k])
	}
}

// share gives parameter k one start and the bounds of every set. Unless it is held, it becomes a variable of the profile, and its start is appended.
func (f *fit) share(k int, start []float64) ([]float64, error) {
	lower, upper, held := math.Inf(-1), math.Inf(1), false
	for _, s := range f.sets {
		if s.lower[k] > upper || s.upper[k] < lower {
			text := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
			return nil, &rt.SetError{Set: s.index, Err: &rt.DataError{Row: -1, Problem: "the shared parameter " + f.Model.ParamNames[k] +
				" has min " + text(s.lower[k]) + " and max " + text(s.upper[k]) + ", but the earlier sets allow only " + text(lower) + " to " + text(upper)}}
		}
		lower, upper, held = max(lower, s.lower[k]), min(upper, s.upper[k]), held || s.held.Has(k)
	}
	held = held || lower == upper
	value := f.medianStart(k)
	if !held && !rt.Finite(value) {
		value = blindStart
	}
	value = choose(lower == upper, lower, min(max(value, lower), upper))
	for _, s := range f.sets {
		s.start[k] = value
		s.held.Put(k, held)
	}
	if held {
		return start, nil
	}
	f.shared.Put(k, true)
	f.columns, f.lower, f.upper = append(f.columns, k), append(f.lower, lower), append(f.upper, upper)
	return append(start, value), nil
}

// spare returns the number of residuals that the set's local parameters leave over.
func (s *set) spare() int { return max(s.residuals-s.locals.Len(), 0) }

// countResiduals refuses data that leave too few residuals for the shared parameters.
func (f *fit) countResiduals() error {
	spare := 0
	for _, s := range f.sets {
		f.residuals, spare = f.residuals+s.residuals, spare+s.spare()
	}
	switch f.dof = spare - len(f.columns); {
	case f.residuals == 0:
		return &rt.DataError{Row: -1, Problem: "too few rows: no set has a row to fit"}
	case f.dof < 0:
		return &rt.DataError{Row: -1, Problem: "too few rows: the sets' own parameters leave " + strconv.Itoa(spare) + " of the " +
			strconv.Itoa(f.residuals) + " residuals, and the shared ones need at least " + strconv.Itoa(len(f.columns))}
	}
	return nil
}

// putShared writes the profile's variables to their places among a set's parameters.
func (f *fit) putShared(x, shared []float64) {
	for j, k := range f.columns {
		x[k] = shared[j]
	}
}
