package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// mostCompiled is the most operations, in a model's formulas and their first derivatives, that become straight-line
// code. They take up to 2 kB of assembly each, and some seconds in all to compile. A model with more is Tabled.
const mostCompiled = 5000

// differentiated returns the formulas whose derivatives a fit needs.
func (p *Plan) differentiated() []*expr.Node {
	m := p.Model
	roots := slices.Clone(p.Residuals)
	if m.Objective != nil {
		roots = append(roots, m.Objective)
	}
	for _, d := range m.Derived {
		roots = append(roots, d.Node)
	}
	for _, c := range m.Constraints {
		roots = append(roots, c.Left, c.Right)
	}
	return roots
}

// mostWrittenOut limits a model whose derivatives a tape cannot give, so that they are written out.
// It counts the operations, and one more for each parameter that each depends on. So many take about 500 MB to generate.
const mostWrittenOut = 150_000

// extent returns the number of nodes in the formulas, and that of their first derivatives that may not be zero.
func extent(formulas []*expr.Node) (nodes, derivatives int) {
	for _, n := range expr.Sorted(formulas...) {
		nodes, derivatives = nodes+1, derivatives+n.Params.Len()
	}
	return nodes, derivatives
}

// checkSize refuses, before any is made, derivatives that would fill the graph.
func (p *Plan) checkSize() {
	m, feature := p.Model, "in a model where later rows depend on earlier ones"
	if len(m.SigmaX) > 0 {
		feature = "with sigma_x"
	} else if !p.dynamic() {
		return
	}
	if nodes, derivatives := extent(p.differentiated()); nodes+derivatives > mostWrittenOut {
		p.errors.Addf(m.Keys["parameters"], "the formulas are too large: %s they may have %d operations, counting one more for each parameter that an operation depends on, and these have %d",
			feature, mostWrittenOut, nodes+derivatives)
	}
}

// measure decides whether the model is Tabled.
func (p *Plan) measure() {
	formulas := p.differentiated()
	// An operation adds a few more to the derivative by each of its parameters, so most models need not be differentiated here.
	const derivativeOps = 4
	if nodes, derivatives := extent(formulas); nodes+derivativeOps*derivatives <= mostCompiled {
		return
	}
	// The count stops once it is over, since the derivatives of a long formula would take far more memory than its tape.
	counted, operations := map[*expr.Node]bool{}, 0
	count := func(f *expr.Node) {
		expr.Frontier([]*expr.Node{f}, func(n *expr.Node) bool {
			if counted[n] || len(n.Args) == 0 || operations > mostCompiled {
				return true
			}
			counted[n] = true
			operations++
			return false
		})
	}
	for _, f := range formulas {
		count(f)
	}
	for _, param := range p.Model.Params {
		for i := 0; i < len(formulas) && operations <= mostCompiled; i++ {
			count(p.g.Derivative(formulas[i], param.Node))
		}
	}
	if p.tabled = operations > mostCompiled; p.tabled && len(p.Model.Tables) > 0 {
		p.errors.Addf(p.Model.Keys["tables"], "the formulas are too large for a spec with tables: with their derivatives they may have %d operations", mostCompiled)
	}
}

// Tabled reports whether the model's long formulas are kept as tapes that a loop interprets. Such a model has no
// kernels: the sums of a pass would dwarf its formulas, so the library forms them from each row's equations.
func (p *Plan) Tabled() bool { return p.tabled }

// Warnings tells of the cost of a Tabled model, and of residuals that look like priors.
func (p *Plan) Warnings() (warnings []string) {
	if p.Tabled() {
		warnings = append(warnings, fmt.Sprintf("the formulas and their derivatives have more than %d operations, so they are interpreted, which makes fits several times slower", mostCompiled))
	}
	return append(warnings, p.repeatedResiduals()...)
}
