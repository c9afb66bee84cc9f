// This program prints the tables of bench/dynamics.
package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"strconv"
	"time"

	rt "github.com/optgen/optgen/runtime"
)

var (
	python = flag.String("python", "", "a Python that has SciPy")
	period = flag.Duration("time", 300*time.Millisecond, "how long to repeat each fit")
)

// answer is a case's minimum, and the digits of it that a fit must have.
type answer struct {
	Digits     float64
	Parameters []float64
}

// peer is what peer.py reports of a case.
type peer struct {
	Seconds, Digits float64
	SolveIVP        float64 // the seconds with that integrator, or zero for a convolution
	Settings        string
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func decode[T any](text []byte) (byCase map[string]T) {
	if err := json.Unmarshal(text, &byCase); err != nil {
		log.Fatal(err)
	}
	return byCase
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	answers, peers := decode[answer](must(os.ReadFile("answers.json"))), map[string]peer{}
	if *python != "" {
		script := exec.Command(*python, "peer.py")
		script.Stderr, script.Env = os.Stderr, append(os.Environ(), "OPENBLAS_NUM_THREADS=1")
		peers = decode[peer](must(script.Output()))
	}
	fmt.Println("| case | rows | default, µs | digits | tuned, µs | digits | SciPy, µs | digits | ratio | SciPy's settings | ratio to solve_ivp |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	for _, m := range models {
		columns, want := read(m.name+".csv"), answers[m.name]
		full, fullSeconds := measure(m, columns, 0)
		r, seconds := measure(m, columns, loosestTolerance(m, columns, want))
		fmt.Printf("| %s | %d | %.3g | %.1f | %.3g | %.1f |", m.name, len(columns[0]),
			fullSeconds*1e6, correctDigits(full.params, want.Parameters), seconds*1e6, correctDigits(r.params, want.Parameters))
		if p, ok := peers[m.name]; ok {
			fmt.Printf(" %.0f | %.1f | %.0f | %s |", p.Seconds*1e6, p.Digits, p.Seconds/seconds, p.Settings)
			if p.SolveIVP > 0 {
				fmt.Printf(" %.0f |", p.SolveIVP/seconds)
			}
		}
		fmt.Println()
	}

	fmt.Println("\n| µs a pass, with the rows times | 1 | 10 | 100 | 1000 |\n| --- | --- | --- | --- | --- |")
	for _, m := range models {
		fmt.Printf("| %s |", m.name)
		for _, factor := range []int{1, 10, 100, 1000} {
			r, seconds := measure(m, refine(read(m.name+".csv"), factor), 0)
			fmt.Printf(" %.1f |", seconds*1e6/float64(r.passes))
		}
		fmt.Println()
	}
}

// loosestTolerance returns the one that just gives the answer's digits, as peer.py finds for SciPy.
func loosestTolerance(m model, columns [][]float64, want answer) float64 {
	var r result
	for _, tolerance := range []float64{1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 0} {
		if r = m.prepare(columns, rt.Options{Tolerance: tolerance})(); correctDigits(r.params, want.Parameters) >= want.Digits {
			return tolerance
		}
	}
	log.Fatalf("%s: got %v, want %v", m.name, r.params, want.Parameters)
	return 0
}

// measure returns a fit and the least time that it takes.
func measure(m model, columns [][]float64, tolerance float64) (r result, seconds float64) {
	fit := m.prepare(columns, rt.Options{Tolerance: tolerance})
	seconds = math.Inf(1)
	for began := time.Now(); math.IsInf(seconds, 1) || time.Since(began) < *period; {
		start := time.Now()
		if r = fit(); r.err != nil {
			log.Fatalf("%s, with %d rows: %v", m.name, len(columns[0]), r.err)
		}
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return r, seconds
}

func correctDigits(got, want []float64) float64 {
	worst := 0.0
	for k := range want {
		worst = max(worst, math.Abs(got[k]/want[k]-1))
	}
	return -math.Log10(worst)
}

func read(name string) [][]float64 {
	file := must(os.Open(name))
	defer file.Close()
	lines := must(csv.NewReader(file).ReadAll())
	columns := make([][]float64, len(lines[0]))
	for _, line := range lines[1:] {
		for c, cell := range line {
			columns[c] = append(columns[c], must(strconv.ParseFloat(cell, 64)))
		}
	}
	return columns
}

// refine divides each interval between two rows into that many, with every column interpolated.
func refine(columns [][]float64, parts int) [][]float64 {
	finer := make([][]float64, len(columns))
	for c, column := range columns {
		for i, from := range column[:len(column)-1] {
			for part := range parts {
				finer[c] = append(finer[c], from+(column[i+1]-from)*float64(part)/float64(parts))
			}
		}
		finer[c] = append(finer[c], column[len(column)-1])
	}
	return finer
}
