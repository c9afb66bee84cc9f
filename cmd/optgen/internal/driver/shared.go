package driver

import (
	"context"
	"errors"

	rt "github.com/optgen/optgen/runtime"
)

// Whole is the outcome of a fit with shared parameters, for all its groups together.
type Whole struct {
	Result
	// BadData is the cause of that status, and Group the index of the group that it lies in, or -1.
	BadData *rt.DataError
	Group   int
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
	send(Reply{Whole: whole})

	var outcomes []Outcome
	for i, r := range fit.Sets {
		o := bareOutcome(solver, data[i], r)
		o.Stats = statisticsOf(solver, &fit.Stats[i], r.Params, s.Level)
		if outcomes = append(outcomes, o); len(outcomes) == groupsAtOnce(len(o.Params)) || i == len(ends)-1 {
			send(Reply{Outcomes: outcomes})
			outcomes = nil
		}
	}
	return nil
}
