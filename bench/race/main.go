// Command race times generated solvers against Ceres TinySolver and MINPACK, on
// the same fits and on one core, and prints a Markdown table.
//
//	go run ./bench/race [-workloads SET] [-tolerance default] [-tags purego] [-rounds N] [-chart FILE]
//	go run ./bench/race -rough [-workloads SET] [-quick] [-tags purego] [-rounds N]
//
// It needs g++ and Debian's libceres-dev, libeigen3-dev and libcminpack-dev. The
// first run of a set compiles the peers, which takes minutes, into optgen-race
// under the user's cache folder.
//
// A workload is many noisy data sets, fitted from perturbed starts. The peers have
// hand-written Jacobians, sizes fixed at compile time, -O3 -march=native, and the
// better of a strict build and a -ffast-math build with glibc's vector maths.
//
// Each solver runs at the loosest tolerance at which 99% of its fits end within
// 1e-8 of the least sum of squares, and shows inf if there is none. With
// -tolerance default, the generated solvers have their default options and the
// peers a tolerance of 1e-15, the least change that a sum of squares can show.
// The programs take turns, and the least time counts.
//
// With -rough, one data set in five has noise of a third of the curve's range, and
// one is only noise. Every solver runs at a tolerance of 1e-8, and each fit is timed
// alone. The race fails unless every clean fit converges, and the share of fits that
// end as low as the best of the peers is at most two points under the fastest peer's.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/optgen/optgen/bench/workloads"
)

type config struct {
	workloads, tolerance, tags, chart string
	rounds                            int
	rough, quick                      bool
}

func main() {
	log.SetFlags(0)
	var c config
	flag.StringVar(&c.workloads, "workloads", "standard", "the `SET`: standard, extra, spectra, or a folder like those in bench/workloads")
	flag.StringVar(&c.tolerance, "tolerance", "race", "`WHICH` tolerance: race (the loosest that is good enough) or default (full precision)")
	flag.StringVar(&c.tags, "tags", "", "Go build `TAGS`, such as purego")
	flag.IntVar(&c.rounds, "rounds", 5, "run each program `N` times")
	flag.StringVar(&c.chart, "chart", "", "draw the ratios to `FILE`, which ends in .svg or .png")
	flag.BoolVar(&c.rough, "rough", false, "race on rough data, among which are weak signals and empty ones")
	flag.BoolVar(&c.quick, "quick", false, "fit with Options.Effort = Quick")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("race: unexpected argument %q", flag.Arg(0))
	}
	if err := c.run(os.Stdout); err != nil {
		log.Fatal("race: ", err)
	}
}

func (c config) check() error {
	switch ext := filepath.Ext(c.chart); {
	case c.tolerance != "race" && c.tolerance != "default":
		return fmt.Errorf("-tolerance is race or default, not %q", c.tolerance)
	case c.rough && (c.tolerance != "race" || c.chart != ""):
		return errors.New("-rough has a tolerance of its own and no chart: leave out -tolerance and -chart")
	case c.rounds < 1:
		return errors.New("-rounds must be at least 1")
	case c.chart != "" && ext != ".svg" && ext != ".png":
		return fmt.Errorf("-chart %s must end in .svg or .png", c.chart)
	}
	return nil
}

func openSet(name string) (fs.FS, error) {
	set := os.DirFS(name)
	if builtIn, err := fs.Sub(workloads.Sets, name); err == nil && hasHeader(builtIn) {
		set = builtIn
	}
	if !hasHeader(set) {
		return nil, fmt.Errorf("-workloads: %s is not standard, extra, spectra, or a folder with %s", name, header)
	}
	return set, nil
}

func hasHeader(set fs.FS) bool {
	_, err := fs.Stat(set, header)
	return err == nil
}

func (c config) run(out io.Writer) error {
	set, err := openSet(c.workloads)
	if err := errors.Join(c.check(), err); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "optgen-race-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	programs, err := c.buildPeers(set, dir)
	if err != nil {
		return err
	}
	ours, err := c.buildOurs(set, filepath.Join(dir, "ours"))
	if err != nil {
		return err
	}
	programs = append(programs, ours) // last, because the peers write the data
	if c.rough {
		return c.runRough(out, programs, dir)
	}
	return c.runClean(out, programs, dir)
}

// takeTurns runs the programs in order in each round, and hands their output to add.
func (c config) takeTurns(programs []string, dir, mode string, add func(program, lines string) error) error {
	for range c.rounds {
		for _, program := range programs {
			cmd := exec.Command(program, dir, mode)
			cmd.Env, cmd.Stderr = append(os.Environ(), "GOMAXPROCS=1"), os.Stderr
			lines, err := cmd.Output()
			if err == nil {
				err = add(program, string(lines))
			}
			if err != nil {
				return fmt.Errorf("%s: %w", filepath.Base(program), err)
			}
		}
	}
	return nil
}

func (c config) runRough(out io.Writer, programs []string, dir string) error {
	var results roughTable
	if err := c.takeTurns(programs, dir, "rough", results.add); err != nil {
		return err
	}
	err := results.write(out)
	fmt.Fprintf(out, "\nTimes are ns a fit, and a ratio is the fastest peer's time over ours. %s.\n", c.conditions())
	return err
}

func (c config) runClean(out io.Writer, programs []string, dir string) error {
	var results table
	if err := c.takeTurns(programs, dir, c.tolerance, func(_, lines string) error { return results.add(lines) }); err != nil {
		return err
	}
	results.write(out)
	fmt.Fprintf(out, "\nTimes are ns a fit, and a ratio is the faster peer's time over ours. %s.\n", c.conditions())
	if c.chart == "" {
		return nil
	}
	return results.draw(c.chart, c.conditions())
}

func (c config) conditions() string {
	tolerance := c.tolerance + " tolerance"
	if c.rough {
		tolerance = "tolerance 1e-8"
	}
	text := processor() + ", one core, " + tolerance
	if c.quick {
		text += ", quick effort"
	}
	if c.tags != "" {
		text += ", tags " + c.tags
	}
	return text
}
