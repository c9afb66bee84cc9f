package driver

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	rt "github.com/optgen/optgen/runtime"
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

func (m *server) timeFit(set *dataSet, s Settings) (t Timing, err error) {
	opts := s.options()
	opts.Workers = 1
	ctx, solver, result := context.Background(), m.solver(opts, s.Fixed), new(Result)
	t.Start = m.start(set.Data, s)
	t.Fit = Measure(func() { _ = solver.Fit(ctx, result, set.Data, t.Start) }) // OpFit reports the outcome

	n := max(1, int(min(largestBatch, float64(allPasses)/t.Fit.Nanoseconds)))
	results, data, starts := make([]Result, n), slices.Repeat([]rt.Data{set.Data}, n), slices.Repeat(t.Start, n)
	batch := Measure(func() { err = solver.FitBatch(ctx, results, data, starts) })
	t.BatchSize, t.Batch = n, Cost{batch.Nanoseconds / float64(n), batch.Allocations / n}
	return t, err
}

// bind returns the function that c calls, and how many numbers it writes.
func (m *server) bind(set *dataSet, c Call) (call func(dst []float64), size int) {
	f, size := m.Residuals, m.countResiduals(set)
	if c.Jacobian {
		f, size = m.Jacobian, size*len(c.Params)
	}
	return func(dst []float64) { must(0, f(dst[:size], set.Data, c.Params)) }, size
}

func (m *server) call(set *dataSet, c Call) []float64 {
	call, size := m.bind(set, c)
	dst := make([]float64, size)
	call(dst)
	return dst
}

func (m *server) timeCalls(set *dataSet, calls []Call) Cost {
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
