package stack

import (
	"math/bits"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/samples"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Fit makes the fits from lo up to hi, in the lanes. resume lets the library go on from the Result of the curve that was loaded last.
func (w *Worker) Fit(s *Source, lo, hi int, cancelled func() bool, resume func(curve int)) {
	k, sound := w.Kernels, w.beginRun(s, lo, hi)
	pool := lanes.Loop{
		Model: w.Model, Options: &w.Options, Results: w.Results, State: w.states[poolLane/slot.Lanes], Width: slot.Lanes, Cancelled: cancelled,
		Take: func(lane int) (curve, passes int) {
			for w.unfinished == 0 && w.first+w.size < w.end {
				w.fitGroup(s, sound)
			}
			return w.moveToPool(poolLane + lane)
		},
		Pass:   func(set lanes.Set) { w.makePass(s, w.poolPass, set<<poolLane, set<<poolLane) },
		Step:   func(set lanes.Set) { w.onState(k.Double.Step, set<<poolLane) },
		Errors: func(set lanes.Set) { w.onState(k.Errors, set<<poolLane) },
		Resume: func(lane, curve int) {
			w.resumed = poolLane + lane
			s.Load(curve)
			w.resumed = 0
			resume(curve)
		},
	}
	if k.Double.Accelerate != nil {
		pool.Accelerate = func(set lanes.Set) { w.onState(k.Double.Accelerate, set<<poolLane) }
	}
	if k.Damp != nil {
		pool.Damp = func(set lanes.Set) { w.onState(k.Damp, set<<poolLane) }
	}
	pool.Run()
	// Only a cancellation leaves any.
	for rest := w.unfinished; rest != 0; rest &= rest - 1 {
		w.Results.Clear(w.first+bits.TrailingZeros32(rest), w.first+bits.TrailingZeros32(rest)+1)
	}
	w.Results.Clear(w.first+w.size, hi)
}

// KeptStart fills x with the start of a curve that is loaded again for the library, and reports whether it has.
func (w *Worker) KeptStart(x []float64) bool {
	if w.resumed == 0 {
		return false
	}
	for k := range x {
		x[k] = *w.lane(w.resumed).Element(slot.Start, k)
	}
	return rt.AllFinite(x)
}

// moveToPool moves the group's next unfinished curve to a lane of the pool. It returns the curve's index and its passes, or -1 if there is none.
func (w *Worker) moveToPool(to int) (curve, passes int) {
	if w.unfinished == 0 {
		return -1, 0
	}
	from := bits.TrailingZeros32(w.unfinished)
	w.unfinished &^= 1 << from
	source, lane := w.lane(from), w.lane(to)
	moveLane(lane.Slots[:w.Kernels.Slots], to, source.Slots, from)
	own, pooled := samples.View[slot.Slot](w.own[from/slot.Lanes]), samples.View[slot.Slot](w.own[to/slot.Lanes])
	for lo, at := 0, 0; lo < w.Rows; lo += BlockRows {
		for range w.Kernels.Own {
			moveLane(pooled[at:][:min(BlockRows, w.Rows-lo)], to, own[at:], from)
			at += BlockRows
		}
	}
	w.forgetShifts(to)
	switch phase := lane.Scalar(slot.Phase); {
	case w.refused>>from&1 != 0:
		lane.Begin(slot.Idle)
	case *phase == slot.Troubled:
		// The pass is made again, in step with the other lanes. The point may only have been too steep for the group's.
		*phase = slot.Undamped
		w.passes[from]--
	}
	return w.first + from, w.passes[from]
}

// moveLane fills one lane of dst from one of src.
func moveLane(dst []slot.Slot, to int, src []slot.Slot, from int) {
	src = src[:len(dst)]
	for i := range dst {
		dst[i][uint(to)%slot.Lanes] = src[i][uint(from)%slot.Lanes]
	}
}
