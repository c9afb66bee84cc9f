package main

import (
	"github.com/optgen/optgen/examples/beam/fit"
	"github.com/optgen/optgen/generated/cubic"
	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/line"
)

// models has the values of --model. A model of your own takes one more line.
var models = map[string]fit.Model{
	"cubic":    fit.Register(cubic.Model),
	"decay":    fit.Register(decay.Model),
	"gaussian": fit.Register(gaussian.Model),
	"line":     fit.Register(line.Model),
}
