package gocode

import (
	"fmt"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// declarations collects the declarations of a file.
type declarations struct{ code []jen.Code }

// declare adds a declaration, under the lines of its comment.
func (d *declarations) declare(declaration jen.Code, comment ...string) {
	d.code = append(d.code, jen.Line())
	for _, line := range comment {
		d.code = append(d.code, jen.Comment(line))
	}
	d.code = append(d.code, declaration)
}

// text returns the declarations without a package clause. They are not formatted,
// and have no imports, because what is not used is yet to be dropped.
func (d *declarations) text() string {
	file := jen.NewFile("model")
	file.NoFormat = true
	for _, code := range d.code {
		file.Add(code)
	}
	_, text, _ := strings.Cut(file.GoString(), "\n")
	return text + "\n"
}

var basicTypes = map[plan.Basic]func() *jen.Statement{
	plan.FloatType: jen.Float64, plan.IntType: jen.Int, plan.BoolType: jen.Bool, plan.TextType: jen.String,
}

func typeCode(t plan.Type) *jen.Statement {
	switch t := t.(type) {
	case plan.Basic:
		return basicTypes[t]()
	case plan.Named:
		return jen.Id(string(t))
	case plan.Array:
		return jen.Index(jen.Id(t.Len)).Add(typeCode(t.Elem))
	case plan.Slice:
		return jen.Index().Add(typeCode(t.Elem))
	case plan.Pointer:
		return jen.Op("*").Add(typeCode(t.To))
	default:
		return jen.Struct(variableList(t.(plan.Record))...)
	}
}

// variableList declares parameters, results or fields. Neighbours of one basic type share it.
func variableList(variables []plan.Variable) []jen.Code {
	var list, names []jen.Code
	for i, v := range variables {
		names = append(names, jen.Id(v.Name))
		if basic, ok := v.Type.(plan.Basic); !ok || i+1 == len(variables) || variables[i+1].Type != plan.Type(basic) {
			list, names = append(list, jen.List(names...).Add(typeCode(v.Type))), nil
		}
	}
	return list
}

func valueCode(v plan.Value) *jen.Statement {
	list, ok := v.(plan.List)
	if !ok {
		return jen.Id(literal(v))
	}
	return jen.ValuesFunc(func(g *jen.Group) {
		for _, item := range list {
			g.Add(valueCode(item))
		}
	})
}

// literal returns a value that is not a list, as Go.
func literal(v plan.Value) string {
	if number, ok := v.(plan.Float); ok {
		return expr.Printer{Go: true}.Print(&expr.Node{Op: expr.Const, Value: float64(number)})
	}
	return fmt.Sprintf("%#v", v)
}

// Literals returns the constants' values as Go, by name.
func Literals(constants []plan.Constant) map[string]string {
	literals := map[string]string{}
	for _, c := range constants {
		literals[c.Name] = literal(c.Value)
	}
	return literals
}

// placeText returns a variable or its element as Go. It is text so that it can stand in a formula.
func placeText(place plan.Place) string {
	text := place.Name
	for _, i := range place.Indices {
		text += fmt.Sprintf("[%d]", i)
	}
	return text
}
