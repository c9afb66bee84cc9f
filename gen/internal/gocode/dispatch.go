package gocode

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/vector"
)

// Dispatch returns, for one architecture, the declarations through which the templates reach the kernels:
//
//	k            for each kernel k: its fastest form that the processor can run
//	kLanes       for a kernel with Lanes: k for each of the first vectorLanes() States, or for all if that is 0
//	vectorLanes  the number of lanes of the kernels that run, or 0 if they are Go
//	mostLanes    a constant that is at least 1, and that vectorLanes never exceeds
//
// The kernels in assembled have assembly. Of the rest, only what is wanted is declared.
func Dispatch(b *asm.BackEnd, kernels, assembled []*plan.Kernel, wanted func(name string) bool) string {
	var lanes, dispatchers, externals declarations
	needsMostLanes := wanted("mostLanes")
	for _, k := range kernels {
		for _, form := range asm.Forms(k) {
			name := asm.Name(k, form)
			if !slices.Contains(assembled, k) && !wanted(name) {
				continue
			}
			params, args, doc := kernelParams(k), []jen.Code{}, k.Doc
			for _, param := range params {
				args = append(args, jen.Id(param.Name))
			}
			inGo := jen.Id(k.Name + "Go").Call(args...)
			if form == vector.InLanes {
				needsMostLanes, doc = true, "is "+k.Name+" for the state in each lane"
				params[0].Type = plan.Pointer{To: plan.Array{Len: "mostLanes", Elem: plan.Named("state")}}
				inGo = jen.For(jen.Id("l").Op(":=").Range().Id(state.Name)).Block(jen.Id(k.Name + "Go").Call(jen.Op("&").Id(state.Name).Index(jen.Id("l"))))
			}
			var choices []choice
			if slices.Contains(assembled, k) {
				for _, s := range b.Symbols(k, form) {
					externals.declare(jen.Func().Id(s.Name()).Params(variableList(params)...), "//go:noescape")
					choices = append(choices, choice{s.Extension.Detector, jen.Id(s.Name()).Call(args...)})
				}
			}
			dispatchers.declare(jen.Func().Id(name).Params(variableList(params)...).Block(firstOf(choices, inGo)), name+" "+doc+".")
		}
	}
	most, counts := 1, []choice{}
	for _, e := range b.Extensions {
		most, counts = max(most, e.Lanes), append(counts, choice{e.Detector, jen.Return(jen.Lit(e.Lanes))})
	}
	if needsMostLanes {
		lanes.declare(jen.Const().Id("mostLanes").Op("=").Lit(most), "mostLanes is the number of fits that one step can serve, at most.")
	}
	if wanted("vectorLanes") {
		lanes.declare(jen.Func().Id("vectorLanes").Params().Int().Block(firstOf(counts, jen.Return(jen.Lit(0)))),
			"vectorLanes returns the number of lanes of this processor's kernels, or 0 if they are plain Go.")
	}
	all := declarations{slices.Concat(lanes.code, dispatchers.code, externals.code)}
	if len(all.code) == 0 {
		return ""
	}
	return all.text()
}

// choice is a statement, and the runtime's function that says whether it may run, or "" if it always may.
type choice struct {
	detector  string
	statement jen.Code
}

// firstOf returns code that runs the first choice that may run, or else otherwise.
func firstOf(choices []choice, otherwise jen.Code) jen.Code {
	var cases []jen.Code
	for _, c := range choices {
		if c.detector == "" {
			otherwise = c.statement
			break
		}
		cases = append(cases, jen.Case(inRuntime(c.detector).Call()).Block(c.statement))
	}
	if len(cases) == 0 {
		return otherwise
	}
	return jen.Switch().Block(append(cases, jen.Default().Block(otherwise))...)
}
