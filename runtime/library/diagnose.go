package library

import (
	"cmp"
	"context"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/interval"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Errors are what a curve's band needs of a fit's statistics. The zero value stands for none.
type Errors struct {
	StdErr, Correlation []float64
	Roles               []rt.Role
}

// ErrorsOf returns those of a generated package's Statistics.
func ErrorsOf[S ~statistics[Params, D, M, R], Params, D, M, R any](of *S) Errors {
	s := fieldsOf(of)
	return Errors{elements[float64](&s.StdErr), elements[float64](&s.Correlation), elements[rt.Role](&s.Roles)}
}

// Scales say how large a fit's noise is. Each field is documented where it is declared.
type Scales = stats.Scales

func (p *Problem) diagnose(x []float64, d *stats.Diagnoses) error {
	if d.Joint == nil { // a set of a shared fit has been checked, and may have fewer rows than parameters
		if err := p.Check(); err != nil {
			return err
		}
	}
	opened := p.open()
	return entry.Diagnose(&opened, x, d)
}

// Band is a generated package's Statistics.Band.
func (s *Solver) Band(dst []float64, d rt.Data, params []float64, errors Errors) {
	s.services.tabulate(Predictions, dst, d, params, errors)
}

// Diagnose is a generated package's. It returns the fit's Scales too.
func (s *Solver) Diagnose(dst []rt.Diagnosis, d rt.Data, params []float64) (Scales, error) {
	if err := cmp.Or(s.model.checkShape(d), s.model.checkCount("parameters", len(params), s.model.m.Params)); err != nil {
		return Scales{}, err
	}
	p, found := s.services.problem(d), stats.Diagnoses{Rows: dst}
	err := p.diagnose(slices.Clone(params), &found)
	return found.Scales, err
}

// DiagnoseShared is Diagnose for the data of one set of a shared fit.
func (s *Solver) DiagnoseShared(dst []rt.Diagnosis, d rt.Data, fit *SharedFit, set int) (Scales, error) {
	p := s.services.problem(d)
	return fit.scales, p.diagnose(slices.Clone(fit.Sets[set].Params), &stats.Diagnoses{Rows: dst, Scales: fit.scales, Joint: (*stats.Statistics)(&fit.Stats[set])})
}

// ProfileShared is a generated package's, for a fit that FitShared has accepted.
func (s *Solver) ProfileShared(ctx context.Context, data []rt.Data, shared []bool, params []float64, level float64) ([]*Intervals, error) {
	return interval.ProfileShared(ctx, s.jointRequest(ctx, data, shared, params), level)
}
