package solve

import (
	"context"

	"github.com/optgen/optgen/runtime/internal/interval"
)

// What serves a generated package's Profile and Bootstrap, which allocate. Each field is documented where it is declared.
type (
	// IntervalTask asks for the confidence intervals of a fit.
	IntervalTask = interval.Task
	// Intervals answer it.
	Intervals = interval.Intervals
)

// Profile returns the profile intervals of the parameters.
func Profile(ctx context.Context, t *IntervalTask) (*Intervals, error) {
	return interval.Profile(ctx, t)
}

// Bootstrap returns the bootstrap intervals of the parameters and the derived values. Zero resamples mean the default number.
func Bootstrap(ctx context.Context, t *IntervalTask, resamples int, seed uint64) (*Intervals, error) {
	return interval.Bootstrap(ctx, t, resamples, seed)
}

// Resamples returns the number of resamples that Bootstrap makes if it is asked for so many, or the error for a number that cannot give that level.
func Resamples(asked int, level float64) (int, error) { return interval.Resamples(asked, level) }

// MisleadingInterval returns the first parameter whose linear interval is far from its profile interval, or -1.
// It takes two passes for each parameter, and seldom a refit.
func MisleadingInterval(t *IntervalTask) int { return interval.Misleading(t) }
