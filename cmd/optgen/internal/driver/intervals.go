package driver

import (
	"context"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// IntervalKind is a way to find confidence intervals, by the name that --intervals has for it.
type IntervalKind string

// The kinds of interval.
const (
	Linear    IntervalKind = "linear"
	Profile   IntervalKind = "profile"
	Bootstrap IntervalKind = "bootstrap"
)

// Refits reports whether the intervals take further fits.
func (k IntervalKind) Refits() bool { return k == Profile || k == Bootstrap }

// IntervalSettings say what is to be done about a fit's intervals, beyond the linear ones of its Statistics.
type IntervalSettings struct {
	// Kind is empty if the user has not chosen one.
	Kind IntervalKind
	// Checks asks whether the linear intervals mislead.
	Checks    bool
	Resamples int
	Seed      uint64

	workers int
}

// Intervals is what IntervalSettings ask for.
type Intervals struct {
	// Found has the profile or bootstrap intervals. If it is nil, Error may say why.
	Found *library.Intervals
	Error string
	// Misleading has a parameter whose linear interval misleads, if there is one.
	Misleading []int
}

// intervals returns those of a fit that has converged at p.
func (m *Model[D, P, R]) intervals(d D, p P, s Settings) (v Intervals) {
	asked := s.Intervals
	if !asked.Kind.Refits() && !asked.Checks {
		return v
	}
	options := rt.Options{Tolerance: s.Tolerance, MaxIterations: s.MaxIterations, MaxEvaluations: s.MaxEvaluations, Workers: asked.workers}
	task := m.IntervalTask(d, p, options, s)
	var err error
	switch asked.Kind {
	case Profile:
		v.Found, err = task.Profile(context.Background())
	case Bootstrap:
		v.Found, err = task.Bootstrap(context.Background(), asked.Resamples, asked.Seed)
	default:
		if k := task.Misleading(); k >= 0 {
			v.Misleading = []int{k}
		}
	}
	if err != nil {
		v.Found, v.Error = nil, err.Error()
	}
	return v
}
