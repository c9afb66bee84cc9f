package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/solve"
)

// Stack has the kernels of FitStack, which have a curve in each lane. They exist only as assembly, and
// runtime/solve calls them. In them a Column is a value that the curves share, and a RowVar a column
// of each curve's own: the first is the observed one. Over several blocks of rows their results add up.
type Stack struct {
	// Prepare, Pass and Step are the Plan's. Begin readies the State for them. Prepare may be nil, and so may Pass if there is a PassGrid.
	Begin, Prepare, Pass, Step *Kernel
	// These take the early steps in float32. They are nil for a linear model, and the first may be for any.
	Prepare32, Pass32, Step32 *Kernel
	// These are the passes for an even grid, or nil.
	PassGrid, PassGrid32 *Kernel
	// These, which may be nil, precede each pass of a model that has Delays.
	Arguments, Arguments32 *Kernel
	Signals                []int
	Delays                 []solve.Delay
	Layout                 solve.Layout
}

// Kernels returns the kernels that the Stack has.
func (s *Stack) Kernels() []*Kernel {
	all := []*Kernel{s.Begin, s.Prepare, s.Pass, s.Step, s.Prepare32, s.Pass32, s.Step32, s.PassGrid, s.PassGrid32, s.Arguments, s.Arguments32}
	return slices.DeleteFunc(all, func(k *Kernel) bool { return k == nil })
}

// mostStacked bounds the free parameters of a Stack. With more, the horizontal sums that it
// saves are a small part of a fit, and its kernels take long to assemble.
const mostStacked = 10

// planStack plans FitStack. Every model with one column on its left has it, but only some have kernels for it.
func (p *Plan) planStack() {
	left := p.Model.Single().Left
	observes := left != nil && left.Op == expr.Column
	p.flag("observesColumn", observes, "the model's left side is one column")
	if !observes {
		return
	}
	p.count("observedColumn", left.Index, "and this is its index")
	if p.Step == nil || p.Tabled() || !p.recursInLanes(left) || len(p.free()) > mostStacked {
		return
	}
	s, shared, recurring := p.splitRows()
	early := p.newEarlySlots()
	s.Begin = p.stateKernel("beginCurves", "readies each curve's fit, from its start or from where the steps in float32 have ended", p.beginStores(early))
	s.Step = renamed(p.Step, "stepCurves", false)
	p.layOutStack(&s.Layout, early)
	_, nonlinear := p.unknowns()
	if p.dynamic() {
		s.Layout.Early += recurring.replacePasses(s.Layout.Size + s.Layout.Early)
	} else if len(nonlinear) > 0 {
		s.PassGrid, s.Layout.Grid = p.onGrid(s)
	}
	if len(nonlinear) > 0 {
		s.Pass32, s.PassGrid32 = renamed(s.Pass, "passCurves32", true), renamed(s.PassGrid, "passGrid32", true)
		s.Arguments32 = renamed(s.Arguments, "arguments32", true)
		s.Step32 = p.stateKernel("stepCurves32", "takes an early step", p.earlyStores(early))
		if s.Step32.Single = true; s.Prepare != nil && len(s.Prepare.RowStores) > 0 {
			s.Prepare32 = renamed(s.Prepare, "prepareCurves32", true)
		}
	}
	p.Stack = s

	p.count("numShared", len(shared), "values in each row that the curves of a stack share")
	values := Variable{"values", floats("numShared")}
	p.routine(Routine{
		Name: "sharedRow", Doc: "returns what the curves of a stack share in row i", Params: []Variable{Data, Row}, Results: []Variable{values},
	}, func(b *body) {
		for i, n := range shared {
			b.set(values.at(i), n)
		}
	})
}

// layOutStack tells the runtime where the State has what it reads and writes.
func (p *Plan) layOutStack(l *solve.Layout, early earlySlots) {
	s := p.slots
	l.Size, l.Carried, l.Early = p.State.Size, s.last[len(s.last)-1].Index+1, early.count()
	l.Start, l.Verdict, l.Cost = s.start[0].Index, s.verdict.Index, s.cost.Index
	if p.robust() {
		l.Point, l.RSS = s.best[0].Index, s.rss.Index
	} else {
		l.Predicted = s.predicted.Index
	}
}

// renamed returns a copy of k, which may be nil, with that name and precision.
func renamed(k *Kernel, name string, single bool) *Kernel {
	if k == nil {
		return nil
	}
	other := *k
	other.Name, other.Single = name, single
	return &other
}

// splitRows makes a Stack's Prepare and Pass from the Plan's. It also returns the
// shared values: the largest formulas that use neither the observed column nor a parameter.
// The Pass still has the model's tracks, which the recurrences can replace.
func (p *Plan) splitRows() (s *Stack, shared []*expr.Node, r *recurrences) {
	g, observed := p.g, p.Model.Single().Left
	s = &Stack{Layout: solve.Layout{Own: 1}}
	inputs, cached := map[*expr.Node]*expr.Node{}, map[*expr.Node]*expr.Node{}
	for i, input := range p.Model.Inputs {
		inputs[p.slots.inputs[i]] = input.Node
	}
	if p.Prepare != nil {
		for _, store := range p.Prepare.RowStores {
			cached[store.To] = store.Value
		}
	}
	// plain puts a formula in terms of the Data alone.
	plain := g.Rewriter(func(n *expr.Node, plain func(*expr.Node) *expr.Node) *expr.Node {
		if cached[n] != nil {
			return plain(cached[n])
		}
		return inputs[n]
	})
	isShared := func(n *expr.Node) bool {
		n = plain(n)
		return n.On(expr.OnRows) && !n.On(expr.OnParams|expr.OnVars) && !n.IsTruth() && !slices.Contains(expr.Sorted(n), observed)
	}
	prepare := &Kernel{Name: "prepareCurves", Doc: "does the work that depends on each curve's data alone", OnRows: true}
	own := map[*expr.Node]*expr.Node{observed: g.RowVar(0, "observed")}
	share := func(n *expr.Node) *expr.Node {
		if !slices.Contains(shared, n) {
			shared = append(shared, n)
		}
		i := slices.Index(shared, n)
		return g.Column(i, fmt.Sprint("shared", i))
	}
	split := g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		if !isShared(n) {
			return own[n]
		}
		return share(plain(n))
	})
	splitSums := func(to, from *Kernel) {
		to.Stores = from.Stores
		for _, sum := range from.Sums {
			to.Sums = append(to.Sums, Sum{sum.To, split(sum.A), split(sum.B)})
		}
	}
	if p.Prepare != nil {
		for _, store := range p.Prepare.RowStores {
			if !isShared(store.Value) {
				own[store.To] = g.RowVar(s.Layout.Own, fmt.Sprint("own", s.Layout.Own))
				prepare.RowStores = append(prepare.RowStores, Store{own[store.To], split(store.Value)})
				s.Layout.Own++
			}
		}
		if splitSums(prepare, p.Prepare); len(prepare.RowRoots()) > 0 {
			s.Prepare = prepare
		}
	}
	s.Pass = &Kernel{Name: "passCurves", Doc: p.Pass.Doc, OnRows: true}
	splitSums(s.Pass, p.Pass)
	r = p.shareSignals(s, share)
	s.Layout.Shared = len(shared)
	return s, shared, r
}

// beginStores returns the State before the first pass in float64. A fit that resumes
// must there find the cost that float32 foretold, or else its pass is rejected.
func (p *Plan) beginStores(early earlySlots) (stores []Store) {
	g, s, zero := p.g, p.slots, p.g.Const(0)
	resumes := g.Compare(expr.Equal, early.verdict, g.Const(finished))
	for k, param := range p.Model.Params {
		start := p.clamp(k, s.start[k])
		x, last := start, start
		if !param.Fixed {
			moved := g.And(resumes, g.Compare(expr.Equal, s.hold[k], zero))
			x, last = g.If(moved, p.clamp(k, param.Node), start), g.If(moved, s.last[k], start)
		}
		stores = append(stores, Store{s.x[k], x}, Store{s.last[k], last}, Store{s.best[k], x}, Store{s.start[k], start})
	}
	if p.robust() {
		stores = append(stores, Store{s.blend, g.If(resumes, s.blend, g.Const(1))})
	}
	return append(stores, Store{s.cost, g.If(resumes, early.bar, g.Const(math.Inf(1)))}, Store{s.predicted, zero})
}
