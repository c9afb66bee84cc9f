package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// Role says what the data tell about one parameter.
type Role = rt.Role

// The roles of a parameter. Only an estimated one has a standard error.
const (
	Estimated    = rt.Estimated
	Fixed        = rt.Fixed
	OnBound      = rt.OnBound
	Undetermined = rt.Undetermined
)

// Statistics describe a fit. A figure that does not exist is NaN.
type Statistics struct {
	// StdErr, Covariance and Correlation come from the linearised model. Arrays are in the order of Params.
	StdErr                  Params
	Covariance, Correlation [NumParams][NumParams]float64
	Roles                   [NumParams]Role

	Derived, DerivedStdErr Derived

	// Rows counts the residuals. Rank counts what the data determine of the
	// parameters that are neither fixed nor on a bound, and DOF is Rows less Rank.
	Rows, DOF, Rank int
	// Condition is that of the Jacobian with its columns scaled to unit length.
	Condition float64

	RSS, ReducedChiSquare, RSquared float64
	// AIC and BIC compare models of the same data: the lower the better.
	AIC, BIC float64
	// Trend is the correlation of neighbouring residuals times sqrt(2*(Rows-1)).
	// Above 1 it hints, and above 3 it shows, that the model misses something.
	Trend float64

	// Params is the point that is described.
	Params Params
}

// MarshalJSON writes NaN as null, and the infinities as "Infinity" and "-Infinity".
func (s Statistics) MarshalJSON() ([]byte, error) { return solve.ToJSON(&s) }

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Statistics) UnmarshalJSON(text []byte) error { return solve.FromJSON(text, s) }

// Stats describes the fit of d at p, which should be a minimum. The error is for
// bad data, or for a point at which the model is not finite.
func Stats(d Data, p Params) (Statistics, error) {
	if needsMemory {
		s := spareSolvers.Get().(*Solver)
		defer spareSolvers.Put(s)
		return s.Stats(d, p)
	}
	var s Solver
	return s.Stats(d, p)
}

// Stats is the package's Stats for a fit by this Solver: the parameters that it holds have the role Fixed.
func (s *Solver) Stats(d Data, p Params) (stats Statistics, err error) {
	if err := d.check(s.Fixed.array(), true); err != nil {
		return stats, err
	}
	f := fit{d: &d, rows: d.rows(), held: s.Fixed.array(), cache: &s.cache, state: &s.state}
	if needsMemory {
		f.memory = &s.memory
	}
	if hasInputs || hasPrepare || selects || computesBounds || hasTracks {
		f.load(false)
	}
	l := link{fit: &f, out: new(results), held: f.allHeld()}
	problem := l.problem(l.eval)
	if needsMemory {
		f.reserve(&problem)
	}
	var (
		stdErr                  vector
		covariance, correlation [NumParams * NumParams]float64
		derived, derivedStdErr  [numDerived]float64
	)
	x := p.vector()
	found := solve.Statistics{
		StdErr: stdErr[:], Roles: stats.Roles[:], Covariance: covariance[:], Correlation: correlation[:], Derived: derived[:], DerivedStdErr: derivedStdErr[:],
	}
	if err := solve.Describe(&problem, x[:], &found); err != nil {
		return Statistics{}, err
	}
	stats.fill(p, &found)
	return stats, nil
}

// fill copies what the library has found at p.
func (s *Statistics) fill(p Params, found *solve.Statistics) {
	for k := range NumParams {
		s.Covariance[k], s.Correlation[k], s.Roles[k] = vector(found.Covariance[k*NumParams:]), vector(found.Correlation[k*NumParams:]), found.Roles[k]
	}
	s.Params, s.StdErr = p, paramsOf((*vector)(found.StdErr))
	s.Derived, s.DerivedStdErr = derivedOf((*[numDerived]float64)(found.Derived)), derivedOf((*[numDerived]float64)(found.DerivedStdErr))
	s.Rows, s.DOF, s.Rank, s.Condition = found.Rows, found.DOF, found.Rank, found.Condition
	s.RSS, s.ReducedChiSquare, s.RSquared = found.RSS, found.ReducedChiSquare, found.RSquared
	s.AIC, s.BIC, s.Trend = found.AIC, found.BIC, found.Trend
}

// quantile returns an interval's half width in standard errors: Student's, or the normal one if the scatter is known.
func (s *Statistics) quantile(level float64) float64 {
	if absoluteSigma {
		return rt.Student(level, -1)
	}
	return rt.Student(level, s.DOF)
}

// Interval returns the confidence intervals at a level such as 0.95.
func (s *Statistics) Interval(level float64) (low, high Params) {
	from, to := s.Params.vector(), s.Params.vector()
	width := s.quantile(level)
	for k, stdErr := range s.StdErr.vector() {
		from[k], to[k] = from[k]-width*stdErr, to[k]+width*stdErr
	}
	return paramsOf(&from), paramsOf(&to)
}

// addStdErr completes the result of a fit that has not ended in the library.
func (f *fit) addStdErr(res *Result) {
	var stdErr vector
	switch {
	case res.Status != Converged:
		for k := range stdErr {
			stdErr[k] = math.NaN()
		}
	case keepsErrors && f.state.regular == 1:
		stdErr = f.state.stdErr
	case iterates:
		x := res.Params.vector()
		res.Evaluations = f.callLibrary(solve.Outcome{Status: Converged, Evaluations: res.Evaluations}, &x, &stdErr).Evaluations
	}
	res.StdErr = paramsOf(&stdErr)
}

// keepErrors takes the standard errors from the pass that has just converged, if that can give them.
func (f *fit) keepErrors() {
	if keepsErrors {
		f.state.residuals = float64(f.fittedRows() * perRow)
		stdErrGo(f.state)
	}
}
