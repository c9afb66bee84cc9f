package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/cmd/optgen/internal/table"
	rt "github.com/optgen/optgen/runtime"
)

// mostSamples limits one curve, which is held whole: each of its columns then takes 32 MB.
const mostSamples = 1 << 22

// arrayProblem is a problem whose data file is an array. That holds the observed column of many curves,
// and they share the other columns, which come from the array's last axes or from a table of samples.
type arrayProblem struct {
	*problem
	flags    stackFlags
	observed int // the column
	axes     []curveAxis
	samples  *table.Table // nil without --samples
	sampled  []string     // the columns that it has
	// samplesName is that of their file, which may be the stack's own archive.
	samplesName string
	curves      *ndarray.Curves
	sources     []report.Source
}

// curveAxis makes a column of an axis: first + step*index.
type curveAxis struct {
	column      string
	first, step float64
}

// layOut settles which axes make a curve, and fills the shared columns.
func (p *arrayProblem) layOut(array *ndarray.Array, stdin io.Reader) error {
	if p.observed = runner.ObservedColumn(p.model); p.observed < 0 {
		return fmt.Errorf("%s: an array holds one column, so the spec needs a `model` of one real output, with that column on its left side only, as in y ~ a*x", p.specPath)
	}
	if array.Shape.Size() == 0 {
		return fmt.Errorf("%s: the array is empty: its shape is %s", array.Name, array.Shape)
	}
	if err := p.chooseAxes(array); err != nil {
		return err
	}
	if err := p.readSamples(array, stdin); err != nil {
		return err
	}
	// With two axes each page is a curve, as it is when the pages are spots.
	if array.HasPages() && len(p.axes) < 2 {
		array.MovePagesLast()
	}
	if columns := p.tableOptions.Columns; len(array.Shape) == 2 && array.Shape[0] == len(columns) && len(p.axes) == 1 && p.flags.axes == "" {
		p.notes = append(p.notes, fmt.Sprintf("each row of the array is fitted as a curve; if its rows are the columns %s, save its transpose", strings.Join(columns, ", ")))
	}
	axes, err := p.countAxes(array)
	if err != nil {
		return err
	}
	p.curves = array.Curves(axes)
	if err := p.checkLength(); err != nil {
		return err
	}
	p.fillColumns()
	if p.covariancePath == "" {
		return nil
	}
	return readInput(p.covariancePath, stdin, p.readCovariance)
}

func (p *arrayProblem) sharedColumns() []string {
	return slices.DeleteFunc(slices.Clone(p.tableOptions.Columns), func(name string) bool { return name == p.model.Observed })
}

// chooseAxes parts the shared columns between the axes and the table. With neither flag they
// come from the array's own archive or else are all axes, and the spec's first is the last: so x and y are an image's columns and rows.
func (p *arrayProblem) chooseAxes(array *ndarray.Array) error {
	shared := p.sharedColumns()
	var errs []error
	for item := range strings.SplitSeq(p.flags.axes, ",") {
		axis, err := parseAxis(item)
		switch i := slices.Index(shared, axis.column); {
		case p.flags.axes == "":
		case err != nil:
			errs = append(errs, err)
		case i >= 0:
			p.axes, shared = append(p.axes, axis), slices.Delete(shared, i, i+1)
		case axis.column == p.model.Observed:
			errs = append(errs, fmt.Errorf("--axes: %s is what the array holds, so it cannot be an axis", axis.column))
		case slices.Contains(p.tableOptions.Columns, axis.column):
			errs = append(errs, fmt.Errorf("--axes: %s is given twice", axis.column))
		default:
			errs = append(errs, fmt.Errorf("--axes: the spec has no column %q; %s", axis.column, choices(axis.column, p.tableOptions.Columns)))
		}
	}
	switch {
	case len(errs) > 0:
	case p.flags.samples != "" && len(shared) == 0:
		errs = append(errs, errors.New("--samples: the array and its axes already give every column of the spec"))
	case p.flags.samples != "", slices.ContainsFunc(shared, array.HasSibling):
		p.sampled = shared
	default:
		for _, name := range shared {
			// A column that the right side does not use, such as a sigma, is no coordinate.
			if p.flags.axes != "" || !p.model.Columns[slices.Index(p.tableOptions.Columns, name)].Predictor {
				errs = append(errs, fmt.Errorf("%s needs the column %s: name it in --axes, or give a table that has it with --samples FILE", p.specPath, name))
			}
			p.axes = slices.Insert(p.axes, 0, curveAxis{name, 0, 1})
		}
	}
	return errors.Join(errs...)
}

// parseAxis reads NAME, NAME=STEP or NAME=FIRST:STEP.
func parseAxis(item string) (curveAxis, error) {
	name, scale, scaled := strings.Cut(item, "=")
	axis := curveAxis{strings.TrimSpace(name), 0, 1}
	if !scaled {
		return axis, nil
	}
	first, step, offset := strings.Cut(scale, ":")
	if !offset {
		first, step = "0", first
	}
	var firstErr, stepErr error
	axis.first, firstErr = strconv.ParseFloat(strings.TrimSpace(first), 64)
	axis.step, stepErr = strconv.ParseFloat(strings.TrimSpace(step), 64)
	if firstErr != nil || stepErr != nil || !rt.Finite(axis.first) || !rt.Finite(axis.step) || axis.step == 0 {
		return axis, fmt.Errorf("--axes: %q is not of the form name, name=STEP or name=FIRST:STEP, with a step other than 0", item)
	}
	return axis, nil
}

// readSamples reads the table of --samples, or without it the other members of the stack's archive. An array or a row of numbers serves as a table of one column.
func (p *arrayProblem) readSamples(stack *ndarray.Array, stdin io.Reader) error {
	if p.sampled == nil {
		return nil
	}
	if p.samplesName = displayName(p.dataPath); p.flags.samples == "" {
		return p.readMembers(stack)
	}
	opts := p.tableOptions
	opts.Columns, p.samplesName = p.sampled, displayName(p.flags.samples)
	for _, name := range slices.Sorted(maps.Keys(opts.Rename)) {
		if !slices.Contains(p.sampled, name) {
			return fmt.Errorf("--column: %s comes from the array, not from %s", name, p.samplesName)
		}
	}
	return readInput(p.flags.samples, stdin, func(name string, r io.Reader) (err error) {
		in := ndarray.NewInput(name, r)
		array := in.Row()
		if array == nil && !in.IsArray() {
			p.samples, err = table.Read(name, in, opts)
			return err
		}
		if array == nil {
			if array, err = ndarray.Open(in, p.chooseSamples); err != nil {
				return err
			}
		}
		defer array.Close()
		if array.HasSibling(p.sampled[0]) {
			return p.readMembers(array)
		}
		if len(p.sampled) > 1 {
			return fmt.Errorf("%s: an array in --samples is one column, with a value for each sample; the spec needs %s, and the shape is %s", name, strings.Join(p.sampled, " and "), array.Shape)
		}
		return p.takeColumns(array)
	})
}

func (p *arrayProblem) chooseSamples(names []string) (string, error) {
	if slices.Contains(names, p.sampled[0]) {
		return p.sampled[0], nil
	}
	return ndarray.Only(names)
}

// readMembers takes each sampled column from the array of its name, in the archive of that one.
func (p *arrayProblem) readMembers(member *ndarray.Array) error {
	var arrays []*ndarray.Array
	for _, name := range p.sampled {
		if !member.HasSibling(name) {
			return fmt.Errorf("%s has no array for the column %s: add one, or name the column in --axes", p.samplesName, name)
		}
		array, err := member.Sibling(name)
		if err != nil {
			return err
		}
		defer array.Close()
		arrays = append(arrays, array)
	}
	return p.takeColumns(arrays...)
}

func (p *arrayProblem) takeColumns(arrays ...*ndarray.Array) error {
	var columns [][]float64
	for _, a := range arrays {
		if size := a.Shape.Size(); size == 0 || size > mostSamples || size != arrays[0].Shape.Size() {
			return fmt.Errorf("%s: a column needs one value for each sample of a curve, and the shape is %s", a.Name, a.Shape)
		}
		column, err := a.All()
		if err != nil {
			return err
		}
		columns = append(columns, column)
	}
	p.samples = table.FromColumns(columns)
	return nil
}

// countAxes returns how many of the array's last axes make a curve. If none is named, they are those that match the table's rows.
func (p *arrayProblem) countAxes(array *ndarray.Array) (int, error) {
	shape, axes := array.Shape, max(len(p.axes), 1)
	if axes > len(shape) {
		return 0, fmt.Errorf("%s: a curve needs an axis for each column that no table gives, %d in all, but the array's shape is %s; --samples FILE gives columns from a table", array.Name, axes, shape)
	}
	length := func() int { return shape[len(shape)-axes:].Size() }
	if p.samples == nil {
		return axes, nil
	}
	for len(p.axes) == 0 && !array.HasPages() && axes < len(shape) && length() < p.samples.Rows() {
		axes++
	}
	if length() != p.samples.Rows() {
		return 0, fmt.Errorf("%s has %s, and needs one for each sample of a curve; the samples are in the last axes of %s, whose shape is %s",
			p.samplesName, report.Count(p.samples.Rows(), "row"), array.Name, shape)
	}
	return axes, nil
}

// checkLength refuses curves that are too long to hold, or too short for any of them to be fitted.
func (p *arrayProblem) checkLength() error {
	free, c := 0, p.curves
	for _, param := range p.model.Params {
		if !param.Fixed {
			free++
		}
	}
	switch length := c.Curve.Size(); {
	case length > mostSamples:
		return fmt.Errorf("%s: a curve has %d samples, and the limit is %d", c.Name, length, mostSamples)
	case length+p.model.Priors < free && !p.model.ComputesBounds: // bounds that meet would fix a parameter
		return fmt.Errorf("%s: the shape is %s, so a curve has %s for %s; the curves must lie along the last axes, where numpy.moveaxis can put them",
			c.Name, c.Shape, report.Count(length, "sample"), report.Count(free, "parameter"))
	}
	return nil
}

// fillColumns makes the data of one curve, whose observed column is zero.
func (p *arrayProblem) fillColumns() {
	curve, headers := p.curves.Curve, make([]string, len(p.model.Columns))
	for c, name := range p.tableOptions.Columns {
		column := make([]float64, curve.Size())
		if i := slices.Index(p.sampled, name); i >= 0 {
			column, headers[c] = p.samples.Columns[i], p.samples.Headers[i]
			p.sources = append(p.sources, report.Source{Name: name, File: p.samplesName})
		} else if i := slices.IndexFunc(p.axes, func(a curveAxis) bool { return a.column == name }); i >= 0 {
			axis, stride := p.axes[i], curve[i+1:].Size()
			for sample := range column {
				column[sample] = axis.first + axis.step*float64(sample/stride%curve[i])
			}
			p.sources = append(p.sources, report.Source{Name: name, Axis: new(len(p.curves.Leading) + i), First: &axis.first, Step: &axis.step, Length: curve[i]})
		}
		p.data.Columns = append(p.data.Columns, column)
	}
	p.table = table.FromColumns(p.data.Columns)
	if p.table.Headers = headers; p.samples != nil {
		p.table.Notes = p.samples.Notes
	}
}
