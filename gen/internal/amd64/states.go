package amd64

import (
	"fmt"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// This file prints kernels that take no rows. Both forms do the same arithmetic,
// so a fit has the same result alone as in a lane.

func inState(slot int) string { return fmt.Sprintf("%d(DI)", 8*slot) }

// results lowers the stores' values, the first made NaN where the block gave up.
func (l *lowering) results(stores []plan.Store) []*value {
	results := make([]*value, len(stores))
	for i, s := range stores {
		results[i] = l.value(s.Value)
	}
	if mask := l.giveUpMask(); mask != nil && len(results) > 0 {
		results[0] = l.or(results[0], mask)
	}
	return results
}

// readingSlots returns a lowering that reads each leaf by read, and the values that it has read, by slot.
func (f *function) readingSlots(read func(l *lowering, slot int) *value) (*lowering, map[int]*value) {
	l, reads := newLowering(f.pool, expr.Uses(f.kernel.Roots()...)), map[int]*value{}
	l.given = func(n *expr.Node) *value {
		if len(n.Args) > 0 {
			return nil
		}
		reads[n.Index] = read(l, n.Index)
		return reads[n.Index]
	}
	return l, reads
}

// storeLow stores the first lane of v.
func storeLow(v *value, slot int) *value {
	return &value{form: store, op: "VMOVSD", args: []*value{v}, address: inState(slot), half: true}
}

// oneState prints the kernel for one State, in the narrow registers, whose division is faster.
func (f *function) oneState() {
	l, reads := f.readingSlots(func(l *lowering, slot int) *value {
		return l.make(value{form: load, op: "VMOVDDUP", address: inState(slot)})
	})
	var roots []*value
	for i, v := range l.results(f.kernel.Stores) {
		slot := f.kernel.Stores[i].To.Index
		roots = append(roots, storeLow(v, slot))
		roots[i].after = reads[slot]
	}
	f.block(roots, "X")
}

// manyStates prints the kernel for an array of States, one in each lane. Two
// neighbouring slots of all the States are moved together, and transposed.
func (f *function) manyStates() {
	address := func(lane, slot int) string { return inState(lane*f.StateSize + slot&^1) }
	read := func(l *lowering, slot int) *value {
		var pairs [2]*value
		for lane := range pairs {
			low := l.make(value{form: load, op: "VMOVUPD", address: address(lane, slot), half: true})
			pairs[lane] = l.make(value{form: merge, op: "VINSERTF128 $1,", args: []*value{low}, address: address(lane+2, slot)})
		}
		return l.op(binary, unpack[slot%2], pairs[0], pairs[1])
	}
	l, reads := f.readingSlots(read)
	results := map[int]*value{}
	for i, v := range l.results(f.kernel.Stores) {
		results[f.kernel.Stores[i].To.Index] = v
	}
	var roots []*value
	for _, s := range f.kernel.Stores {
		first := s.To.Index &^ 1
		pair := [2]*value{results[first], results[first+1]}
		if pair == [2]*value{} {
			continue
		}
		for i := range pair {
			if delete(results, first+i); pair[i] == nil {
				pair[i] = read(l, first+i)
			}
		}
		// The old values must be read before they are overwritten.
		for _, old := range []*value{reads[first], reads[first+1]} {
			if old != nil {
				roots = append(roots, old)
			}
		}
		for lane := range 2 {
			both := []*value{l.op(binary, unpack[lane], pair[0], pair[1])}
			roots = append(roots,
				&value{form: store, op: "VMOVUPD", args: both, address: address(lane, first), half: true},
				&value{form: store, op: "VEXTRACTF128 $1,", args: both, address: address(lane+2, first)})
		}
	}
	f.block(roots, "Y")
}

// unpack has the instructions that pair the even, and the odd, lanes of two vectors.
var unpack = [2]string{"VUNPCKLPD", "VUNPCKHPD"}
