package vector

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// With a curve in each lane a loop takes the rows one by one, so it can carry values from
// one to the next: a kernel's running products, and its recurrences. Only its first loop does.

// carries reports whether the kernel has any such value.
func (r *rowKernel) carries() bool { return len(r.Kernel.Products)+len(r.Kernel.Carries) > 0 }

// isCarried reports whether n is such a value, in this row or for the next.
func (r *rowKernel) isCarried(n *expr.Node) bool {
	return slices.ContainsFunc(r.Kernel.Products, func(p kernel.Product) bool { return n == p.To }) ||
		slices.ContainsFunc(r.Kernel.Carries, func(c kernel.Carry) bool { return n == c.To || n == c.Next && len(n.Args) > 0 && n.On(expr.OnRows) })
}

// carriedParts returns those that the sums read.
func (r *rowKernel) carriedParts() []*expr.Node { return expr.Frontier(r.factors(), r.isCarried) }

// beginCarries gives the first loop a variable for each.
func (l *loop) beginCarries() {
	l.carried, l.growths = map[*expr.Node]*value{}, map[*expr.Node]*value{}
	before := l.before
	for _, p := range l.Kernel.Products {
		l.carried[p.To], l.growths[p.To] = newVariable(false), newVariable(false)
		l.setUp = append(l.setUp, assign(l.carried[p.To], before.value(p.First)), assign(l.growths[p.To], before.value(p.Growth)))
	}
	for _, c := range l.Kernel.Carries {
		first := before.read(c.Slot.Index)
		if c.First != c.Slot {
			first = before.choose(before.above(before.op(FirstRow), 0), first, before.value(c.First))
		}
		l.carried[c.To] = newVariable(false)
		l.setUp = append(l.setUp, assign(l.carried[c.To], first))
	}
}

// advanceCarries returns the effects that take them to the next row. They must follow every use of this row's.
func (l *loop) advanceCarries(g *group) (effects []*value) {
	if l != l.loops[0] {
		return nil
	}
	for _, p := range l.Kernel.Products {
		now := l.carried[p.To]
		effects = append(effects, assign(now, g.fma(now, l.growths[p.To], now)))
	}
	for _, c := range l.Kernel.Carries {
		effects = append(effects, assign(l.carried[c.To], g.value(c.Next)))
	}
	return effects
}

// endCarries leaves the recurrences in the State, for the next block.
func (l *loop) endCarries() {
	var stores []*value
	for _, c := range l.Kernel.Carries {
		stores = append(stores, store(l.carried[c.To], l.inState(c.Slot.Index), l.Target.Lanes))
	}
	if len(stores) > 0 {
		l.section.After.strands = append(l.section.After.strands, stores)
	}
}
