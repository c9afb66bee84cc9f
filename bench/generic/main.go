// Command generic benchmarks generated solvers against generic Go code, and against
// themselves with more rows, more workers and other losses.
//
//	go run ./bench/generic -bench Solvers -count 6 | benchstat -col /solver -
//
// It generates the packages, and runs the benchmarks in testdata on them. Its flags
// are those of go test, and without -bench it runs them all.
//
// An operation is one fit, except in BenchmarkBatch. The workloads are the race's
// standard set: the same specs, sizes and distributions, drawn by Go's generator.
package main

import (
	"log"
	"os"

	"github.com/optgen/optgen/bench/internal/scratch"
)

var module = scratch.Module{Files: []string{"bench/workloads/standard/*.yaml", "bench/generic/testdata/*"}}

func main() {
	log.SetFlags(0)
	if err := module.Go("", os.Stdout, append([]string{"test", "-vet=off", "-run=^$", "-bench=."}, os.Args[1:]...)...); err != nil {
		log.Fatal("generic: ", err)
	}
}
