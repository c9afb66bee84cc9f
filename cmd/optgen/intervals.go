package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	"github.com/optgen/optgen/runtime/library"
)

// intervalFlags choose the confidence intervals of fit.
type intervalFlags struct {
	intervals string
	resamples int
	seed      uint64
}

func (f *intervalFlags) registerIntervals(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.intervals, "intervals", "", "the `KIND` of confidence interval: linear, profile or bootstrap (default: linear)")
	flags.IntVar(&f.resamples, "resamples", 0, "fit `N` simulated data sets for the bootstrap (default: 2000)")
	flags.Uint64Var(&f.seed, "seed", 0, "draw the bootstrap's data sets from the seed `N` (default: 0)")
	completeFlag(cmd, "intervals", string(driver.Linear), string(driver.Profile), string(driver.Bootstrap))
}

// setIntervals puts the flags into p's settings, and refuses those that do not go together or with the spec.
func (f *intervalFlags) setIntervals(cmd *cobra.Command, p *problem) error {
	s, kind := &p.settings, driver.IntervalKind(f.intervals)
	// The check's refits would go beyond the user's limits.
	s.Intervals = driver.IntervalSettings{Kind: kind, Checks: s.MaxEvaluations == 0 && s.MaxIterations == 0, Resamples: f.resamples, Seed: f.seed}
	if cmd.Flags().Changed("intervals") && kind != driver.Linear && !kind.Refits() {
		return fmt.Errorf("--intervals must be linear, profile or bootstrap, not %q", kind)
	}
	var errs []error
	for _, flag := range []string{"resamples", "seed"} {
		if kind != driver.Bootstrap && cmd.Flags().Changed(flag) {
			errs = append(errs, fmt.Errorf("--%s is for a bootstrap: add --intervals bootstrap", flag))
		}
	}
	switch {
	case kind != driver.Bootstrap:
	case cmd.Flags().Changed("resamples") && f.resamples < 1:
		errs = append(errs, fmt.Errorf("--resamples must be above 0, such as 2000, not %d", f.resamples))
	case s.Level > 0 && s.Level < 1:
		if _, err := library.Resamples(f.resamples, s.Level); err != nil {
			errs = append(errs, fmt.Errorf("--resamples: %w", err))
		}
	}
	if kind == driver.Bootstrap && cmd.Flags().Changed("share") {
		errs = append(errs, errors.New("--intervals bootstrap cannot be used with --share: use --intervals profile"))
	}
	if p.model != nil && unsuited(kind, p.model) != "" {
		errs = append(errs, fmt.Errorf("--intervals %s: %s %s", kind, p.specPath, unsuited(kind, p.model)))
	}
	return errors.Join(errs...)
}

// unsuited returns why a model cannot have that kind of interval, or "".
func unsuited(kind driver.IntervalKind, m *gen.Model) string {
	switch {
	case kind.Refits() && m.Loss == "linf":
		return "has the loss linf, which gives no intervals: its fit rests on the extreme residuals alone"
	case kind == driver.Profile && m.Loss == "l1":
		return "has the loss l1, whose cost has no known distribution: use --intervals bootstrap"
	case kind == driver.Bootstrap && len(m.Columns) == 0:
		return "has no `data` to draw from"
	}
	return ""
}
