package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/optgen/optgen/examples/beam/fit"
)

const (
	resultsFile   = "results.csv"
	failuresFile  = "failures.csv"
	malformedFile = "malformed.csv"
)

// builder adds a job's steps to a pipeline.
type builder func(beam.Scope, *job) error

// pipelineOf must run during initialisation, like fit.Register.
func pipelineOf[R any](model fit.Model[R]) builder {
	beam.RegisterDoFn(&resultFn[R]{})
	beam.RegisterDoFn(&failureFn[R]{})
	return func(s beam.Scope, j *job) error {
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
		var zero R
		names, _ := columnsOf(zero, j.options.StdErr)
		write(s, j.path(resultsFile), cell(j.by)+","+strings.Join(names, ","), beam.ParDo(s, &resultFn[R]{j.options.StdErr}, results))
		write(s, j.path(failuresFile), cell(j.by)+",Status,Message", beam.ParDo(s, &failureFn[R]{}, failures))
		write(s, j.path(malformedFile), "File,Line,Message", malformed)
		return nil
	}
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

type resultFn[R any] struct{ StdErr bool }

func (f *resultFn[R]) ProcessElement(group string, result R) string {
	_, values := columnsOf(result, f.StdErr)
	return cell(group) + "," + strings.Join(values, ",")
}

type failureFn[R any] struct{}

func (*failureFn[R]) ProcessElement(group string, f fit.Failure[R]) string {
	return cell(group) + "," + f.Status.String() + "," + cell(f.Message)
}

// columnsOf returns the names and values in a Result, with all their digits. The standard errors come last, as A_stderr.
func columnsOf[R any](result R, stdErr bool) (names, values []string) {
	for f, part := range reflect.ValueOf(result).Fields() {
		n, v := flatten(f.Name, part)
		if f.Name == "StdErr" {
			if !stdErr {
				continue
			}
			for i := range n {
				n[i] += "_stderr"
			}
		}
		names, values = append(names, n...), append(values, v...)
	}
	return names, values
}

func flatten(name string, v reflect.Value) (names, values []string) {
	add := func(name string, part reflect.Value) {
		n, v := flatten(name, part)
		names, values = append(names, n...), append(values, v...)
	}
	switch v.Kind() {
	case reflect.Struct:
		for f, part := range v.Fields() {
			add(f.Name, part)
		}
	case reflect.Array:
		for i := range v.Len() {
			add(name+"["+strconv.Itoa(i)+"]", v.Index(i))
		}
	default:
		return []string{name}, []string{fmt.Sprint(v)}
	}
	return names, values
}
