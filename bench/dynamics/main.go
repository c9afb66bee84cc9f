// Command dynamics times fits of differential equations and convolutions against SciPy's, to the same accuracy.
//
//	go run ./bench/dynamics -python /usr/bin/python3
//
// It generates a package for each spec in testdata, and runs the program there, which runs peer.py.
// A second table shows how the cost grows with the rows. With an empty -python it leaves SciPy out.
package main

import (
	"flag"
	"log"
	"os"

	"github.com/optgen/optgen/bench/internal/scratch"
)

var module = scratch.Module{Files: []string{"bench/dynamics/testdata/*.*"}}

func main() {
	log.SetFlags(0)
	python := flag.String("python", "python3", "a Python that has SciPy")
	keep := flag.String("keep", "", "write the module to this folder and keep it, for a profiler")
	flag.Parse()
	if err := module.Go(*keep, os.Stdout, "run", ".", "-python="+*python); err != nil {
		log.Fatal("dynamics: ", err)
	}
}
