package driver

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"
)

// Cost is what it takes to do something once.
type Cost struct {
	Nanoseconds float64
	Allocations int
}

// Timing is the cost of one fit on one core, alone and in a batch.
type Timing struct {
	Fit, Batch Cost
	BatchSize  int       // the copies of the fit in the batch
	Start      []float64 // where the fits began
}

// Call is a call of Residuals, or of Jacobian.
type Call struct {
	Jacobian bool
	Params   []float64
}

const (
	shortestPass = 10 * time.Millisecond
	allPasses    = 200 * time.Millisecond
	largestBatch = 64
)

// Measure calls run in several passes, after a first call that fills the caches and
// the work space. The cheapest pass counts, since other programs only add to the time.
func Measure(run func()) Cost {
	run()
	least := Cost{math.Inf(1), math.MaxInt}
	var before, after runtime.MemStats
	for calls, spent := 1, time.Duration(0); spent < allPasses; {
		runtime.ReadMemStats(&before)
		begin := time.Now()
		for range calls {
			run()
		}
		took := time.Since(begin)
		runtime.ReadMemStats(&after)
		if took < shortestPass {
			calls *= 2
			continue
		}
		spent += took
		least.Nanoseconds = min(least.Nanoseconds, float64(took)/float64(calls))
		least.Allocations = min(least.Allocations, int(after.Mallocs-before.Mallocs)/calls)
	}
	return least
}

func (m *Model[D, P, R]) timeFit(set *dataSet, s Settings) (t Timing, err error) {
	opts := s.options()
	opts.Workers = 1
	solver := m.Solver(opts, s.Fixed)
	d := m.slice(set, 0, set.rows)
	start := m.start(d, s)
	t.Start = m.Numbers(start)
	t.Fit = Measure(func() { _, _ = solver.Fit(d, start) }) // OpFit reports the outcome

	n := max(1, int(min(largestBatch, float64(allPasses)/t.Fit.Nanoseconds)))
	results, data, starts := make([]R, n), slices.Repeat([]D{d}, n), slices.Repeat([]P{start}, n)
	batch := Measure(func() { err = solver.FitBatch(context.Background(), results, data, starts) })
	t.BatchSize, t.Batch = n, Cost{batch.Nanoseconds / float64(n), batch.Allocations / n}
	return t, err
}

// bind returns the function that c calls, and how many numbers it writes.
func (m *Model[D, P, R]) bind(set *dataSet, c Call) (call func(dst []float64), size int) {
	f, size := m.Residuals, m.countResiduals(set)
	if c.Jacobian {
		f, size = m.Jacobian, size*len(c.Params)
	}
	d, p := m.slice(set, 0, set.rows), m.params(c.Params)
	return func(dst []float64) { f(dst[:size], d, p) }, size
}

func (m *Model[D, P, R]) call(set *dataSet, c Call) []float64 {
	call, size := m.bind(set, c)
	dst := make([]float64, size)
	call(dst)
	return dst
}

func (m *Model[D, P, R]) timeCalls(set *dataSet, calls []Call) Cost {
	var bound []func([]float64)
	largest := 0
	for _, c := range calls {
		call, size := m.bind(set, c)
		bound, largest = append(bound, call), max(largest, size)
	}
	dst := make([]float64, largest)
	return Measure(func() {
		for _, call := range bound {
			call(dst)
		}
	})
}
