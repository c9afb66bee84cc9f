package driver

import (
	"context"
	"errors"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// Stacker is what a generated package offers for stacks, if its model has one column on the left side.
type Stacker[D, P, R any] struct {
	Observed int // that column
	// Fit is FitStack. It also writes to derived what Derive would for each curve, or leaves a NaN there.
	Fit    func(ctx context.Context, s Solver[D, P, R], dst []R, d D, observed []float64, starts []P, derived []float64) error
	StdErr func(R) P

	Derived int                                              // values, of which there may be none
	Derive  func(dst []float64, s Solver[D, P, R], d D, p P) // writes each of them, and then its standard error
}

// RecordSize returns how many numbers tell of one curve of a stack. They are each parameter
// and its standard error, the same for each derived value, the cost, and last the status.
// A fit that failed has NaN for all but its status.
func RecordSize(params, derived int) int { return 2*(params+derived) + 2 }

// stackMemory serves one part of a stack after another. Fresh memory would cost a tenth of the time.
type stackMemory[R any] struct {
	results          []R
	derived, records []float64
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// stack fits curves that lie one after another in observed. They share the other columns of the set.
func (m *Model[D, P, R]) stack(set *dataSet, s Settings, observed []float64, memory *stackMemory[R], send func(Reply)) error {
	curves := len(observed) / set.rows
	// inRuns calls do for runs of curves, with a function that gives a curve's data.
	inRuns := func(do func(from, to int, data func(curve int) D)) {
		const run = 256
		onAllCores((curves+run-1)/run, func(i int) {
			columns := slices.Clone(set.columns)
			do(i*run, min((i+1)*run, curves), func(curve int) D {
				columns[m.Stacker.Observed] = observed[curve*set.rows:][:set.rows]
				return m.Data(columns, set.inputs, set.covariance)
			})
		})
	}
	var starts []P
	if len(s.Start) > 0 {
		starts = make([]P, curves)
		inRuns(func(from, to int, data func(int) D) {
			for i := from; i < to; i++ {
				starts[i] = m.start(data(i), s)
			}
		})
	}
	each, size := 2*m.Stacker.Derived, RecordSize(len(m.Fields(new(P))), m.Stacker.Derived)
	*memory = stackMemory[R]{resized(memory.results, curves), resized(memory.derived, curves*each), resized(memory.records, curves*size)}
	opts, results, derived, records := s.options(), memory.results, memory.derived, memory.records
	opts.StdErr, opts.Progress = true, func(done, _ int) { send(Reply{Progress: done}) }
	for i := range derived {
		derived[i] = math.NaN()
	}
	if err := m.Stacker.Fit(context.Background(), m.Solver(opts, s.Fixed), results, m.slice(set, 0, set.rows), observed, starts, derived); err != nil {
		return err
	}

	inRuns(func(from, to int, data func(int) D) {
		record := m.recorder(s)
		for i := from; i < to; i++ {
			record(records[i*size:][:size], results[i], derived[i*each:][:each], func() D { return data(i) })
		}
	})
	reply := Reply{Progress: curves, Records: Bytes(records)}
	for i := 0; i < curves && reply.Fault == nil; i++ {
		if m.Result(results[i]).Status == rt.BadData {
			reply.Fault = m.fault(set, s, observed[i*set.rows:][:set.rows])
		}
	}
	send(reply)
	return nil
}

// recorder returns a function for one goroutine, which fills a curve's record.
func (m *Model[D, P, R]) recorder(s Settings) func(record []float64, r R, derived []float64, data func() D) {
	var value, stdErr P
	values, stdErrs, solver := m.Fields(&value), m.Fields(&stdErr), m.Solver(rt.Options{}, s.Fixed)
	return func(record []float64, r R, derived []float64, data func() D) {
		for k := range record {
			record[k] = math.NaN()
		}
		result, last := m.Result(r), len(record)-1
		if record[last] = float64(result.Status); result.Status != rt.Converged {
			return
		}
		value, stdErr, record[last-1] = m.Params(r), m.Stacker.StdErr(r), result.Cost
		for k := range values {
			record[2*k], record[2*k+1] = *values[k], *stdErrs[k]
		}
		if rt.AllFinite(derived) {
			copy(record[2*len(values):], derived)
		} else {
			m.Stacker.Derive(record[2*len(values):], solver, data(), value)
		}
	}
}

// fault says what is wrong with a curve's data, which only Fit can tell.
func (m *Model[D, P, R]) fault(set *dataSet, s Settings, curve []float64) *rt.DataError {
	columns := slices.Clone(set.columns)
	columns[m.Stacker.Observed] = curve
	d := m.Data(columns, set.inputs, set.covariance)
	_, err := m.Solver(s.options(), s.Fixed).Fit(d, m.start(d, s))
	if fault, ok := errors.AsType[*rt.DataError](err); ok {
		return fault
	}
	return &rt.DataError{Row: -1, Problem: rt.ErrBadData.Error()}
}
