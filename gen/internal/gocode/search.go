package gocode

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// search calls the runtime's search for the summary n, and brings into scope each of the ready summaries that the call answers.
func (b *body) search(n *expr.Node, ready []*expr.Node, cells map[*expr.Node]jen.Code) {
	how, image := n.Func.Summary, len(n.Args) > n.Func.Summary.Arity
	function := how.Search
	if image {
		function = how.Search2D
	}
	b.hoist(n.Args)
	variable := b.locals.fresh(b.numbered("found"))
	rows := b.searchedRows(n.Args, cells)
	b.add(jen.Id(variable).Op(":=").Add(inRuntime(function)).Call(inRuntime("Rows").Values(rows...)))

	for _, m := range ready {
		switch field := m.Func.Summary.Result; {
		case m.Func.Summary.Search != how.Search:
		case !image && slices.Equal(m.Args, n.Args):
			b.names[m] = variable + "." + field
		case image && slices.Equal(m.Args, n.Args):
			b.names[m] = fmt.Sprintf("%s[0].%s", variable, field)
		case image && slices.Equal(m.Args, []*expr.Node{n.Args[1], n.Args[0], n.Args[2]}):
			b.names[m] = fmt.Sprintf("%s[1].%s", variable, field)
		}
	}
}

// searchedRows returns the fields of the runtime's Rows: the columns themselves, or a function that computes a row.
func (b *body) searchedRows(args []*expr.Node, cells map[*expr.Node]jen.Code) []jen.Code {
	fields := []jen.Code{jen.Id("N").Op(":").Id(plan.Rows.Name)}
	if b.plan.Selected == nil && !slices.ContainsFunc(args, func(n *expr.Node) bool { return n.Op != expr.Column }) {
		for i, column := range args {
			fields = append(fields, jen.Id("XYZ"[i:i+1]).Op(":").Id(b.columns[column]))
		}
		return fields
	}
	b.block(jen.Id("At").Op(":").Func().Params(jen.Id(plan.Row.Name).Int()).Params(jen.Float64(), jen.Float64(), jen.Float64()), func() {
		if b.plan.Selected != nil {
			b.add(jen.If(leftOut()).Block(jen.Return(notANumber(), jen.Lit(0), jen.Lit(0))))
		}
		b.load(args, func(leaf *expr.Node) jen.Code { return cells[leaf] })
		b.define(args)
		values := []jen.Code{jen.Lit(0), jen.Lit(0), jen.Lit(0)}
		for i, arg := range args {
			values[i] = b.value(arg)
		}
		b.add(jen.Return(values...))
	})
	// The function is a field's value, and no statement.
	last := len(b.statements) - 1
	fields, b.statements = append(fields, b.statements[last]), b.statements[:last]
	return fields
}
