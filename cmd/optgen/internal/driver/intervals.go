package driver

import (
	"context"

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

// intervals returns those that are asked for, of a fit that has converged.
func intervals(task *library.IntervalTask, asked IntervalSettings) (v Intervals) {
	if !asked.Kind.Refits() && !asked.Checks {
		return v
	}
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
