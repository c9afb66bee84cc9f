package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// configure states what the templates need to know about the model.
func (p *Plan) configure() {
	p.configureShape()
	p.configureMethod()
	p.configureTables()
}

// BlockRows returns the most rows that a kernel takes in one call. A block's
// cache and work space stay in the nearest caches of the processor, and the
// scheduler, which cannot preempt assembly, waits well under a millisecond.
func (p *Plan) BlockRows() int {
	// The caches of eight lanes must fit on the stack.
	if len(p.Cached) > mostCached/2 {
		return 128
	}
	if len(p.Cached) > 3 || len(p.Model.Params) > 8 {
		return 256
	}
	return 512
}

func (p *Plan) configureShape() {
	m := p.Model
	p.count("numColumns", len(m.Columns), "columns of Data")
	p.count("numInputs", p.numInputs(), "inputs in Data, and the loss's scale")
	p.count("numDerived", len(m.Derived), "derived values")
	p.count("numCached", len(p.Cached), "columns of the cache")
	p.count("numSums", len(p.slots.sums), "results of a pass")
	p.count("perRow", len(m.Residuals), "residuals for each row")
	p.count("blockRows", p.BlockRows(), "the most rows in one call of a kernel")
	p.count("numSlots", p.State.Size, "slots of the state")
	p.count("slotLanes", p.State.Lanes, "numbers in each")

	p.flag("hasData", len(m.Columns) > 0, "the spec has data")
	p.flag("hasInputs", p.numInputs() > 0, "there are some")
	p.flag("rotates", len(m.Rotations) > 0, "some parameters stand only for a rotation")
	p.flag("hasModel", m.HasSides(), "the spec has a left and a right side")
	p.flag("hasResiduals", m.Objective == nil, "the spec has no objective")
	p.flag("hasObjective", m.Objective != nil, "the spec has one")
	p.flag("hasCovariance", m.Covariance, "the observations have a covariance matrix")
	p.flag("hasDerived", len(m.Derived) > 0, "the spec has derived values")
	p.flag("hasLoss", p.robust(), "the cost is a smooth loss other than squares")
	p.flag("absoluteSigma", p.absoluteSigma(), "standard errors are not scaled by the scatter")
}

// leastRows returns the number of rows below which data are refused.
func (p *Plan) leastRows() int {
	m := p.Model
	if m.Objective != nil || len(m.Columns) == 0 {
		return 1
	}
	return max(1, (p.numUnknowns()-len(m.Priors)+len(m.Residuals)-1)/len(m.Residuals))
}

func (p *Plan) numUnknowns() int {
	unknowns := len(p.free())
	for _, c := range p.Model.Constraints {
		if c.Equality {
			unknowns--
		}
	}
	return unknowns
}

func (p *Plan) configureMethod() {
	p.flag("minimises", p.minimises(), "a general minimiser runs")
	p.flag("isPolyhedral", p.polyhedral(), "the loss is l1 or linf")
	p.flag("needsMemory", p.secant() || p.polyhedral() || p.Model.Covariance || p.dynamic() || p.looksUp(), "the Solver keeps memory for each row")
	p.flag("hasPass", p.Pass != nil, "there is a fused pass")
	p.flag("hasPrepare", p.Prepare != nil, "some work depends on the data alone")
	p.flag("iterates", p.iterates(), "fits begin with the generated iteration")
	p.flag("accelerates", p.Accelerate != nil, "it learns the residuals' second derivatives")
	p.flag("damps", p.Damp != nil, "and it has parameters to damp")
	p.flag("keepsErrors", p.Errors != nil, "its last pass gives the standard errors")
	p.flag("widens", p.widens(), "rows that are not finite are redone in wide numbers")
	p.flag("hasCurvature", p.plainRows() && p.residualHessiansAreShort(), "the residuals' second derivatives are generated, not differenced")
	p.flag("sumsObjective", p.minimises() && p.plainRows(), "a minimiser's cost is a sum of formulas, one for each row")
	p.flag("hasHessian", p.objectiveHessianIsShort(), "and so is its Hessian")
}

// differences reports whether some first derivatives are finite differences.
func (p *Plan) differences() bool {
	return p.secant() || slices.ContainsFunc(p.Model.Functions, func(f spec.Function) bool { return len(f.Derivatives) == 0 })
}

func (p *Plan) configureTables() {
	m := p.Model
	var prepared []*expr.Node
	if p.Prepare != nil {
		prepared = append(p.Prepare.Roots(), p.or(p.Selected, 0))
	}
	used := expr.Uses(prepared...)
	p.table("prepared", Array{"numColumns", BoolType}, listOf(len(m.Columns), func(i int) Bool { return used[m.Columns[i].Node] > 0 }),
		"marks the columns that prepare reads")
}

// checksObservations reports whether finite columns may still give a faulty left side or sigma.
func (p *Plan) checksObservations() bool {
	m := p.Model
	return m.Weighted() || m.Loss.Counts() || slices.ContainsFunc(m.Outputs, func(o spec.Output) bool { return o.Left != nil && o.Left.Op != expr.Column })
}

// LeftNames returns each output's left side, for messages.
func (p *Plan) LeftNames() (names []string) {
	for j, o := range p.Model.Outputs {
		fallback := "the model's left side"
		if len(p.Model.Outputs) > 1 {
			fallback = fmt.Sprint("output ", j+1)
		}
		names = append(names, p.Describe(o.Left, fallback))
	}
	return names
}

// Describe returns a short formula as text, and otherwise the fallback.
func (p *Plan) Describe(n *expr.Node, fallback string) string {
	if n == nil || len(expr.Sorted(n)) > 12 {
		return fallback
	}
	return n.String()
}
