// Command accuracy fits a folder of NIST's Statistical Reference Datasets for
// nonlinear regression, and prints a Markdown table of the correct digits.
//
//	go run ./bench/accuracy [-tags purego] [-method NAME] [-starts N] [-thorough] [-arm64] DIR
//
// DIR has the .dat files as they are published. Each gives its model, two starts,
// the certified values and the data. Every fit has the default options, but for -thorough.
//
// Correct digits are -log10 of the relative error, from 0 to the 11 that are
// certified, and the least over the parameters counts. A fit that has the certified
// sum of squares with terms of the model interchanged or signs reversed is marked,
// and its values are compared as a set.
//
// With -starts N, a second table says where N seeded random starts lead. A start
// multiplies each parameter by exp(s*z), with z standard normal. In turn, it
// multiplies the certified values with s = 0.5, the same with s = 1.5, and the
// file's first start with s = 0.7.
//
// With -thorough every fit has that effort, and a last table says where it leads with no start at all.
package main

import (
	"bytes"
	_ "embed"
	"encoding/gob"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/optgen/optgen/bench/accuracy/internal/fitter"
	"github.com/optgen/optgen/bench/internal/scratch"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

//go:embed main.go.tmpl
var fitterMain string

type config struct {
	tags, method string
	starts       int
	thorough     bool
	arm64        bool
}

func main() {
	log.SetFlags(0)
	var c config
	flag.StringVar(&c.tags, "tags", "", "Go build `TAGS`, such as purego")
	flag.StringVar(&c.method, "method", "auto", "the method's `NAME`")
	flag.IntVar(&c.starts, "starts", 0, "also fit each problem from `N` seeded random starts")
	flag.BoolVar(&c.thorough, "thorough", false, "fit with the thorough effort, and also without starts")
	flag.BoolVar(&c.arm64, "arm64", false, "build the solvers for arm64, and run them under qemu-aarch64")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: accuracy [-tags TAGS] [-method NAME] [-starts N] [-thorough] [-arm64] DIR")
	}
	if err := c.run(os.Stdout, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func (c config) run(out io.Writer, dir string) error {
	if c.starts < 0 {
		return errors.New("-starts cannot be negative")
	}
	if !slices.Contains(gen.Methods(), c.method) {
		return fmt.Errorf("-method: there is no %q, only %s", c.method, strings.Join(gen.Methods(), ", "))
	}
	problems, err := readFolder(dir)
	if err != nil {
		return err
	}
	program := scratch.Program{Main: fitterMain, Support: fitter.Source}
	var jobs []fitter.Job
	for _, p := range problems {
		model, err := gen.Load("spec", []byte(p.spec()), gen.Options{Method: c.method})
		if err != nil {
			return fmt.Errorf("%s: its model makes this spec, which is refused:\n%s%w", p.path, p.spec(), err)
		}
		program.Models = append(program.Models, model)
		job := fitter.Job{Columns: p.data, Starts: slices.Concat(p.starts[:], p.randomStarts(c.starts))}
		if c.thorough {
			job.Effort, job.Starts = rt.Thorough, append(job.Starts, nil)
		}
		jobs = append(jobs, job)
	}
	fits, err := fitAll(program, c, jobs)
	if err != nil {
		return err
	}
	writeDigits(out, problems, fits)
	if c.starts > 0 {
		writeReach(out, problems, fits, c.starts)
	}
	if c.thorough {
		writeUnstarted(out, problems, fits)
	}
	return nil
}

func readFolder(dir string) (problems []*problem, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if strings.EqualFold(filepath.Ext(e.Name()), ".dat") {
			p, fault := readProblem(filepath.Join(dir, e.Name()))
			problems, err = append(problems, p), errors.Join(err, fault)
		}
	}
	if len(problems) == 0 {
		return nil, fmt.Errorf("%s has no .dat file", dir)
	}
	return problems, err
}

func fitAll(program scratch.Program, c config, jobs []fitter.Job) (fits [][]fitter.Fit, err error) {
	dir, err := os.MkdirTemp("", "optgen-accuracy-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if c.arm64 {
		if err := os.Setenv("GOARCH", "arm64"); err != nil {
			return nil, err
		}
	}
	exe, err := program.Build(dir, c.tags)
	if err != nil {
		return nil, err
	}
	var in, out bytes.Buffer
	if err := gob.NewEncoder(&in).Encode(jobs); err != nil {
		return nil, err
	}
	cmd := exec.Command(exe)
	if c.arm64 {
		cmd = exec.Command("qemu-aarch64", exe)
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &in, &out, os.Stderr
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("the compiled models stopped: %w", err)
	}
	err = gob.NewDecoder(&out).Decode(&fits)
	return fits, err
}
