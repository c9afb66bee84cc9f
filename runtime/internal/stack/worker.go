package stack

import (
	"unsafe"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/samples"
	"github.com/optgen/optgen/runtime/library/slot"
)

// A Worker's lanes are numbered through: first the two halves of the group, and then the pool.
const (
	poolLane = samples.Group
	allLanes = poolLane + slot.Lanes

	// blockFloats is the size of a block of one of the curves' own columns.
	blockFloats = BlockRows * slot.Lanes
)

// Worker is one goroutine's memory for a stack, and the group of curves that it is fitting.
type Worker struct {
	Call
	reportUnits func(done, total int) // calls the caller's Progress

	memory []float64
	// These are for curves that are converted: the group's, and one for each lane of a model's own state.
	groupBuffer, buffers []float64
	// Each of these has a state or the own columns for slot.Lanes curves.
	states [allLanes / slot.Lanes][]slot.Slot
	own    [allLanes / slot.Lanes][]float64
	// These have them for the whole group, in float32.
	state32 []slot.Slot
	own32   []float64

	shared   columns
	row      []float64 // one row of them
	isShared bool      // they are complete
	// distinct has their values on the axes, and values counts those. It is zero unless the passes use tables.
	distinct columns
	values   int
	// pass and pass32 suit them, and are nil if none does. The pool's takes any steepness.
	pass, pass32, poolPass RowKernel
	spacing                float64 // of the column Grid, if that is even
	// shifts has the rows by which each lane of each own column holds a delayed input: in float64, and then in float32.
	shifts [2][]int

	group       []float64 // the curves in the lanes
	first, size int       // their first index, and their number
	end         int       // of the run
	// unfinished has the lanes whose curves wait for the pool, and refused those of them that cannot begin.
	unfinished, refused lanes.Set
	passes              [samples.Group]int
	// resumed is the pool's lane whose curve is being loaded again, or zero.
	resumed     int
	accelerates bool
}

// columns are what the curves share, in both precisions. A float32 takes the place of a float64.
type columns struct{ double, single [][]float64 }

// layOut makes so many columns of that length.
func (c *columns) layOut(count, rows int, take func(floats int) []float64) {
	c.double, c.single = c.double[:0], c.single[:0]
	for range count {
		c.double, c.single = append(c.double, take(rows)), append(c.single, take(rows))
	}
}

func (c *columns) set(column, i int, v float64) {
	c.double[column][i] = v
	*(*float32)(unsafe.Pointer(&c.single[column][i])) = float32(v)
}

// layOut divides the memory, and first makes it larger if it must.
func (w *Worker) layOut() {
	const line = slot.Lanes
	rows, used := w.Rows, 0
	take := func(floats int) []float64 {
		from := used
		if used += (floats + line - 1) &^ (line - 1); used > len(w.memory) {
			return nil
		}
		return w.memory[from:][:floats]
	}
	if w.Curves.Converts() {
		w.buffers = take(min(slot.Lanes, w.Results.Len()) * rows)
	}
	if k := w.Kernels; k != nil {
		own := (rows + BlockRows - 1) / BlockRows * k.Own * blockFloats
		for i := range w.states {
			w.states[i], w.own[i] = samples.View[slot.Slot](take((k.Slots+k.Spare)*line)), take(own)
		}
		w.state32, w.own32 = samples.View[slot.Slot](take((k.Slots+k.Spare)*line)), take(own)
		w.groupBuffer, w.row = take(samples.Group*rows), take(k.Shared)
		w.shared.layOut(k.Shared+max(len(k.Axes), 1), rows, take)
		w.distinct.layOut(k.Shared*min(len(k.Axes), 1), BlockRows, take)
	}
	if used > len(w.memory) {
		memory := make([]float64, used+line)
		w.memory = memory[-uintptr(unsafe.Pointer(&memory[0]))/8%line:]
		w.layOut()
	}
}

// Curve returns curve i as float64s. They last until it is asked again for that lane of the model's own state.
func (w *Worker) Curve(lane, i int) []float64 {
	switch {
	case w.first <= i && i < w.first+w.size:
		return w.group[(i-w.first)*w.Rows:][:w.Rows]
	case w.Curves.Converts():
		return w.Curves.Read(w.buffers[lane*w.Rows:], i*w.Rows, w.Rows)
	}
	return w.Curves.Read(nil, i*w.Rows, w.Rows)
}

// InLanes reports whether the curves can go through the kernels. share writes what they share in a row.
func (w *Worker) InLanes(share func(row int, values []float64)) bool {
	if w.Kernels == nil {
		return false
	}
	if !w.isShared {
		for i := range w.Rows {
			share(i, w.row)
			for c, v := range w.row {
				w.shared.set(c, i, v)
			}
		}
		w.isShared = true
		w.choosePasses()
	}
	return w.pass != nil
}

// choosePasses finds the kernels that suit the shared columns.
func (w *Worker) choosePasses() {
	// Over fewer rows a running product saves less than it costs to begin. In float32 it needs twice as many.
	const leastGridRows = 24

	k := w.Kernels
	w.pass, w.pass32, w.poolPass = k.Double.Pass, k.Single.Pass, k.Double.Pass
	convolves := len(k.Signals) > 0
	if w.values = w.findAxes(); w.values > 0 {
		w.pass, w.pass32, w.poolPass = k.Double.PassGrid, k.Single.PassGrid, k.Double.PassGrid
	}
	if spacing, even := dense.Spacing(w.shared.double[k.Grid]); even && k.Double.PassGrid != nil && len(k.Axes) == 0 {
		// A recurrence always gains by an even grid.
		if convolves {
			w.poolPass = k.Double.PassGrid
		}
		if convolves || w.Rows >= leastGridRows {
			w.pass = k.Double.PassGrid
		}
		if convolves || w.Rows >= 2*leastGridRows {
			w.pass32 = k.Single.PassGrid
		}
		w.spacing = spacing
		for lo := 0; lo < w.Rows; lo += BlockRows {
			w.shared.set(k.Shared, lo, spacing)
		}
	}
	if convolves {
		w.takeSignals()
	}
	for _, column := range w.shared.double[:k.Shared] {
		if !samples.SuitsFloat32(column) {
			w.pass32 = nil
		}
	}
}

func (w *Worker) lane(l int) lanes.Lane {
	return lanes.LaneOf(w.states[l/slot.Lanes], w.Model.Params, l%slot.Lanes)
}

// These call a kernel for each vector that has one of the lanes.

func (w *Worker) onState(kernel StateKernel, set lanes.Set) {
	for l, width := 0, w.VectorLanes; set>>l != 0; l += width {
		if set>>l&(1<<width-1) != 0 {
			kernel(w.states[l/slot.Lanes], l%slot.Lanes)
		}
	}
}

func (w *Worker) onState32(kernel StateKernel, set lanes.Set) {
	for l, width := 0, 2*w.VectorLanes; set>>l != 0; l += width {
		if set>>l&(1<<width-1) != 0 {
			kernel(w.state32, l/2)
		}
	}
}

func (w *Worker) overRows(kernel RowKernel, set lanes.Set) {
	for l, width := 0, w.VectorLanes; set>>l != 0; l += width {
		if set>>l&(1<<width-1) != 0 {
			w.overBlocks(kernel, &w.states[l/slot.Lanes][0][l%slot.Lanes], &w.shared.double[0], w.own[l/slot.Lanes][l%slot.Lanes:])
		}
	}
}

func (w *Worker) overRows32(kernel RowKernel, set lanes.Set) {
	for l, width := 0, 2*w.VectorLanes; set>>l != 0; l += width {
		if set>>l&(1<<width-1) != 0 {
			w.overBlocks(kernel, &w.state32[0][l/2], &w.shared.single[0], w.own32[l/2:])
		}
	}
}

func (w *Worker) overBlocks(kernel RowKernel, state *float64, shared *[]float64, own []float64) {
	rows, stride := w.Rows, w.Kernels.Own*blockFloats
	for lo, at := 0, 0; lo < rows; lo, at = lo+BlockRows, at+stride {
		kernel(state, shared, &own[at], lo, min(BlockRows, rows-lo))
	}
}
