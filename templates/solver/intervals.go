package solver

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// End says what one end of an interval is.
type End = rt.End

// The kinds of end. Only EndFound is one that the data have set.
const (
	EndNone       = rt.EndNone
	EndFound      = rt.EndFound
	EndAtBound    = rt.EndAtBound
	EndAtEdge     = rt.EndAtEdge
	EndOpen       = rt.EndOpen
	EndUnverified = rt.EndUnverified
)

// Intervals are the confidence intervals of Profile or Bootstrap. An end that is never reached is infinite, and one that does not exist is NaN.
type Intervals struct {
	Low, High               Params
	DerivedLow, DerivedHigh Derived
	// LowEnds and HighEnds have the kind of each end, in the order of Params and then of Derived.
	LowEnds, HighEnds [NumParams + numDerived]End
	// Improvement is zero unless Profile has found a point, Better, whose cost is below the fit's by that much.
	Improvement float64
	Better      Params `json:",omitzero"`
	// Resamples counts the fits of Bootstrap, and Failed those that did not converge.
	Resamples, Failed int
}

// MarshalJSON writes NaN as null, and the infinities as "Infinity" and "-Infinity".
func (v Intervals) MarshalJSON() ([]byte, error) { return library.ToJSON(&v) }

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Intervals) UnmarshalJSON(text []byte) error { return library.FromJSON(text, v) }

// Profile returns the parameters' intervals at a level such as 0.95, for the fit of d that ended at p. Each
// ends where the least cost with that parameter held has risen by as much as chance allows.
func (s *Solver) Profile(ctx context.Context, d Data, p Params, level float64) (Intervals, error) {
	return intervalsOf(s.intervalTask(&d, &p, level).Profile(ctx))
}

// Bootstrap is like Profile, for the derived values too, by fitting that many simulated data sets: 2,000 if
// it is zero. The same seed gives the same intervals, whatever the workers.
func (s *Solver) Bootstrap(ctx context.Context, d Data, p Params, level float64, resamples int, seed uint64) (Intervals, error) {
	return intervalsOf(s.intervalTask(&d, &p, level).Bootstrap(ctx, resamples, seed))
}

// intervalTask describes a fit to the library.
func (s *Solver) intervalTask(d *Data, p *Params, level float64) *library.IntervalTask {
	x, held := p.vector(), s.Fixed
	return &library.IntervalTask{Options: s.Options, X: x[:], Level: level, NewProblem: func() library.Problem {
		return (&Solver{Fixed: held}).newProblem(*d)
	}}
}

// newProblem describes a fit of d in the Solver's work space, with buffers on the heap.
func (s *Solver) newProblem(d Data) library.Problem {
	f := s.newFit(&d)
	l := &link{fit: &f, columns: d.columns(), sums: new(sums), out: new(results)}
	problem := l.problem(l.eval)
	if needsMemory {
		problem.Memory = f.reserve(&problem)
	}
	return problem
}

func intervalsOf(found *library.Intervals, err error) (v Intervals, _ error) {
	if err != nil {
		return v, err
	}
	v.Low, v.High, v.Better = paramsOf((*vector)(found.Low)), paramsOf((*vector)(found.High)), paramsOf((*vector)(found.Better))
	v.DerivedLow, v.DerivedHigh = derivedOf((*[numDerived]float64)(found.Low[NumParams:])), derivedOf((*[numDerived]float64)(found.High[NumParams:]))
	copy(v.LowEnds[:], found.LowEnds)
	copy(v.HighEnds[:], found.HighEnds)
	v.Improvement, v.Resamples, v.Failed = found.Improvement, found.Resamples, found.Failed
	return v, nil
}
