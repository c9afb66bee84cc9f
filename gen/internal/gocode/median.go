package gocode

import (
	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// overFittedRows adds a loop over the rows that are not left out.
func (b *body) overFittedRows(roots []*expr.Node, inside func()) {
	b.loop(roots, func() {
		if b.plan.Selected != nil {
			b.add(jen.If(leftOut()).Block(jen.Continue()))
		}
		inside()
	})
}

// leftOut returns the condition that the current row is not fitted.
func leftOut() jen.Code {
	return jen.Op("!").Id(plan.SelectedRoutine).Call(jen.Id(plan.Data.Name), jen.Id(plan.Row.Name))
}

// median brings the summary n into scope, by as many passes over the rows as the runtime's Median asks for.
func (b *body) median(n *expr.Node, cells map[*expr.Node]jen.Code) {
	b.hoist(n.Args)
	variable := b.locals.fresh(b.numbered("median"))
	b.add(jen.Var().Id(variable).Add(inRuntime("Median")))
	b.overFittedRows(n.Args, func() {
		b.load(n.Args, func(leaf *expr.Node) jen.Code { return cells[leaf] })
		b.define(n.Args)
		b.add(jen.Id(variable).Dot("Add").Call(b.value(n.Args[0])))
	})
	pass := &b.statements[len(b.statements)-1]
	*pass = jen.For(jen.Id(variable).Dot("Next").Call()).Block(*pass)
	b.names[n] = variable + ".Value()"
}
