package driver

import (
	"context"
	"errors"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Whole is the outcome of a fit with shared parameters, for all its groups together.
type Whole struct {
	Result
	// BadData is the cause of that status, and Group the index of the group that it lies in, or -1.
	BadData *rt.DataError
	Group   int
	// Separate is nil unless the fit is one of least squares that has converged, and each group can be fitted alone.
	Separate *Separate
}

// Separate has the sums over the groups when each is fitted alone.
type Separate struct {
	RSS float64
	DOF int
}

// shared makes one fit of all the groups. It sends the whole's outcome, and then the groups' unless the data are bad.
func (m *server) shared(set *dataSet, s Settings, ends []int, send func(Reply)) error {
	data, starts := m.groups(set, s, 0, 0, ends)
	solver := m.solver(s.options(), s.Fixed)
	fit, err := solver.FitShared(context.Background(), data, m.marks(s.Shared), starts)
	whole := &Whole{Result: fit.Whole, Group: -1}
	if whole.Status == rt.BadData && !errors.As(err, &whole.BadData) {
		return err
	}
	if inSet, ok := errors.AsType[*rt.SetError](err); ok {
		whole.Group = inSet.Set
	}
	var ended []float64
	for _, r := range fit.Sets {
		ended = append(ended, r.Params...)
	}
	if whole.Status == rt.Converged && s.Separates {
		whole.Separate = m.separate(data, s, starts, ended)
	}
	send(Reply{Whole: whole})

	var (
		profiles   []*library.Intervals
		profileErr error
	)
	if whole.Status == rt.Converged && s.Intervals.Kind == Profile {
		profiles, profileErr = solver.ProfileShared(context.Background(), data, m.marks(s.Shared), ended, s.Level)
	}
	var outcomes []Outcome
	for i, r := range fit.Sets {
		o := bareOutcome(solver, data[i], r)
		o.Stats = statisticsOf(solver, &fit.Stats[i], r.Params, s.Level)
		if r.Status == rt.Converged {
			o.Diagnoses = m.diagnose(data[i], s, o.Stats.Rows, func(dst []rt.Diagnosis) (library.Scales, error) { return solver.DiagnoseShared(dst, data[i], &fit, i) })
		}
		switch {
		case profiles != nil:
			o.Intervals.Found = profiles[i]
		case profileErr != nil:
			o.Intervals.Error = profileErr.Error()
		case whole.Status != rt.Converged:
			o.Intervals.Error = "the whole fit has not converged"
		}
		if outcomes = append(outcomes, o); len(outcomes) == groupsAtOnce(len(o.Params)) || i == len(ends)-1 {
			send(Reply{Outcomes: outcomes})
			outcomes = nil
		}
	}
	return nil
}

// separate fits each group alone, and keeps the lower of its fits from two starts. From the shared fit's end it can only gain, as the F test assumes.
func (m *server) separate(data []rt.Data, s Settings, starts, ended []float64) *Separate {
	solver, fits, others := m.solver(s.options(), s.Fixed), make([]Result, len(data)), make([]Result, len(data))
	if solver.FitBatch(context.Background(), fits, data, ended) != nil || solver.FitBatch(context.Background(), others, data, starts) != nil {
		return nil
	}
	sum := new(Separate)
	for i, best := range fits {
		if others[i].Cost < best.Cost {
			best = others[i]
		}
		stats, err := solver.Stats(data[i], best.Params)
		if err != nil || best.Status == rt.IterationLimit {
			return nil
		}
		sum.RSS, sum.DOF = sum.RSS+best.RSS, sum.DOF+stats.DOF
	}
	return sum
}
