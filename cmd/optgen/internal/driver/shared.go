package driver

import (
	"errors"

	rt "github.com/optgen/optgen/runtime"
)

// SharedFit is a generated package's SharedResult.
type SharedFit[R any] struct {
	Whole R
	Sets  []R
	Stats []*Statistics
}

// Whole is the outcome of a fit with shared parameters, for all its groups together.
type Whole struct {
	Result
	// BadData is the cause of that status, and Group the index of the group that it lies in, or -1.
	BadData *rt.DataError
	Group   int
}

// shared makes one fit of all the groups. It sends the whole's outcome, and then the groups' unless the data are bad.
func (m *Model[D, P, R]) shared(set *dataSet, s Settings, ends []int, send func(Reply)) error {
	data, starts := make([]D, len(ends)), make([]P, len(ends))
	onAllCores(len(ends), func(i int) {
		from := 0
		if i > 0 {
			from = ends[i-1]
		}
		data[i] = m.slice(set.forGroup(i), from, ends[i])
		starts[i] = m.start(data[i], s)
	})
	fit, err := m.FitShared(s.options(), s, data, starts)
	whole := &Whole{Result: m.Result(fit.Whole), Group: -1}
	whole.Params = m.Numbers(m.Params(fit.Whole))
	if whole.Status == rt.BadData && !errors.As(err, &whole.BadData) {
		return err
	}
	if inSet, ok := errors.AsType[*rt.SetError](err); ok {
		whole.Group = inSet.Set
	}
	send(Reply{Whole: whole})

	var outcomes []Outcome
	for i, r := range fit.Sets {
		o := m.bareOutcome(data[i], r)
		o.Stats = fit.Stats[i]
		if outcomes = append(outcomes, o); len(outcomes) == groupsAtOnce(len(o.Params)) || i == len(ends)-1 {
			send(Reply{Outcomes: outcomes})
			outcomes = nil
		}
	}
	return nil
}
