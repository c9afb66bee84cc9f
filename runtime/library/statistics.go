package library

import (
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/jsonform"
	"github.com/optgen/optgen/runtime/internal/samples"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// statistics has the fields of a generated package's Statistics. Roles is an array of them, and the other types have only float64s.
type statistics[Params, Derived, Matrix, Roles any] = struct {
	StdErr                  Params
	Covariance, Correlation Matrix
	Roles                   Roles
	Derived, DerivedStdErr  Derived
	Rows, DOF, Rank         int
	Condition               float64
	RSS, ReducedChiSquare   float64
	RSquared                float64
	AIC, BIC                float64
	Trend                   float64
	Params                  Params
}

func fieldsOf[S ~statistics[Params, D, M, R], Params, D, M, R any](s *S) *statistics[Params, D, M, R] {
	return (*statistics[Params, D, M, R])(unsafe.Pointer(s))
}

// elements returns the memory of v as a slice.
func elements[Element, T any](v *T) []Element { return samples.View[Element](unsafe.Slice(v, 1)) }

// Describe fills dst, or diagnoses if that is nil, for the point x, which should be a minimum.
// The error is for bad data, or for a point outside the model's domain.
func Describe[S ~statistics[Params, D, M, R], Params, D, M, R any](p *Problem, x Params, dst *S, diagnoses []rt.Diagnosis) error {
	if dst == nil {
		return p.diagnose(elements[float64](&x), &stats.Diagnoses{Rows: diagnoses})
	}
	if err := p.Check(); err != nil {
		return err
	}
	s, opened := fieldsOf(dst), p.open()
	found := stats.Statistics{
		StdErr: elements[float64](&s.StdErr), Covariance: elements[float64](&s.Covariance), Correlation: elements[float64](&s.Correlation),
		Roles: elements[rt.Role](&s.Roles), Derived: elements[float64](&s.Derived), DerivedStdErr: elements[float64](&s.DerivedStdErr),
	}
	if err := entry.Describe(&opened, elements[float64](&x), &found); err != nil {
		return err
	}
	fill(dst, elements[float64](&x), &found)
	return nil
}

// fill copies what the library has found at x.
func fill[S ~statistics[Params, D, M, R], Params, D, M, R any](dst *S, x []float64, found *stats.Statistics) {
	s := fieldsOf(dst)
	copy(elements[float64](&s.Params), x)
	copy(elements[float64](&s.StdErr), found.StdErr)
	copy(elements[float64](&s.Covariance), found.Covariance)
	copy(elements[float64](&s.Correlation), found.Correlation)
	copy(elements[rt.Role](&s.Roles), found.Roles)
	copy(elements[float64](&s.Derived), found.Derived)
	copy(elements[float64](&s.DerivedStdErr), found.DerivedStdErr)
	s.Rows, s.DOF, s.Rank, s.Condition = found.Rows, found.DOF, found.Rank, found.Condition
	s.RSS, s.ReducedChiSquare, s.RSquared = found.RSS, found.ReducedChiSquare, found.RSquared
	s.AIC, s.BIC, s.Trend = found.AIC, found.BIC, found.Trend
}

// ToJSON returns the JSON of a generated package's Result, Statistics or Intervals. NaN is
// null, and the infinities are the strings "Infinity" and "-Infinity".
func ToJSON[T any](v *T) ([]byte, error) { return jsonform.Write(v) }

// FromJSON is the inverse of ToJSON.
func FromJSON[T any](text []byte, v *T) error { return jsonform.Read(text, v) }
