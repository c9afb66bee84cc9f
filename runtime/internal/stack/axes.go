package stack

import (
	"math"
	"slices"
	"unsafe"

	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Axis is a predictor that has few distinct values on an image. What depends on it alone is in tables, with a slot for each
// value. Each Axis has one more shared column, which has the offset of each row's slot, in bytes and as an integer.
type Axis struct {
	// Columns has the shared columns that depend on it alone.
	Columns []int
}

// findAxes fills the columns of the axes' distinct values, and those of the offsets. It returns the
// most values that an axis has, or zero if that is too many to gain by.
func (w *Worker) findAxes() (most int) {
	k, limit := w.Kernels, min(BlockRows, w.Rows/2)
	for a, axis := range k.Axes {
		var firstRows [BlockRows]int // of each value
		count := 0
		for i := range w.Rows {
			place := slices.IndexFunc(firstRows[:count], func(first int) bool { return w.agree(axis, first, i) })
			if place < 0 && count == limit {
				return 0
			}
			if place < 0 {
				firstRows[count], place, count = i, count, count+1
			}
			offset := math.Float64frombits(uint64(place) * uint64(unsafe.Sizeof(slot.Slot{})))
			w.shared.double[k.Shared+a][i], w.shared.single[k.Shared+a][i] = offset, offset
		}
		// The first value fills the rest, since another axis may have more.
		for _, c := range axis.Columns {
			for place, i := range firstRows {
				w.distinct.set(c, place, w.shared.double[c][i])
			}
		}
		most = max(most, count)
	}
	return most
}

// agree reports whether two rows have the same value on an axis.
func (w *Worker) agree(axis Axis, i, j int) bool {
	return !slices.ContainsFunc(axis.Columns, func(c int) bool {
		return math.Float64bits(w.shared.double[c][i]) != math.Float64bits(w.shared.double[c][j])
	})
}

// tabulate fills the tables of those lanes, if the passes use any.
func (w *Worker) tabulate(set lanes.Set) {
	for l, width := 0, w.VectorLanes; w.values > 0 && set>>l != 0; l += width {
		if state := w.states[l/slot.Lanes]; set>>l&(1<<width-1) != 0 {
			w.Kernels.Double.Tabulate(&state[0][l%slot.Lanes], &w.distinct.double[0], &state[w.Kernels.Slots][l%slot.Lanes], 0, w.values)
		}
	}
}

// tabulate32 does so in float32.
func (w *Worker) tabulate32(set lanes.Set) {
	for l, width := 0, 2*w.VectorLanes; w.values > 0 && set>>l != 0; l += width {
		if set>>l&(1<<width-1) != 0 {
			w.Kernels.Single.Tabulate(&w.state32[0][l/2], &w.distinct.single[0], &w.state32[w.Kernels.Slots][l/2], 0, w.values)
		}
	}
}
