package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

// planPass makes the kernels that sum over the rows.
func (p *Plan) planPass() {
	if p.sums == nil {
		return
	}
	p.Pass = p.sumKernel("pass", "sums the cost and what its derivatives are made of", p.slots.sums,
		append(slices.Clone(p.sums), [][2]*expr.Node{{p.g.Const(1), p.g.Const(1)}}))
	p.planPrepare(p.Pass)
}

// sumKernel returns a kernel that leaves in each of the slots the total,
// over the rows, of the products of its pairs.
func (p *Plan) sumKernel(name, doc string, slots []*expr.Node, sums [][][2]*expr.Node) *kernel.Kernel {
	g, inState := p.g, p.inState()
	k := &kernel.Kernel{Name: name, Doc: doc, OnRows: true}
	rows := g.Var(kernel.RowCount, "rows")
	if len(p.Model.Columns) == 0 {
		rows = g.Const(1)
	}
	for i, pairs := range sums {
		a, b := g.Const(0), g.Const(1)
		for _, pair := range pairs {
			a = g.Add(a, g.Mul(pair[0], pair[1]))
		}
		if len(pairs) == 1 {
			a, b = pairs[0][0], pairs[0][1]
		}
		if a, b = inState(a), inState(b); !a.On(expr.OnRows) {
			a, b = b, a
		}
		switch {
		case a.On(expr.OnRows):
			k.Sums = append(k.Sums, kernel.Sum{To: slots[i], A: a, B: b})
		case p.Selected != nil && !a.Is(0):
			k.Sums = append(k.Sums, kernel.Sum{To: slots[i], A: p.cachedSelection(), B: g.Mul(a, b)})
		default:
			k.Stores = append(k.Stores, kernel.Store{To: slots[i], Value: g.Mul(g.Mul(a, b), rows)})
		}
	}
	return k
}

// mostCached bounds the cache's columns, so that a batch's caches fit on its stack.
const mostCached = 14

// planPrepare moves work on data alone out of the passes into the cache, and
// checks the columns in which a NaN or an infinity could go unseen.
func (p *Plan) planPrepare(pass *kernel.Kernel) {
	g := p.g
	k := &kernel.Kernel{Name: "prepare", Doc: "does the work that depends on the data alone", OnRows: true}
	flaws := g.Const(0)
	seen := propagating(pass)
	for i, checked := range p.checkedColumns() {
		if column := p.Model.Columns[i].Node; checked && !seen[column] {
			flaws = g.Add(flaws, column)
		}
	}
	if p.Selected != nil {
		p.Cached = []*expr.Node{p.Selected}
	}
	cache := g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		if !p.worthCaching(n) || len(p.Cached) == mostCached {
			return nil
		}
		to := g.RowVar(len(p.Cached), fmt.Sprint("cached", len(p.Cached)))
		p.Cached, k.RowStores = append(p.Cached, n), append(k.RowStores, kernel.Store{To: to, Value: n})
		return to
	})
	for i, s := range pass.Sums {
		pass.Sums[i].A, pass.Sums[i].B = cache(s.A), cache(s.B)
	}
	if flaws.Is(0) && len(p.Cached) == 0 {
		return
	}
	// Zero times the flaws is zero or NaN.
	if to := p.slots.flaws(); flaws.Is(0) {
		k.Stores = []kernel.Store{{To: to, Value: flaws}}
	} else {
		k.Sums = []kernel.Sum{{To: to, A: flaws, B: g.Const(0)}}
	}
	if p.Selected != nil {
		p.maskKernels(k, pass)
	}
	p.Prepare = k
}

// worthCaching reports whether n depends on the data alone and takes longer than a load.
func (p *Plan) worthCaching(n *expr.Node) bool {
	if !n.On(expr.OnRows) || n.On(expr.OnParams) || n.IsTruth() || n.Op == expr.Neg {
		return false
	}
	var cost expr.Cost
	for _, m := range expr.Sorted(n) {
		if m == p.slots.Scalars[slot.Phase] {
			return false
		}
		if len(m.Args) > 0 && m.On(expr.OnRows) {
			cost += m.Cost()
		}
	}
	return cost > 2*expr.ProductCost
}

// propagating returns the nodes that make one of the kernel's sums NaN or infinite if they are.
func propagating(k *kernel.Kernel) map[*expr.Node]bool {
	seen := map[*expr.Node]bool{}
	for _, root := range k.RowRoots() {
		seen[root] = true
	}
	order := expr.Sorted(k.RowRoots()...)
	for i := len(order) - 1; i >= 0; i-- {
		n := order[i]
		if !seen[n] {
			continue
		}
		switch n.Op {
		case expr.Neg, expr.Add, expr.Sub, expr.Mul, expr.Chain:
			for _, a := range n.Args {
				seen[a] = true
			}
		case expr.Div:
			seen[n.Args[0]] = true
		case expr.Call:
			seen[n.Args[0]] = seen[n.Args[0]] || n.Func.Propagates
		default:
		}
	}
	return seen
}
