// The program that bench/minimise runs: it prints each side's time and their ratio.
package main

import (
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"time"

	"gonum.org/v1/gonum/stat"
)

// The two sides take turns, and the least time counts, so that a noisy machine treats
// both alike. A turn has enough fits to dwarf the cost of reading the clock.
const turns, fitsPerTurn = 150, 10

func main() {
	log.SetFlags(0)
	if err := writeTable(os.Stdout, comparisons(), turns); err != nil {
		log.Fatal(err)
	}
}

func writeTable(w io.Writer, all []comparison, turns int) error {
	fmt.Fprintln(w, "| problem | optgen, µs | gonum, µs | ratio |\n| --- | ---: | ---: | ---: |")
	var ratios []float64
	for _, c := range all {
		if err := c.check(); err != nil {
			return err
		}
		ours, theirs := math.Inf(1), math.Inf(1)
		for range turns {
			ours, theirs = min(ours, microseconds(c.optgen)), min(theirs, microseconds(c.gonum))
		}
		ratios = append(ratios, theirs/ours)
		fmt.Fprintf(w, "| %s | %.1f | %.1f | %.1f |\n", c.name, ours, theirs, theirs/ours)
	}
	_, err := fmt.Fprintf(w, "| geometric mean | | | %.1f |\n", stat.GeometricMean(ratios, nil))
	return err
}

// microseconds returns the mean time of a fit over one turn.
func microseconds(fit func() (answer, error)) float64 {
	begin := time.Now()
	for range fitsPerTurn {
		_, _ = fit() // check has seen that it succeeds
	}
	return 1e6 * time.Since(begin).Seconds() / fitsPerTurn
}
