package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// stackFlags are the flags of fit for an array.
type stackFlags struct{ maps, axes, samples, mask, array string }

func (f *stackFlags) registerStack(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.maps, "maps", "", "write a stack's results to `FOLDER`, each in the stack's format and as .png")
	flags.StringVar(&f.axes, "axes", "", "the columns that a stack's last axes stand for, a `LIST` such as y,x or t=STEP or t=FIRST:STEP")
	flags.StringVar(&f.samples, "samples", "", "take a stack's other columns from `FILE`, which has a row for each sample of a curve")
	flags.StringVar(&f.mask, "mask", "", "fit only the curves of a stack at which the array in `FILE` is true")
	flags.StringVar(&f.array, "array", "", "the `NAME` of the stack in a .npz file")
	cobra.CheckErr(cmd.MarkFlagDirname("maps"))
	cobra.CheckErr(cmd.MarkFlagFilename("mask", "npy", "npz", "nii", "gz", "tif", "tiff"))
}

// The flags that apply to a stack are listed, so that a new one is refused until someone has thought about it.
var (
	stackOnlyFlags = []string{"maps", "axes", "samples", "mask", "array"}
	anyFitFlags    = []string{"json", "csv", "output", "plot", "start", "fix", "set", "load", "method", "effort", "tolerance", "max-iterations", "max-evaluations", "covariance", "purego"}
	// These describe a table, so with an array they are for that of --samples.
	layoutFlags = []string{"column", "delimiter", "decimal", "encoding", "sheet", "table", "skip-lines", "time-unit", "time-origin", "date-order", "date-column", "clock"}
	// These change the rows of a table, which then no longer match the samples.
	regroupingFlags = []string{"by", "wide", "skip-missing"}
)

// refuseFlags returns an error for each flag that was given and for which why has a reason.
func refuseFlags(cmd *cobra.Command, why func(flag string) string) error {
	var errs []error
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if reason := why(flag.Name); reason != "" {
			errs = append(errs, fmt.Errorf("--%s %s", flag.Name, reason))
		}
	})
	return errors.Join(errs...)
}

func refuseStackFlags(cmd *cobra.Command) error {
	return refuseFlags(cmd, func(flag string) string {
		if slices.Contains(stackOnlyFlags, flag) {
			return "is for a stack of curves, so the data must be a NumPy, NIfTI or TIFF file"
		}
		return ""
	})
}

// refuseForArray refuses the flags that no array can use.
func (f *fitFlags) refuseForArray(cmd *cobra.Command) error {
	return refuseFlags(cmd, func(flag string) string {
		switch {
		case flag == "negate":
			return "cannot be used with an array: put the minus sign in the spec"
		case flag == "skip-missing":
			return "cannot be used with an array: `missing: skip` in the spec leaves out each curve's NaNs"
		case slices.Contains(regroupingFlags, flag), flag == "table" && f.table.Table == "each":
			return "parts a table into groups, and cannot be used with an array, whose leading axes do that"
		case slices.Contains(layoutFlags, flag) && f.samples == "":
			return "describes a table, so with an array it needs --samples FILE"
		}
		return ""
	})
}

// refuseForStack refuses the flags that are for a single curve.
func refuseForStack(cmd *cobra.Command) error {
	return refuseFlags(cmd, func(flag string) string {
		if slices.Contains(slices.Concat(stackOnlyFlags, anyFitFlags, layoutFlags), flag) {
			return ""
		}
		return "cannot be used with a stack: save one curve as an array of its own, and fit that without --maps"
	})
}
