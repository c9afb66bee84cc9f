// Command experts times whole jobs, from raw data to errors, against code that a specialist has written for that one model.
//
//	go run ./bench/experts [-keep DIR] [-seed N] [-rounds N] [JOB...]
//
// It needs g++. It generates a package for each spec in testdata, and runs the program there, which has the experts'
// C++ linked in. The experts use vectors and every shortcut that their model allows, and verify nothing.
//
// Both sides run on one core, in turns, and the least time counts. Each runs at the loosest tolerance at which 99% of the fits
// that have a signal end within 0.001 of the least chi-square. The command fails unless ours also say that they converged.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/optgen/optgen/bench/internal/scratch"
)

var module = scratch.Module{Files: []string{"bench/experts/testdata/*.*"}}

func main() {
	log.SetFlags(0)
	keep := flag.String("keep", "", "write the module to this folder and keep it, for a profiler")
	seed := flag.Uint64("seed", 1, "of the data")
	rounds := flag.Int("rounds", 9, "time each side `N` times")
	flag.Parse()
	run := append([]string{"run", ".", fmt.Sprint("-seed=", *seed), fmt.Sprint("-rounds=", *rounds)}, flag.Args()...)
	if err := module.Go(*keep, os.Stdout, run...); err != nil {
		log.Fatal("experts: ", err)
	}
}
