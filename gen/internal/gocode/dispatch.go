package gocode

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/vector"
)

// Dispatch returns, for those architectures, the declarations through which the templates reach the kernels:
//
//	k            for each kernel k: its fastest form that the processor can run
//	kLanes       for a kernel with Lanes: k for each of the first vectorLanes() States, or for the first if that is 0
//	vectorLanes  the number of lanes of the kernels that run, or 0 if they are Go
//	mostLanes    a constant that is at least 1, and that vectorLanes never exceeds
//
// The kernels in assembled have assembly, which makes the choice itself. Of the rest, only what is wanted is declared.
func Dispatch(backEnds []*asm.BackEnd, kernels, assembled []*plan.Kernel, wanted func(name string) bool) string {
	var lanes, functions declarations
	needsMostLanes := wanted("mostLanes")
	for _, k := range kernels {
		for _, form := range asm.Forms(k) {
			name, inAssembly := asm.Name(k, form), slices.Contains(assembled, k)
			if !inAssembly && !wanted(name) {
				continue
			}
			params, args := kernelParams(k), []jen.Code{}
			for _, param := range params {
				args = append(args, jen.Id(param.Name))
			}
			inGo := jen.Id(k.Name + "Go").Call(args...)
			if form == vector.InLanes {
				needsMostLanes = true
				params[0].Type = plan.Pointer{To: plan.Array{Len: "mostLanes", Elem: plan.Named("state")}}
				// Without assembly there is one lane.
				inGo = jen.Id(k.Name + "Go").Call(jen.Op("&").Id(state.Name).Index(jen.Lit(0)))
			}
			if head := jen.Func().Id(name).Params(variableList(params)...); inAssembly {
				functions.declare(head, "//go:noescape")
			} else {
				functions.declare(head.Values(inGo))
			}
		}
	}
	most := 1
	var variables, detectors, counts []jen.Code
	for _, b := range backEnds {
		for _, e := range b.Extensions {
			present := jen.Id("runtime").Dot("GOARCH").Op("==").Lit(b.GOARCH)
			if e.Detector != "" {
				present = jen.Id(e.Variable())
				variables, detectors = append(variables, present), append(detectors, inRuntime(e.Detector).Call())
			}
			most, counts = max(most, e.Lanes), append(counts, jen.Case(present).Block(jen.Return(jen.Lit(e.Lanes))))
		}
	}
	if len(variables) > 0 {
		lanes.declare(jen.Var().List(variables...).Op("=").List(detectors...), "The assembly chooses its instructions by these.")
	}
	if needsMostLanes {
		lanes.declare(jen.Const().Id("mostLanes").Op("=").Lit(most), "mostLanes is the number of fits that one step can serve, at most.")
	}
	if wanted("vectorLanes") {
		lanes.declare(jen.Func().Id("vectorLanes").Params().Int().Add(firstOf(counts, jen.Return(jen.Lit(0)))),
			"vectorLanes returns the number of lanes of this processor's kernels, or 0 if they are plain Go.")
	}
	all := declarations{slices.Concat(lanes.code, functions.code)}
	if len(all.code) == 0 {
		return ""
	}
	return all.text()
}

// firstOf returns a function body that runs the first case that holds, or else otherwise.
func firstOf(cases []jen.Code, otherwise jen.Code) jen.Code {
	if len(cases) == 0 {
		return jen.Values(otherwise)
	}
	return jen.Block(jen.Switch().Block(cases...), otherwise)
}
