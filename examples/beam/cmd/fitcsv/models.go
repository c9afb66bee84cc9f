package main

import (
	"github.com/optgen/optgen/examples/beam/fit"
	"github.com/optgen/optgen/generated/cubic"
	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/line"
)

// models has the values of --model. A model of your own takes one more line.
var models = map[string]builder{
	"cubic":    pipelineOf(fit.Register[*cubic.Solver](cubic.Start)),
	"decay":    pipelineOf(fit.Register[*decay.Solver](decay.Start)),
	"gaussian": pipelineOf(fit.Register[*gaussian.Solver](gaussian.Start)),
	"line":     pipelineOf(fit.Register[*line.Solver](line.Start)),
}
