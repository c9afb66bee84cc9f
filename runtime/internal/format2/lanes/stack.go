package lanes

import (
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/samples"
)

// Stack is one worker's memory for a stack, and the group of curves that it is fitting.
type Stack struct {
	// Options are those for the fits at hand, and Rows is the length of a curve.
	Options rt.Options
	Rows    int
	// The lanes have Size curves, from that with the index First.
	First, Size int

	call        call
	end         int                   // of the run
	reportUnits func(done, total int) // calls the caller's Progress

	memory       []float64
	buffers      []float64        // for curves that are converted
	state        [][Lanes]float64 // a slot for each number in the state of a fit
	state32      [][Lanes]float32
	shared       [][]float64 // the columns in float64, and then in float32
	own          [2][]float64
	own32        []float64
	isShared     bool    // the shared columns are complete
	early        bool    // and float32 can hold them
	pass, pass32 Kernel  // that suit them; without a pass every curve is handed back
	spacing      float64 // of the column Layout.Grid, if that is even
	// shifts has, for each precision, the rows by which each lane of each own column holds a delayed input.
	shifts [2][]int

	group []float64 // the curves in the lanes
	// These have a bit for each lane.
	running, refused, converged uint32
	passes                      int // in float64

	rest   []Curve
	served int // of the rest
}

// Curve is one that the lanes did not finish.
type Curve struct {
	Index  int
	Passes int // that they made
}

const (
	// lineFloats is the number of float64s in a row of a block. A group takes two such blocks, or one of float32s.
	lineFloats  = Lanes / 2
	blockFloats = BlockRows * lineFloats

	// MostHandedBack is the most curves that Rest returns at once.
	MostHandedBack = 32
	// mostBuffered is the number of converted samples that it keeps to, unless one curve has more.
	mostBuffered = MostHandedBack * mostRows
)

// InLanes reports whether the curves go through the lanes. If not, Rest returns them all.
func (w *Stack) InLanes() bool { return w.call.Kernels != nil }

// atOnce returns the number of curves that have a buffer.
func (w *Stack) atOnce() int {
	return max(1, min(MostHandedBack, w.call.count, mostBuffered/max(w.Rows, 1)))
}

// layOut divides the memory, and first makes it larger if it must.
func (w *Stack) layOut() {
	rows, used := w.Rows, 0
	take := func(floats int) []float64 {
		used += (floats + lineFloats - 1) &^ (lineFloats - 1)
		if used > len(w.memory) {
			return nil
		}
		return w.memory[used-(floats+lineFloats-1)&^(lineFloats-1):][:floats]
	}
	if w.call.curves.Converts() {
		w.buffers = take(w.atOnce() * rows)
	}
	if w.InLanes() {
		l := &w.call.Kernels.Layout
		slots, blocks := l.Size+l.Early, (rows+BlockRows-1)/BlockRows
		w.state, w.state32 = samples.View[[Lanes]float64](take(slots*Lanes)), samples.View[[Lanes]float32](take(slots*lineFloats))
		own := blocks * l.Own * blockFloats
		w.own, w.own32 = [2][]float64{take(own), take(own)}, take(own)
		w.shared = w.shared[:0]
		for range 2 * (l.Shared + 1) {
			w.shared = append(w.shared, take(rows))
		}
	}
	if used > len(w.memory) {
		memory := make([]float64, used+lineFloats)
		w.memory = memory[-uintptr(unsafe.Pointer(&memory[0]))/8%lineFloats:]
		w.layOut()
	}
}

// Read returns curve i as float64s. They last until that buffer, which is a place in Rest's result, is used again.
func (w *Stack) Read(buffer, i int) []float64 {
	rows := w.Rows
	if !w.call.curves.Converts() {
		return w.call.curves.Read(nil, i*rows, rows)
	}
	return w.call.curves.Read(w.buffers[buffer*rows:], i*rows, rows)
}

// Rest returns the next few curves of the run that the lanes did not finish, or none once there are no more.
func (w *Stack) Rest() []Curve {
	lo := w.served
	w.served = min(lo+w.atOnce(), len(w.rest))
	// A limit leaves each fit its own number of passes.
	if limit := w.call.Options.MaxEvaluations; limit > 0 && w.InLanes() && lo < w.served {
		w.Options.MaxEvaluations, w.served = limit-w.rest[lo].Passes, lo+1
	}
	return w.rest[lo:w.served]
}

// Unshared returns the number of rows that Share must still be given.
func (w *Stack) Unshared() int {
	if w.isShared {
		return 0
	}
	return w.Rows
}

// Share sets row i of the shared columns. The rows must come in order.
func (w *Stack) Share(i int, values []float64) {
	for c, v := range values {
		w.setShared(c, i, v)
	}
	if i < w.Rows-1 {
		return
	}
	k := w.call.Kernels
	w.isShared, w.pass, w.pass32 = true, k.Pass, k.Pass32
	grid, convolves := w.shared[k.Layout.Grid], len(k.Signals) > 0
	if spacing, even := dense.Spacing(grid); even && k.PassGrid != nil {
		// A recurrence always gains by an even grid.
		if convolves || w.Rows >= leastGridRows {
			w.pass = k.PassGrid
		}
		if convolves || w.Rows >= 2*leastGridRows {
			w.pass32 = k.PassGrid32
		}
		w.spacing = spacing
		for lo := 0; lo < w.Rows; lo += BlockRows {
			w.setShared(len(values), lo, spacing)
		}
	}
	if convolves {
		w.takeSignals()
	}
	w.early = w.pass32 != nil
	for _, column := range w.shared[:len(values)] {
		w.early = w.early && samples.SuitsFloat32(column)
	}
}

func (w *Stack) setShared(column, i int, v float64) {
	w.shared[column][i] = v
	*(*float32)(unsafe.Pointer(&w.shared[len(w.shared)/2+column][i])) = float32(v)
}

// Over fewer than leastGridRows a running product saves less than it costs to begin. In float32 it needs twice as many.
const leastGridRows = 24

// PutAll gives every lane that state of a fit.
func (w *Stack) PutAll(state []float64) {
	for slot, v := range state {
		double, single := &w.state[slot], &w.state32[slot]
		for l := range Lanes {
			double[l], single[l] = v, float32(v)
		}
	}
}

// Put gives one lane its own. A fit that has not begun is handed back.
func (w *Stack) Put(lane int, state []float64, begun bool) {
	for slot, v := range state {
		w.state[slot][lane], w.state32[slot][lane] = v, float32(v)
	}
	if !begun {
		w.refused |= 1 << lane
	}
}

// PutStart gives one lane its start.
func (w *Stack) PutStart(lane int, start []float64) {
	slots := w.state[w.call.Kernels.Layout.Start:][:len(start)]
	for k, v := range start {
		slots[k][lane%Lanes] = v
	}
}
