package vector

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// This file lowers kernels that take no rows. Both forms do the same arithmetic,
// so a fit has the same result alone as in a lane.

// lowerStores returns the values of the kernel's stores, the first made NaN where the
// block gave up. It reads each slot by read, and also returns what it has read, by slot.
func (f *Function) lowerStores(read func(b *builder, slot int) *value) (b *builder, results []*value, reads map[int]*value) {
	l, reads := f.newLowering(expr.Uses(f.Kernel.Roots()...)), map[int]*value{}
	l.given = func(n *expr.Node) *value {
		reads[n.Index] = read(l.builder, n.Index)
		return reads[n.Index]
	}
	for _, s := range f.Kernel.Stores {
		results = append(results, l.value(s.Value))
	}
	if mask := l.givenUp(); mask != nil {
		results[0] = l.nanWhere(mask, results[0])
	}
	return l.builder, results, reads
}

// storesOfFirstLane returns the effects that make the stores, each after the read of its slot. Curves store every lane.
func (f *Function) storesOfFirstLane(stores []plan.Store, results []*value, reads map[int]*value) (effects []*value) {
	lanes := 1
	if f.Form == Curves {
		lanes = f.Target.Lanes
	}
	for i, s := range stores {
		effects = append(effects, store(results[i], f.inState(s.To.Index), lanes))
		effects[i].after = reads[s.To.Index]
	}
	return effects
}

func (f *Function) lowerOneState() {
	_, results, reads := f.lowerStores((*builder).read)
	f.Sections = []*Section{{Name: "state", Before: blockOf(f.storesOfFirstLane(f.Kernel.Stores, results, reads)...)}}
}

// lowerManyStates moves two neighbouring slots of all the States together, and transposes them.
func (f *Function) lowerManyStates() {
	size, unzip := f.layout.StateSize, [2]Op{EvenLanes, OddLanes}
	// pairsOf moves the slot and its neighbour for the even States, or for the odd.
	pairsOf := func(op Op, parity, slot int, args ...*value) value {
		return value{op: op, args: args, at: f.inState(parity*size + slot&^1), n: f.inState(2 * size).Offset}
	}
	read := func(b *builder, slot int) *value {
		return b.op(unzip[slot%2], b.make(pairsOf(LoadPairs, 0, slot)), b.make(pairsOf(LoadPairs, 1, slot)))
	}
	b, results, reads := f.lowerStores(read)
	pending := map[int]*value{}
	for i, s := range f.Kernel.Stores {
		pending[s.To.Index] = results[i]
	}
	var effects []*value
	for _, s := range f.Kernel.Stores {
		first := s.To.Index &^ 1
		pair := [2]*value{pending[first], pending[first+1]}
		if pair == [2]*value{} {
			continue
		}
		for i := range pair {
			if delete(pending, first+i); pair[i] == nil {
				pair[i] = read(b, first+i)
			}
		}
		for parity, op := range unzip {
			effect := pairsOf(StorePairs, parity, first, b.op(op, pair[0], pair[1]))
			if reads[first] != nil || reads[first+1] != nil {
				effect.after = b.make(pairsOf(LoadPairs, parity, first))
			}
			effects = append(effects, &effect)
		}
	}
	f.Sections = []*Section{{Name: "states", Before: blockOf(effects...)}}
}
