package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// This file plans `where` and `missing: skip`. The first column of the cache has each row's 1 or 0.
// The pass still computes every row, and replaces the factors of each sum by zero in a row that
// is left out. That is a choice and not a product, so a NaN or an overflow there does no harm.

// selectRows states which rows are fitted.
func (p *Plan) selectRows() {
	g, m := p.g, p.Model
	if m.SkipsMissing {
		used := p.usedColumns()
		for i, c := range m.Columns {
			if used[i] {
				p.Selected = g.And(p.Selected, g.Compare(expr.Equal, c.Node, c.Node))
			}
		}
	}
	p.Selected = g.And(p.Selected, m.Where)
}

// usedColumns marks the columns in which a formula of the fit needs a value on each row.
func (p *Plan) usedColumns() []bool {
	m := p.Model
	roots := append([]*expr.Node{m.Objective, m.Where}, m.Residuals...)
	for _, o := range m.Outputs {
		roots = append(roots, o.Left, o.Right, o.Sigma)
	}
	for _, s := range m.SigmaX {
		roots = append(roots, s.Sigma)
	}
	for _, param := range m.Params {
		roots = append(roots, param.Start, param.Lower, param.Upper)
	}
	roots = slices.DeleteFunc(roots, func(n *expr.Node) bool { return n == nil })
	for _, track := range p.g.Tracks(roots...) {
		if state, ok := p.g.Tracker(track).(expr.StateTrack); ok {
			roots = append(roots, state.Equations.Continuous()...)
		} else {
			roots = append(roots, p.g.Tracker(track).Formulas()...)
		}
	}
	return p.columnsIn(roots)
}

func (p *Plan) columnsIn(formulas []*expr.Node) []bool {
	uses, used := expr.Uses(formulas...), make([]bool, len(p.Model.Columns))
	for i, c := range p.Model.Columns {
		used[i] = uses[c.Node] > 0
	}
	return used
}

// SparseColumns marks those that only additions and held read. Any row may lack a value in them.
func (p *Plan) SparseColumns() []bool {
	if !p.integrates() {
		return make([]bool, len(p.Model.Columns))
	}
	sparse := p.columnsIn(p.Model.Equations.Formulas())
	for i, used := range p.usedColumns() {
		sparse[i] = sparse[i] && !used
	}
	return sparse
}

// checkedColumns marks the columns that must be finite in the fitted rows. Under `missing: skip` one that is not used may have gaps.
func (p *Plan) checkedColumns() []bool {
	if p.Model.SkipsMissing {
		return p.usedColumns()
	}
	checked := p.SparseColumns()
	for i, sparse := range checked {
		checked[i] = !sparse
	}
	return checked
}

// cachedSelection returns the cache's column that is 1 in a fitted row, and otherwise 0.
func (p *Plan) cachedSelection() *expr.Node { return p.g.RowVar(0, "fitted") }

// selectsInGo reports whether the routine marks the rows, in place of Prepare. All code must agree on a row
// at the edge, as in x^2 + y^2 <= 25, and back ends round functions and sums of products in their own ways.
func (p *Plan) selectsInGo() bool {
	isProduct := func(n *expr.Node) bool { return n.Op == expr.Mul || n.Op == expr.Neg && n.Args[0].Op == expr.Mul }
	return p.Selected != nil && slices.ContainsFunc(expr.Sorted(p.Selected), func(n *expr.Node) bool {
		return Costly(n) || (n.Op == expr.Add || n.Op == expr.Sub) && slices.ContainsFunc(n.Args, isProduct)
	})
}

// maskKernels makes the rows that are left out add nothing in the two kernels.
func (p *Plan) maskKernels(prepare, pass *kernel.Kernel) {
	g := p.g
	marked := g.Less(g.Const(0), p.cachedSelection())
	p.mask(pass, marked)
	if p.selectsInGo() {
		p.mask(prepare, marked)
		return
	}
	selected := p.inState()(p.Selected)
	p.mask(prepare, selected)
	prepare.RowStores = append(prepare.RowStores, kernel.Store{To: p.cachedSelection(), Value: g.If(selected, g.Const(1), g.Const(0))})
}

func (p *Plan) mask(k *kernel.Kernel, where *expr.Node) {
	g := p.g
	k.Where = where
	// A vector back end gives up on a whole block for one wild argument of a function such as exp or sin. Each takes 1.
	tame := g.Rewriter(func(n *expr.Node, tame func(*expr.Node) *expr.Node) *expr.Node {
		if !Costly(n) {
			return nil
		}
		args := slices.Clone(n.Args)
		for i, arg := range args {
			if arg.On(expr.OnRows) {
				args[i] = g.If(where, tame(arg), g.Const(1))
			}
		}
		return g.Rebuild(n, args)
	})
	masked := func(n *expr.Node) *expr.Node {
		if !n.On(expr.OnRows) || n == p.cachedSelection() {
			return n
		}
		return g.If(where, tame(n), g.Const(0))
	}
	for i, s := range k.RowStores {
		k.RowStores[i].Value = masked(s.Value)
	}
	for i, s := range k.Sums {
		k.Sums[i].A, k.Sums[i].B = masked(s.A), masked(s.B)
	}
}

// Unmasked returns k as it is for the rows in which its Where holds, for a back end that skips the others.
func (p *Plan) Unmasked(k *kernel.Kernel) *kernel.Kernel {
	unmask := p.g.Rewriter(func(n *expr.Node, unmask func(*expr.Node) *expr.Node) *expr.Node {
		if n.Op == expr.If && n.Args[0] == k.Where {
			return unmask(n.Args[1])
		}
		return nil
	})
	plain := *k
	plain.RowStores, plain.Sums = nil, nil
	for _, s := range k.RowStores {
		plain.RowStores = append(plain.RowStores, kernel.Store{To: s.To, Value: unmask(s.Value)})
	}
	for _, s := range k.Sums {
		plain.Sums = append(plain.Sums, kernel.Sum{To: s.To, A: unmask(s.A), B: unmask(s.B)})
	}
	return &plain
}

// planSelection tells the templates about the rows that are fitted.
func (p *Plan) planSelection() {
	p.flag("selects", p.Selected != nil, "some rows may be left out")
	p.flag("selectsInGo", p.selectsInGo(), "prepare needs them marked in the cache")
	fitted := Variable{"fitted", BoolType}
	p.routine(Routine{
		Name: SelectedRoutine, Doc: "reports whether row i is fitted", Params: []Variable{Data, Row}, Results: []Variable{fitted},
	}, func(b *body) { b.set(fitted.at(), p.Selected) })
}

// SelectedRoutine names the routine that tests one row. Summaries call it.
const SelectedRoutine = "selected"
