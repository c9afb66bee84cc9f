package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/optgen/optgen/examples/beam/fit"
	rt "github.com/optgen/optgen/runtime"
)

const (
	resultsFile   = "results.csv"
	failuresFile  = "failures.csv"
	malformedFile = "malformed.csv"
)

func init() {
	beam.RegisterDoFn(&resultFn{})
	beam.RegisterDoFn(&failureFn{})
}

// build adds the job's steps to a pipeline.
func (j *job) build(s beam.Scope, model fit.Model) error {
	columns := model.Fields()
	if j.columns != nil {
		if len(j.columns) != len(columns) {
			return fmt.Errorf("--columns needs a header for each of %s", strings.Join(columns, ", "))
		}
		columns = j.columns
	}
	if err := j.checkFiles(); err != nil {
		return err
	}
	files := fileio.ReadMatches(s, fileio.MatchFiles(s, j.input, fileio.MatchEmptyDisallow()))
	// Without the shuffle, the worker that lists the files would read them all.
	rows, malformed := beam.ParDo2(s, &readFn{By: j.by, Columns: columns}, beam.Reshuffle(s, files))
	results, failures, err := model.PerKey(s, rows, j.options)
	if err != nil {
		return err
	}
	write(s, j.path(resultsFile), cell(j.by)+","+resultHeader(model, j.options.StdErr), beam.ParDo(s, &resultFn{}, results))
	write(s, j.path(failuresFile), cell(j.by)+",Status,Message", beam.ParDo(s, &failureFn{}, failures))
	write(s, j.path(malformedFile), "File,Line,Message", malformed)
	return nil
}

// path does not use filepath.Join, which would spoil a URL.
func (j *job) path(name string) string { return strings.TrimSuffix(j.output, "/") + "/" + name }

// checkScheme turns Beam's panic at an unknown file system into an error.
func checkScheme(path string) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
	}()
	filesystem.ValidateScheme(path)
	return nil
}

// checkFiles refuses paths that cannot be reached, and to write over a local input.
func (j *job) checkFiles() error {
	if err := errors.Join(checkScheme(j.input), checkScheme(j.output)); err != nil {
		return err
	}
	inputs, err := filepath.Glob(j.input)
	if err != nil {
		return fmt.Errorf("--input %s: %w", j.input, err)
	}
	for _, name := range []string{resultsFile, failuresFile, malformedFile} {
		output, err := os.Stat(j.path(name))
		if err != nil {
			continue
		}
		for _, path := range inputs {
			if input, err := os.Stat(path); err == nil && os.SameFile(input, output) {
				return fmt.Errorf("%s is both an input and an output: choose another --output", path)
			}
		}
	}
	return nil
}

// resultHeader names the columns of resultFn. The standard errors come last.
func resultHeader(model rt.Model, stdErr bool) string {
	header := strings.Join(model.ParamNames(), ",") + ",Cost,RSS,Iterations,Evaluations,Status"
	if stdErr {
		header += "," + strings.Join(model.ParamNames(), "_stderr,") + "_stderr"
	}
	return header
}

type resultFn struct{}

// ProcessElement writes every digit.
func (*resultFn) ProcessElement(group string, r rt.Result) string {
	numbers := func(values []float64) (text string) {
		for _, v := range values {
			text += fmt.Sprint(",", v)
		}
		return text
	}
	return fmt.Sprintf("%s%s,%v,%v,%d,%d,%v%s", cell(group), numbers(r.Params), r.Cost, r.RSS, r.Iterations, r.Evaluations, r.Status, numbers(r.StdErr))
}

type failureFn struct{}

func (*failureFn) ProcessElement(group string, f fit.Failure) string {
	return cell(group) + "," + f.Status.String() + "," + cell(f.Message)
}
