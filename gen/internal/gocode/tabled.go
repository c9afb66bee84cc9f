package gocode

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
)

// This file prints the long formulas of a Tabled model. Their values are kept in an array, one operation a
// statement, so that thousands of statements differ only in their indices: t[7] = t[2]*t[5] has the
// form t[_] = t[_]*t[_]. The code has each form once, in a loop over a table of forms and indices.
// The table is a string, which costs the compiler next to nothing, and is parsed when the program starts.

// leastTabled is the fewest statements that are worth a table.
const leastTabled = 200

func (b *body) worthATable(statements int) bool { return b.plan.Tabled() && statements >= leastTabled }

// defineInTable is define for a Tabled model. It reports false if the formulas are short.
func (b *body) defineInTable(roots []*expr.Node) bool {
	uses, order := b.unknown(roots)
	if !b.worthATable(len(order)) {
		return false
	}
	arrays := map[bool]*slotArray{false: {name: b.locals.fresh(b.numbered("t"))}, true: {name: b.locals.fresh(b.numbered("holds"))}}
	constants, constantsName := []string{}, b.tableName("Constants")
	names, slots := map[*expr.Node]string{}, map[*expr.Node]int{}
	inArray := b.formula
	inArray.Name = func(n *expr.Node) string { return names[n] }

	var statements []string
	for _, n := range order {
		if n.Op == expr.Const {
			names[n] = fmt.Sprintf("%s[%d]", constantsName, len(constants))
			constants = append(constants, strconv.FormatFloat(n.Value, 'g', -1, 64))
			continue
		}
		value := b.names[n]
		if value == "" {
			value = inArray.Spell(n)
			for _, a := range n.Args {
				if uses[a]--; uses[a] == 0 && a.Op != expr.Const {
					arrays[a.IsTruth()].release(slots[a])
				}
			}
		}
		array := arrays[n.IsTruth()]
		slots[n] = array.take()
		names[n] = fmt.Sprintf("%s[%d]", array.name, slots[n])
		statements = append(statements, names[n]+" = "+value)
	}
	for _, n := range roots { // being a root is a use that never ends, so these have kept their slots
		b.names[n] = names[n]
	}

	if len(constants) > 0 {
		b.declareTable(constantsName, "tabledNumbers", constants, "holds the numbers in a long formula")
	}
	if a := arrays[false]; a.size > 0 {
		b.add(jen.Var().Id(a.name).Index(jen.Lit(a.size)).Float64())
	}
	if a := arrays[true]; a.size > 0 {
		b.add(jen.Var().Id(a.name).Index(jen.Lit(a.size)).Bool())
	}
	b.addLoopOver(statements)
	return true
}

// unknown returns the nodes from the roots down to those that are in scope, each after its arguments, and how often each is used.
func (b *body) unknown(roots []*expr.Node) (uses map[*expr.Node]int, order []*expr.Node) {
	uses = map[*expr.Node]int{}
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		if uses[n]++; uses[n] > 1 {
			return
		}
		for i := 0; i < len(n.Args) && !b.known(n); i++ {
			visit(n.Args[i])
		}
		order = append(order, n)
	}
	for _, n := range roots {
		visit(n)
	}
	return uses, order
}

// slotArray hands out the elements of an array, and takes back those whose values are dead.
type slotArray struct {
	name string
	size int
	free []int
}

func (a *slotArray) release(slot int) { a.free = append(a.free, slot) }

func (a *slotArray) take() (slot int) {
	if last := len(a.free) - 1; last >= 0 {
		slot, a.free = a.free[last], a.free[:last]
		return slot
	}
	a.size++
	return a.size - 1
}

// addAll adds statements that declare nothing. In a Tabled model, many of them go into a table.
func (b *body) addAll(statements []string) {
	if b.worthATable(len(statements)) {
		b.addLoopOver(statements)
		return
	}
	for _, s := range statements {
		b.add(jen.Id(s))
	}
}

var literalIndex = regexp.MustCompile(`\[\d+\]`)

// addLoopOver adds a loop that carries out the statements in order.
func (b *body) addLoopOver(statements []string) {
	rest := b.locals.fresh(b.numbered("ops"))
	var cases []jen.Code
	forms, entries := map[string]int{}, make([]string, len(statements))
	for i, statement := range statements {
		var indices []string
		form := literalIndex.ReplaceAllStringFunc(statement, func(index string) string {
			indices = append(indices, strings.Trim(index, "[]"))
			return "[" + rest + "[" + strconv.Itoa(len(indices)) + "]]"
		})
		if _, seen := forms[form]; !seen {
			forms[form] = len(cases)
			cases = append(cases, jen.Case(jen.Lit(len(cases))).Block(jen.Id(form), jen.Id(rest).Op("=").Id(rest).Index(jen.Lit(1+len(indices)), jen.Empty())))
		}
		entries[i] = strings.Join(append([]string{strconv.Itoa(forms[form])}, indices...), " ")
	}
	table := b.tableName("Operations")
	b.declareTable(table, "tabledIndices", entries, "has, for each operation of a long formula, its case and then its indices")
	b.add(jen.For(jen.Id(rest).Op(":=").Id(table), jen.Len(jen.Id(rest)).Op(">").Lit(0), jen.Empty()).Block(
		jen.Switch(jen.Id(rest).Index(jen.Lit(0))).Block(cases...)))
}

// tableName returns a name for the package that no variable of this function hides.
func (b *body) tableName(kind string) string {
	b.tables++
	return b.locals.fresh(fmt.Sprint("tabled", kind, b.tables))
}

func (p *printer) declareTable(name, parser string, entries []string, doc string) {
	const perLine = 8
	var text strings.Builder
	for i, entry := range entries {
		if i%perLine == 0 {
			text.WriteByte('\n')
		} else {
			text.WriteString("  ")
		}
		text.WriteString(entry)
	}
	p.declare(jen.Var().Id(name).Op("=").Id(parser).Call(jen.Id("`"+text.String()+"`")), name+" "+doc+".")
}

// tableParsers declares the functions that read the tables. The generator wrote those, so no entry is faulty.
func (p *printer) tableParsers() {
	parser := func(name string, of jen.Code, parse, convert jen.Code) {
		p.declare(jen.Func().Id(name).Params(jen.Id("text").String()).Params(jen.Id("table").Index().Add(of)).Block(
			jen.For(jen.Id("field").Op(":=").Range().Id("strings").Dot("FieldsSeq").Call(jen.Id("text"))).Block(
				jen.List(jen.Id("x"), jen.Id("_")).Op(":=").Id("strconv").Op(".").Add(parse),
				jen.Id("table").Op("=").Append(jen.Id("table"), convert)),
			jen.Return(jen.Id("table"))), name+" reads a table that is kept as text.")
	}
	parser("tabledNumbers", jen.Float64(), jen.Id("ParseFloat").Call(jen.Id("field"), jen.Lit(64)), jen.Id("x"))
	parser("tabledIndices", jen.Int32(), jen.Id("ParseInt").Call(jen.Id("field"), jen.Lit(10), jen.Lit(32)), jen.Int32().Call(jen.Id("x")))
}
