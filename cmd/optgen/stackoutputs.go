package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/internal/output"
	"github.com/optgen/optgen/cmd/optgen/internal/chart"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/stack"
)

// stackOutputs are the files of a stack's fit. They take their places together, or not at all.
type stackOutputs struct {
	report     io.Writer
	files      []*output.File
	pictures   []picture
	tidyFolder func()
	// flushCurves is nil unless a line for each curve takes the report's place.
	flushCurves func() error
}

// picture is a file that is drawn once the fits are done.
type picture struct {
	file *output.File
	path string
	k    int // the map, or -1 for the overview
}

// open creates the files before the fits, so that a wrong path does not cost a long wait.
func (o *stackOutputs) open(f *fitFlags, p *problem, results *stack.Results) error {
	if f.maps != "" {
		if err := o.openMaps(f, p, results); err != nil {
			return err
		}
	}
	if f.plot != "" {
		if err := o.addPicture(f.plot, -1); err != nil {
			return err
		}
	}
	if f.output != "" {
		file, err := o.create(f.output)
		if o.report = file; err != nil {
			return err
		}
	}
	if f.csv {
		o.flushCurves = report.WriteCurves(o.report, results)
	}
	return nil
}

func (o *stackOutputs) openMaps(f *fitFlags, p *problem, results *stack.Results) (err error) {
	if f.maps == "-" {
		return errors.New("--maps needs a folder, since the maps are several files")
	}
	if o.tidyFolder, err = output.MakeFolder(f.maps); err != nil {
		return fmt.Errorf("--maps: %w", err)
	}
	for k, m := range results.Maps {
		stem := filepath.Join(f.maps, m.Stem)
		for _, path := range []string{stem + results.Extension, stem + ".png"} {
			if err := p.protect("--maps:", path); err != nil {
				return err
			}
			if slices.ContainsFunc([]string{f.plot, f.output}, func(other string) bool { return other != "" && output.Same(other, path) }) {
				return fmt.Errorf("--maps writes %s, so --plot and --output cannot name it", path)
			}
		}
		file, err := o.create(stem + results.Extension)
		if err != nil {
			return err
		}
		if err := errors.Join(results.WriteMap(m, file), o.addPicture(stem+".png", k)); err != nil {
			return err
		}
	}
	return nil
}

func (o *stackOutputs) create(path string) (*output.File, error) {
	file, err := output.Create(path)
	if err == nil {
		o.files = append(o.files, file)
	}
	return file, err
}

func (o *stackOutputs) addPicture(path string, k int) error {
	file, err := o.create(path)
	o.pictures = append(o.pictures, picture{file, path, k})
	return err
}

// commit draws the pictures, writes the summary, and puts every file in its place.
func (o *stackOutputs) commit(s *report.Stack, asJSON bool, stderr io.Writer) error {
	var told []string
	for _, p := range o.pictures {
		warnings, err := p.draw(s)
		if err != nil {
			return fmt.Errorf("cannot draw the maps: %w", err)
		}
		for _, warning := range warnings {
			if !slices.Contains(told, warning) {
				told = append(told, warning)
				command.PrintLines(stderr, "warning: "+p.path+": "+warning)
			}
		}
	}
	write := s.WriteText
	if asJSON {
		write = s.WriteJSON
	}
	if o.flushCurves != nil {
		write = func(io.Writer) error { return o.flushCurves() }
		for _, warning := range s.Warnings {
			command.PrintLines(stderr, "warning: "+warning)
		}
	}
	if err := write(o.report); err != nil {
		return err
	}
	return output.CommitAll(o.files)
}

func (p picture) draw(s *report.Stack) (warnings []string, err error) {
	if p.k < 0 {
		return chart.WriteOverview(p.file, p.path, s)
	}
	return chart.WriteMap(p.file, p.path, s, p.k)
}

// close removes the files that were not committed.
func (o *stackOutputs) close() {
	for _, file := range o.files {
		file.Discard()
	}
	if o.tidyFolder != nil {
		o.tidyFolder()
	}
}
