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
	generated = []string{"Fit", "FitBatch", "FitStack"}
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
		ratios = append(ratios, min(r.time(peers[0]), r.time(peers[1]))/r.reported(solver))
	}
	return append(ratios, stat.GeometricMean(slices.DeleteFunc(slices.Clone(ratios), math.IsNaN), nil))
}

// write ends each row with the time of one float64 pass over a fit's rows, and FitStack's time in such passes.
func (t table) write(w io.Writer) {
	line := func(cells ...[]string) {
		fmt.Fprintln(w, strings.Join(strings.Fields("| "+strings.Join(slices.Concat(cells...), " | ")+" |"), " "))
	}
	ratios := func(i int) (cells []string) {
		for _, solver := range generated {
			cells = append(cells, number(t.ratios(solver)[i], 2))
		}
		return cells
	}
	solvers := slices.Concat(peers, generated)
	line([]string{"workload", "rows"}, solvers, []string{"ratio, " + strings.Join(generated, " | ratio, "), "one pass", "FitStack, in passes"})
	line([]string{"---"}, slices.Repeat([]string{"---:"}, 3+len(solvers)+len(generated)))
	for i, r := range t {
		var times []string
		for _, solver := range solvers {
			times = append(times, number(r.reported(solver), 0))
		}
		pass := r.reported("pass")
		line([]string{r.workload, strconv.Itoa(r.rows)}, times, ratios(i), []string{number(pass, 1), number(r.reported("FitStack")/pass, 1)})
	}
	line([]string{"geometric mean"}, make([]string, 1+len(solvers)), ratios(len(t)), make([]string, 2))
}

// reported is time, but NaN for what the model lacks.
func (r row) reported(solver string) float64 {
	if ns, ok := r.least[solver]; ok {
		return ns
	}
	return math.NaN()
}

func number(x float64, decimals int) string {
	switch {
	case math.IsInf(x, 1):
		return "inf"
	case math.IsNaN(x):
		return ""
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}
