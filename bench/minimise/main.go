// Command minimise times generated minimisers against gonum/optimize, with the same
// method, the same start, and hand-written derivatives for gonum.
//
//	go run ./bench/minimise
//
// It generates the packages, and runs the program in testdata on them, which prints a Markdown table.
package main

import (
	"log"
	"os"

	"github.com/optgen/optgen/bench/internal/scratch"
)

var module = scratch.Module{Files: []string{"bench/minimise/testdata/*"}}

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 {
		log.Fatalf("minimise: unexpected argument %q", os.Args[1])
	}
	if err := module.Go("", os.Stdout, "run", "."); err != nil {
		log.Fatal("minimise: ", err)
	}
}
