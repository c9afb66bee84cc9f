package expr

import (
	"math"
	"strings"
)

// Signal is the measured input of a convolution, which is linear between the rows. Both formulas are over columns and inputs.
type Signal struct{ Value, Time *Node }

// Convolution is a call of expconv: the integral F of Signal times exp(-Rate·(τ - s)) over the times s up to τ = Time - Delay.
// Rate and Delay are over parameters and inputs. Period, which is over inputs, is that of the Signal, or +Inf if that does not repeat.
type Convolution struct {
	Signal
	Rate, Delay, Period *Node
}

// Repeats reports whether it has a period.
func (c Convolution) Repeats() bool { return !c.Period.Is(math.Inf(1)) }

// ConvolutionPart is one of a convolution's tracks. The order is that in which the runtime fills them.
type ConvolutionPart uint8

// The parts of a convolution.
const (
	ConvolutionValue  ConvolutionPart = iota // F
	ConvolutionMoment                        // -∂F/∂Rate
	ConvolutionSlope                         // -∂F/∂Delay
	ConvolutionError                         // a bound on the recurrence's rounding error in F
)

// ConvolutionTrack is the Tracker of a part of a convolution.
type ConvolutionTrack struct {
	Convolution
	Part ConvolutionPart
}

// Track returns one of c's tracks.
func (c Convolution) Track(g *Graph, part ConvolutionPart) *Node {
	return g.Track(ConvolutionTrack{c, part})
}

// String names a derivative by a suffix, as in expconv_moment(u, t, k).
func (c ConvolutionTrack) String() string {
	var args []string
	for _, f := range c.Formulas() {
		args = append(args, brief(f))
	}
	if !c.Repeats() {
		if args = args[:len(args)-1]; c.Delay.Is(0) {
			args = args[:len(args)-1]
		}
	}
	return "expconv" + [...]string{"", "_moment", "_slope", "_error"}[c.Part] + "(" + strings.Join(args, ", ") + ")"
}

// brief returns a short formula as text, and dots for any other, whose shared parts could make it very long.
func brief(n *Node) string {
	const mostNodes = 12
	if len(Sorted(n)) > mostNodes {
		return "..."
	}
	return n.String()
}

// Formulas returns the arguments of expconv.
func (c ConvolutionTrack) Formulas() []*Node {
	return []*Node{c.Value, c.Time, c.Rate, c.Delay, c.Period}
}

// Derivative applies the chain rule to the rate and the delay.
func (c ConvolutionTrack) Derivative(g *Graph, param *Node) *Node {
	if c.Part != ConvolutionValue {
		return nil
	}
	return g.Neg(g.Add(
		g.Chain(c.Track(g, ConvolutionMoment), g.Derivative(c.Rate, param)),
		g.Chain(c.Track(g, ConvolutionSlope), g.Derivative(c.Delay, param))))
}

// ErrorBound adds what the rounding of the rate and the delay does to the recurrence's own error.
func (c ConvolutionTrack) ErrorBound(g *Graph) *Node {
	if c.Part != ConvolutionValue {
		return nil
	}
	through := func(part ConvolutionPart, argument *Node) *Node {
		return g.Chain(g.Call("abs", c.Track(g, part)), g.RoundingBound(argument))
	}
	return g.Add(c.Track(g, ConvolutionError), g.Add(through(ConvolutionMoment, c.Rate), through(ConvolutionSlope, c.Delay)))
}

// Likeness is exp(-Rate·Time) times a function of Delay/Time: both matter on the scale of the differences between the rows' times.
func (c ConvolutionTrack) Likeness(g *Graph) *Node {
	return g.Mul(g.Call("exp", g.Neg(g.Mul(c.Rate, c.Time))), g.Call("tanh", g.Div(c.Delay, c.Time)))
}

// convolution reads the arguments of expconv(u, t, k), which a delay and then a period may follow.
func (r *reading) convolution(name, open token) operand {
	operands := r.arguments(open)
	if len(operands) < 3 || len(operands) > 5 {
		r.faultf(name.start, "expconv takes 3 to 5 arguments, not %d; write expconv(u, t, k), expconv(u, t, k, delay) or expconv(u, t, k, delay, period)", len(operands))
		return r.faulty(name.start)
	}
	return r.eachReal(name.start, func(args ...*Node) *Node { return r.convolve(name, operands, args) }, r.reals(name, operands)...)
}

// convolve checks the values of expconv's operands, and returns its track.
func (r *reading) convolve(name token, operands []operand, args []*Node) *Node {
	all := append(args[:len(args):len(args)], []*Node{r.Graph.Const(0), r.Graph.Const(math.Inf(1))}[len(args)-3:]...)
	c, failedBefore := Convolution{Signal{all[0], all[1]}, all[2], all[3], all[4]}, r.failed
	switch {
	case failedBefore:
	case !r.scope.Tracks || r.onLeft:
		r.faultf(name.start, "expconv depends on the earlier rows, which is allowed only on the right side of a model, in residuals, in an objective and under let")
	case c.Value.On(OnParams):
		r.faultf(operands[0].start, "the input of expconv can use only columns and inputs; a factor with parameters can go in front, as in a*expconv(u, t, k)")
	case c.Time.On(OnParams):
		r.faultf(operands[1].start, "the time of expconv can use only columns and inputs; give a fitted shift as the delay, as in expconv(u, t, k, delay)")
	case !c.Time.On(OnRows):
		r.faultf(operands[1].start, "the time of expconv must increase from row to row, so it needs a column")
	case c.Rate.On(OnRows):
		r.faultf(operands[2].start, "the rate of expconv is one number for all the rows, so it cannot use a column")
	case c.Delay.On(OnRows):
		r.faultf(operands[3].start, "the delay of expconv is one number for all the rows, so it cannot use a column")
	case c.Period.On(OnRows|OnParams) || c.Period.Op == Const && !(c.Period.Value > 0):
		r.faultf(operands[4].start, "the period of expconv must be a number above zero, or a formula of inputs")
	}
	for _, arg := range args {
		r.checkSound(arg)
	}
	if r.failed {
		return r.unknown()
	}
	track := c.Track(r.Graph, ConvolutionValue)
	r.mention(Binding{}, track)
	return track
}
