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
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/cmd/optgen/internal/stack"
	"github.com/optgen/optgen/cmd/optgen/internal/table"
	rt "github.com/optgen/optgen/runtime"
)

// fitArray is fit for a file that holds an array. An array that is one curve gets the report of a single fit, unless maps are asked for.
func (f *fitFlags) fitArray(cmd *cobra.Command, base *problem, in *ndarray.Input) error {
	p := &arrayProblem{problem: base, flags: f.stackFlags}
	if err := errors.Join(f.refuseForArray(cmd), p.checkStandardInput()); err != nil {
		return err
	}
	array, err := ndarray.Open(in, p.chooseMember)
	if err != nil {
		return err
	}
	defer array.Close()
	if f.array != "" && !array.InArchive() {
		return fmt.Errorf("%s: this is not a .npz archive, so it has no array %q to choose", array.Name, f.array)
	}
	if p.looksLikeTable(array) {
		return f.fitColumns(cmd, p, array)
	}
	if err := p.layOut(array, cmd.InOrStdin()); err != nil {
		return err
	}
	if len(p.curves.Leading) == 0 && f.maps == "" && f.mask == "" && !f.csv {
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

// chooseMember picks an archive's stack: the one that --array names, or that has the observed column's name, or the only one that has no other column's.
func (p *arrayProblem) chooseMember(names []string) (string, error) {
	others := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(p.tableOptions.Columns, name) })
	switch {
	case p.flags.array != "":
		return p.flags.array, nil
	case slices.Contains(names, p.model.Observed):
		return p.model.Observed, nil
	case len(others) == 1:
		return others[0], nil
	}
	name, err := ndarray.Only(names)
	if err != nil {
		err = fmt.Errorf("%w: choose one with --array NAME", err)
	}
	return name, err
}

// looksLikeTable reports whether an array has one column for each of the spec's, and more rows than that, and nothing says that it is a stack.
func (p *arrayProblem) looksLikeTable(a *ndarray.Array) bool {
	columns := p.tableOptions.Columns
	return len(a.Shape) == 2 && a.Shape[1] == len(columns) && a.Shape[0] > len(columns) &&
		p.flags.axes == "" && p.flags.samples == "" && !slices.ContainsFunc(p.sharedColumns(), a.HasSibling)
}

// fitColumns fits such an array as a table.
func (f *fitFlags) fitColumns(cmd *cobra.Command, p *arrayProblem, a *ndarray.Array) error {
	names := strings.Join(p.tableOptions.Columns, ", ")
	if f.maps != "" || f.mask != "" || f.csv {
		return fmt.Errorf("%s: the shape is %s, so it looks like a table with the columns %s; if it is a stack of such short curves, say where they are sampled with --axes", a.Name, a.Shape, names)
	}
	if a.Shape[0] > mostSamples {
		return fmt.Errorf("%s: an array that is a table may have at most %d rows", a.Name, mostSamples)
	}
	values, err := a.All()
	if err != nil {
		return err
	}
	p.data.Columns = make([][]float64, a.Shape[1])
	for i, v := range values {
		p.data.Columns[i%a.Shape[1]] = append(p.data.Columns[i%a.Shape[1]], v)
	}
	command.PrintLines(cmd.ErrOrStderr(), fmt.Sprintf("note: %s is read as a table with the columns %s; to fit its rows as curves, add --axes", a.Name, names))
	p.table = table.FromColumns(p.data.Columns)
	p.planSearch(f.effort != "")
	if p.covariancePath != "" {
		if err := readInput(p.covariancePath, cmd.InOrStdin(), p.readCovariance); err != nil {
			return err
		}
	}
	return f.fit(cmd.Context(), p.problem, cmd.OutOrStdout(), cmd.ErrOrStderr())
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
		in := ndarray.NewInput(name, r)
		array := in.Row()
		if array == nil {
			if array, err = ndarray.Open(in, ndarray.Only); err != nil {
				return err
			}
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
	job := stack.Job{Curves: p.curves, Mask: mask, Fitter: session, Settings: p.settings, Progress: bar.Show, Results: results, Audit: stack.NewAudit()}
	err = job.Run()
	if bar.Clear(); err != nil {
		return err
	}
	findings, err := p.audit(session, job.Audit)
	if err != nil {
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
	summary := p.summary(results)
	summary.Warnings = append(summary.Warnings, report.AuditWarnings(findings)...)
	if err := out.commit(summary, f.json, stderr); err != nil {
		return err
	}
	if failed := results.Failed(); failed > 0 {
		return command.Failure{Err: fmt.Errorf("%d of %s failed", failed, report.Count(fitted, "fit"))}
	}
	return nil
}

// audit gives a sample of the curves the checks of a single fit.
func (p *arrayProblem) audit(session *runner.Session, sample *stack.Audit) (stack.Findings, error) {
	settings := p.settings
	settings.Effort, settings.Searches, settings.Level = rt.Normal, p.settings.Effort != rt.Thorough, 0
	return sample.Check(len(p.model.Params), report.MostTrend, func(samples []float64, start map[int]float64) (driver.Outcome, error) {
		copy(p.data.Columns[p.observed], samples)
		if err := session.Load(p.data); err != nil {
			return driver.Outcome{}, err
		}
		settings.Start = start
		return session.Fit(settings, nil)
	})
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
		return fmt.Errorf("%s:%d:1: %s", p.samplesName, p.samples.Line(e.Row), fault)
	case e.Row >= 0:
		return fmt.Errorf("%s%s: %s", c.Name, c.Shape.Subscript(curve*c.Curve.Size()+e.Row), fault)
	case len(c.Leading) > 0:
		return fmt.Errorf("%s%s: %s", c.Name, c.Leading.Subscript(curve), fault)
	default:
		return fmt.Errorf("%s: %s", c.Name, fault)
	}
}
