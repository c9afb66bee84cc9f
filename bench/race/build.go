package main

import (
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"

	"github.com/optgen/optgen/bench/internal/scratch"
	"github.com/optgen/optgen/bench/race/internal/timer"
	"github.com/optgen/optgen/gen"
)

// header is the file of a set that the peers include.
const header = "workloads.h"

const needs = "the peers need g++, libceres-dev, libeigen3-dev and libcminpack-dev"

var (
	//go:embed main.go.tmpl
	oursMain string
	//go:embed peers/harness.h
	harness []byte
	//go:embed peers/peers.cc
	cleanPeers []byte
	//go:embed peers/rough.cc
	roughPeers []byte
)

// quickOptions fills the block "options" of oursMain.
const quickOptions = `{{define "options"}}s.Options.Effort = {{.}}.Quick{{end}}`

// passProbe lets the timer make passes that belong to no fit.
const passProbe = `
import "github.com/optgen/optgen/runtime/library"

func Passes(d Data, p Params, n int) {
	var s Solver
	f := s.newFit(&d)
	f.begin(&p)
	for library.Begin(model, &s.Options, s.state[:]); n > 0; n-- {
		f.pass()
	}
}
`

// buildOurs returns the program that times the generated solvers of a set.
func (c config) buildOurs(set fs.FS, dir string) (string, error) {
	specs, err := fs.Glob(set, "*.yaml")
	if err != nil {
		return "", err
	}
	if len(specs) == 0 {
		return "", fmt.Errorf("there is no .yaml spec beside %s", header)
	}
	program := scratch.Program{Main: oursMain, Support: timer.Source, Probes: map[string]string{"func (f *fit) pass()": passProbe}}
	if c.quick {
		program.Main += quickOptions
	}
	for _, name := range specs {
		src, err := fs.ReadFile(set, name)
		if err != nil {
			return "", err
		}
		model, err := gen.Load(name, src, gen.Options{})
		if err != nil {
			return "", err
		}
		program.Models = append(program.Models, model)
	}
	return program.Build(dir, c.tags)
}

// buildPeers returns the peers' strict and fast-math programs, from the cache if
// it has them. It puts their sources in dir.
func (c config) buildPeers(set fs.FS, dir string) (programs []string, err error) {
	peersMain := cleanPeers
	if c.rough {
		peersMain = roughPeers
	}
	models, err := fs.ReadFile(set, header)
	if err != nil {
		return nil, err
	}
	for name, content := range map[string][]byte{header: models, "harness.h": harness, "peers.cc": peersMain} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o666); err != nil {
			return nil, err
		}
	}
	compiler, err := exec.Command("g++", "--version").Output()
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, needs)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	for _, maths := range []string{"-fno-math-errno", "-ffast-math"} {
		args := []string{
			"-std=c++20", "-O3", "-march=native", "-DNDEBUG", maths,
			"-I/usr/include/eigen3", "-I/usr/include/cminpack-1", "peers.cc", "-lcminpack", "-lmvec",
		}
		key := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q %q %q", processor(), compiler, args, models, harness, peersMain))
		exe := filepath.Join(cache, "optgen-race", fmt.Sprintf("peers-%x", key[:8]))
		if _, err := os.Stat(exe); err != nil {
			log.Printf("compiling the peers with %s, once", maths)
			if err := compile(dir, exe, args); err != nil {
				return nil, err
			}
		}
		programs = append(programs, exe)
	}
	return programs, nil
}

// compile makes exe appear whole or not at all.
func compile(dir, exe string, args []string) error {
	if err := os.MkdirAll(filepath.Dir(exe), 0o777); err != nil {
		return err
	}
	partial := fmt.Sprint(exe, ".", os.Getpid())
	cmd := exec.Command("g++", slices.Concat(args, []string{"-o", partial})...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("g++: %w; %s\n%s", err, needs, out)
	}
	return os.Rename(partial, exe)
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if m := regexp.MustCompile(`(?m)^model name\s*: (.+)$`).FindSubmatch(info); m != nil {
		return string(m[1])
	}
	return runtime.GOARCH
}
