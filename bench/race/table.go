package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// The solvers, by the names that the programs print.
var (
	peers     = []string{"MINPACK", "TinySolver"}
	generated = []string{"Fit", "FitBatch"}
)

// table has a row for each workload, in the order in which they were first reported.
type table []row

type row struct {
	workload string
	rows     int
	least    map[string]float64 // ns a fit, by solver
}

// add takes a program's lines "workload rows solver ns", and keeps the least times.
func (t *table) add(lines string) error {
	for line := range strings.Lines(lines) {
		var solver string
		var ns float64
		r := row{least: map[string]float64{}}
		if _, err := fmt.Sscan(line, &r.workload, &r.rows, &solver, &ns); err != nil {
			return fmt.Errorf("cannot read %q: %w", line, err)
		}
		if i := slices.IndexFunc(*t, func(old row) bool { return old.workload == r.workload }); i >= 0 {
			r = (*t)[i]
		} else {
			*t = append(*t, r)
		}
		r.least[solver] = min(r.time(solver), ns)
	}
	return nil
}

func (r row) time(solver string) float64 {
	if ns, ok := r.least[solver]; ok {
		return ns
	}
	return math.Inf(1)
}

// ratios returns the faster peer's time over the solver's, for each workload and then as a geometric mean.
func (t table) ratios(solver string) []float64 {
	var ratios []float64
	for _, r := range t {
		ratios = append(ratios, min(r.time(peers[0]), r.time(peers[1]))/r.time(solver))
	}
	return append(ratios, stat.GeometricMean(ratios, nil))
}

func (t table) write(w io.Writer) {
	solvers := slices.Concat(peers, generated)
	one, batch := t.ratios(generated[0]), t.ratios(generated[1])
	fmt.Fprintf(w, "| workload | rows | %s | ratio, %s |\n", strings.Join(solvers, " | "), strings.Join(generated, " | ratio, "))
	fmt.Fprintf(w, "| --- |%s\n", strings.Repeat(" ---: |", 1+len(solvers)+len(generated)))
	for i, r := range t {
		fmt.Fprintf(w, "| %s | %d |", r.workload, r.rows)
		for _, solver := range solvers {
			fmt.Fprintf(w, " %s |", number(r.time(solver), 0))
		}
		fmt.Fprintf(w, " %s | %s |\n", number(one[i], 2), number(batch[i], 2))
	}
	fmt.Fprintf(w, "| geometric mean |%s %s | %s |\n", strings.Repeat(" |", 1+len(solvers)), number(one[len(t)], 2), number(batch[len(t)], 2))
}

func number(x float64, decimals int) string {
	if math.IsInf(x, 1) {
		return "inf"
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}
