package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/compare"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	rt "github.com/optgen/optgen/runtime"
)

func newBench() *cobra.Command {
	var f problemFlags
	cmd := &cobra.Command{
		Use:   "bench [flags] SPEC [DATA]",
		Short: "Time a model's generated solver against a generic one",
		Long: `Time the generated solver on a data file, on one core, against a generic Levenberg-Marquardt solver
written with gonum/mat, and say whether their answers agree. SPEC and DATA are as for 'optgen fit'.

Exit status: 0 the generated solver converged, 1 it did not, 2 bad usage, spec or data.`,
		Example: `  optgen bench decay data.csv
  optgen bench model.yaml data.csv --start k=0.5 --tolerance 1e-8`,
		Args:              arguments("SPEC", 1, 2),
		ValidArgsFunction: newFit().ValidArgsFunction,
		RunE:              func(cmd *cobra.Command, args []string) error { return bench(cmd, args, &f) },
	}
	cmd.Flags().SortFlags = false
	f.register(cmd)
	cobra.CheckErr(cmd.Flags().MarkHidden("confidence"))
	return cmd
}

func bench(cmd *cobra.Command, args []string, f *problemFlags) error {
	p, err := f.parse(cmd, args)
	if cmd.Flags().Changed("confidence") {
		err = errors.Join(err, errors.New("--confidence is for fit: bench computes no intervals"))
	}
	if err != nil {
		return err
	}
	if err := p.read(cmd.InOrStdin()); err != nil {
		return err
	}
	return timeSolvers(cmd.Context(), p, cmd.OutOrStdout(), cmd.ErrOrStderr())
}

func timeSolvers(ctx context.Context, p *problem, stdout, stderr io.Writer) error {
	session, err := p.start(ctx, stderr)
	if err != nil {
		return err
	}
	defer session.Close()
	about := p.reportContext()
	for _, note := range about.Notes {
		command.PrintLines(stderr, "note: "+note)
	}
	if err := session.Move(p.data, nil); err != nil {
		return err
	}
	outcome, err := session.Fit(p.settings, nil)
	if err != nil {
		return err
	}
	if outcome.BadData != nil {
		return p.locate(outcome.BadData, func(row int) int { return row })
	}
	r := report.New(about, outcome)
	c := compare.Comparison{Model: r.Model, Rows: about.Rows, LeftOut: r.LeftOut, Settings: p.settings, Fit: outcome.Result}
	if err := c.Run(session); err != nil {
		return err
	}
	if err := c.Write(stdout); err != nil {
		return err
	}
	if outcome.Status != rt.Converged {
		return command.Failure{Err: fmt.Errorf("the fit did not converge: %w", outcome.Status.Err())}
	}
	return nil
}
