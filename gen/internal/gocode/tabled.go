package gocode

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// This file prints a long run of assignments in a Tabled model. They differ only in their indices: r[7] = t[2]
// has the form r[_] = t[_]. The code has each form once, in a loop over a table of forms and indices.
// The table is a string, which costs the compiler next to nothing, and is parsed when the program starts.

func (b *body) worthATable(statements int) bool {
	return b.plan.Tabled() && statements >= plan.LeastTaped
}

// unknown returns the nodes from the roots down to those that are in scope, each after its arguments.
func (b *body) unknown(roots []*expr.Node) (order []*expr.Node) {
	seen := map[*expr.Node]bool{}
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for i := 0; i < len(n.Args) && !b.known(n); i++ {
			visit(n.Args[i])
		}
		order = append(order, n)
	}
	for _, n := range roots {
		visit(n)
	}
	return order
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
	b.tables++
	table := b.locals.fresh(fmt.Sprint("tabledAssignments", b.tables)) // so that no variable of this function hides it
	b.declare(jen.Var().Id(table).Op("=").Id("tabledIndices").Call(listText(entries, strings.Clone)), table+" has, for each of many assignments, its case and then its indices.")
	b.add(jen.For(jen.Id(rest).Op(":=").Id(table), jen.Len(jen.Id(rest)).Op(">").Lit(0), jen.Empty()).Block(
		jen.Switch(jen.Id(rest).Index(jen.Lit(0))).Block(cases...)))
}

// tableParser declares the function that reads the tables. The generator wrote those, so no entry is faulty.
func (p *printer) tableParser() {
	p.declare(jen.Func().Id("tabledIndices").Params(jen.Id("text").String()).Params(jen.Id("table").Index().Int32()).Block(
		jen.For(jen.Id("field").Op(":=").Range().Id("strings").Dot("FieldsSeq").Call(jen.Id("text"))).Block(
			jen.List(jen.Id("x"), jen.Id("_")).Op(":=").Id("strconv").Dot("ParseInt").Call(jen.Id("field"), jen.Lit(10), jen.Lit(32)),
			jen.Id("table").Op("=").Append(jen.Id("table"), jen.Int32().Call(jen.Id("x")))),
		jen.Return(jen.Id("table"))), "tabledIndices reads a table that is kept as text.")
}
