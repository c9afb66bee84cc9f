// Package timer is the Go side of the race. It reads the workloads that the peers
// wrote, and times generated solvers on them by the rules of peers/harness.h.
package timer

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"time"

	rt "github.com/optgen/optgen/runtime"
)

// A solver is good enough when this share of its fits end within costTolerance of the least sum of squares.
const costTolerance, share = 1e-8, 0.99

const cleanPasses = 7

var ladders = map[string][]float64{
	"race":    {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-12, 1e-14},
	"default": {0},
}

// Model is a generated package, whose types Data, Params and Result are D, P and R. It is timed through those, as a hot path would call it.
type Model[D, P, R any] struct {
	rt.Model

	Data      func(columns [][]float64) D
	Params    func([]float64) P
	Residuals func([]float64, D, R)
	Converged func(R) bool

	Options  *rt.Options // of the solver behind these
	FitEach  func([]R, []D, []P)
	FitBatch func(context.Context, []R, []D, []P) error
	// These are nil if the model lacks them.
	FitStack func(context.Context, []R, D, []float64, []P) error
	Passes   func(D, P, int) // makes so many float64 passes over the rows, as Fit makes them
}

// Race times the model on its workload in dir. The mode is "rough", or the clean race's tolerance: "race" or "default".
func (m Model[D, P, R]) Race(out io.Writer, dir, mode string) (err error) {
	if mode == "rough" {
		err = m.rough(out, dir)
	} else {
		err = m.clean(out, dir, mode)
	}
	if err != nil {
		return fmt.Errorf("workload %s: %w", m.Name(), err)
	}
	return nil
}

// clean prints "workload rows solver ns" for Fit, FitBatch, FitStack and one pass.
func (m Model[D, P, R]) clean(out io.Writer, dir, tolerance string) error {
	w, err := m.load(dir)
	if err != nil {
		return err
	}
	results := make([]R, len(w.data))
	measure := func(solver string, fitAll func()) {
		least := math.Inf(1)
		for _, m.Options.Tolerance = range ladders[tolerance] {
			clear(results)
			if fitAll(); m.goodEnough(w, results) {
				least = leastTime(cleanPasses, fitAll) / float64(len(results))
				break
			}
		}
		fmt.Fprintf(out, "%s %d %s %.0f\n", m.Name(), w.rows, solver, least)
	}
	measure("Fit", func() { m.FitEach(results, w.data, w.starts) })
	m.Options.Workers = 1
	measure("FitBatch", func() { err = m.FitBatch(context.Background(), results, w.data, w.starts) })
	if m.FitStack != nil && err == nil {
		measure("FitStack", func() { err = m.FitStack(context.Background(), results, w.data[0], w.observed, w.starts) })
	}
	if passes := len(results); m.Passes != nil {
		least := leastTime(cleanPasses, func() { m.Passes(w.data[0], w.starts[0], passes) })
		fmt.Fprintf(out, "%s %d pass %.1f\n", m.Name(), w.rows, least/float64(passes))
	}
	return err
}

func leastTime(passes int, run func()) float64 {
	least := math.Inf(1)
	for range passes {
		begin := time.Now()
		run()
		least = min(least, float64(time.Since(begin)))
	}
	return least
}

// goodEnough has a two-sided test, so that wrong residuals cannot pass for a good fit.
func (m Model[D, P, R]) goodEnough(w *workload[D, P], results []R) bool {
	good := 0.0
	residuals := make([]float64, w.residuals)
	for i, result := range results {
		if math.Abs(m.rss(residuals, w.data[i], result)/w.best[i]-1) <= costTolerance {
			good++
		}
	}
	return good >= share*float64(len(results))
}

// rss is the sum of squares at a result's parameters. It overwrites residuals.
func (m Model[D, P, R]) rss(residuals []float64, data D, result R) (sum float64) {
	m.Residuals(residuals, data, result)
	for _, r := range residuals {
		sum += r * r
	}
	return sum
}

type workload[D, P any] struct {
	rows, residuals int
	data            []D
	observed        []float64 // the observed columns of each of data
	starts          []P
	best            []float64
}

func (m Model[D, P, R]) load(dir string) (*workload[D, P], error) {
	content, err := os.ReadFile(filepath.Join(dir, m.Name()+".bin"))
	if err != nil {
		return nil, err
	}
	file := bytes.NewReader(content)
	var size struct{ Fits, Rows, Predictors, Params int64 }
	if err := binary.Read(file, binary.NativeEndian, &size); err != nil {
		return nil, err
	}
	numbers := make([]float64, file.Len()/8)
	// Each fit has its observations, its start and its least sum of squares.
	residuals := (int64(len(numbers))-size.Predictors*size.Rows)/size.Fits - size.Params - 1
	if columns := size.Predictors + residuals/size.Rows; int(columns) != len(m.ColumnNames()) || int(size.Params) != len(m.ParamNames()) {
		return nil, fmt.Errorf("the spec has %d columns and %d parameters, but workloads.h has %d and %d", len(m.ColumnNames()), len(m.ParamNames()), columns, size.Params)
	}
	if err := binary.Read(file, binary.NativeEndian, numbers); err != nil {
		return nil, err
	}
	take := func(n int64) (next []float64) {
		next, numbers = numbers[:n], numbers[n:]
		return next
	}
	columns := make([][]float64, len(m.ColumnNames()))
	for c := range size.Predictors {
		columns[c] = take(size.Rows)
	}
	w := &workload[D, P]{rows: int(size.Rows), residuals: int(residuals), observed: numbers[:size.Fits*residuals]}
	for range size.Fits {
		for c := int(size.Predictors); c < len(m.ColumnNames()); c++ {
			columns[c] = take(size.Rows)
		}
		w.data = append(w.data, m.Data(columns))
	}
	for range size.Fits {
		w.starts = append(w.starts, m.Params(take(size.Params)))
	}
	w.best = take(size.Fits)
	return w, nil
}
