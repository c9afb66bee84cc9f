package gocode

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// The parameters of a kernel's function, besides plan.Data and plan.Rows.
var (
	state    = plan.Variable{Name: "s", Type: plan.Pointer{To: plan.Named("state")}}
	cache    = plan.Variable{Name: "c", Type: plan.Pointer{To: plan.Named("cache")}}
	results  = plan.Variable{Name: cache.Name, Type: plan.Pointer{To: plan.Named("results")}}
	firstRow = plan.Variable{Name: "lo", Type: plan.IntType}
	slots    = plan.Variable{Name: "slots", Type: plan.Slice{Elem: plan.Named("lanes")}}
	lane     = plan.Variable{Name: "lane", Type: plan.IntType}
)

func kernelParams(k *kernel.Kernel) []plan.Variable {
	switch {
	case k.ResultRows > 0:
		return []plan.Variable{state, plan.Data, results, firstRow, plan.Rows, lane}
	case k.OnRows:
		return []plan.Variable{state, plan.Data, cache, firstRow, plan.Rows, lane}
	}
	return []plan.Variable{slots, lane}
}

// firstSlot returns the name of the constant that has a field's first slot.
func firstSlot(f kernel.Field) string { return f.Name + "At" }

// storeTo returns the store of a value in the lane's number in a slot of the State.
func (p *printer) storeTo(slot int, value string) store {
	field := p.plan.State.At(slot)
	index := firstSlot(field)
	if slot > field.First {
		index += fmt.Sprint("+", slot-field.First)
	}
	return store{field.Name, []int{slot}, fmt.Sprintf("%s[%s][%s]", state.Name, index, lane.Name), value}
}

// kernel declares a kernel for any processor.
func (p *printer) kernel(k *kernel.Kernel) {
	if k.Where != nil {
		k = p.plan.Unmasked(k)
	}
	b := p.newBody(append(kernelParams(k), state), false)
	for _, f := range p.plan.State.Fields {
		b.locals[firstSlot(f)] = true
	}
	for _, n := range thresholds(k) {
		b.locals[n.Name] = true
	}
	if b.planned = k.Names; !k.OnRows {
		b.add(jen.Id(state.Name).Op(":=").Parens(typeCode(state.Type)).Call(jen.Id(slots.Name)))
	}
	for _, n := range expr.Sorted(k.Roots()...) {
		if n.Op == expr.Var && n.Index == kernel.RowCount {
			b.names[n] = "float64(" + plan.Rows.Name + ")"
		}
	}
	b.load(k.Roots(), func(leaf *expr.Node) jen.Code {
		// The parameters come first in the State.
		if leaf.Op == expr.Param || leaf.Op == expr.Var {
			return jen.Id(p.storeTo(leaf.Index, "").to)
		}
		return p.input(leaf)
	})
	var stores []store
	if len(k.RowRoots()) > 0 {
		stores = b.rows(k)
	}
	var values []*expr.Node
	for _, s := range k.Stores {
		values = append(values, s.Value)
	}
	b.define(values)
	// Every number of the State has been loaded by now.
	for _, s := range k.Stores {
		stores = append(stores, p.storeTo(s.To.Index, b.formula.Print(s.Value)))
	}
	b.store(stores)

	name := k.Name + "Go"
	comment := []string{name + " " + k.Doc + "."}
	if k.OnRows {
		comment = []string{name + " " + k.Doc + ",", fmt.Sprintf("for n rows from lo, in %d operations a row.", k.RowOps())}
	}
	p.declare(jen.Func().Id(name).Params(variableList(kernelParams(k))...).Block(b.statements...), comment...)
}

// thresholds returns the named numbers of the kernels, but for those that another package declares.
func thresholds(kernels ...*kernel.Kernel) []*expr.Node {
	var roots []*expr.Node
	for _, k := range kernels {
		roots = append(roots, k.Roots()...)
	}
	return slices.DeleteFunc(expr.Sorted(roots...), func(n *expr.Node) bool { return n.Op != expr.Const || !token.IsIdentifier(n.Name) })
}

// thresholds declares those of the plan's kernels.
func (p *printer) thresholds() {
	const inLine = 4

	named := thresholds(p.plan.Kernels()...)
	if len(named) == 0 {
		return
	}
	p.declare(jen.Const().DefsFunc(func(g *jen.Group) {
		for line := range slices.Chunk(named, inLine) {
			var names, values []jen.Code
			for _, n := range line {
				names, values = append(names, jen.Id(n.Name)), append(values, valueCode(plan.Float(n.Value)))
			}
			g.List(names...).Op("=").List(values...)
		}
	}), "These are the iteration's thresholds. The generator's package lm gives the reason for each.")
}

// mostLocalSums is the number of sums above which they are added up in place,
// because the compiler is slow to find registers for so many.
const mostLocalSums = 64

// rows adds a kernel's loop, and returns the stores of its sums that are still to be made.
func (b *body) rows(k *kernel.Kernel) (stores []store) {
	roots := k.RowRoots()
	b.hoist(roots)
	cell := b.sliceColumns(k)
	var zeros []store
	totals, inLocals := make([]string, len(k.Sums)), len(k.Sums) <= mostLocalSums
	for i, s := range k.Sums {
		if inLocals {
			name := b.locals.fresh(fmt.Sprint("sum", i))
			totals[i], stores = name, append(stores, b.storeTo(s.To.Index, name))
		} else {
			zeros = append(zeros, b.storeTo(s.To.Index, "0"))
			totals[i] = zeros[i].to
		}
	}
	b.store(zeros)
	if inLocals && len(totals) > 0 {
		b.add(jen.Var().Id(strings.Join(totals, ", ")).Float64())
	}
	b.fast = true
	b.loop(roots, func() {
		if k.Where != nil {
			b.skipUnless(k, cell)
		}
		b.load(roots, cell)
		b.define(roots)
		for _, s := range k.RowStores {
			b.add(jen.Add(cell(s.To)).Op("=").Add(b.value(s.Value)))
		}
		for i, s := range k.Sums {
			term := s.A
			if !s.B.Is(1) {
				term = &expr.Node{Op: expr.Mul, Args: []*expr.Node{s.A, s.B}}
			}
			b.add(jen.Id(totals[i] + " += " + b.formula.Print(term)))
		}
	})
	b.fast = false
	return stores
}

// skipUnless ends the loop's turn for a row that is left out, so that no function of the user's sees it.
func (b *body) skipUnless(k *kernel.Kernel, cell func(leaf *expr.Node) jen.Code) {
	where := []*expr.Node{k.Where}
	b.load(where, cell)
	b.define(where)
	b.add(jen.If(jen.Op("!").Parens(b.value(k.Where))).BlockFunc(func(g *jen.Group) {
		for _, s := range k.RowStores {
			g.Add(cell(s.To)).Op("=").Lit(0)
		}
		g.Continue()
	}))
}

// sliceColumns cuts the columns of the data and the cache to the block's length, which spares the
// loop its bounds checks. The result gives a column's value in the current row, or nil for another leaf.
func (b *body) sliceColumns(k *kernel.Kernel) func(leaf *expr.Node) jen.Code {
	nodes := expr.Sorted(k.RowRoots()...)
	for _, s := range k.RowStores {
		nodes = append(nodes, s.To)
	}
	cells := map[*expr.Node]jen.Code{}
	for _, n := range nodes {
		var column *jen.Statement
		switch n.Op {
		case expr.Column:
			column = b.column(n).Index(jen.Id(firstRow.Name), jen.Empty())
		case expr.RowVar:
			column = jen.Id(cache.Name).Index(jen.Lit(n.Index))
		default:
			continue
		}
		name := b.locals.fresh(n.Name + "s")
		b.add(jen.Id(name).Op(":=").Add(column).Index(jen.Empty(), jen.Id(plan.Rows.Name)))
		cells[n] = jen.Id(name).Index(jen.Id(plan.Row.Name))
	}
	return func(leaf *expr.Node) jen.Code { return cells[leaf] }
}
