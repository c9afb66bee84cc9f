// Package plan makes the decisions about a model: which parameters are linear,
// which method runs, and what is computed where. Its output is straight-line
// programs, and the constants that configure the templates.
package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/plan/lm"
	"github.com/optgen/optgen/gen/internal/spec"
	"github.com/optgen/optgen/runtime/library"
)

// Plan is everything that the back ends need to print a model.
type Plan struct {
	Model *spec.Model

	// Linear holds the free parameters in which the residuals are jointly linear.
	Linear expr.ParamSet
	// Method is the method that runs first, never spec.Auto, and Why gives the reason.
	Method *spec.Method
	Why    string
	// Residuals are the model's, divided by sigma.
	Residuals []*expr.Node
	// Selected is the truth of a row's being fitted, or nil if every row is.
	Selected *expr.Node

	State kernel.State
	// Prepare fills the cache and checks the data, Pass makes the sums, and the others
	// make the generated iteration. Each is nil if the model has no use for it.
	Prepare, Pass, Step, StepAlone, Accelerate, Damp *kernel.Kernel
	// Errors gives the standard errors of a minimum, and Block serves the library's request of that name.
	Errors, Block *kernel.Kernel
	// Stack is nil if FitStack has no kernels of its own.
	Stack *Stack
	// Cached holds what each column of the cache stands for.
	Cached []*expr.Node
	// Tracks holds what each of a dynamic model's further columns stands for, and Convolutions the calls of expconv among them.
	Tracks       []*expr.Node
	Convolutions []expr.Convolution
	// Calls has those of the tables that the library looks up, TableCalls their descriptions, and Lookups what each of their columns stands for.
	Calls, Lookups []*expr.Node
	TableCalls     []library.TableCall
	// System is nil unless the model has differential equations.
	System *System
	// Steps has the kernels of its integrator, which work on slots of their own and exist only as assembly.
	Steps []*kernel.Kernel

	// Library is what the runtime's library is told about the model.
	Library   library.Spec
	Constants []Constant
	Tables    []Table
	// Routines makes each routine, by name. Only those that the templates call are made.
	Routines map[string]func() Routine

	g      *expr.Graph
	errors spec.Errors
	tabled bool
	// plain rewrites the powers in every routine, and remembers what it has done.
	plain     func(*expr.Node) *expr.Node
	slots     slots
	iteration *lm.Iteration // nil unless the model iterates
	fused     *fusion       // for a least-squares method with a pass
	// sums has, for each of the pass's sums, the pairs whose products it adds on each row.
	sums [][][2]*expr.Node

	usedTracks []*expr.Node // by the spec's formulas, and not only by their derivatives
	signals    []expr.Signal
	// readTracks makes a formula read the tracks as columns, and lookUp makes it read the tables as tracks.
	readTracks, lookUp func(*expr.Node) *expr.Node
}

// New plans a model. Its error lists every fault, each at its place in the spec.
func New(m *spec.Model) (*Plan, error) {
	p := &Plan{Model: m, g: m.Graph, plain: powers(m.Graph), errors: spec.Errors{File: m.File}, Routines: map[string]func() Routine{}}
	for _, check := range []func(){p.weigh, p.findTracks, p.findLookups, p.splitLinear, p.checkMethod, p.checkErrors, p.checkSearch, p.checkSize} {
		check()
	}
	if p.errors.Err() == nil {
		p.measure()
	}
	if err := p.errors.Err(); err != nil {
		return nil, err
	}
	for _, step := range []func(){
		p.selectRows,
		p.chooseMethod,
		p.layOutTracks,
		p.layOutState,
		p.planPass,
		p.planIteration,
		p.planBlock,
		p.planStack,
		p.readTracksInKernels,
		p.planRoutines,
		p.planSelection,
		p.planBounds,
		p.planScale,
		p.planShifts,
		p.planConstraints,
		p.planPriors,
		p.planNoise,
		p.planLookups,
		p.planObjectiveRoutines,
		p.configure,
		p.describeToLibrary,
	} {
		step()
	}
	return p, nil
}

// weigh divides the residuals by sigma.
func (p *Plan) weigh() {
	for i, r := range p.Model.Residuals {
		p.Residuals = append(p.Residuals, p.g.Div(r, p.or(p.Model.Outputs[i].Sigma, 1)))
	}
}

// all returns the indices of the parameters.
func (p *Plan) all() (indices []int) {
	for i := range p.Model.Params {
		indices = append(indices, i)
	}
	return indices
}

// free returns the indices of the parameters that are not fixed.
func (p *Plan) free() (indices []int) {
	for i, param := range p.Model.Params {
		if !param.Fixed {
			indices = append(indices, i)
		}
	}
	return indices
}

func (p *Plan) flag(name string, value bool, doc string) {
	p.Constants = append(p.Constants, Constant{name, doc, Bool(value)})
}

func (p *Plan) count(name string, value int, doc string) {
	p.Constants = append(p.Constants, Constant{name, doc, Int(value)})
}

func (p *Plan) table(name string, of Type, items List, doc string) {
	p.Tables = append(p.Tables, Table{name, doc, of, items})
}

// Kernels returns the kernels that the model has.
func (p *Plan) Kernels() []*kernel.Kernel {
	return slices.DeleteFunc([]*kernel.Kernel{p.Prepare, p.Pass, p.Step, p.StepAlone, p.Accelerate, p.Damp, p.Errors, p.Block}, func(k *kernel.Kernel) bool { return k == nil })
}
