package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library"
)

// In a Stack each lane runs through its curve's rows in order, so the recurrence of a convolution is part of the pass, and
// needs no track. runtime/internal/convolve explains the recurrence. With a delay each lane reads the input at a place of its
// own. That is done only on an even grid, where the runtime shifts the input by whole rows and the kernel does the fraction.

// recursInLanes reports whether the model's tracks can all be recurrences of a Stack: convolutions with one time and no period, of inputs that the curves share.
func (p *Plan) recursInLanes(observed *expr.Node) bool {
	return len(p.usedTracks) == len(p.Convolutions) && !slices.ContainsFunc(p.Convolutions, expr.Convolution.Repeats) && !slices.ContainsFunc(p.signals, func(s expr.Signal) bool {
		return s.Time != p.signals[0].Time || expr.Uses(s.Value, s.Time)[observed] > 0
	})
}

// recurrences builds the passes of a Stack whose model has convolutions.
type recurrences struct {
	*Plan
	stack *Stack
	// time and inputs are the shared columns of the signals.
	time   *expr.Node
	inputs map[expr.Signal]*expr.Node
	// firstSlot is the first that is free, after the State.
	firstSlot int
	slots     map[string]*expr.Node
	arguments []kernel.Store
	ownOf     map[delayedSignal]int

	// The rest are of the pass at hand.
	spacing *expr.Node // nil unless it is for an even grid
	// Those of the convolutions use those of the inputs, so they change first.
	carries, inputCarries []kernel.Carry
}

// delayedSignal is an input as the convolutions with one delay see it.
type delayedSignal struct {
	expr.Signal
	delay *expr.Node
}

// shareSignals makes shared columns of the convolutions' inputs and time.
func (p *Plan) shareSignals(s *Stack, share func(*expr.Node) *expr.Node) *recurrences {
	r := &recurrences{Plan: p, stack: s, inputs: map[expr.Signal]*expr.Node{}, slots: map[string]*expr.Node{}, ownOf: map[delayedSignal]int{}}
	for _, signal := range p.signals {
		r.time, r.inputs[signal] = share(signal.Time), share(signal.Value)
		s.Signals = append(s.Signals, r.inputs[signal].Index)
	}
	return r
}

// replacePasses gives the Stack passes in which recurrences take the place of the tracks. It returns the number of slots that they need.
func (r *recurrences) replacePasses(firstSlot int) (slots int) {
	s, withTracks := r.stack, r.stack.Double.Pass
	r.firstSlot = firstSlot
	s.Grid = r.time.Index
	if s.Double.Pass = nil; !slices.ContainsFunc(r.Convolutions, func(c expr.Convolution) bool { return !c.Delay.Is(0) }) {
		s.Double.Pass = r.pass(withTracks, withTracks.Name)
	}
	r.spacing = r.g.FirstRow(s.Shared, "spacing")
	s.Double.PassGrid = r.pass(withTracks, "passGrid")
	if len(r.arguments) > 0 {
		s.Double.Arguments = r.stateKernel("arguments", "gives the runtime the rate and the delay of each convolution that has one", r.arguments)
	}
	return len(r.slots)
}

// pass returns a kernel with the sums of withTracks.
func (r *recurrences) pass(withTracks *kernel.Kernel, name string) *kernel.Kernel {
	r.carries, r.inputCarries = nil, nil
	read, with := expr.Uses(withTracks.Roots()...), map[*expr.Node]*expr.Node{}
	for i, c := range r.Convolutions {
		track := func(part expr.ConvolutionPart) *expr.Node { return c.Track(r.g, part) }
		now, input := r.recur(i, c, read[track(expr.ConvolutionMoment)] > 0)
		with[track(expr.ConvolutionValue)], with[track(expr.ConvolutionMoment)] = now.value, now.moment
		// This cancels for a large rate, which costs only some digits of the derivative.
		with[track(expr.ConvolutionSlope)] = r.g.Sub(input, r.g.Mul(r.inKernel(c.Rate), now.value))
	}
	k, replace := renamed(withTracks, name), r.g.Substituter(with)
	k.Sums, k.Carries = nil, slices.Concat(r.carries, r.inputCarries)
	for _, sum := range withTracks.Sums {
		k.Sums = append(k.Sums, kernel.Sum{To: sum.To, A: replace(sum.A), B: replace(sum.B)})
	}
	return k
}

// inKernel returns a formula over parameters and inputs as a kernel needs it.
func (r *recurrences) inKernel(n *expr.Node) *expr.Node { return r.inState()(powers(r.g)(n)) }

// slot returns the slot with that name, which is the same in every pass.
func (r *recurrences) slot(name string) *expr.Node {
	if r.slots[name] == nil {
		r.slots[name] = r.g.Var(r.firstSlot+len(r.slots), name)
	}
	return r.slots[name]
}

// last returns the RowVar of the Carry with that name.
func (r *recurrences) last(name string) *expr.Node { return r.g.RowVar(-1, name) }

// carry adds a Carry to a list, unless that has it. It begins with what the runtime has put in its slot if it is given, and otherwise with zero.
func (r *recurrences) carry(list *[]kernel.Carry, name string, given bool, next *expr.Node) {
	c := kernel.Carry{To: r.last(name), Slot: r.slot(name), First: r.g.Const(0), Next: next}
	if given {
		c.First = c.Slot
	}
	if !slices.Contains(*list, c) {
		*list = append(*list, c)
	}
}

// recur carries convolution i from row to row, and returns it in the current row, with the input there.
func (r *recurrences) recur(i int, c expr.Convolution, withMoment bool) (now integrals, input *expr.Node) {
	value, moment, delayed := fmt.Sprint("value", i), fmt.Sprint("moment", i), !c.Delay.Is(0)
	before := integrals{r.last(value), r.last(moment)}
	if delayed {
		now, input = r.stepWithDelay(i, c, before)
	} else {
		now, input = r.step(c, before)
	}
	if withMoment {
		r.carry(&r.carries, moment, delayed, now.moment)
	}
	r.carry(&r.carries, value, delayed, now.value)
	return now, input
}

// step goes from the last row's time to this one's. The first row adds nothing.
func (r *recurrences) step(c expr.Convolution, before integrals) (now integrals, input *expr.Node) {
	g, input, length := r.g, r.inputs[c.Signal], r.spacing
	lastInput, begun := fmt.Sprint("input", input.Index), r.last("begun")
	r.carry(&r.inputCarries, lastInput, false, input)
	r.carry(&r.inputCarries, "begun", false, g.Const(1))
	if length == nil {
		length = g.Mul(begun, g.Sub(r.time, r.last("time")))
		r.carry(&r.inputCarries, "time", false, r.time)
	}
	w := weigh(g, r.inKernel(c.Rate), length)
	return w.carry(g, before, w.added(g, r.last(lastInput), g.Mul(begun, input))), input
}

// stepWithDelay goes from the last row's time less the delay to the next knot, and from there to this row's.
func (r *recurrences) stepWithDelay(i int, c expr.Convolution, before integrals) (now integrals, input *expr.Node) {
	g, zero, one := r.g, r.g.Const(0), r.g.Const(1)
	own := r.shiftedInput(delayedSignal{c.Signal, c.Delay})
	name := func(what string) string { return fmt.Sprint(what, own) }
	index, atKnot, fraction, atNext := r.last(name("knot")), r.last(name("atKnot")), r.slot(name("fraction")), g.RowVar(own, name("shifted"))
	// The input is zero before the first knot, and jumps there.
	from := func(knot *expr.Node, value *expr.Node) *expr.Node { return g.If(g.LessEq(knot, index), value, zero) }
	input = from(zero, g.Add(atKnot, g.Mul(fraction, g.Sub(atNext, atKnot))))
	r.carry(&r.inputCarries, name("between"), true, input)
	r.carry(&r.inputCarries, name("atKnot"), true, atNext)
	r.carry(&r.inputCarries, name("knot"), true, g.Add(index, one))

	rate := r.inKernel(c.Rate)
	first, second := weigh(g, rate, g.Mul(g.Sub(one, fraction), r.spacing)), weigh(g, rate, g.Mul(fraction, r.spacing))
	added := first.followedBy(g, second).added(g, r.last(name("between")), from(one, atKnot))
	late := second.added(g, from(zero, atKnot), input)
	now = weigh(g, rate, r.spacing).carry(g, before, integrals{g.Add(added.value, late.value), g.Add(added.moment, late.moment)})

	rateSlot, delaySlot := r.slot(fmt.Sprint("rate", i)), r.slot(fmt.Sprint("delay", i))
	r.arguments = append(r.arguments, kernel.Store{To: rateSlot, Value: rate}, kernel.Store{To: delaySlot, Value: r.inKernel(c.Delay)})
	r.stack.Delays = append(r.stack.Delays, library.Delay{
		Input: r.inputs[c.Signal].Index, Shifted: own, Rate: rateSlot.Index, Delay: delaySlot.Index, Fraction: fraction.Index,
		Knot: r.slot(name("knot")).Index, AtKnot: r.slot(name("atKnot")).Index, Between: r.slot(name("between")).Index,
		Value: r.slot(fmt.Sprint("value", i)).Index, Moment: r.slot(fmt.Sprint("moment", i)).Index,
	})
	return now, input
}

// shiftedInput returns the index of the curves' own column in which the runtime puts a delayed input.
func (r *recurrences) shiftedInput(s delayedSignal) int {
	if _, ok := r.ownOf[s]; !ok {
		r.ownOf[s] = r.stack.Own
		r.stack.Own++
	}
	return r.ownOf[s]
}
