package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// A Stack computes its curves' starts in the lanes, if their summaries can be carried from row to row.
// Each kernel of its Summaries serves all those whose arguments are known by then.

// start returns the formula of parameter k's start.
func (p *Plan) start(k int) *expr.Node {
	if p.Linear.Has(k) && !p.Model.Loss.Counts() {
		return p.or(p.Model.Params[k].Start, 0)
	}
	return p.or(p.Model.Params[k].Start, 1)
}

// carriedSummaries are the ones that can.
var carriedSummaries = []string{"sum", "mean", "min", "max", "argmin", "argmax", "first", "last"}

// summariser builds those kernels.
type summariser struct {
	g     *expr.Graph
	stack *Stack
	// rows is the slot that counts the rows. It is NaN if a back end has given up.
	rows   *expr.Node
	kernel *kernel.Kernel
}

// planStarts gives the Stack those kernels, unless the starts need Go. split puts a formula in terms of the Stack's columns.
func (p *Plan) planStarts(s *Stack, split func(*expr.Node) *expr.Node) {
	g, inState, observed := p.g, p.inState(), p.Model.Observed
	var own []int // the parameters whose starts differ from curve to curve
	var starts []*expr.Node
	for k := range p.Model.Params {
		if expr.Uses(p.start(k))[observed] > 0 {
			own, starts = append(own, k), append(starts, inState(p.plain(p.start(k))))
		}
	}
	needsGo := func(n *expr.Node) bool {
		return n.LacksVectorForm() != "" || n.Op == expr.Summary && !slices.Contains(carriedSummaries, n.Name)
	}
	if p.Selected != nil || p.ComputesBounds() || p.summarisesScale() || slices.ContainsFunc(expr.Sorted(starts...), needsGo) {
		return
	}
	b, sound := &summariser{g: g, stack: s}, (*expr.Node)(nil)
	for {
		ready := slices.DeleteFunc(expr.Sorted(starts...), func(n *expr.Node) bool {
			return n.Op != expr.Summary || slices.ContainsFunc(n.Args, func(arg *expr.Node) bool { return arg.On(expr.OnSummary) })
		})
		if len(ready) == 0 {
			break
		}
		b.beginKernel()
		results := map[*expr.Node]*expr.Node{}
		for _, n := range ready {
			results[n] = b.summarise(n.Name, split(n.Args[0]), split(n.Args[len(n.Args)-1]))
		}
		// A Carry must change before those that its Next uses.
		slices.Reverse(b.kernel.Carries)
		starts, sound = mapped(starts, g.Substituter(results)), g.And(sound, g.Less(g.Const(0), b.rows))
	}
	s.Start = &kernel.Kernel{Name: "startCurves", Doc: "computes the starts that depend on each curve"}
	for i, k := range own {
		s.Start.Stores = append(s.Start.Stores, kernel.Store{To: p.slots.Start[k], Value: g.If(sound, starts[i], g.Const(math.NaN()))})
	}
	if len(own) == 0 {
		s.Start, s.SharesStart = nil, true
	}
}

// slot returns a new one of the Stack's spare slots.
func (b *summariser) slot() *expr.Node {
	b.stack.Spare++
	return b.g.Var(b.stack.Slots+b.stack.Spare-1, fmt.Sprint("summary", b.stack.Spare))
}

func (b *summariser) beginKernel() {
	b.rows = b.slot()
	b.kernel = &kernel.Kernel{
		Name: fmt.Sprint("summarise", len(b.stack.Summaries)+1), Doc: "summarises each curve, for its start", OnRows: true,
		Stores: []kernel.Store{{To: b.rows, Value: b.g.Var(kernel.RowCount, "rows")}},
	}
	b.stack.Summaries = append(b.stack.Summaries, b.kernel)
}

// carry returns the Carry that begins with first, and that next takes from one row to the following. The kernel has each only once.
func (b *summariser) carry(first float64, next func(before *expr.Node) *expr.Node) kernel.Carry {
	for _, c := range b.kernel.Carries {
		if c.Next == next(c.To) && c.First == b.g.Const(first) {
			return c
		}
	}
	c := kernel.Carry{Slot: b.slot(), First: b.g.Const(first)}
	c.To = b.g.RowVar(-1, c.Slot.Name)
	c.Next = next(c.To)
	b.kernel.Carries = append(b.kernel.Carries, c)
	return c
}

// summarise carries the summary of y with that name, and returns its result. x is the first argument of argmin and argmax.
func (b *summariser) summarise(name string, x, y *expr.Node) *expr.Node {
	g, sign := b.g, b.g.Const(1)
	switch name {
	case "sum", "mean":
		sum := b.carry(0, func(before *expr.Node) *expr.Node { return g.Add(before, y) }).Slot
		if name == "mean" {
			return g.Div(sum, b.rows)
		}
		return sum
	case "first":
		return b.carry(math.NaN(), func(before *expr.Node) *expr.Node { return g.If(g.Compare(expr.NotEqual, before, before), y, before) }).Slot
	case "last":
		return b.carry(math.NaN(), func(*expr.Node) *expr.Node { return y }).Slot
	case "max", "argmax":
		y, sign = g.Neg(y), g.Const(-1)
	}
	least := b.carry(math.Inf(1), func(before *expr.Node) *expr.Node { return g.Call("least", y, before) })
	if name == "min" || name == "max" {
		return g.Mul(sign, least.Slot)
	}
	return b.carry(math.NaN(), func(before *expr.Node) *expr.Node { return g.If(g.Less(y, least.To), x, before) }).Slot
}
