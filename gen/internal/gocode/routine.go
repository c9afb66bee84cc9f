package gocode

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// routine declares a scalar function.
func (p *printer) routine(r plan.Routine) {
	roots := r.Roots()
	b := p.newBody(slices.Concat(r.Params, r.Results), r.Limits)
	b.whole = r.Wide
	for n, place := range r.Reads {
		b.names[n] = placeText(place)
	}
	b.load(roots, func(leaf *expr.Node) jen.Code {
		if leaf.Op == expr.Param {
			return jen.Id(plan.Point.Name).Index(jen.Lit(leaf.Index))
		}
		return p.input(leaf)
	})
	if !b.summarise(roots) {
		b.load(roots, p.cell)
	}
	b.define(roots)
	b.assign(r)

	function := jen.Func().Id(r.Name).Params(variableList(r.Params)...)
	if len(r.Results) > 0 {
		function.Params(variableList(r.Results)...)
	}
	p.declare(function.Block(b.statements...), r.Name+" "+r.Doc+".")
}

// assign adds a routine's assignments. A result that is one number goes straight into the return statement.
func (b *body) assign(r plan.Routine) {
	results := make([]jen.Code, len(r.Results))
	for i, result := range r.Results {
		if results[i] = jen.Id(result.Name); result.Type == plan.FloatType {
			results[i] = jen.Lit(0)
		}
	}
	for _, a := range r.Assignments {
		i := slices.IndexFunc(r.Results, func(result plan.Variable) bool { return result.Name == a.To.Name })
		if i >= 0 && len(a.To.Indices) == 0 {
			results[i] = b.value(a.Value)
		} else {
			b.add(jen.Id(placeText(a.To)).Op("=").Add(b.value(a.Value)))
		}
	}
	if len(results) > 0 {
		b.add(jen.Return(results...))
	}
}

// input returns an input's value, or nil for another leaf.
func (p *printer) input(leaf *expr.Node) jen.Code {
	if leaf.Op != expr.Input {
		return nil
	}
	return jen.Id(plan.Data.Name).Dot(p.fields.Inputs[leaf.Index])
}

// cell returns a column's value in the current row, or nil for another leaf.
func (p *printer) cell(leaf *expr.Node) jen.Code {
	if leaf.Op != expr.Column {
		return nil
	}
	return jen.Id(plan.Data.Name).Dot(p.fields.Columns[leaf.Index]).Index(jen.Id(plan.Row.Name))
}

// summarise adds a loop for the summaries of each formula under the roots, and reports whether there was one.
func (b *body) summarise(roots []*expr.Node) bool {
	summaries := slices.DeleteFunc(expr.Sorted(roots...), func(n *expr.Node) bool { return n.Op != expr.Summary })
	of := func(n *expr.Node) *expr.Node { return n.Args[len(n.Args)-1] }
	loops := 0
	for _, n := range summaries {
		if b.known(n) {
			continue
		}
		// One loop serves the summaries of one formula, but for a second argmin or argmax.
		loops++
		variable, add, args := b.locals.fresh(fmt.Sprint("summary", loops)), "Add", n.Args
		names := map[*expr.Node]string{}
		for _, m := range summaries {
			if !b.known(m) && of(m) == of(n) && (len(m.Args) == 1 || m.Args[0] == n.Args[0] && len(n.Args) == 2) {
				names[m] = variable + "." + m.Func.Summary.Result + "()"
				add = cmp.Or(m.Func.Summary.Add, add)
			}
		}
		b.hoist(args)
		b.add(jen.Var().Id(variable).Add(inRuntime("Summary")))
		b.loop(args, func() {
			b.load(args, b.cell)
			b.define(args)
			x := jen.Lit(0)
			if len(args) == 2 {
				x = b.value(args[0])
			}
			b.add(jen.Id(variable).Dot(add).Call(x, b.value(of(n))))
		})
		for m, name := range names {
			b.names[m] = name
		}
	}
	return len(summaries) > 0
}
