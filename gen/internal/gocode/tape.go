package gocode

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// This file prints the long formulas of a Tabled model as tapes, and the loops that interpret them.
// The loops have each form of operation once, so the code does not grow with the formulas.

// tapeSet has the tapes of a package. Routines that evaluate the same formulas share one.
type tapeSet struct {
	forms          *plan.Forms
	tapes          []*plan.Tape
	differentiated map[int]bool // the forms whose slopes are needed
}

// defineInTable is define for a Tabled model. It reports false if the formulas are short.
func (b *body) defineInTable(roots []*expr.Node) bool {
	if !b.worthATable(len(b.unknown(roots))) {
		return false
	}
	array := b.locals.fresh(b.numbered("t"))
	b.add(jen.Var().Id(array).Index(jen.Lit(len(roots))).Float64())
	b.callTape("Values", jen.Id(array).Index(jen.Empty(), jen.Empty()), roots)
	for i, n := range roots {
		switch name := fmt.Sprintf("%s[%d]", array, i); {
		case b.known(n):
		case n.IsTruth():
			b.names[n] = "(" + name + " != 0)"
		default:
			b.names[n] = name
		}
	}
	return true
}

// differentiate fills an array of equations from a tape.
func (b *body) differentiate(e *plan.TapedEquations, results []plan.Variable) {
	array, params := e.To.Name, len(b.plan.Model.Params)
	if !slices.Contains(results, e.To) {
		b.add(jen.Var().Id(array).Add(typeCode(e.To.Type)))
	}
	numbers := jen.Id("unsafe").Dot("Slice").Call(jen.Op("&").Id(array).Index(jen.Lit(0)).Index(jen.Lit(0)), jen.Lit(len(e.Formulas)*(params+2)))
	maps.Copy(b.taped.differentiated, b.callTape("Equations", numbers, e.Formulas).Forms)
	if len(e.Fixed) == 0 {
		return
	}
	j := b.locals.fresh("j")
	b.add(jen.For(jen.Id(j).Op(":=").Range().Id(array)).BlockFunc(func(g *jen.Group) {
		for _, k := range e.Fixed {
			g.Id(array).Index(jen.Id(j)).Index(jen.Lit(k)).Op("=").Lit(0)
		}
	}))
}

// callTape adds the call of a method of the roots' tape.
func (b *body) callTape(method string, dst jen.Code, roots []*expr.Node) *plan.Tape {
	if b.taped == nil {
		b.taped = &tapeSet{forms: b.plan.NewForms(), differentiated: map[int]bool{}}
	}
	t := b.taped.forms.Record(roots, b.known)
	number := slices.IndexFunc(b.taped.tapes, func(u *plan.Tape) bool {
		return slices.Equal(t.Operations, u.Operations) && slices.Equal(t.Results, u.Results) && slices.Equal(t.Leaves, u.Leaves) && slices.Equal(t.Constants, u.Constants)
	})
	if number < 0 {
		number, b.taped.tapes = len(b.taped.tapes), append(b.taped.tapes, t)
	}
	args := []jen.Code{dst}
	for _, leaf := range t.Leaves {
		if leaf.IsTruth() {
			args = append(args, inRuntime("If").Call(b.value(leaf), jen.Lit(1.0), jen.Lit(0)))
		} else {
			args = append(args, b.value(leaf))
		}
	}
	b.add(jen.Id(tapesName).Index(jen.Lit(number)).Dot(method).Call(args...))
	return t
}

// tapesName is that of the package's array of tapes.
const tapesName = "tapes"

// declareTapes declares the tapes that the routines have used, and their interpreters.
func (p *printer) declareTapes() {
	var forms []jen.Code
	for _, form := range p.taped.forms.List {
		letters := []byte(strings.Repeat("-", len(form.Args)))
		for i, sloped := range form.Sloped {
			if sloped {
				letters[i] = 's'
			}
		}
		forms = append(forms, jen.Lit(string(letters)))
	}
	p.declare(jen.Var().Id("tapeForms").Op("=").Index().String().Values(forms...), "tapeForms marks the arguments by which each form of operation has a slope.")
	p.interpreter("tapeValues", false, "carries out the operations of a tape")
	if len(p.taped.differentiated) > 0 {
		p.interpreter("tapeSlopes", true, "is tapeValues, and fills s with each operation's derivatives by its arguments")
	}
	p.declare(jen.Var().Id(tapesName).Op("=").Index(jen.Op("...")).Op("*").Id("tape").Dot("Tape").ValuesFunc(func(g *jen.Group) {
		for _, t := range p.taped.tapes {
			g.Id("tape").Dot("New").Call(jen.Op("&").Id("tape").Dot("Text").Values(p.tapeText(t)))
		}
	}), tapesName+" has the formulas that are too long to compile.")
}

func (p *printer) tapeText(t *plan.Tape) jen.Dict {
	var leaves []jen.Code
	for _, leaf := range t.Leaves {
		if leaf.Op == expr.Param {
			leaves = append(leaves, jen.Lit(leaf.Index))
		} else {
			leaves = append(leaves, jen.Lit(-1))
		}
	}
	text := jen.Dict{
		jen.Id("Leaves"):     jen.Index().Int().Values(leaves...),
		jen.Id("Params"):     jen.Id("NumParams"),
		jen.Id("Constants"):  listText(t.Constants, func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }),
		jen.Id("Operations"): listText(t.Operations, strconv.Itoa),
		jen.Id("Results"):    listText(t.Results, strconv.Itoa),
		jen.Id("Forms"):      jen.Id("tapeForms"),
		jen.Id("Values"):     jen.Id("tapeValues"),
	}
	if len(p.taped.differentiated) > 0 {
		text[jen.Id("Slopes")] = jen.Id("tapeSlopes")
	}
	return text
}

// listText returns a raw string of entries that are parted by white space.
func listText[T any](entries []T, format func(T) string) jen.Code {
	const lineLength = 120
	text, line := []byte("`"), 0
	for i, entry := range entries {
		if len(text)-line > lineLength {
			text, line = append(text, '\n'), len(text)
		} else if i > 0 {
			text = append(text, ' ')
		}
		text = append(text, format(entry)...)
	}
	return jen.Id(string(append(text, '`')))
}

// interpreter declares a loop over a tape's operations, with a case for each form.
func (p *printer) interpreter(name string, withSlopes bool, doc string) {
	params := []plan.Variable{{Name: "v", Type: plan.Named("[]float64")}, {Name: "i", Type: plan.IntType}, {Name: "ops", Type: plan.Named("[]int32")}}
	if withSlopes {
		params = append(params, plan.Variable{Name: "s", Type: plan.Named("[]float64")})
	}
	var cases []jen.Code
	for number, form := range p.taped.forms.List {
		if withSlopes && !p.taped.differentiated[number] {
			continue
		}
		b, roots := p.newBody(params, true), []*expr.Node{form.Value}
		if withSlopes {
			roots = append(roots, p.taped.forms.Slopes(form)...)
		}
		b.load(roots, func(arg *expr.Node) jen.Code { return jen.Id("v").Index(jen.Id("ops").Index(jen.Lit(1 + arg.Index))) })
		b.whole = true // a form never goes onto a tape itself
		b.define(roots)
		b.add(jen.Id("v").Index(jen.Id("i")).Op("=").Add(b.value(form.Value)))
		for j, slope := range roots[1:] {
			b.add(jen.Id("s").Index(jen.Lit(j)).Op("=").Add(b.value(slope)))
		}
		advance := func(slice string, by int) { b.add(jen.Id(slice).Op("=").Id(slice).Index(jen.Lit(by), jen.Empty())) }
		if advance("ops", 1+len(form.Args)); len(roots) > 1 {
			advance("s", len(roots)-1)
		}
		cases = append(cases, jen.Case(jen.Lit(number)).Block(b.statements...))
	}
	p.declare(jen.Func().Id(name).Params(variableList(params)...).Block(
		jen.For(jen.Empty(), jen.Len(jen.Id("ops")).Op(">").Lit(0), jen.Id("i").Op("++")).Block(
			jen.Switch(jen.Id("ops").Index(jen.Lit(0))).Block(cases...))), name+" "+doc+".")
}
