package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// inState returns a function that makes a formula read the inputs from the State.
func (p *Plan) inState() func(*expr.Node) *expr.Node {
	with := map[*expr.Node]*expr.Node{p.blend(): p.slots.blend}
	for i, input := range p.Model.Inputs {
		with[input.Node] = p.slots.inputs[i]
	}
	return p.g.Substituter(with)
}

// planPass makes the kernels that sum over the rows.
func (p *Plan) planPass() {
	if p.sums == nil {
		return
	}
	p.Pass = p.sumKernel("pass", "sums the cost and what its derivatives are made of", p.slots.sums, p.sums)
	p.planPrepare(p.Pass)
}

// sumKernel returns a kernel that leaves in each of the slots the total,
// over the rows, of the products of its pairs.
func (p *Plan) sumKernel(name, doc string, slots []*expr.Node, sums [][][2]*expr.Node) *Kernel {
	g, inState := p.g, p.inState()
	k := &Kernel{Name: name, Doc: doc, OnRows: true}
	rows := g.Var(RowCount, "rows")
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
			k.Sums = append(k.Sums, Sum{slots[i], a, b})
		case p.Selected != nil && !a.Is(0):
			k.Sums = append(k.Sums, Sum{slots[i], p.cachedSelection(), g.Mul(a, b)})
		default:
			k.Stores = append(k.Stores, Store{slots[i], g.Mul(g.Mul(a, b), rows)})
		}
	}
	return k
}

// mostCached bounds the cache's columns, so that a batch's caches fit on its stack.
const mostCached = 14

// planPrepare moves work on data alone out of the passes into the cache, and
// checks the columns in which a NaN or an infinity could go unseen.
func (p *Plan) planPrepare(pass *Kernel) {
	g := p.g
	k := &Kernel{Name: "prepare", Doc: "does the work that depends on the data alone", OnRows: true}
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
		p.Cached, k.RowStores = append(p.Cached, n), append(k.RowStores, Store{to, n})
		return to
	})
	for i, s := range pass.Sums {
		pass.Sums[i].A, pass.Sums[i].B = cache(s.A), cache(s.B)
	}
	if flaws.Is(0) && len(p.Cached) == 0 {
		return
	}
	// Zero times the flaws is zero or NaN.
	to := p.slots.sums[len(p.slots.sums)-1]
	switch {
	case !flaws.Is(0):
		k.Sums = []Sum{{to, flaws, g.Const(0)}}
	case p.Selected != nil:
		// The first sum is where a back end gives up, so the count of rows must not be first.
		k.Sums = []Sum{{to, p.Model.Columns[slices.Index(p.checkedColumns(), true)].Node, g.Const(0)}}
	default:
		k.Stores = []Store{{to, flaws}}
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
		if m == p.slots.blend {
			return false
		}
		if len(m.Args) > 0 && m.On(expr.OnRows) {
			cost += m.Cost()
		}
	}
	return cost > 2*expr.ProductCost
}

// propagating returns the nodes that make one of the kernel's sums NaN or infinite if they are.
func propagating(k *Kernel) map[*expr.Node]bool {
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
