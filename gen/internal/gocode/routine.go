package gocode

import (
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
	if r.Taped != nil {
		b.differentiate(r.Taped, r.Results)
	}
	b.define(r.Values())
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
	var stores []store
	for _, a := range r.Assignments {
		i := slices.IndexFunc(r.Results, func(result plan.Variable) bool { return result.Name == a.To.Name })
		if i >= 0 && len(a.To.Indices) == 0 {
			results[i] = b.value(a.Value)
		} else {
			stores = append(stores, storeAt(a.To, b.formula.Print(a.Value)))
		}
	}
	b.store(stores)
	if len(results) > 0 {
		b.add(jen.Return(results...))
	}
}

// input returns an input's value, or nil for another leaf.
func (p *printer) input(leaf *expr.Node) jen.Code {
	if leaf.Op != expr.Input {
		return nil
	}
	if leaf.Index == len(p.fields.Inputs) {
		return jen.Id(plan.Data.Name).Dot(scaleField)
	}
	return jen.Id(plan.Data.Name).Dot(p.fields.Inputs[leaf.Index])
}

// cell returns a column's value in the current row, or nil for another leaf.
func (p *printer) cell(leaf *expr.Node) jen.Code {
	if leaf.Op != expr.Column {
		return nil
	}
	return p.column(leaf).Index(jen.Id(plan.Row.Name))
}

// column returns a whole column of the Data: one of the spec's, or a track.
func (p *printer) column(leaf *expr.Node) *jen.Statement {
	if track := leaf.Index - len(p.fields.Columns); track >= 0 {
		return jen.Id(plan.Data.Name).Dot("tracks").Index(jen.Lit(track))
	}
	return jen.Id(plan.Data.Name).Dot(p.fields.Columns[leaf.Index])
}
