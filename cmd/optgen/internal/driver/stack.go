package driver

import (
	"context"
	"math"
	"slices"
	"sync"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// RecordSize returns how many numbers tell of one curve of a stack. They are each parameter
// and its standard error, the same for each derived value, the cost, and last the status.
// A fit that failed has NaN for all but its status.
func RecordSize(params, derived int) int { return 2*(params+derived) + 2 }

// stackMemory serves one part of a stack after another. Fresh memory would cost a tenth of the time.
type stackMemory struct {
	solver           *library.Solver
	results          []Result
	derived, records []float64
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// stack fits curves that lie one after another in observed. They share the other columns of the set. The Settings must be the same for every part.
func (m *server) stack(set *dataSet, s Settings, observed []float64, memory *stackMemory, send func(Reply)) error {
	curves := len(observed) / set.rows
	data := func(curve int) rt.Data {
		d := set.Data
		d.Columns = slices.Clone(d.Columns)
		d.Columns[m.observed] = observed[curve*set.rows:][:set.rows]
		return d
	}
	inRuns := func(do func(from, to int)) {
		const run = 256
		onAllCores((curves+run-1)/run, func(i int) { do(i*run, min((i+1)*run, curves)) })
	}
	var starts []float64
	if len(s.Start) > 0 {
		starts = make([]float64, curves*m.params)
		inRuns(func(from, to int) {
			for i := from; i < to; i++ {
				copy(starts[i*m.params:], m.start(data(i), s))
			}
		})
	}
	if memory.solver == nil {
		opts := s.options()
		opts.StdErr, opts.Progress = true, func(done, _ int) { send(Reply{Progress: done}) }
		memory.solver = m.solver(opts, s.Fixed)
	}
	each := 2 * len(m.DerivedNames())
	size := RecordSize(m.params, each/2)
	results, derived, records := resized(memory.results, curves), resized(memory.derived, curves*each), resized(memory.records, curves*size)
	memory.results, memory.derived, memory.records = results, derived, records
	fillNaN(derived)
	if err := memory.solver.FitStackDeriving(context.Background(), results, derived, set.Data, observed, starts); err != nil {
		return err
	}

	inRuns(func(from, to int) {
		solver := sync.OnceValue(func() rt.Solver { return m.solver(rt.Options{}, s.Fixed) })
		for i := from; i < to; i++ {
			own := derived[i*each:][:each]
			if results[i].Status == rt.Converged && !rt.AllFinite(own) {
				derive(own, solver(), data(i), results[i].Params)
			}
			record(records[i*size:][:size], &results[i], own)
		}
	})
	reply := Reply{Progress: curves, Records: Bytes(records)}
	if i := slices.IndexFunc(results, func(r Result) bool { return r.Status == rt.BadData }); i >= 0 {
		// Only Fit says where the fault is.
		_, err := fitOne(m.solver(s.options(), s.Fixed), data(i), m.start(data(i), s))
		reply.Fault = faultOf(err)
	}
	send(reply)
	return nil
}

// derive writes each derived value and then its standard error, for a curve whose kernels have not.
func derive(dst []float64, solver rt.Solver, d rt.Data, params []float64) {
	fillNaN(dst)
	stats, _ := solver.Stats(d, params) // an error leaves the NaNs
	for i, value := range stats.Derived {
		dst[2*i], dst[2*i+1] = value, stats.DerivedStdErr[i]
	}
}

// record fills a curve's record.
func record(dst []float64, r *Result, derived []float64) {
	last := len(dst) - 1
	if dst[last] = float64(r.Status); r.Status != rt.Converged {
		fillNaN(dst[:last])
		return
	}
	for k, x := range r.Params {
		dst[2*k], dst[2*k+1] = x, r.StdErr[k]
	}
	copy(dst[2*len(r.Params):], derived)
	dst[last-1] = r.Cost
}

func fillNaN(v []float64) {
	for i := range v {
		v[i] = math.NaN()
	}
}
