package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/npy"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/stack"
	rt "github.com/optgen/optgen/runtime"
)

// fitArray is fit for a NumPy file. An array that is one curve gets the report of a single fit, unless maps are asked for.
func (f *fitFlags) fitArray(cmd *cobra.Command, base *problem, in *npy.Input) error {
	p := &arrayProblem{problem: base, flags: f.stackFlags}
	if err := errors.Join(f.refuseForArray(cmd), p.checkStandardInput()); err != nil {
		return err
	}
	array, err := npy.Open(in, f.array)
	if errors.Is(err, npy.ErrSeveral) {
		return fmt.Errorf("%w: choose one with --array NAME", err)
	} else if err != nil {
		return err
	}
	defer array.Close()
	if err := p.layOut(array, cmd.InOrStdin()); err != nil {
		return err
	}
	if len(p.curves.Leading) == 0 && f.maps == "" && f.mask == "" {
		return f.fitCurve(cmd, p)
	}
	if err := refuseForStack(cmd); err != nil {
		return err
	}
	mask, err := p.readMask(cmd.InOrStdin())
	if err != nil {
		return err
	}
	return f.fitStack(cmd.Context(), p, mask, cmd.OutOrStdout(), cmd.ErrOrStderr())
}

func (p *arrayProblem) checkStandardInput() error {
	paths := []string{p.dataPath, p.covariancePath, p.flags.samples, p.flags.mask}
	if len(slices.DeleteFunc(paths, func(path string) bool { return path != "-" })) > 1 {
		return errors.New("only one of the data, --samples, --mask and --covariance can come from standard input")
	}
	return nil
}

func (f *fitFlags) fitCurve(cmd *cobra.Command, p *arrayProblem) error {
	if err := p.curves.Read(p.data.Columns[p.observed]); err != nil {
		return err
	}
	if err := p.curves.Finish(); err != nil {
		return err
	}
	for _, source := range p.sources {
		command.PrintLines(cmd.ErrOrStderr(), "note: "+source.String())
	}
	p.planSearch(f.effort != "")
	p.locateRow = func(e *rt.DataError) error { return p.locateIn(0, e) }
	return f.fit(cmd.Context(), p.problem, cmd.OutOrStdout(), cmd.ErrOrStderr())
}

func (p *arrayProblem) readMask(stdin io.Reader) (mask *stack.Mask, err error) {
	if p.flags.mask == "" {
		return nil, nil
	}
	err = readInput(p.flags.mask, stdin, func(name string, r io.Reader) error {
		array, err := npy.Open(npy.NewInput(name, r), "")
		if err != nil {
			return err
		}
		defer array.Close()
		mask, err = stack.ReadMask(array, p.curves.Leading)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("--mask: %w", err)
	}
	return mask, nil
}

func (f *fitFlags) fitStack(ctx context.Context, p *arrayProblem, mask *stack.Mask, stdout, stderr io.Writer) error {
	results := stack.NewResults(p.model, p.curves, f.maps != "" || f.plot != "")
	out := &stackOutputs{report: stdout}
	defer out.close()
	if err := out.open(f, p.problem, results); err != nil {
		return err
	}
	session, err := p.start(ctx, stderr)
	if err != nil {
		return err
	}
	defer session.Close()
	if err := session.Load(p.data); err != nil {
		return err
	}

	bar := report.Bar{Out: io.Discard, Total: results.Shape.Size(), Unit: "curve"}
	if isTerminal(stderr) {
		bar.Out = stderr
	}
	job := stack.Job{Curves: p.curves, Mask: mask, Fitter: session, Settings: p.settings, Progress: bar.Show, Results: results}
	err = job.Run()
	if bar.Clear(); err != nil {
		return err
	}
	session.Close() // the pictures can use its memory

	fitted := results.Shape.Size() - results.Counts[rt.NotRun]
	if fitted == 0 {
		return fmt.Errorf("--mask: %s is false for every curve", displayName(f.mask))
	}
	if results.Counts[rt.BadData] == fitted {
		return fmt.Errorf("%w\nno curve has data that can be fitted", p.locateIn(results.FaultAt, results.Fault))
	}
	if err := out.commit(p.summary(results), f.json, stderr); err != nil {
		return err
	}
	if failed := results.Failed(); failed > 0 {
		return command.Failure{Err: fmt.Errorf("%d of %s failed", failed, report.Count(fitted, "fit"))}
	}
	return nil
}

func (p *arrayProblem) summary(results *stack.Results) *report.Stack {
	s := &report.Stack{
		Results: results, Model: p.model, Data: p.curves.Name, Type: p.curves.Type(), Curve: p.curves.Curve,
		Columns: p.sources, Folder: p.flags.maps, Warnings: slices.Concat(p.notes, p.table.Notes),
	}
	if results.Fault != nil {
		s.Warnings = append(s.Warnings, "the first curve with bad data: "+p.locateIn(results.FaultAt, results.Fault).Error())
	}
	var unstarted []string
	for i, param := range p.model.Params {
		if _, given := p.settings.Start[i]; param.NeedsStart && !param.Fixed && !given {
			unstarted = append(unstarted, param.Name)
		}
	}
	if len(unstarted) > 0 && p.settings.Effort != rt.Thorough {
		s.Warnings = append(s.Warnings, "there is no start for "+strings.Join(unstarted, ", ")+", so the fits may have missed their best minima: add --start, or --effort thorough")
	}
	return s
}

// locateIn is locate for a fault in the curve that has a place in C order.
func (p *arrayProblem) locateIn(curve int, e *rt.DataError) error {
	fault := strings.TrimSpace(e.Column + " " + e.Problem)
	if e.Problem == rt.NotFinite(math.NaN()) && slices.Contains(p.tableOptions.Columns, e.Column) {
		fault += "; `missing: skip` in the spec leaves out such samples"
	}
	switch c := p.curves; {
	case p.blamesCovariance(e):
		return p.locate(e, nil)
	case e.Row >= 0 && slices.Contains(p.sampled, e.Column):
		return fmt.Errorf("%s:%d:1: %s", displayName(p.flags.samples), p.samples.Line(e.Row), fault)
	case e.Row >= 0:
		return fmt.Errorf("%s%s: %s", c.Name, c.Shape.Subscript(curve*c.Curve.Size()+e.Row), fault)
	case len(c.Leading) > 0:
		return fmt.Errorf("%s%s: %s", c.Name, c.Leading.Subscript(curve), fault)
	default:
		return fmt.Errorf("%s: %s", c.Name, fault)
	}
}
