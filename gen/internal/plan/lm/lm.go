// Package lm builds the kernels of the generated iteration, which is Levenberg-Marquardt on the normal equations with
// the linear parameters eliminated. One iteration is a pass over the rows, then Step, or for a fit in trouble Damp.
// None has a branch, so each can serve a fit in every lane. The runtime's package lanes decides what is rare.
//
// Throughout, S is twice the cost, P the reduction gᵀH⁻¹g of S that the Gauss-Newton step predicts, and
// N = 4ε²·Σ‖Jₖxₖ‖² what rounding the parameters alone does to S.
package lm

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Problem is a least-squares problem as the kernels see it. Its formulas read the State.
type Problem struct {
	G      *expr.Graph
	Params []Param
	// Eliminated has the free parameters that are solved for and never damped, and Others the rest, each in the order of elimination.
	Eliminated, Others []int
	// Projects says that the sums give the cost and the Jacobian for any values of the former, as in variable projection.
	Projects bool
	Sums     Sums
	// PerRow counts the residuals of a row. LeastRows, unless it is zero, is the fewest rows that a pass must count.
	PerRow, LeastRows int
	// Derived has the formula of each derived value that has slots, or nil for one that a kernel cannot compute.
	Derived []*expr.Node
	// KnownScatter says that the standard errors are not scaled by the residuals'.
	KnownScatter bool
	// Priors counts the residuals that belong to no row. The Sums include them.
	Priors int
	// Likelihood says that S is twice a negative log-likelihood, whose zero depends on the units.
	Likelihood bool
}

// Param is one parameter.
type Param struct {
	Node          *expr.Node
	Fixed, Linear bool
	// Lower and Upper are its bounds, each nil if there is none.
	Lower, Upper *expr.Node
	// Terms make up its column of the Jacobian.
	Terms []Term
	// Silencers, unless there are none, are linear parameters without which it has no effect, as a rate has none without its amplitude.
	Silencers []int
	// Nearness is nil, or the pass's sum of 1/d², where d is how far the parameter is from a corner of a row's formula.
	Nearness *expr.Node
}

// Term is a coefficient, which is the same on every row, times a basis column.
type Term struct {
	Coefficient *expr.Node
	Column      int
}

// Sums are the results of a pass.
type Sums struct {
	// Cost is S, and Rows counts the rows. RSS is nil without a loss.
	Cost, Rows, RSS *expr.Node
	// RoughCost, unless it is nil, takes the place of S in the early steps. The two rise and fall together, to within roughError.
	RoughCost *expr.Node
	// Gradient has each basis column times the loss's derivative, and Gram the lower triangle of their weighted products.
	Gradient, Gram []*expr.Node
	// Robust has, under a robust loss ρ, the sums of the weights, of ρ′², of ρ″ and of ρ″².
	Robust []*expr.Node
	// States, unless it is nil, is the sum of the squares of y·∂r/∂y, for the residuals r and the states y of differential equations.
	States *expr.Node
}

// Slots are the slots that the runtime shares with the kernels.
type Slots struct {
	Scalars                          [slot.Scalars]*expr.Node
	Best, Start, Hold, Norms, StdErr []*expr.Node
	// DerivedAt has two slots for each derived value, if a stack is to report them.
	DerivedAt []*expr.Node
}

// NewSlots lays them out at the beginning of an empty State, for n parameters. A model that does not iterate has no use for the last three vectors.
func NewSlots(g *expr.Graph, state *kernel.State, n int, iterates bool) (s Slots) {
	names := [slot.Scalars]string{
		slot.Tolerance: "tolerance", slot.Dither: "dither", slot.Doubtful: "doubtful", slot.Phase: "phase", slot.Cost: "cost", slot.RSS: "rss",
		slot.Volume: "volume", slot.Predicted: "predicted", slot.Secant: "secant", slot.Blend: "blend", slot.Accepted: "accepted", slot.Gap: "gap",
		slot.Rounding: "rounding", slot.Singular: "singular", slot.Variance: "variance", slot.Accuracy: "accuracy", slot.Leeway: "leeway",
	}
	state.Array(g, "x", n, "the point of the next pass")
	for i, name := range names {
		s.Scalars[i] = state.Scalar(g, name, "")
	}
	s.Best, s.Start = state.Array(g, "best", n, ""), state.Array(g, "start", n, "")
	if iterates {
		s.Hold, s.Norms, s.StdErr = state.Array(g, "hold", n, ""), state.Array(g, "norms", n, ""), state.Array(g, "stdErr", n, "")
	}
	return s
}

// Iteration builds the kernels for a Problem.
type Iteration struct {
	Problem
	Slots
	// Names has a name for the values that the rules speak of.
	Names       map[*expr.Node]string
	damper      damperSlots
	accelerator acceleratorSlots
}

// New adds the kernels' own slots to the State.
func New(p Problem, slots Slots, state *kernel.State) *Iteration {
	it := &Iteration{Problem: p, Slots: slots, Names: map[*expr.Node]string{}}
	if it.Damps() {
		it.damper = it.newDamperSlots(state)
	}
	if it.Accelerates() {
		it.accelerator = it.newAcceleratorSlots(state)
	}
	return it
}

// Damps reports whether there is a kernel Damp. A linear least-squares problem has nothing to damp.
func (it *Iteration) Damps() bool { return len(it.Others) > 0 || it.hasLoss() }

func (it *Iteration) hasLoss() bool { return it.Sums.RSS != nil }

// count returns the number of residuals.
func (it *Iteration) count() *expr.Node {
	return it.G.Add(it.times(float64(it.PerRow), it.Sums.Rows), it.number(float64(it.Priors)))
}

// size returns what stands for a value of S wherever a share of it is taken. For a Likelihood that is
// the pass's sum of squares, which near a minimum is about the number of residuals, but at least half of that number.
func (it *Iteration) size(sum *expr.Node) *expr.Node {
	if !it.Likelihood {
		return sum
	}
	return it.G.Call("max", it.Sums.RSS, it.times(0.5, it.count()))
}

// changed returns a value of S after its size has been multiplied by a factor.
func (it *Iteration) changed(name string, factor float64, sum *expr.Node) *expr.Node {
	if !it.Likelihood {
		return it.scaled(name, factor, sum)
	}
	return it.G.Add(it.G.Sub(sum, it.size(sum)), it.scaled(name, factor, it.size(sum)))
}

// precision has the thresholds that depend on the format of the numbers.
type precision struct {
	isSingle bool
	roundoff float64
	// A pivot must exceed leastPivot times its diagonal, below which the normal equations leave a step too few digits. It must also exceed
	// leastCertainPivot times a bound on its rounding error: where two terms of a model merge it may be nothing but error, and so make any gradient look small.
	leastPivot, leastCertainPivot float64
	// unsoundPivot is the share of its diagonal that is added to a pivot in the determinant, so that one which is only rounding error counts as a constant.
	unsoundPivot float64
	// projectionError is the share of what the linear parameters take off S that may be wrong.
	projectionError float64
	// The rounding error of S is about √(N·S), which is less than costError·S + 4N/costError.
	costError float64
	// Sums outside these limits may have underflowed, or may overflow in a product.
	leastSum, greatestSum float64
}

var (
	double = &precision{
		roundoff: 0x1p-52, leastPivot: 1e-10, leastCertainPivot: 1e-14, unsoundPivot: 1e-12,
		projectionError: 1e-10, costError: 1e-9, leastSum: 1e-280, greatestSum: 1e300,
	}
	// single is for the early steps of a stack, each of which needs only a digit or two.
	single = &precision{
		isSingle: true, roundoff: 0x1p-23, leastCertainPivot: 4e-6, unsoundPivot: 1e-6,
		projectionError: 1e-4, costError: 1e-3, leastSum: 1e-25, greatestSum: 1e30,
	}
)

// roughError is the share by which a RoughCost may rise while S falls.
const roughError = 0.05

// These shorten the formulas.

func (it *Iteration) number(v float64) *expr.Node { return it.G.Const(v) }

func (it *Iteration) times(factor float64, n *expr.Node) *expr.Node {
	return it.G.Mul(it.number(factor), n)
}

func (it *Iteration) named(name string, v float64) *expr.Node { return it.G.Threshold(name, v) }

func (it *Iteration) scaled(name string, factor float64, n *expr.Node) *expr.Node {
	return it.G.Mul(it.named(name, factor), n)
}

// call gives a value, which may be nil, a name for code that people read.
func (it *Iteration) call(name string, n *expr.Node) *expr.Node {
	if it.Names[n] == "" {
		it.Names[n] = name
	}
	return n
}

func (it *Iteration) phase(phase int) *expr.Node {
	names := [...]string{
		slot.Undamped: "Undamped", slot.Damped: "Damped", slot.Retrying: "Retrying", slot.Cautious: "Cautious",
		slot.Troubled: "Troubled", slot.Converged: "Converged", slot.Doubted: "Doubted",
	}
	return it.named("slot."+names[phase], float64(phase))
}

func (it *Iteration) isIn(phase int) *expr.Node {
	return it.G.Compare(expr.Equal, it.Scalars[slot.Phase], it.phase(phase))
}

func (it *Iteration) weighing() *expr.Node { return it.named("slot.Weighing", slot.Weighing) }

func (it *Iteration) is(n *expr.Node, v float64) *expr.Node {
	return it.G.Compare(expr.Equal, n, it.number(v))
}

func (it *Iteration) positive(n *expr.Node) *expr.Node { return it.G.Less(it.number(0), n) }

// indicator returns 1 where the truth holds, and 0 elsewhere.
func (it *Iteration) indicator(truth *expr.Node) *expr.Node {
	return it.G.If(truth, it.number(1), it.number(0))
}

// provided returns a where the truth holds or is nil, and b elsewhere.
func (it *Iteration) provided(truth, a, b *expr.Node) *expr.Node {
	if truth == nil {
		return a
	}
	return it.G.If(truth, a, b)
}

// unless returns the usual value, but the other where the truth holds. That may be nil.
func (it *Iteration) unless(truth, usual, other *expr.Node) *expr.Node {
	if truth == nil {
		return usual
	}
	return it.G.If(truth, other, usual)
}

// butNot returns the truth of a's holding and b's not. b may be nil.
func (it *Iteration) butNot(a, b *expr.Node) *expr.Node {
	if b == nil {
		return a
	}
	return it.G.Less(it.indicator(b), it.indicator(a))
}

// stores collects a kernel's stores.
type stores struct {
	g    *expr.Graph
	list []kernel.Store
}

// set stores the value in the lanes where the truth holds, or in all if it is nil.
func (s *stores) set(where, to, value *expr.Node) {
	if where != nil {
		value = s.g.If(where, value, to)
	}
	s.list = append(s.list, kernel.Store{To: to, Value: value})
}

// after returns what a slot has after the stores so far.
func (s *stores) after(to *expr.Node) *expr.Node {
	for _, store := range s.list {
		if store.To == to {
			return store.Value
		}
	}
	return to
}
