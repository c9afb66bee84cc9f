package vector

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// This file lowers kernels that take no rows. Both forms do the same arithmetic,
// so a fit has the same result alone as in a lane.

// lowerState makes the kernel's stores, the first NaN where the block gave up.
func (f *Function) lowerState() {
	l, reads := f.newLowering(expr.Uses(f.Kernel.Roots()...)), map[int]*value{}
	l.given = func(n *expr.Node) *value {
		reads[n.Index] = l.read(n.Index)
		return reads[n.Index]
	}
	var first, results []*value
	for _, n := range f.Kernel.Order {
		if l.uses[n] > 0 && !l.fusible(n) {
			first = append(first, l.value(n))
		}
	}
	for _, s := range f.Kernel.Stores {
		results = append(results, l.value(s.Value))
	}
	if mask := l.givenUp(); mask != nil {
		results[0] = l.nanWhere(mask, results[0])
	}
	f.Sections = []*Section{{Name: "state", Before: blockOf(append(first, f.storeSlots(f.Kernel.Stores, results, reads)...)...)}}
}

// storeSlots returns the effects that make the stores, each after the read of its slot. The form Alone stores only the first lane.
func (f *Function) storeSlots(stores []kernel.Store, results []*value, reads map[int]*value) (effects []*value) {
	lanes := 1
	if f.Form == InLanes {
		lanes = f.Target.Lanes
	}
	for i, s := range stores {
		effects = append(effects, store(results[i], f.inState(s.To.Index), lanes))
		effects[i].after = reads[s.To.Index]
	}
	return effects
}
