package solver

import (
	"context"
	"sync"

	"github.com/optgen/optgen/runtime/library"
)

// FitBatch fits each of data from its start, and writes to dst exactly what Fit
// would return. With starts nil, each fit begins at its Start. A fit that fails
// has its own Status and affects no other: the error is only
// ErrBatchLengths, or ctx's if that is cancelled, when the fits not finished have the Status NotRun.
func (s *Solver) FitBatch(ctx context.Context, dst []Result, data []Data, starts []Params) error {
	if len(dst) != len(data) || starts != nil && len(starts) != len(data) {
		return ErrBatchLengths
	}
	if len(data) == 0 {
		return nil
	}
	results := library.ResultsOf(dst)
	return library.RunBatch(ctx, s.Options, data[0].rows(), results, batch{held: s.Fixed, dst: results, data: data, starts: starts}, batch.run)
}

// Sample is a type that FitStack reads: float64, float32, uint8, uint16, int16, uint32 or int32.
//
//optgen:if observesColumn
type Sample = library.Sample

// FitStack is FitBatch for fits that share d, all but the observed column on the model's left side. Its values are in observed, one
// curve after another. The results depend neither on the workers nor on the other curves. They equal Fit's to the tolerance
// and not bit for bit, and on a curve with several minima, as one of noise has, rounding may lead the two to different ones.
//
//optgen:if observesColumn
func FitStack[T Sample](ctx context.Context, s *Solver, dst []Result, d Data, observed []T, starts []Params) error {
	return fitStack(ctx, s, library.ResultsOf(dst), &d, observed, starts)
}

func (s *Solver) fitFloats(ctx context.Context, dst library.Results, d *Data, observed []float64, starts []Params) error {
	return fitStack(ctx, s, dst, d, observed, starts)
}

func fitStack[T Sample](ctx context.Context, s *Solver, dst library.Results, d *Data, observed []T, starts []Params) error {
	columns := d.columns()
	call := library.StackCall{Model: model, Options: s.Options, Results: dst, Observed: observedColumn}
	if stacks {
		call.Kernels, call.VectorLanes = &stackKernels, vectorLanes()
	}
	return library.RunStack(ctx, call, columns[:], observed, starts, batch{held: s.Fixed, dst: dst, common: *d, starts: starts}, batch.run)
}

// spareMemories lends a batch's worker the memory for its lanes.
var spareMemories = sync.Pool{New: func() any { return new([slotLanes]memory) }}

// batch has the arguments of FitBatch or of FitStack.
type batch struct {
	held   Mask
	dst    library.Results
	data   []Data
	common Data //optgen:optional
	starts []Params
}

// run makes the fits from lo up to hi, as many at a time as one step can serve.
func (b batch) run(ctx context.Context, options Options, curves *library.Stack, lo, hi int) {
	var (
		s      state
		caches [slotLanes]cache
		fits   [slotLanes]fit
		own    [slotLanes]Data
	)
	for l := range fits {
		fits[l] = fit{d: &own[l], held: b.held.array(), state: &s, lane: l, cache: &caches[l]}
		if observesColumn {
			own[l] = b.common
		}
	}
	width := 1
	if (!needsMemory || spreadExplicitExists) && iterates && vectorised && vectorLanes() > 0 {
		width = slotLanes
	}
	if integrates {
		fits[0].packed = curves != nil && options.Effort != Thorough
	}
	if needsMemory {
		spare := spareMemories.Get().(*[slotLanes]memory)
		defer spareMemories.Put(spare)
		for l := range fits {
			fits[l].memory = &spare[l]
		}
	}
	run(library.Job{
		Options: &options, Results: b.dst, Lo: lo, Hi: hi, Cancelled: func() bool { return ctx.Err() != nil },
		Load: func(lane, i int) bool { return b.load(&fits[lane], curves, i) },
	}, fits[:width], curves)
}

// load makes f fit i, and begins it.
func (b *batch) load(f *fit, curves *library.Stack, i int) bool {
	if observesColumn && curves != nil {
		if *f.d.observed() = curves.Curve(f.lane, i); hasPrepare || hasTracks {
			f.prepared = !hasTracks && f.prepared && !prepared[observedColumn]
		}
		if looksUpObserved {
			f.hasLookups = false
		}
	} else {
		if hasPrepare || hasTracks {
			f.prepared = !hasTracks && f.prepared && b.data[i].preparesLike(f.d)
		}
		*f.d = b.data[i]
		if looksUp {
			f.hasLookups = false
		}
	}
	if f.load(); b.starts != nil {
		return f.begin(&b.starts[i])
	}
	var x vector
	if !stacks || curves == nil || !curves.KeptStart(x[:]) {
		x = startOf(f.d, f.d.shortest())
	}
	start := paramsOf(&x)
	return f.begin(&start)
}

// preparesLike reports whether d has the very columns, and the inputs, that prepare read from other.
func (d *Data) preparesLike(other *Data) bool {
	if d.rows() != other.rows() {
		return false
	}
	if hasTables {
		if d.tables() != other.tables() {
			return false
		}
	}
	mine, theirs := d.columns(), other.columns()
	for c, read := range prepared {
		if read && &mine[c][0] != &theirs[c][0] {
			return false
		}
	}
	if computesScale {
		scaled := *d
		scaled.scale = other.scale
		return scaled.inputs() == other.inputs()
	}
	return d.inputs() == other.inputs()
}
