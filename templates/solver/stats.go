package solver

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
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

// Diagnosis has a residual's Weight, Leverage and Studentised value.
//
//optgen:if hasResiduals
type Diagnosis = rt.Diagnosis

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
func (s Statistics) MarshalJSON() ([]byte, error) { return library.ToJSON(&s) }

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Statistics) UnmarshalJSON(text []byte) error { return library.FromJSON(text, s) }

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
	err = s.describe(d, p, &stats, nil)
	return stats, err
}

// Diagnose writes to dst, for each residual and as far as dst reaches, how it bears on the fit of d at p. Its error is that of Stats.
//
//optgen:if hasResiduals
func (s *Solver) Diagnose(dst []Diagnosis, d Data, p Params) error { return s.describe(d, p, nil, dst) }

func (s *Solver) describe(d Data, p Params, stats *Statistics, diagnoses []rt.Diagnosis) error {
	f := s.newFit(&d)
	l := link{fit: &f, columns: d.columns(), sums: new(sums), out: new(results)}
	problem := l.problem(l.eval)
	if needsMemory {
		problem.Memory = f.reserve(&problem)
	}
	return library.Describe(&problem, p, stats, diagnoses)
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
