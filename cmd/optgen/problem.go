package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/cmd/optgen/internal/table"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// problem is a model with its data and settings, as a command line gives them.
// A command gets one from problemFlags.parse, then calls read and start.
type problem struct {
	specPath, dataPath, covariancePath string
	otherInputs                        []string  // paths
	opened                             io.Reader // the data file, if the command has opened it: a pipe can be opened only once

	model        *gen.Model
	recipe       string // see runner.Recipe
	settings     driver.Settings
	tableOptions table.Options
	pureGo       bool

	table  *table.Table // nil if the spec has no data
	data   runner.Data
	tables []driver.Table
	notes  []string

	// locateRow, if not nil, is locate for rows that are not lines of a file.
	locateRow func(*rt.DataError) error

	// negated has the columns of --negate, and signsAreSettled says that it was given.
	negated         []int
	signsAreSettled bool
}

// checkFiles makes sure that the files named are the ones that the spec needs.
func (p *problem) checkFiles() error {
	var errs []error
	switch needed := len(p.model.Columns) > 0; {
	case needed && p.dataPath == "":
		errs = append(errs, fmt.Errorf("%s needs a data file: name one after it, or - for standard input", p.specPath))
	case !needed && p.dataPath != "":
		errs = append(errs, fmt.Errorf("%s has no `data`, so it cannot use %s", p.specPath, p.dataPath))
	case !needed && p.tableOptions.Grouped():
		errs = append(errs, fmt.Errorf("%s: %s has no `data` to group", p.tableOptions.GroupFlag(), p.specPath))
	}
	switch {
	case p.model.Covariance && p.covariancePath == "":
		errs = append(errs, fmt.Errorf("%s has `covariance: true`: add --covariance FILE", p.specPath))
	case !p.model.Covariance && p.covariancePath != "":
		errs = append(errs, fmt.Errorf("--covariance: %s needs the line `covariance: true` to use it", p.specPath))
	case p.covariancePath == "-" && p.dataPath == "-":
		errs = append(errs, errors.New("--covariance: the data already come from standard input"))
	}
	return errors.Join(errs...)
}

// protect refuses an output that is one of the inputs, under whatever name.
func (p *problem) protect(flag, path string) error {
	out, err := os.Stat(path)
	if err != nil || !out.Mode().IsRegular() {
		return nil
	}
	for _, input := range append([]string{p.specPath, p.dataPath, p.covariancePath}, p.otherInputs...) {
		in, err := os.Stat(input)
		if input == "-" {
			in, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(in, out) {
			return fmt.Errorf("%s %s would overwrite an input of the fit: choose another file", flag, path)
		}
	}
	return nil
}

func displayName(path string) string {
	if path == "-" {
		return "<stdin>"
	}
	return path
}

// readInput gives a file, or stdin for "-", to read.
func readInput(path string, stdin io.Reader, read func(name string, r io.Reader) error) error {
	if path == "-" {
		return read(displayName(path), stdin)
	}
	file, err := command.OpenFile(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return read(path, file)
}

func (p *problem) read(stdin io.Reader) error {
	if p.dataPath == "" {
		return nil
	}
	readTable := func(name string, r io.Reader) (err error) {
		p.table, err = table.Read(name, r, p.tableOptions)
		return err
	}
	var err error
	if p.opened != nil {
		err = readTable(displayName(p.dataPath), p.opened)
	} else {
		err = readInput(p.dataPath, stdin, readTable)
	}
	if err == nil {
		p.data.Columns, p.data.GroupInputs, err = p.table.Columns, p.inputsByGroup(), p.settleSigns()
	}
	if p.covariancePath == "" {
		return err
	}
	return errors.Join(err, readInput(p.covariancePath, stdin, p.readCovariance))
}

func (p *problem) readCovariance(name string, r io.Reader) error {
	// The other options describe the layout of the data file alone.
	matrix, order, err := table.ReadMatrix(name, r, table.Options{Decimal: p.tableOptions.Decimal})
	if err == nil && p.table != nil && order != p.data.Rows() {
		err = fmt.Errorf("%s: the matrix is %d by %[2]d, but %s has %s to fit", name, order, displayName(p.dataPath), report.Count(p.data.Rows(), "row"))
	}
	p.data.Covariance = matrix
	return err
}

// start builds the model's program if need be, and runs it.
func (p *problem) start(ctx context.Context, stderr io.Writer) (*runner.Session, error) {
	cfg := runner.Config{Recipe: p.recipe, PureGo: p.pureGo, SpecDir: filepath.Dir(p.specPath)}
	notice := ""
	if isTerminal(stderr) {
		cfg.Building = func() {
			notice = "Compiling " + p.model.Name + "..."
			fmt.Fprint(stderr, notice)
		}
	}
	program, err := runner.Build(ctx, p.model, cfg)
	if notice != "" {
		fmt.Fprint(stderr, "\r"+strings.Repeat(" ", len(notice))+"\r")
	}
	if err != nil {
		return nil, err
	}
	return program.Start(ctx, stderr, p.tables...)
}

// reportContext must be called before the data are moved to a session.
func (p *problem) reportContext() report.Context {
	c := report.Context{Model: p.model, Data: displayName(p.dataPath), Rows: p.data.Rows(), Start: p.settings.Start, Level: p.settings.Level, Intervals: p.settings.Intervals, Notes: p.notes}
	if p.table != nil {
		c.Notes, c.Line = slices.Concat(c.Notes, p.table.Notes), p.table.Line
	}
	return c
}

func (p *problem) blamesCovariance(e *rt.DataError) bool {
	return p.model.Covariance && strings.EqualFold(e.Column, "covariance") && !slices.Contains(p.tableOptions.Columns, e.Column)
}

// locate puts a fault that the solver found at its place in the user's files.
// tableRow turns a row of the fit into one of the table.
func (p *problem) locate(e *rt.DataError, tableRow func(int) int) error {
	fault := strings.TrimSpace(e.Column + " " + e.Problem)
	if p.tableOptions.KeepMissing && e.Problem == rt.NotFinite(math.NaN()) && slices.Contains(p.tableOptions.Columns, e.Column) {
		fault = e.Column + " has no value; `missing: skip` in the spec leaves out such rows"
	}
	switch {
	case slices.Contains(p.tableOptions.Inputs, e.Column):
		return fmt.Errorf("%s: the input %s has no value in this group", displayName(p.dataPath), e.Column)
	case p.table == nil || slices.Contains(fieldNames(p.model.Inputs), e.Column):
		return fmt.Errorf("%s: %s", p.specPath, fault)
	case p.blamesCovariance(e):
		if e.Row >= 0 {
			fault += fmt.Sprintf(" in row %d", e.Row+1)
		}
		return fmt.Errorf("%s: %s", displayName(p.covariancePath), fault)
	case p.locateRow != nil:
		return p.locateRow(e)
	case e.Row < 0:
		return fmt.Errorf("%s: %s", displayName(p.dataPath), fault)
	}
	return fmt.Errorf("%s:%d:1: %s", displayName(p.dataPath), p.table.Line(tableRow(e.Row)), fault)
}
