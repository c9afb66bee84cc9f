package amd64

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// rowKernel prints a kernel over a block of rows, in up to four parts:
//
//  1. What is the same on every row goes to the frame.
//  2. A first loop computes the costly functions, into buffers in the frame. Their
//     long chains of dependent instructions overlap only if several groups of rows
//     are interleaved, which needs the registers that the sums would take.
//  3. A second loop does the rest, and adds to the sums.
//  4. The lanes of each sum are added up.
type rowKernel struct {
	*function
	uses     map[*expr.Node]int
	hoisted  map[*expr.Node]string // addresses of what is the same on every row
	buffered map[*expr.Node]string // addresses, given an offset, of the first loop's results
	columns  map[int]string        // by column: its register, or the address of its pointer
	mask     string                // the address of the mask for the last rows
	gaveUp   string                // the address of the lanes that were given up on, or ""
}

// groupsInFlight is the number of groups of rows that the first loop interleaves.
const groupsInFlight = 4

func (f *function) overRows() {
	k := f.kernel
	r := &rowKernel{
		function: f, uses: expr.Uses(k.Roots()...), mask: f.frame.vector(),
		hoisted: map[*expr.Node]string{}, buffered: map[*expr.Node]string{}, columns: map[int]string{},
	}
	probe := r.once()
	for _, root := range k.Roots() {
		probe.value(root)
	}
	if len(probe.beyond) > 0 {
		r.gaveUp = f.frame.vector()
	}
	r.findColumns()
	r.hoist()
	r.costlyLoop()
	r.finish(r.sumLoop())
}

func (r *rowKernel) findColumns() {
	r.emit("MOVQ c+16(FP), SI", "MOVQ d+8(FP), DX", "MOVQ lo+24(FP), AX", "SHLQ $3, AX")
	for _, n := range expr.Sorted(r.kernel.Roots()...) {
		if n.Op != expr.Column {
			continue
		}
		const sliceBytes, firstRegister, registers = 24, 8, 6
		register := "CX"
		if len(r.columns) < registers {
			register = fmt.Sprint("R", firstRegister+len(r.columns))
		}
		r.emitf("MOVQ %d(DX), %s", sliceBytes*n.Index, register)
		r.emit("ADDQ AX, " + register)
		if r.columns[n.Index] = register; register == "CX" {
			r.columns[n.Index] = r.frame.vector()
			r.emit("MOVQ CX, " + r.columns[n.Index])
		}
	}
}

// once returns a lowering for code outside the loops.
func (r *rowKernel) once() *lowering {
	l := newLowering(r.pool, r.uses)
	l.given = func(n *expr.Node) *value {
		switch {
		case r.hoisted[n] != "":
			return l.memory(r.hoisted[n])
		case len(n.Args) > 0:
			return nil
		case n.Op == expr.Var && n.Index == plan.RowCount:
			// The count is put in the low bits of 2^52, which is then taken away.
			count := l.make(value{form: load, op: "VPBROADCASTQ", address: "(DX)", before: "LEAQ n+32(FP), DX"})
			return l.sub(l.or(count, l.number(0x1p52)), l.number(0x1p52))
		}
		return l.make(value{form: load, op: "VBROADCASTSD", address: inState(n.Index)})
	}
	return l
}

func (r *rowKernel) hoist() {
	invariant := expr.Frontier(r.kernel.RowRoots(), func(n *expr.Node) bool { return n.Op != expr.Const && !n.On(expr.OnRows) })
	l := r.once()
	var roots []*value
	for _, n := range invariant {
		roots = append(roots, l.store(l.value(n), r.frame.vector()))
	}
	for i, n := range invariant {
		r.hoisted[n] = roots[i].address
	}
	if r.gaveUp != "" {
		l.giveUp(l.number(0))
		roots = append(roots, l.store(l.giveUpMask(), r.gaveUp))
	}
	r.emit("// What is the same on every row.")
	r.block(roots, "Y")
}

// group is the lowering of one group of rows in a loop.
type group struct {
	*lowering
	offset int    // from AX, in bytes
	mask   *value // of the rows that exist, or nil if all do
}

func (r *rowKernel) group(index int, masked bool) *group {
	g := &group{lowering: newLowering(r.pool, r.uses), offset: index * vectorBytes}
	if masked {
		g.mask = g.memory(r.mask)
	}
	g.given = func(n *expr.Node) *value {
		switch {
		case r.hoisted[n] != "":
			return g.memory(r.hoisted[n])
		case r.buffered[n] != "":
			return g.make(value{form: load, op: "VMOVUPD", address: g.at(r.buffered[n])})
		case n.Op == expr.RowVar:
			return g.make(value{form: load, op: "VMOVUPD", address: g.at(r.cached(n))})
		case n.Op == expr.Column:
			return r.column(g, n.Index)
		}
		return nil
	}
	return g
}

// at returns the address of the group's rows in the array at base.
func (g *group) at(base string) string {
	if g.offset == 0 {
		return base + "(AX*1)"
	}
	return fmt.Sprintf("%d+%s(AX*1)", g.offset, base)
}

// existing returns v with zero in the lanes past the last row.
func (g *group) existing(v *value) *value {
	if g.mask == nil {
		return v
	}
	return g.and(v, g.mask)
}

func (r *rowKernel) cached(n *expr.Node) string { return fmt.Sprintf("%d(SI)", 8*r.BlockRows*n.Index) }

// column loads the user's data. A masked load touches no memory in the lanes that are off.
func (r *rowKernel) column(g *group, index int) *value {
	v, base := value{form: load, op: "VMOVUPD"}, r.columns[index]
	if base[0] != 'R' {
		v.before, base = "MOVQ "+base+", DX", "DX"
	}
	if v.address = g.at("0(" + base + ")"); g.mask != nil {
		v.form, v.op, v.args = merge, "VMASKMOVPD", []*value{g.mask}
	}
	return g.make(v)
}

// givenUp returns the existing lanes that the group gives up on, or nil if it never does.
func (g *group) givenUp() *value {
	if mask := g.giveUpMask(); mask != nil {
		return g.existing(mask)
	}
	return nil
}

// noteGivingUp returns the store that adds masks, which may be nil, to the lanes given up on.
func (r *rowKernel) noteGivingUp(masks ...*value) []*value {
	if masks[0] == nil {
		return nil
	}
	b := newBuilder(r.pool)
	all := b.memory(r.gaveUp)
	for _, mask := range masks {
		all = b.or(mask, all)
	}
	return []*value{b.store(all, r.gaveUp)}
}

// loop prints a loop over the rows. body returns the code for several whole
// groups, or for one group under the mask.
func (r *rowKernel) loop(name string, groups int, body func(groups int, masked bool) []string) {
	rows := groups * lanes
	r.emit("MOVQ n+32(FP), CX", "XORL AX, AX")
	r.emitf("SUBQ $%d, CX", rows)
	r.emit("JLT "+name+"Rest", "PCALIGN $32", name+":")
	r.emit(body(groups, false)...)
	r.emitf("ADDQ $%d, AX", 8*rows)
	r.emitf("SUBQ $%d, CX", rows)
	r.emit("JGE "+name, name+"Rest:")
	r.emitf("ADDQ $%d, CX", rows)
	r.emit("JEQ "+name+"Done", name+"Masked:",
		"VMOVQ CX, X0", "VPBROADCASTQ X0, Y0", "VPCMPGTQ laneNumbers<>(SB), Y0, Y0", "VMOVUPD Y0, "+r.mask)
	r.emit(body(1, true)...)
	if groups > 1 {
		r.emit("ADDQ $32, AX", "SUBQ $4, CX", "JGT "+name+"Masked")
	}
	r.emit(name + "Done:")
}

// costlyLoop prints the first loop, which also makes the kernel's stores for each row.
func (r *rowKernel) costlyLoop() {
	onRows := func(n *expr.Node) bool { return n.On(expr.OnRows) }
	var summed []*expr.Node
	for _, s := range r.kernel.Sums {
		summed = append(summed, s.A, s.B)
	}
	costly := map[*expr.Node]bool{} // has a costly function in it
	for _, n := range expr.Sorted(summed...) {
		costly[n] = onRows(n) && (plan.Costly(n) || slices.ContainsFunc(n.Args, func(a *expr.Node) bool { return costly[a] }))
	}
	results := expr.Frontier(summed, func(n *expr.Node) bool {
		return costly[n] && n.Cost() >= expr.DivisionCost
	})
	// So many buffers would leave the processor's cache; the second loop then does it all.
	if mostBytes := 128 << 10; 8*r.BlockRows*len(results) > mostBytes {
		results = nil
	}
	var bases []string
	for range results {
		bases = append(bases, fmt.Sprintf("%d(BX)", r.frame.reserve(8*r.BlockRows)))
	}
	buffers := len(results)
	for _, s := range r.kernel.RowStores {
		results, bases = append(results, s.Value), append(bases, r.cached(s.To))
	}
	if len(results) == 0 {
		return
	}
	r.emit("// The costly functions.")
	r.loop("costly", groupsInFlight, func(groups int, masked bool) []string {
		var (
			schedules [][]*value
			masks     []*value
		)
		for index := range groups {
			g := r.group(index, masked)
			var stores []*value
			for i, n := range results {
				stores = append(stores, g.store(g.value(n), g.at(bases[i])))
			}
			// The masks come first, while what they test is at hand.
			masks = append(masks, g.givenUp())
			schedules = append(schedules, schedule(append(masks[index:], stores...)))
		}
		order := interleave(schedules)
		if noted := r.noteGivingUp(masks...); noted != nil {
			after := slices.Index(order, masks[groups-1]) + 1
			order = slices.Insert(order, after, schedule(noted, order[:after]...)...)
		}
		lines, _ := allocate(order, numRegisters, "Y", &r.frame, nil)
		return lines
	})
	for i := range buffers {
		r.buffered[results[i]] = bases[i]
	}
}
