package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/internal/output"
	"github.com/optgen/optgen/cmd/optgen/internal/chart"
	"github.com/optgen/optgen/cmd/optgen/internal/fitted"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
)

// outputFlags name the files that fit writes.
type outputFlags struct {
	output, fitted, plot string
	log                  chart.Log
}

func (f *outputFlags) registerOutputs(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write the report to `FILE`")
	flags.StringVar(&f.fitted, "fitted", "", "write each row's fitted value, residual and confidence band to `FILE`, as CSV")
	flags.StringVar(&f.plot, "plot", "", "draw the fit to `FILE`, which ends in .svg or .png")
	flags.Var(&f.log, "log", "the plot's logarithmic `AXES`: x, y, xy or none (default: chosen from the data)")
	completeFlag(cmd, "log", "x", "y", "xy", "none")
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "svg", "png"))
}

// checkOutputs refuses outputs that the spec cannot give, and those that would destroy an input or each other.
func (f *outputFlags) checkOutputs(p *problem) error {
	var errs []error
	if f.output == "-" {
		f.output = ""
	}
	if f.plot != "" {
		if err := chart.Check(f.plot, f.log, p.model); err != nil {
			errs = append(errs, fmt.Errorf("--plot: %w", err))
		}
	} else if f.log != chart.Automatic {
		errs = append(errs, errors.New("--log is for a picture: add --plot FILE"))
	}
	if f.fitted == "-" && f.output == "" {
		errs = append(errs, errors.New("--fitted -: the report goes to standard output too: add -o FILE"))
	}
	if m := p.model; f.fitted != "" && m != nil && (len(m.Columns) == 0 || m.PerRow == 0) {
		errs = append(errs, errors.New("--fitted needs a spec with `data`, and a `model` or residuals"))
	}
	files := []struct{ flag, path string }{{"--plot", f.plot}, {"--fitted", f.fitted}, {"--output", f.output}}
	for i, file := range files {
		if file.path == "" || file.path == "-" {
			continue
		}
		errs = append(errs, p.protect(file.flag, file.path))
		for _, other := range files[:i] {
			if other.path != "" && output.Same(other.path, file.path) {
				errs = append(errs, fmt.Errorf("%s and %s both name %s", other.flag, file.flag, other.path))
			}
		}
	}
	return errors.Join(errs...)
}

// outputs are the files of one run of fit. Call prepare, then add for each fit, and then commit.
type outputs struct {
	outputFlags
	files                  []*output.File
	report, table, picture io.Writer // the last two are nil unless they are wanted

	problem   *problem
	groups    grouping
	evaluator *runner.Session // a second copy of the program, since the first is busy with the groups
	values    *fitted.Table
	page      chart.Page
}

// open creates the files before the fit, so that a wrong path does not cost a long one.
func (f *outputFlags) open(stdout io.Writer) (*outputs, error) {
	o := &outputs{outputFlags: *f, report: stdout}
	var err error
	create := func(path string, w *io.Writer) {
		if path == "-" {
			*w = stdout
		} else if path != "" && err == nil {
			var file *output.File
			if file, err = output.Create(path); err == nil {
				*w, o.files = file, append(o.files, file)
			}
		}
	}
	create(f.output, &o.report)
	create(f.fitted, &o.table)
	create(f.plot, &o.picture)
	if err != nil {
		o.close()
	}
	return o, err
}

// prepare takes what the outputs need of the data, and then gives the data to the session. A single fit is one group.
func (o *outputs) prepare(p *problem, session *runner.Session, groups grouping) (err error) {
	o.problem, o.groups = p, groups
	if o.table != nil || o.picture != nil {
		if o.evaluator, err = session.Another(); err != nil {
			return err
		}
	}
	if o.picture != nil {
		if err := o.takeSamples(); err != nil {
			return err
		}
	}
	if o.table == nil {
		return session.Move(p.data, groups.order)
	}
	groupColumn := ""
	if p.table.Groups != nil {
		groupColumn = p.tableOptions.GroupHeader()
	}
	p.settings.Diagnoses = true
	o.values = fitted.NewTable(o.table, o.evaluator, p.model, groupColumn)
	return session.LoadInOrder(p.data, groups.order)
}

// takeSamples keeps the rows to draw, which are among those that are fitted.
func (o *outputs) takeSamples() (err error) {
	p := o.problem
	o.page = chart.Page{Headers: p.table.Headers, Log: o.log, Model: o.evaluator, Groups: len(p.table.Groups)}
	for g := range min(len(o.groups.ends), chart.MostGroups) {
		rows := o.rowsOf(g)
		var selected []bool
		if p.model.Selects {
			if err := o.evaluator.Load(rows.Data); err != nil {
				return err
			}
			if selected, err = o.evaluator.Selection(); err != nil {
				return err
			}
		}
		sample := chart.NewSample(rows.Data, selected)
		if p.model.Dynamic {
			sample = sample.Within(rows.Data)
		}
		o.page.Fits = append(o.page.Fits, chart.Fit{Group: rows.Group, Sample: sample})
	}
	return nil
}

func (o *outputs) rowsOf(group int) fitted.Rows {
	p, first, end := o.problem, o.groups.first(group), o.groups.ends[group]
	rows := fitted.Rows{
		Data: runner.Data{Inputs: p.data.Inputs, Covariance: p.data.Covariance},
		Line: p.lines(o.groups, group),
	}
	if p.table.Groups != nil {
		rows.Group = p.table.Groups[group]
	}
	if p.data.GroupInputs != nil {
		rows.Data.Inputs = p.data.GroupInputs[group]
	}
	for _, whole := range p.data.Columns {
		part := whole[first:end]
		if o.groups.order != nil {
			part = make([]float64, end-first)
			for i, row := range o.groups.order[first:end] {
				part[i] = whole[row]
			}
		}
		rows.Data.Columns = append(rows.Data.Columns, part)
	}
	return rows
}

// add takes a group's fit.
func (o *outputs) add(group int, r *report.Report) error {
	if group < len(o.page.Fits) {
		o.page.Fits[group].Report = r
	}
	if o.values == nil {
		return nil
	}
	return o.values.Add(r, o.rowsOf(group))
}

// commit finishes every file, and then puts them all in their places.
func (o *outputs) commit(stderr io.Writer) error {
	if o.values != nil {
		if err := o.values.Flush(); err != nil {
			return err
		}
	}
	if o.picture != nil {
		warnings, err := o.page.Write(o.picture, o.plot)
		if err != nil {
			return fmt.Errorf("cannot draw the fit: %w", err)
		}
		for _, warning := range warnings {
			command.PrintLines(stderr, "warning: "+o.plot+": "+warning)
		}
	}
	for _, file := range o.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// close removes the files that were not committed.
func (o *outputs) close() {
	for _, file := range o.files {
		file.Discard()
	}
	if o.evaluator != nil {
		o.evaluator.Close()
	}
}
