package plan

import (
	"fmt"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// numLossTerms is the number of results that the library gets for a residual's loss.
const numLossTerms = 4

// blockColumns returns the columns that each of a row's residuals has in the results of the kernel Block.
func (p *Plan) blockColumns() int {
	if p.robust() {
		return len(p.Model.Params) + 2 + numLossTerms
	}
	return len(p.Model.Params) + 2
}

// blockStride returns the places in one of those columns: the rows of one of the library's blocks, rounded up to whole vectors.
func (p *Plan) blockStride() int { return (p.libraryRows() + 7) &^ 7 }

// planBlock makes the kernel that serves the library's request Block. With it the factorisation of an ill-conditioned
// problem, the verdict and the statistics evaluate the model in vectors. It keeps the user's arrangement of the formulas.
func (p *Plan) planBlock() {
	// With more columns the factorisation takes far longer than the model, and the kernel long to assemble.
	const mostColumns = 64

	if p.fused == nil || len(p.Model.Columns) == 0 || p.fitsNoise() || len(p.Residuals)*p.blockColumns() > mostColumns {
		return
	}
	g, inState := p.g, p.inState()
	p.Block = &kernel.Kernel{
		Name: "block", Doc: "writes the equations of a block of rows, by columns", OnRows: true, ResultRows: p.blockStride(),
		Stores: []kernel.Store{{To: p.slots.sums[0], Value: g.Const(0)}}, // where a back end gives up
	}
	add := func(formulas ...*expr.Node) {
		for _, f := range formulas {
			column := len(p.Block.RowStores)
			p.Block.RowStores = append(p.Block.RowStores, kernel.Store{To: g.RowVar(column, fmt.Sprint("result", column)), Value: inState(p.plain(p.lookUp(f)))})
		}
	}
	losses := p.rowLosses(p.Residuals, unchanged, false)
	for i, r := range p.Residuals {
		for _, param := range p.Model.Params {
			add(g.Derivative(r, param.Node))
		}
		if add(r, g.RoundingBound(r)); p.robust() {
			add(losses[i].Twice, losses[i].Influence, losses[i].Weight, losses[i].Curvature)
		}
	}
}
