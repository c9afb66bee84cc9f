package solve

import (
	"context"

	"github.com/optgen/optgen/runtime/internal/format2/lanes"
	"github.com/optgen/optgen/runtime/internal/samples"
)

// The contract with the generated FitStack. Each field and method is documented where it is declared.
type (
	// Sample is a type in which a stack may hold its observations.
	Sample = samples.Sample
	// StackRequest describes one call of FitStack.
	StackRequest = lanes.Request
	// Stack is one worker's memory for it.
	Stack = lanes.Stack
	// Kernels are a model's assembly, with a curve in each lane.
	Kernels = lanes.Kernels
	// Layout describes the memory that they use.
	Layout = lanes.Layout
	// Delay describes one of their convolutions, whose input is delayed.
	Delay = lanes.Delay
)

const (
	// Lanes is the number of curves that a Stack fits together.
	Lanes = lanes.Lanes
	// BlockRows is the most rows that it gives a kernel at once.
	BlockRows = lanes.BlockRows
	// MostHandedBack is the most curves that it hands back at once.
	MostHandedBack = lanes.MostHandedBack
)

// RunStack checks the lengths of FitStack's arguments, and calls work for each run of curves, on the workers that
// the options allow. Params and Result must be a generated package's. job is passed on by value, so it stays off the heap.
func RunStack[T Sample, Params, Result, Job any](ctx context.Context, r StackRequest, names []string, columns [][]float64,
	dst []Result, observed []T, starts []Params, job Job, work func(Job, context.Context, *Stack),
) error {
	return lanes.Run(ctx, r, names, columns, dst, observed, starts, job, work)
}
