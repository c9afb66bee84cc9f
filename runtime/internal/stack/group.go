package stack

import (
	"math"
	"math/bits"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/lookup"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/samples"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Source is what only the model knows of a curve: its start, its bounds and the inputs.
type Source struct {
	// Load puts them in the Lane, and reports whether a fit can begin with them.
	Load func(curve int) bool
	Lane lanes.Lane
	// LookUp has the Lookups read the model's tables, at the point in the Lane. Both are nil if there are none.
	LookUp  func()
	Lookups *lookup.Lookups
}

// give copies some slots of the source's lane to one of the group's.
func (w *Worker) give(s *Source, l, from, to int) {
	lane := w.lane(l)
	for i := from; i < to; i++ {
		*lane.At(i) = *s.Lane.At(i)
	}
}

// beginRun gives every lane what all the curves from lo up to hi have in common. It reports whether that is sound.
func (w *Worker) beginRun(s *Source, lo, hi int) bool {
	w.first, w.size, w.end, w.unfinished = lo, 0, hi, 0
	for _, state := range [...][]slot.Slot{w.states[0], w.states[1], w.state32} {
		clear(state[:w.Kernels.Slots])
	}
	sound, tolerance := s.Load(lo), lanes.Tolerance(w.Model, &w.Options)
	s.Lane.Aim(tolerance)
	*s.Lane.Scalar(slot.Secant) = 0
	w.accelerates = w.Kernels.Double.Accelerate != nil && lanes.IsTight(tolerance)
	for i := range w.Kernels.Given {
		for l := range slot.Lanes {
			w.states[0][i][l] = *s.Lane.At(i)
		}
		w.states[1][i] = w.states[0][i]
	}
	w.narrow(w.Kernels.Given)
	return sound
}

// fitGroup fits the run's next curves as far as undamped steps take them. sound is what beginRun has said.
func (w *Worker) fitGroup(s *Source, sound bool) {
	w.first += w.size
	w.size = min(samples.Group, w.end-w.first)
	w.transpose()
	w.loadStarts(s, sound)
	k, all := w.Kernels, lanes.Set(1)<<w.size-1
	w.passes = [samples.Group]int{}
	for _, state := range w.states[:2] {
		state[w.Model.Params+slot.Cost] = unknownCosts
	}
	w.onState(k.Begin, all)
	if w.pass32 != nil {
		w.descendInFloat32(all &^ w.refused)
		w.onState(k.Begin, all)
	}
	if k.Double.Prepare != nil {
		w.overRows(k.Double.Prepare, all)
	}
	running := all &^ w.refused
	for passes := 0; running != 0 && passes < doublePasses; passes++ {
		w.makePass(s, w.pass, running, all)
		w.onState(k.Double.Step, running)
		if running = w.count(running, w.where(slot.Phase, slot.Undamped)); w.accelerates {
			w.onState(k.Double.Accelerate, running)
		}
	}
	w.unfinished = all &^ w.report(s, all&^w.refused&w.where(slot.Phase, slot.Converged), all)
}

var unknownCosts = slot.Slot{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}

// transpose puts the group's curves in the first of its own columns, in both precisions.
func (w *Worker) transpose() {
	rows, stride, single := w.Rows, w.Kernels.Own*blockFloats, samples.View[float32](w.own32)
	w.group = w.Curves.Read(w.groupBuffer, w.first*rows, w.size*rows)
	for l := 0; l < w.size; l += slot.Lanes {
		double, curves := w.own[l/slot.Lanes], w.group[l*rows:]
		for lo, at := 0, 0; lo < rows; lo, at = lo+BlockRows, at+stride {
			samples.Transpose(double[at:], single[2*at+l:], curves[lo:], min(slot.Lanes, w.size-l), rows, min(BlockRows, rows-lo))
		}
	}
}

// loadStarts gives each lane its start, and its bounds and scale if they are its own.
func (w *Worker) loadStarts(s *Source, sound bool) {
	n := w.Model.Params
	from := lanes.VectorAt(n, slot.Start)
	w.refused = 0
	if w.Starts != nil && !w.LoadsEach && sound {
		for l := 0; l < w.size; l += slot.Lanes {
			spread(w.states[l/slot.Lanes][from:][:n], w.Starts[(w.first+l)*n:][:min(slot.Lanes, w.size-l)*n])
		}
		return
	}
	if k := w.Kernels; w.Starts == nil && sound && (k.Start != nil || k.SharesStart) {
		for _, summarise := range k.Summaries {
			w.overRows(summarise, 1<<w.size-1)
		}
		if k.Start != nil {
			w.onState(k.Start, 1<<w.size-1)
		}
		return
	}
	to := from + n
	if w.LoadsEach {
		to = w.Kernels.Given
	}
	for l := range w.size {
		if !s.Load(w.first + l) {
			w.refused |= 1 << l
		}
		w.give(s, l, from, to)
	}
}

// spread puts one start after another in the lanes.
func spread(slots []slot.Slot, starts []float64) {
	for k := range slots {
		to := &slots[k]
		for l, i := uint(0), uint(k); i < uint(len(starts)); l, i = l+1, i+uint(len(slots)) {
			to[l%slot.Lanes] = starts[i]
		}
	}
}

// narrow copies the group's first slots to float32.
func (w *Worker) narrow(slots int) {
	for half, state := range w.states[:2] {
		samples.NarrowSlots(samples.View[[samples.Group]float32](w.state32), half*slot.Lanes, state[:slots])
	}
}

// descendInFloat32 takes the early steps. They only improve a start, which they leave in Best: the verdict is always made in float64.
func (w *Worker) descendInFloat32(running lanes.Set) {
	k, n, state := &w.Kernels.Single, w.Model.Params, samples.View[[samples.Group]float32](w.state32)
	if w.LoadsEach {
		w.narrow(w.Kernels.Given)
	} else {
		w.narrow(n + slot.Blend + 1)
	}
	if k.Prepare != nil {
		w.overRows32(k.Prepare, running)
	}
	for passes := 0; running != 0 && passes < singlePasses; passes++ {
		if k.Arguments != nil {
			w.delayInputs32(running)
		}
		w.tabulate32(running)
		w.overRows32(w.pass32, running)
		w.onState32(k.Step, running)
		if running = w.count(running, samples.Equal32(&state[n+slot.Phase], slot.Undamped)); w.accelerates {
			w.onState32(k.Accelerate, running)
		}
	}
	from, to := n+slot.Phase, lanes.VectorAt(n, slot.Best)+n
	for half, double := range w.states[:2] {
		samples.WidenSlots(double[from:to], state[from:], half*slot.Lanes)
		if learnt := w.Kernels.Learnt; w.accelerates {
			samples.WidenSlots(double[learnt.First:][:learnt.Len], state[learnt.First:], half*slot.Lanes)
		}
	}
}

// count credits the running lanes with a pass, and returns those of them that go on.
func (w *Worker) count(running, goingOn lanes.Set) lanes.Set {
	for rest := running; rest != 0; rest &= rest - 1 {
		w.passes[bits.TrailingZeros32(rest)%samples.Group]++
	}
	return running & goingOn
}

// makePass makes a pass in float64 in those lanes. It repeats the last one of any other lane in their vectors that is in use.
func (w *Worker) makePass(s *Source, pass RowKernel, set, inUse lanes.Set) {
	if w.Kernels.Double.Arguments != nil {
		w.delayInputs(inUse)
	}
	for rest := set; rest != 0 && w.Kernels.Lookups > 0; rest &= rest - 1 {
		w.lookUp(s, bits.TrailingZeros32(rest))
	}
	w.tabulate(set)
	w.overRows(pass, set)
}

// lookUp fills a lane's columns that have the values of the model's tables.
func (w *Worker) lookUp(s *Source, l int) {
	k, lane := w.Kernels, w.lane(l)
	for i := range w.Model.Params {
		*s.Lane.At(i) = *lane.At(i)
	}
	own := w.own[l/slot.Lanes][(k.Own-k.Lookups)*blockFloats+l%slot.Lanes:]
	s.Lookups.Divert(lookup.Target{Data: own, Column: blockFloats, Row: slot.Lanes, Block: k.Own * blockFloats})
	s.LookUp()
}

// where returns the group's lanes in which a scalar has that value.
func (w *Worker) where(scalar int, value float64) lanes.Set {
	at := w.Model.Params + scalar
	return samples.Equal(&w.states[0][at], &w.states[1][at], value)
}

// report writes the results of the fits that have converged, and returns the lanes of those that are then complete.
func (w *Worker) report(s *Source, converged, all lanes.Set) (complete lanes.Set) {
	hasLoss := w.Model.Cost != problem.SumOfSquares
	if w.Options.StdErr {
		if unweighed := converged &^ w.where(slot.Blend, slot.Weighing); hasLoss && unweighed != 0 {
			w.makePass(s, w.pass, unweighed, all)
			w.count(unweighed, 0)
		}
		w.onState(w.Kernels.Errors, converged)
	}
	for ; converged != 0; converged &= converged - 1 {
		l := bits.TrailingZeros32(converged) % samples.Group
		result, lane := w.Results.At(w.first+l), w.lane(l)
		result.Take(lane, hasLoss, rt.Converged, w.passes[l])
		if !w.Options.StdErr || w.Results.TakeErrors(w.first+l, lane) {
			complete |= 1 << l
		}
	}
	return complete
}
