// Command race times generated solvers against Ceres TinySolver and MINPACK, on
// the same fits and on one core, and prints a Markdown table.
//
//	go run ./bench/race [-workloads SET] [-tolerance default] [-tags purego] [-rounds N] [-chart FILE]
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
}

func main() {
	log.SetFlags(0)
	var c config
	flag.StringVar(&c.workloads, "workloads", "standard", "the `SET`: standard, extra, or a folder like those in bench/workloads")
	flag.StringVar(&c.tolerance, "tolerance", "race", "`WHICH` tolerance: race (the loosest that is good enough) or default (full precision)")
	flag.StringVar(&c.tags, "tags", "", "Go build `TAGS`, such as purego")
	flag.IntVar(&c.rounds, "rounds", 5, "run each program `N` times")
	flag.StringVar(&c.chart, "chart", "", "draw the ratios to `FILE`, which ends in .svg or .png")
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
		return nil, fmt.Errorf("-workloads: %s is not standard, extra, or a folder with %s", name, header)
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
	programs, err := buildPeers(set, dir)
	if err != nil {
		return err
	}
	ours, err := buildOurs(set, filepath.Join(dir, "ours"), c.tags)
	if err != nil {
		return err
	}
	programs = append(programs, ours) // last, because the peers write the data

	var results table
	for range c.rounds {
		for _, program := range programs {
			cmd := exec.Command(program, dir, c.tolerance)
			cmd.Env, cmd.Stderr = append(os.Environ(), "GOMAXPROCS=1"), os.Stderr
			lines, err := cmd.Output()
			if err == nil {
				err = results.add(string(lines))
			}
			if err != nil {
				return fmt.Errorf("%s: %w", filepath.Base(program), err)
			}
		}
	}
	results.write(out)
	fmt.Fprintf(out, "\nTimes are ns a fit, and a ratio is the faster peer's time over ours. %s.\n", c.conditions())
	if c.chart == "" {
		return nil
	}
	return results.draw(c.chart, c.conditions())
}

func (c config) conditions() string {
	text := processor() + ", one core, " + c.tolerance + " tolerance"
	if c.tags != "" {
		text += ", tags " + c.tags
	}
	return text
}
