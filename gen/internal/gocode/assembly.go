package gocode

import (
	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/plan"
)

// Assembly returns the Go declarations of the kernels' assembly functions, and
// definitions of the same functions for builds without assembly.
func Assembly(kernels []*plan.Kernel) (external, substitutes string) {
	var declared, defined declarations
	both := func(name string, params []plan.Variable, substitute jen.Code) {
		function := jen.Func().Id(name + "AVX2").Params(variableList(params)...)
		declared.declare(function, "//go:noescape")
		defined.declare(jen.Add(function).Block(substitute))
	}
	for _, k := range kernels {
		var args []jen.Code
		for _, param := range kernelParams(k) {
			args = append(args, jen.Id(param.Name))
		}
		both(k.Name, kernelParams(k), jen.Id(k.Name+"Go").Call(args...))
		if k.Lanes && !k.OnRows {
			states := plan.Variable{Name: state.Name, Type: plan.Pointer{To: plan.Array{Len: "lanes", Elem: plan.Named("state")}}}
			both(k.Name+"Lanes", []plan.Variable{states}, jen.For(jen.Id("l").Op(":=").Range().Id(states.Name)).Block(
				jen.Id(k.Name+"Go").Call(jen.Op("&").Id(states.Name).Index(jen.Id("l")))))
		}
	}
	return declared.text(), defined.text()
}
