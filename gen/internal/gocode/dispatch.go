package gocode

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Dispatch returns, for those architectures, the declarations through which the templates reach the kernels:
//
//	k            for each kernel k: its fastest form that the processor can run. One without rows serves vectorLanes() lanes, or one if that is 0
//	vectorLanes  the number of lanes of the kernels that run, or 0 if they are Go
//
// The kernels in assembled have assembly, which makes the choice itself. Of the rest, only what is wanted is declared.
func Dispatch(backEnds []*asm.BackEnd, kernels, assembled []*kernel.Kernel, wanted func(name string) bool) string {
	var lanes, functions declarations
	for _, k := range kernels {
		name, params := k.Name, kernelParams(k)
		switch head := jen.Func().Id(name).Params(variableList(params)...); {
		case slices.Contains(assembled, k):
			functions.declare(head, "//go:noescape")
		case wanted(name) && k.ResultRows > 0:
			functions.declare(head.Values(), name+" is never called without assembly.")
		case wanted(name):
			functions.declare(head.Values(jen.Id(k.Name + "Go").CallFunc(func(g *jen.Group) {
				for _, param := range params {
					g.Id(param.Name)
				}
			})))
		}
	}
	var variables, detectors, counts []jen.Code
	for _, b := range backEnds {
		for _, e := range b.Extensions {
			present := jen.Id("runtime").Dot("GOARCH").Op("==").Lit(b.GOARCH)
			if e.Detector != "" {
				present = jen.Id(e.Variable())
				variables, detectors = append(variables, present), append(detectors, inRuntime(e.Detector).Call())
			}
			counts = append(counts, jen.Case(present).Block(jen.Return(jen.Lit(e.Lanes))))
		}
	}
	if len(variables) > 0 {
		lanes.declare(jen.Var().List(variables...).Op("=").List(detectors...), "The assembly chooses its instructions by these.")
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

// Steps declares the kernels of an integrator. Without assembly they are never called.
func Steps(kernels []*kernel.Kernel, assembled bool) string {
	var d declarations
	for _, k := range kernels {
		head := jen.Func().Id(k.Name).Params(jen.Id(slots.Name).Index().Index(jen.Lit(slot.Lanes)).Float64(), jen.Id(lane.Name).Int())
		if assembled {
			d.declare(head, "//go:noescape")
		} else {
			d.declare(head.Values(), k.Name+" is never called without assembly.")
		}
	}
	if len(kernels) == 0 {
		return ""
	}
	return "\n" + d.text()
}
