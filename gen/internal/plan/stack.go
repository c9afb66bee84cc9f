package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library"
)

// Stack has the kernels of FitStack, which have a curve in each lane, and the rest of a library.Kernels. They exist only as assembly.
// In them a Column is a value that the curves share, and a RowVar a column of each curve's own: the
// first is the observed one. Over several blocks of rows their results add up.
type Stack struct {
	// Damp and Errors are the Plan's, as are the Step and the Accelerate of Double.
	Start, Begin, Damp, Errors *kernel.Kernel
	Summaries                  []*kernel.Kernel
	SharesStart                bool
	Double, Single             Stage

	Slots, Given, Spare, Shared, Own, Lookups, Grid int
	Learnt                                          library.Span
	Axes                                            []library.Axis
	Signals                                         []int
	Delays                                          []library.Delay
}

// Stage has the kernels of one precision. Any but Step may be nil.
type Stage struct{ Prepare, Pass, Step, Accelerate, PassGrid, Tabulate, Arguments *kernel.Kernel }

// Kernels returns the kernels that only the Stack has.
func (s *Stack) Kernels() []*kernel.Kernel {
	all := append(slices.Clone(s.Summaries), s.Start, s.Begin, s.Single.Step, s.Single.Accelerate)
	for _, stage := range []Stage{s.Double, s.Single} {
		all = append(all, stage.Prepare, stage.Pass, stage.PassGrid, stage.Tabulate, stage.Arguments)
	}
	return slices.DeleteFunc(all, func(k *kernel.Kernel) bool { return k == nil })
}

// mostStacked bounds the free parameters of a Stack. With more, the horizontal sums that it
// saves are a small part of a fit, and its kernels take long to assemble.
const mostStacked = 10

// observesColumn reports whether the model's left side has a column that the curves of a stack can replace.
func (p *Plan) observesColumn() bool { return p.Model.Observed != nil }

// planStack plans FitStack. Every model with such a column has it, but only some have kernels for it.
func (p *Plan) planStack() {
	defer p.dropRoughCost(p.Pass)
	p.flag("observesColumn", p.observesColumn(), "the model's left side has an observed column")
	if !p.observesColumn() {
		return
	}
	left := p.Model.Observed
	p.count("observedColumn", left.Index, "and this is its index")
	// Only Go can mark the rows at the edge of such a selection, so the curves must share it.
	selectsItself := p.selectsInGo() && expr.Uses(p.Selected)[left] > 0
	// The curves share the rows' positions in the tables.
	looksUpAlone := p.looksUp() && (p.looksUpObserved() || p.dynamic() && slices.ContainsFunc(p.Calls, func(n *expr.Node) bool { return n.On(expr.OnParams) }))
	if p.Step == nil || looksUpAlone || p.Model.OmitsStack || selectsItself || !p.recursInLanes(left) || len(p.free()) > mostStacked {
		return
	}
	s := &Stack{Own: 1, Slots: p.State.Size, Given: p.slots.sums[0].Index, Damp: p.Damp, Errors: p.Errors, Double: Stage{Step: p.Step, Accelerate: p.Accelerate}}
	s.Begin = p.stateKernel("beginCurves", "readies each curve's fit, from its start or from where the steps in float32 have ended", p.iteration.Begin())
	s.Learnt.First, s.Learnt.Len = p.iteration.Learnt()
	shared, recurring := p.splitRows(s)
	if p.dynamic() {
		s.Slots += recurring.replacePasses(s.Slots)
	} else if len(p.nonlinear()) > 0 && !p.onAxes(s, shared) {
		s.Double.PassGrid, s.Grid = p.onGrid(s)
	}
	if len(p.nonlinear()) > 0 && s.Lookups == 0 {
		s.Single = p.inFloat32(s.Double)
	}
	p.dropRoughCost(s.Double.Pass, s.Double.PassGrid)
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

// inFloat32 returns the stage for the early steps. Its passes leave out the sums that only a verdict or the errors need.
func (p *Plan) inFloat32(double Stage) (s Stage) {
	s.Step = p.stateKernel("stepCurves32", "takes an early step", p.iteration.EarlyStep())
	s.Step.Single = true
	read := expr.Uses(s.Step.Roots()...)
	narrowed := func(k *kernel.Kernel) *kernel.Kernel {
		if k == nil {
			return nil
		}
		k = renamed(k, k.Name+"32")
		k.Single, k.Sums = true, slices.DeleteFunc(slices.Clone(k.Sums), func(sum kernel.Sum) bool { return read[sum.To] == 0 })
		return k
	}
	s.Prepare, s.Pass, s.PassGrid, s.Arguments = narrowed(double.Prepare), narrowed(double.Pass), narrowed(double.PassGrid), narrowed(double.Arguments)
	s.Tabulate, s.Accelerate = narrowed(double.Tabulate), narrowed(double.Accelerate)
	if s.Prepare != nil {
		loaded := expr.Uses(cmp.Or(s.Pass, s.PassGrid).Roots()...)
		s.Prepare.RowStores = slices.DeleteFunc(slices.Clone(s.Prepare.RowStores), func(store kernel.Store) bool { return loaded[store.To] == 0 })
		if len(s.Prepare.RowRoots()) == 0 {
			s.Prepare = nil
		}
	}
	return s
}

// dropRoughCost takes that sum out of those passes, which may be nil.
func (p *Plan) dropRoughCost(passes ...*kernel.Kernel) {
	for _, k := range passes {
		if k != nil && p.fused != nil && p.fused.roughCost > 0 {
			k.Sums = slices.DeleteFunc(slices.Clone(k.Sums), func(sum kernel.Sum) bool { return sum.To == p.slots.sums[p.fused.roughCost] })
		}
	}
}

// renamed returns a copy of k with that name.
func renamed(k *kernel.Kernel, name string) *kernel.Kernel {
	other := *k
	other.Name = name
	return &other
}

// splitRows makes a Stack's Prepare and Pass from the Plan's, and its starts. It returns the
// shared values: the largest formulas that use neither the observed column nor a parameter.
// The Pass still has the model's tracks, which the recurrences can replace.
func (p *Plan) splitRows(s *Stack) (shared []*expr.Node, r *recurrences) {
	g, observed := p.g, p.Model.Observed
	inputs, cached := map[*expr.Node]*expr.Node{}, map[*expr.Node]*expr.Node{}
	for i, input := range p.Model.Inputs {
		inputs[p.slots.inputs[i]] = input.Node
	}
	if p.Prepare != nil {
		for _, store := range p.Prepare.RowStores {
			cached[store.To] = store.Value
		}
	}
	if p.selectsInGo() {
		cached[p.cachedSelection()] = g.If(p.Selected, g.Const(1), g.Const(0))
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
	prepare := &kernel.Kernel{Name: "prepareCurves", Doc: "does the work that depends on each curve's data alone", OnRows: true}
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
	splitSums := func(to, from *kernel.Kernel) {
		to.Stores = from.Stores
		for _, sum := range from.Sums {
			to.Sums = append(to.Sums, kernel.Sum{To: sum.To, A: split(sum.A), B: split(sum.B)})
		}
	}
	if p.Prepare != nil {
		for _, store := range p.Prepare.RowStores {
			if !isShared(store.Value) {
				own[store.To] = g.RowVar(s.Own, fmt.Sprint("own", s.Own))
				prepare.RowStores = append(prepare.RowStores, kernel.Store{To: own[store.To], Value: split(store.Value)})
				s.Own++
			}
		}
		if splitSums(prepare, p.Prepare); len(prepare.RowRoots()) > 0 {
			s.Double.Prepare = prepare
		}
	}
	p.placeLookups(s, own, share)
	s.Double.Pass = &kernel.Kernel{Name: "passCurves", Doc: p.Pass.Doc, OnRows: true}
	splitSums(s.Double.Pass, p.Pass)
	r = p.shareSignals(s, share)
	p.planStarts(s, split)
	s.Shared = len(shared)
	return shared, r
}
