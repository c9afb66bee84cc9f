package solver

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Model is this package in terms of slices and names, for code that serves any model.
var Model rt.Model = &library.Untyped{Model: &model, Serve: serve}

func serve(options Options, held []bool) library.Services {
	s := &Solver{Options: options, Fixed: library.MaskOf[Mask](held)}
	typed := library.Typed[Data, Params, Result]{Data: dataOf, Start: Start, Problem: s.newProblem, Fit: s.FitContext, FitBatch: s.FitBatch}
	if hasResiduals {
		typed.Tabulate, typed.NewWorker = (*Data).tabulate, newSetWorker
	}
	if observesColumn {
		typed.FitStack = s.fitFloats
	}
	return library.Serve(typed)
}
