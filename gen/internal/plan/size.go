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

// measure decides whether the model is Tabled.
func (p *Plan) measure() {
	formulas := p.differentiated()
	// An operation adds a few more to the derivative by each of its parameters, so most models need not be differentiated here.
	const derivativeOps = 4
	nodes, derivatives := expr.Sorted(formulas...), 0
	for _, n := range nodes {
		derivatives += n.Params.Len()
	}
	if len(nodes)+derivativeOps*derivatives <= mostCompiled {
		return
	}
	p.g.CheckRoom(derivatives)
	roots := formulas
	for _, param := range p.Model.Params {
		for _, f := range formulas {
			roots = append(roots, p.g.Derivative(f, param.Node))
		}
	}
	for _, n := range expr.Sorted(roots...) {
		if len(n.Args) > 0 {
			p.operations++
		}
	}
}

// Tabled reports whether the model's long formulas are kept as tables that a loop interprets, with no assembly.
func (p *Plan) Tabled() bool { return p.operations > mostCompiled }

// Warnings tells of the cost of a Tabled model, before most of it has been paid.
func (p *Plan) Warnings() []string {
	// Past this many, generating takes several seconds and hundreds of megabytes.
	const mostQuicklyGenerated = 50_000
	if !p.Tabled() {
		return nil
	}
	warning := fmt.Sprintf("the formulas and their derivatives have %d operations; past %d they are interpreted, which makes fits several times slower", p.operations, mostCompiled)
	if p.operations > mostQuicklyGenerated {
		warning += ", and the build may take up to a minute or two and over 1 GB"
	}
	return []string{warning}
}

// tooManyProducts reports whether a fused pass would dwarf the model, since it has a product for each
// residual and each pair of parameters. The library then forms the normal equations from the Jacobian.
func (p *Plan) tooManyProducts() bool {
	return p.Tabled() && len(p.Residuals) > 1 && len(p.free()) > mostUnrolled
}
