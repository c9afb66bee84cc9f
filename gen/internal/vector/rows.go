package vector

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// rowKernel lowers a kernel over a block of rows, in up to three parts:
//
//  1. A first loop computes the costly functions, into buffers in the frame. Their
//     long chains of dependent instructions overlap only if several groups of rows
//     are interleaved, which needs the registers that the sums would take.
//  2. A second loop does the rest, and adds to the sums, whose lanes are then added up.
//     If the sums are many, the first loop buffers their factors, and each tile has a loop.
//  3. The results that do not depend on the rows are stored.
//
// What is the same on every row is computed before them all.
type rowKernel struct {
	*Function
	uses     map[*expr.Node]int
	buffered map[*expr.Node]Address // the first loop's results
	loops    []*loop
	before   *lowering // of what precedes the first loop
}

func (f *Function) lowerRows() {
	k := f.Kernel
	r := &rowKernel{Function: f, uses: expr.Uses(k.Roots()...), buffered: map[*expr.Node]Address{}}
	for _, n := range expr.Sorted(k.Roots()...) {
		if n.Op == expr.Column {
			f.Columns = append(f.Columns, n.Index)
		}
	}
	r.before, _ = r.once()
	if tiles := r.tiles(); tiles != nil {
		r.firstLoop(r.factors(), true)
		for i, tile := range tiles {
			r.tileLoop(i, tile)
		}
	} else {
		// What is carried cannot be interleaved, so it gets a loop of its own before the costly functions.
		if costly := r.costlyParts(); !r.carries() {
			r.firstLoop(costly, false)
		} else if len(costly) > 0 {
			r.firstLoop(r.carriedParts(), false)
			r.firstLoop(costly, false)
		}
		r.sumLoop()
	}
	r.closeLoops()
	if f.Form == InLanes {
		r.finishCurves()
	} else {
		r.finish()
	}
}

// once returns a lowering for code outside the loops, and the values that it has read, by slot.
func (r *rowKernel) once() (*lowering, map[int]*value) {
	l, reads := r.newLowering(r.uses), map[int]*value{}
	l.given = func(n *expr.Node) *value {
		if n.Op == expr.Var && n.Index == kernel.RowCount {
			return l.op(RowCount)
		}
		if n.Op == expr.Column {
			return l.load(Broadcast, Address{Base: Column, Column: n.Index})
		}
		reads[n.Index] = l.read(n.Index)
		return reads[n.Index]
	}
	return l, reads
}

// noteGivingUp returns the effects that add a mask, which may be nil, to the lanes given up on.
func (r *rowKernel) noteGivingUp(b *builder, mask *value) []*value {
	if mask == nil {
		return nil
	}
	if r.gaveUp == nil {
		r.gaveUp = newVariable(true)
	}
	return []*value{assign(r.gaveUp, b.or(mask, r.gaveUp))}
}

// finish makes the kernel's stores, and makes its first result NaN if any lane was given up on.
func (r *rowKernel) finish() {
	k := r.Kernel
	l, reads := r.once()
	var results []*value
	for _, s := range k.Stores {
		results = append(results, l.value(s.Value))
	}
	effects := r.storeSlots(k.Stores, results, reads)
	if mask := r.allGivenUp(l); mask != nil {
		var first *expr.Node
		if len(k.Sums) > 0 {
			first = k.Sums[0].To
		} else {
			first = k.Stores[0].To
		}
		effects = append(effects, &value{op: StoreNaNIfAny, args: []*value{mask}, at: r.inState(first.Index)})
	}
	r.end(effects)
}

// allGivenUp returns the lanes that the loops or l gave up on, or nil if they never do.
func (r *rowKernel) allGivenUp(l *lowering) *value {
	if r.gaveUp != nil {
		l.giveUp(r.gaveUp)
		// No number is less than itself.
		none := assign(r.gaveUp, r.newBuilder().less(l.number(0), l.number(0)))
		r.Sections = slices.Insert(r.Sections, 0, &Section{Name: "begin", Before: blockOf(none)})
	}
	return l.givenUp()
}

func (r *rowKernel) end(effects []*value) {
	if len(effects) > 0 {
		r.Sections = append(r.Sections, &Section{Name: "end", Doc: "The other results.", Before: blockOf(effects...)})
	}
}

// loop is a section in the making.
type loop struct {
	*rowKernel
	section *Section
	hoisted map[*expr.Node]*value // the variables for what is the same on every row
	// These are the variables for what is carried from row to row, and for the products' growths.
	carried, growths map[*expr.Node]*value
	setUp            []*value // the effects of Before
}

func (r *rowKernel) newLoop(name, doc string, groups int) *loop {
	section := &Section{Name: name, Doc: doc, Rows: groups * r.VectorRows()}
	l := &loop{rowKernel: r, section: section, hoisted: map[*expr.Node]*value{}}
	if r.loops = append(r.loops, l); len(r.loops) == 1 {
		l.beginCarries()
	}
	return l
}

// closeLoops adds the loops to the function.
func (r *rowKernel) closeLoops() {
	for i, l := range r.loops {
		if i == 0 {
			l.setUp = append(l.setUp, r.noteGivingUp(r.before.builder, r.before.givenUp())...)
			l.endCarries()
		}
		l.section.Before = blockOf(l.setUp...)
		r.Sections = append(r.Sections, l.section)
	}
}

// hoist returns the loop's variable for a formula that is the same on every row.
func (l *loop) hoist(n *expr.Node) *value {
	if l.hoisted[n] == nil {
		first := l.loops[0]
		l.hoisted[n] = newVariable(n.IsTruth())
		first.setUp = append(first.setUp, assign(l.hoisted[n], l.before.value(n)))
	}
	return l.hoisted[n]
}

// group is the lowering of one vector of rows in a loop.
type group struct {
	*lowering
	row  int    // its first, counted from the loop's
	mask *value // of the rows that exist, or nil if all do
}

func (l *loop) group(index int, masked bool) *group {
	g := &group{lowering: l.newLowering(l.uses), row: index * l.VectorRows()}
	if masked {
		g.mask = g.maskOp(RowMask)
	}
	g.isGiven = func(n *expr.Node) bool { return isLeaf(n) || !n.On(expr.OnRows) || l.buffered[n].Base != 0 }
	g.given = func(n *expr.Node) *value {
		lookup := slices.IndexFunc(l.Kernel.Lookups, func(lookup kernel.Lookup) bool { return lookup.To == n })
		switch column := g.at(Address{Base: Column, Column: n.Index}); {
		case !n.On(expr.OnRows):
			return l.hoist(n)
		case l.buffered[n].Base != 0:
			return g.load(Load, g.at(l.buffered[n]))
		case l.carried[n] != nil:
			return l.carried[n]
		case lookup >= 0:
			table := l.Kernel.Lookups[lookup]
			return g.make(value{op: LoadPlaced, at: g.at(Address{Base: Column, Column: table.Place.Index}), n: l.inState(table.Slot).Offset})
		case n.Op == expr.RowVar:
			return g.load(Load, g.at(l.cached(n)))
		case l.Form == InLanes:
			return g.load(Broadcast, column)
		case masked:
			// Only the user's data may end at the last row. Our own arrays are whole vectors.
			return g.make(value{op: LoadWhere, args: []*value{g.mask}, at: column})
		default:
			return g.load(Load, column)
		}
	}
	return g
}

// at returns the address of the group's rows in an array.
func (g *group) at(array Address) Address {
	array.Offset, array.AtRow = array.Offset+g.row*g.function.RowBytes(array.Base), true
	return array
}

// existing returns v with zero in the lanes past the last row.
func (g *group) existing(v *value) *value {
	if g.mask == nil {
		return v
	}
	return g.keep(g.mask, v)
}

// givenUpRows returns the existing lanes that the group gives up on, or nil if it never does.
func (g *group) givenUpRows() *value {
	mask := g.givenUp()
	if mask == nil || g.mask == nil {
		return mask
	}
	return g.and(mask, g.mask)
}

func (r *rowKernel) columnBytes() int { return r.RowBytes(Frame) * r.layout.BlockRows }

func (r *rowKernel) cached(n *expr.Node) Address {
	return Address{Base: Cache, Offset: r.RowBytes(Cache) * r.layout.BlockRows * n.Index}
}

// costlyParts returns the parts of the sums that are worth a loop of their own.
func (r *rowKernel) costlyParts() []*expr.Node {
	summed := r.factors()
	costly := map[*expr.Node]bool{} // has a costly function in it
	for _, n := range expr.Sorted(summed...) {
		costly[n] = n.On(expr.OnRows) && !r.isCarried(n) && (n.Cost() >= expr.PolynomialCost || slices.ContainsFunc(n.Args, func(a *expr.Node) bool { return costly[a] }))
	}
	parts := expr.Frontier(summed, func(n *expr.Node) bool { return r.isCarried(n) || costly[n] && n.Cost() >= expr.DivisionCost })
	parts = slices.DeleteFunc(parts, r.isCarried)
	// So many buffers would leave the processor's cache; the second loop then does it all.
	if mostBytes := 128 << 10; r.columnBytes()*len(parts) > mostBytes {
		return nil
	}
	return parts
}

// mostInterleaved is the number of operations a row above which one group of rows
// has enough independent work of its own, and more would only spill.
const mostInterleaved = 120

// operations counts the nodes of the formulas, as far as the buffers.
func (r *rowKernel) operations(formulas []*expr.Node) (count int) {
	expr.Frontier(formulas, func(n *expr.Node) bool {
		count++
		return r.buffered[n].Base != 0
	})
	return count
}

// firstLoop buffers the formulas, and makes the kernel's stores for each row.
// With padded, the buffers are zero from the last row to the end of its vector.
func (r *rowKernel) firstLoop(formulas []*expr.Node, padded bool) {
	// A line's gap keeps the same row of each buffer out of the same set of the processor's cache.
	const cacheLine = 64
	var arrays []Address
	for range formulas {
		arrays = append(arrays, r.reserve(r.columnBytes()+cacheLine))
	}
	results := slices.Clone(formulas)
	for _, s := range r.Kernel.RowStores {
		results, arrays = append(results, s.Value), append(arrays, r.cached(s.To))
	}
	if len(results) == 0 {
		return
	}
	groups := r.Target.Groups
	// The library's own work on a block takes far longer than interleaving would save.
	forLibrary := r.Kernel.ResultRows > 0 && r.Form == Alone
	if forLibrary || r.operations(results) > mostInterleaved || r.carries() && len(r.loops) == 0 {
		groups = 1
	}
	l := r.newLoop(fmt.Sprint("rows", len(r.loops)), "What is stored for each row.", groups)
	storesOnly := len(r.Kernel.Sums)+len(r.Kernel.Stores) == 0
	body := func(groups int, masked bool) (b Block) {
		for index := range groups {
			g := l.group(index, masked)
			var values, stores []*value
			for _, n := range results {
				values = append(values, g.value(n))
			}
			gaveUp := g.givenUpRows()
			for i, v := range values {
				if padded {
					v = g.existing(v)
				}
				if gaveUp != nil && storesOnly {
					v = g.nanWhere(gaveUp, v)
				}
				stores = append(stores, store(v, g.at(arrays[i]), r.Target.Lanes))
			}
			if storesOnly {
				gaveUp = nil
			}
			// Giving up is noted first, while what it tests is at hand.
			b.strands = append(b.strands, slices.Concat(r.noteGivingUp(g.builder, gaveUp), stores, l.advanceCarries(g)))
		}
		return b
	}
	if l.section.Body = body(groups, false); l.section.Rows > 1 {
		l.section.Rest = body(1, r.Form != InLanes)
	}
	for i, n := range formulas {
		r.buffered[n] = arrays[i]
	}
}
