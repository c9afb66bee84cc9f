package vector

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// This file has what is particular to a kernel over rows in the form InLanes, which has a curve in each lane. Its memory is the same for every target, and a
// narrow target is called once for each part of it:
//
//	State   each slot fills a line, with as many curves as fit
//	Cache   each row of a column does too
//	Column  is shared by the curves; each row takes 8 bytes, whatever the precision

// The sizes of that memory, in bytes.
const (
	lineBytes   = 64
	sharedBytes = 8
)

// RowBytes returns the distance from one row to the next, in an array at that base.
func (f *Function) RowBytes(base Base) int {
	switch {
	case f.Form != InLanes:
		return f.Target.Precision.Bytes
	case base == Column:
		return sharedBytes
	case base == Cache:
		return lineBytes
	}
	return f.Target.Bytes()
}

// VectorRows returns the number of rows in one vector.
func (f *Function) VectorRows() int {
	if f.Form == InLanes {
		return 1
	}
	return f.Target.Lanes
}

// read returns a slot of the State.
func (b *builder) read(slot int) *value {
	if b.function.Form == InLanes {
		return b.load(Load, b.function.inState(slot))
	}
	return b.load(Broadcast, b.function.inState(slot))
}

// carried returns what the earlier blocks of rows have left in a slot, which is zero in the first block.
func (b *builder) carried(slot int) *value {
	return b.keep(b.above(b.op(FirstRow), 0), b.read(slot))
}

// storeCurveSums is storeSums for curves in the lanes, which need not be added up.
func (l *loop) storeCurveSums(b *builder, sums []kernel.Sum, totals []*value) (stores []*value) {
	for i, s := range sums {
		stores = append(stores, store(b.add(totals[i], b.carried(s.To.Index)), l.inState(s.To.Index), l.Target.Lanes))
	}
	return stores
}

// finishCurves is finish for curves in the lanes. Only a lane that was given up on gets the NaN.
func (r *rowKernel) finishCurves() {
	k := r.Kernel
	l, _ := r.once()
	var slots []*expr.Node
	var results []*value
	for _, s := range k.Stores {
		slots, results = append(slots, s.To), append(results, l.add(l.value(s.Value), l.carried(s.To.Index)))
	}
	if mask := r.allGivenUp(l); mask != nil {
		if len(k.Sums) > 0 {
			slots, results = slices.Insert(slots, 0, k.Sums[0].To), slices.Insert(results, 0, l.read(k.Sums[0].To.Index))
		}
		results[0] = l.nanWhere(mask, results[0])
	}
	var effects []*value
	for i, slot := range slots {
		effects = append(effects, store(results[i], r.inState(slot.Index), r.Target.Lanes))
	}
	r.end(effects)
}

// scaled returns x times a number. It puts the number in a factor that is the same on every row, if x has one.
func (l *lowering) scaled(x *expr.Node, by float64) *value {
	switch {
	case l.isGiven(x) || l.uses[x] > 1:
	case x.Op == expr.Neg:
		return l.scaled(x.Args[0], -by)
	case x.Op == expr.Mul:
		for i, factor := range x.Args {
			if !factor.On(expr.OnRows) {
				product := &expr.Node{Op: expr.Mul, Args: []*expr.Node{{Op: expr.Const, Value: by}, factor}, Deps: factor.Deps}
				return l.mul(l.value(l.function.interned(product)), l.value(x.Args[1-i]))
			}
		}
	}
	return l.mul(l.value(x), l.number(by))
}

// earlyExp is expByTable in base two, for the early steps. It has half the multiplications, and its error
// is that of rounding x. Far outside the range of float32 its result is anything, which a later pass notices.
func (l *lowering) earlyExp(x *expr.Node) *value {
	t := l.scaled(x, math.Log2E)
	shifter := l.number(l.shifter() / float64(len(l.powersOfTwo)))
	rounded := l.add(t, shifter)
	k := l.sub(rounded, shifter)
	r := l.sub(t, k)
	entry := l.op(Lookup, rounded, l.table(l.powersOfTwo), l.table(l.powersOfTwo[l.target.Lanes:]))
	return l.op(Scale, l.mul(l.horner(r, []float64{1, math.Ln2, math.Ln2 * math.Ln2 / 2}), entry), k)
}

// interned returns the function's one node for the product of a number and a formula.
func (f *Function) interned(product *expr.Node) *expr.Node {
	for _, old := range f.products {
		if old.Args[0].Value == product.Args[0].Value && old.Args[1] == product.Args[1] {
			return old
		}
	}
	f.products = append(f.products, product)
	return product
}
