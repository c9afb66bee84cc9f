package gocode

import (
	"reflect"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/plan"
)

// Stack returns, for one architecture, the declaration of stackKernels and of the assembly that it names. With s nil it names none.
func Stack(s *plan.Stack) string {
	var d declarations
	variable := jen.Var().Id("stackKernels")
	if s == nil {
		d.declare(variable.Add(inLibrary("Kernels")))
		return d.text()
	}
	var fields, functions []jen.Code
	for field, value := range reflect.ValueOf(*s).Fields() {
		if k, ok := value.Interface().(*plan.Kernel); ok && k != nil {
			fields = append(fields, jen.Id(field.Name).Op(":").Id(k.Name))
			functions = append(functions, jen.Func().Id(k.Name).Params(
				jen.Id("s").Op("*").Float64(), jen.Id("d").Op("*").Index().Float64(), jen.Id("c").Op("*").Float64(), jen.List(jen.Id("lo"), jen.Id("n")).Int()))
		}
	}
	if len(s.Signals) > 0 {
		fields = append(fields, jen.Id("Signals").Op(":").Add(libraryValue(reflect.ValueOf(s.Signals))))
	}
	if len(s.Delays) > 0 {
		fields = append(fields, jen.Id("Delays").Op(":").Index().Add(inLibrary("Delay")).ValuesFunc(func(g *jen.Group) {
			for _, delay := range s.Delays {
				g.ValuesFunc(func(g *jen.Group) { libraryFields(g, reflect.ValueOf(delay)) })
			}
		}))
	}
	layout := jen.ValuesFunc(func(g *jen.Group) { libraryFields(g, reflect.ValueOf(s.Layout)) })
	lines := jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}
	d.declare(variable.Op("=").Add(inLibrary("Kernels")).Custom(lines, jen.List(fields...), jen.Id("Layout").Op(":").Add(inLibrary("Layout"), layout)),
		"stackKernels have a curve in each lane.")
	d.code = append(append(d.code, jen.Line()), functions...)
	return d.text()
}
