package plan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library"
)

// On an image each predictor is an axis, with few distinct values. A costly formula that uses only one axis is
// then computed once for each of those values, into a table in which the pass looks it up. An exponential is first taken apart:
//
//	exp(f(x) + g(y)) = exp(f(x))·exp(g(y))
//
// So 7 by 7 pixels take 14 exponentials in place of 49, and the erf of a pixel's edge is shared by its row or its column.

// tableSlots is the size of a table. The one slot more keeps the same row of each out of the same set of the processor's cache.
const tableSlots = library.StackRows + 1

// axes finds the axis of each formula of a Stack's pass. An axis is named by the index of its column in the Data.
type axes struct {
	g  *expr.Graph
	of map[*expr.Node]int
}

// These stand for the axis of a formula that is the same on every row, and of one that depends on more than an axis.
const noAxis, mixedAxes = -1, -2

func (a *axes) axis(n *expr.Node) int {
	axis, known := a.of[n]
	switch {
	case known:
		return axis
	case !n.On(expr.OnRows):
		return noAxis
	case len(n.Args) == 0:
		return mixedAxes
	}
	axis = noAxis
	for _, arg := range n.Args {
		if own := a.axis(arg); axis == noAxis {
			axis = own
		} else if own != noAxis && own != axis {
			axis = mixedAxes
		}
	}
	a.of[n] = axis
	return axis
}

// addTerms adds factor·n to the terms, which are by axis. It reports false if n is no sum of such terms.
func (a *axes) addTerms(terms map[int]*expr.Node, factor, n *expr.Node) bool {
	g := a.g
	if axis := a.axis(n); axis != mixedAxes {
		if n = g.Mul(factor, n); terms[axis] != nil {
			n = g.Add(terms[axis], n)
		}
		terms[axis] = n
		return true
	}
	switch {
	case n.Op == expr.Neg:
		return a.addTerms(terms, g.Neg(factor), n.Args[0])
	case n.Op == expr.Add:
		return a.addTerms(terms, factor, n.Args[0]) && a.addTerms(terms, factor, n.Args[1])
	case n.Op == expr.Sub:
		return a.addTerms(terms, factor, n.Args[0]) && a.addTerms(terms, g.Neg(factor), n.Args[1])
	case n.Op == expr.Mul && !n.Args[0].On(expr.OnRows):
		return a.addTerms(terms, g.Mul(factor, n.Args[0]), n.Args[1])
	case n.Op == expr.Mul && !n.Args[1].On(expr.OnRows):
		return a.addTerms(terms, g.Mul(factor, n.Args[1]), n.Args[0])
	}
	return false
}

// separate returns an exponential as a product with a factor for each axis, or nil.
func (a *axes) separate(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
	g, terms := a.g, map[int]*expr.Node{noAxis: a.g.Const(0)}
	if n.Op != expr.Call || n.Func != expr.Builtin("exp") || a.axis(n) != mixedAxes || !a.addTerms(terms, g.Const(1), n.Args[0]) {
		return nil
	}
	product, constant := g.Const(1), terms[noAxis]
	for _, axis := range slices.Sorted(maps.Keys(terms))[1:] {
		product, constant = g.Mul(product, g.Call("exp", g.Add(terms[axis], constant))), g.Const(0)
	}
	return product
}

// onAxes gives the Stack a pass that looks up what depends on one axis, and the kernel that fills its tables. shared has what
// each shared column stands for. It reports false, and does nothing, unless there are several axes and something costly on one.
func (p *Plan) onAxes(s *Stack, shared []*expr.Node) bool {
	g, a := p.g, &axes{g: p.g, of: map[*expr.Node]int{}}
	columnsOn := map[int][]int{}
	for _, n := range expr.Sorted(s.Double.Pass.Roots()...) {
		if n.Op != expr.Column {
			continue
		}
		if read := slices.DeleteFunc(expr.Sorted(shared[n.Index]), func(m *expr.Node) bool { return m.Op != expr.Column }); len(read) == 1 {
			a.of[n], columnsOn[read[0].Index] = read[0].Index, append(columnsOn[read[0].Index], n.Index)
		}
	}
	if len(columnsOn) < 2 {
		return false
	}
	pass, separate := renamed(s.Double.Pass, "passGrid"), g.Rewriter(a.separate)
	tabulate := &kernel.Kernel{Name: "tabulate", Doc: "computes what depends on one axis, for each of its values", OnRows: true, ResultRows: tableSlots}
	var tabled []int // the axes that have a table
	lookUp := g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		axis, table := a.axis(n), len(pass.Lookups)
		if axis < 0 || n.IsTruth() || !slices.ContainsFunc(expr.Sorted(n), func(m *expr.Node) bool { return m.On(expr.OnRows) && Costly(m) }) {
			return nil
		}
		if !slices.Contains(tabled, axis) {
			tabled, s.Axes = append(tabled, axis), append(s.Axes, library.Axis{Columns: columnsOn[axis]})
		}
		place := s.Shared + slices.Index(tabled, axis)
		to := g.RowVar(-1, fmt.Sprint("table", table))
		tabulate.RowStores = append(tabulate.RowStores, kernel.Store{To: g.RowVar(table, to.Name), Value: n})
		pass.Lookups = append(pass.Lookups, kernel.Lookup{To: to, Place: g.Column(place, fmt.Sprint("place", place)), Slot: s.Slots + table*tableSlots})
		return to
	})
	pass.Sums = nil
	for _, sum := range s.Double.Pass.Sums {
		pass.Sums = append(pass.Sums, kernel.Sum{To: sum.To, A: lookUp(separate(sum.A)), B: lookUp(separate(sum.B))})
	}
	if len(tabled) == 0 {
		return false
	}
	s.Double.Tabulate, s.Double.PassGrid, s.Spare = tabulate, pass, max(s.Spare, len(pass.Lookups)*tableSlots)
	return true
}
