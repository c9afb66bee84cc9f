package solver

import (
	"context"
	"sync"
	"unsafe"

	"github.com/optgen/optgen/runtime/solve"
)

// Sample is a type that FitStack reads: float64, float32, uint8, uint16, int16, uint32 or int32.
//
//optgen:if observesColumn
type Sample = solve.Sample

// FitStack is FitBatch for fits that share d, all but the column on the model's left side. Its
// values are in observed, one curve after another. The results equal Fit's to the tolerance and
// not bit for bit, but they depend neither on the workers nor on the other curves.
//
//optgen:if observesColumn
func FitStack[T Sample](ctx context.Context, s *Solver, dst []Result, d Data, observed []T, starts []Params) error {
	columns, request := d.columns(), solve.StackRequest{Options: s.Options, Observed: observedColumn}
	if stacks {
		request.Kernels, request.VectorLanes = &stackKernels, vectorLanes()
	}
	return solve.RunStack(ctx, request, model.ColumnNames, columns[:], dst, observed, starts, stackJob{s.Fixed, dst, d, starts}, stackJob.run)
}

// stackJob has the arguments of FitStack.
type stackJob struct {
	held   Mask
	dst    []Result
	d      Data
	starts []Params
}

// stackWorker has what a worker needs for the curves that the lanes hand back.
type stackWorker struct {
	Solver
	data    [solve.MostHandedBack]Data
	starts  [solve.MostHandedBack]Params
	results [solve.MostHandedBack]Result
}

var spareWorkers = sync.Pool{New: func() any { return new(stackWorker) }}

// run makes a run of the fits. Those that the lanes do not finish are made as Fit makes them.
func (j stackJob) run(ctx context.Context, w *solve.Stack) {
	s := spareWorkers.Get().(*stackWorker)
	defer spareWorkers.Put(s)
	s.Fixed, s.state = j.held, state{}
	if stacks && w.InLanes() {
		j.inLanes(w, &s.Solver)
	}
	for rest := w.Rest(); len(rest) > 0; rest = w.Rest() {
		for l, curve := range rest {
			s.starts[l] = j.take(w.Read(l, curve.Index), curve.Index)
			s.data[l] = j.d
		}
		batch{j.held, s.results[:], s.data[:], s.starts[:]}.run(ctx, w.Options, 0, len(rest))
		for l, curve := range rest {
			if s.results[l].Status != NotRun {
				s.results[l].Evaluations += curve.Passes
			}
			j.dst[curve.Index], s.data[l] = s.results[l], Data{}
		}
	}
}

// take makes j.d the data of fit i, and returns its start.
func (j *stackJob) take(observed []float64, i int) Params {
	if *j.d.observed() = observed; j.starts == nil {
		return Start(j.d)
	}
	return j.starts[i]
}

// inLanes gives the lanes what only the model knows: its shared columns, its starts and bounds, and its standard errors.
func (j *stackJob) inLanes(w *solve.Stack, s *Solver) {
	f := fit{d: &j.d, rows: w.Rows, options: &w.Options, held: j.held.array(), cache: &s.cache, state: &s.state}
	numbers := unsafe.Slice(&s.state.x[0], unsafe.Sizeof(s.state)/8)
	if hasTracks {
		f.memory = &s.memory
	}
	f.readOptions()
	if hasInputs {
		s.state.inputs = j.d.inputs()
	}
	for i := range w.Unshared() {
		values := sharedRow(&j.d, i)
		w.Share(i, values[:])
	}
	for w.PutAll(numbers); w.NextGroup(); {
		for l := 0; l < w.Size && (j.starts == nil || computesBounds); l++ {
			start := j.take(w.Curve(l), w.First+l)
			if computesBounds {
				w.Put(l, numbers, f.begin(&j.dst[w.First+l], &start, false))
			}
			s.state.start = start.vector()
			w.PutStart(l, s.state.start[:])
		}
		for l := w.Converge(numbers); l >= 0; l = w.Converge(numbers) {
			*j.d.observed(), f.progress.Passes = w.Curve(l), w.Passes(l)
			if selects || hasPrepare || hasTracks {
				f.load(false)
			}
			f.reportConverged(&j.dst[w.First+l])
		}
	}
}
