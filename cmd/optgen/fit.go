package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	rt "github.com/optgen/optgen/runtime"
)

// fitFlags are the flags of fit beyond those that set the problem.
type fitFlags struct {
	problemFlags
	outputFlags
	shareFlags
	stackFlags
	intervalFlags
	json, trace bool
}

func newFit() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit [flags] SPEC [DATA]",
		Short: "Fit a model to a data file",
		Long: `Fit a model to a data file, with the code that 'optgen generate' writes. The first fit of a model
compiles it, which needs the go command; later fits use the cache.

SPEC is a file or a name from 'optgen list'. DATA is a text table, an .xlsx file, a stack of curves
in a NumPy, NIfTI or TIFF file, or - for standard input.

Exit status: 0 converged, 1 did not converge, 2 bad usage, spec or data.`,
		Example: `  optgen fit decay data.csv --plot fit.svg
  optgen fit decay run.xlsx --column x=Time,y=3
  optgen fit model.yaml data.csv --start a=1,k=0.5 --json
  optgen fit decay data.csv --fix c=0
  optgen fit biexponential data.csv --intervals profile
  optgen fit decay plate.csv --by well -o results.csv
  optgen fit decay samples.csv --by sample --share k,c
  optgen fit gaussian2d spots.npy --maps maps`,
		Args: arguments("SPEC", 1, 2),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return completeSpec(cmd, args, prefix)
		},
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.json, "json", false, "print JSON, with all the digits")
	f.registerOutputs(cmd)
	flags.StringVar(&f.table.By, "by", "", "fit each group of rows that has one value in `COLUMN`, and print CSV or JSON Lines")
	flags.StringVar(&f.table.Wide, "wide", "", "fit each other column of numbers as the spec's `NAME`, or those in a list such as y=A1:H12")
	f.registerShare(cmd)
	f.registerIntervals(cmd)
	f.registerStack(cmd)
	flags.BoolVar(&f.trace, "trace", false, "print each iteration to standard error")
	f.register(cmd)
	return cmd
}

func (f *fitFlags) run(cmd *cobra.Command, args []string) error {
	p, err := f.parse(cmd, args)
	p.otherInputs = append(p.otherInputs, f.samples, f.mask)
	if err := errors.Join(err, f.check(cmd, p), f.setShared(p), f.setIntervals(cmd, p)); err != nil {
		return err
	}
	if p.dataPath == "" {
		return f.fitTable(cmd, p)
	}
	return readInput(p.dataPath, cmd.InOrStdin(), func(name string, r io.Reader) error {
		in := ndarray.NewInput(name, r)
		if in.IsArray() {
			return f.fitArray(cmd, p, in)
		}
		p.opened = in
		return f.fitTable(cmd, p)
	})
}

func (f *fitFlags) fitTable(cmd *cobra.Command, p *problem) error {
	if f.csv && f.share == nil {
		return errors.New("--csv is for a stack, or a fit with --share; groups that are fitted one by one give CSV without it")
	}
	if err := refuseStackFlags(cmd); err != nil {
		return err
	}
	if !f.table.Grouped() || f.share != nil {
		p.planSearch(f.effort != "")
	}
	if err := p.read(cmd.InOrStdin()); err != nil {
		return err
	}
	return f.fit(cmd.Context(), p, cmd.OutOrStdout(), cmd.ErrOrStderr())
}

// check refuses flags that do not go together, and outputs that would destroy an input.
func (f *fitFlags) check(cmd *cobra.Command, p *problem) error {
	var errs []error
	if f.table.Grouped() {
		for _, flag := range []string{"trace", "covariance"} {
			if cmd.Flags().Changed(flag) {
				errs = append(errs, fmt.Errorf("--%s is for a single fit, and cannot be used with %s", flag, f.table.GroupFlag()))
			}
		}
	}
	return errors.Join(append(errs, f.checkOutputs(p))...)
}

func (f *fitFlags) fit(ctx context.Context, p *problem, stdout, stderr io.Writer) error {
	out, err := f.open(stdout)
	if err != nil {
		return err
	}
	defer out.close()
	session, err := p.start(ctx, stderr)
	if err != nil {
		return err
	}
	defer session.Close()

	switch {
	case f.share != nil:
		err = f.fitShared(p, session, out, stderr)
	case f.table.Grouped():
		err = fitGroups(p, session, f.json, out, stderr)
	default:
		err = f.fitOnce(p, session, out, stderr)
	}
	if _, reported := errors.AsType[command.Failure](err); err == nil || reported {
		if err := out.commit(stderr); err != nil {
			return err
		}
	}
	return err
}

func (f *fitFlags) fitOnce(p *problem, session *runner.Session, out *outputs, stderr io.Writer) error {
	about := p.reportContext()
	if err := out.prepare(p, session, grouping{ends: []int{about.Rows}}); err != nil {
		return err
	}
	var trace func(rt.Iteration)
	if f.trace {
		trace = report.Trace(stderr, p.model)
	}
	outcome, err := session.Fit(p.settings, trace)
	if err != nil {
		return err
	}
	if outcome.BadData != nil {
		return p.locate(outcome.BadData, func(row int) int { return row })
	}
	r := report.New(about, outcome)
	write := r.WriteText
	if f.json {
		write = r.WriteJSON
	}
	if err := cmp.Or(write(out.report), out.add(0, r)); err != nil {
		return err
	}
	if r.Status != rt.Converged {
		return command.Failure{Err: fmt.Errorf("the fit did not converge: %s", r.Message)}
	}
	return nil
}
