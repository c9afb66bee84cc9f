// Package problem evaluates a model for the library's methods. It turns the
// requests that generated code serves into what a method needs: the cost with its
// derivatives, the linearised least-squares problem, and the constraints. On the way
// it takes limits, leaves out rows, eliminates errors in x, whitens correlated errors
// and adds the constraints' penalty. It also counts the passes over the rows.
//
// Slices here point into the caller's stack: see package dense for the rule that keeps them there.
package problem

import (
	"math"
	"strings"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// Evaluator is one fit in progress.
type Evaluator struct {
	*Model
	// Arena is the work space. Whoever takes from it gives back.
	Arena *dense.Arena
	// Rows counts the rows that are fitted.
	Rows int
	// Condensed counts the further residuals that those rows stand for, if they come from a factorisation of a larger problem.
	Condensed int
	// CountedElsewhere has the shared parameters, if the priors on those alone count with another data set.
	CountedElsewhere dense.Set

	// Lower and Upper are the bounds.
	Lower, Upper []float64
	// Fixed has the parameters that a method must not move. A caller may add some for a while.
	Fixed dense.Set
	// Projects says that the linear parameters may be solved for directly. A caller may change it for a while.
	Projects bool
	// Rough says that a few digits will do, so that Linearise keeps to the fused pass whatever the condition. A caller may set it for a while.
	Rough bool
	// Blend is the share of reweighting in a loss's curvature, in a fused pass. It is 1, but a caller may lower it for a while.
	Blend float64
	// Linear has the parameters in which the problem is jointly linear.
	Linear dense.Set
	// Start is the fit's start, and Typical has the size of each parameter there, or a guess where it is zero.
	Start, Typical []float64

	// Ceiling, unless it is zero, is a cost that another attempt has reached. A least-squares descent that will stay above it gives up.
	Ceiling float64
	// Penalty is added to the cost while it is on.
	Penalty Penalty
	// Dual is the last solution of a linear program, under SumOfSizes and LargestSize.
	Dual Dual
	// Memory is for a method that keeps numbers for each row. It has the length that the method's package asked for.
	Memory []float64

	Budget

	problem      Problem
	gauged       bool // the guesses in Typical have been checked against the cost
	origin       Origin
	knowsOrigin  bool
	secant       bool
	sumsFormulas bool // generated code offers the cost as a sum over the rows; otherwise it comes from a Linearisation
	whitening    []float64
	selection    selection
	losses       blockLosses
	summed       bool // Problem.Sums holds a general pass at summedAt
	summedAt     []float64
}

// New returns an Evaluator whose vectors come from the arena. memory holds MemorySize
// numbers for the Evaluator itself, and the rest becomes its Memory.
func New(p *Problem, settings *Settings, start []float64, arena *dense.Arena, memory []float64) Evaluator {
	m, own := p.Model, MemorySize(p)
	e := Evaluator{
		Model: m, Arena: arena, Rows: p.Rows, Lower: p.Lower, Upper: p.Upper,
		Fixed: dense.SetOf(p.Fixed), Linear: dense.SetOf(m.Linear), Projects: m.Projects, Blend: 1,
		Start: arena.Clone(start), Typical: arena.Vector(m.Params), summedAt: arena.Vector(m.Params),
		Penalty: Penalty{Weights: arena.Vector(len(m.Equalities)), Shifts: arena.Vector(len(m.Equalities))},
		Budget:  newBudget(settings), origin: Origin{X: arena.Vector(m.Params), Norms: arena.Vector(m.Params)},
		problem: *p, secant: strings.HasPrefix(m.Method, "secant-"), whitening: memory[:own], Memory: memory[own:],
	}
	if m.Cost == SumOfSizes || m.Cost == LargestSize {
		e.Dual.Multipliers = memory[own-p.Rows*m.PerRow : own]
	}
	e.sumsFormulas, e.losses = p.Eval(Value, 0, 0), newBlockLosses(m, arena)
	if m.Selects {
		e.Rows = e.countSelected()
	}
	if m.Cost == FittedNoise {
		e.lifted = m.Lift / 2 * float64(e.Rows*m.PerRow)
	}
	e.Tolerance = m.Size(e.Tolerance)
	e.SetStart(start)
	return e
}

// MemorySize returns how many numbers an Evaluator of p keeps for its rows.
func MemorySize(p *Problem) int {
	switch m := p.Model; {
	case m.Correlated:
		return p.Rows*(p.Rows+1)/2 + p.Rows*(m.Params+1)
	case m.Cost == SumOfSizes || m.Cost == LargestSize:
		return p.Rows * m.PerRow
	}
	return 0
}

// Problem returns the model's side of the fit, for a caller that makes requests of its own and counts their passes.
func (e *Evaluator) Problem() *Problem { return &e.problem }

// Free returns the parameters that are not fixed.
func (e *Evaluator) Free() dense.Set { return dense.All(e.Params).Without(e.Fixed) }

// Projected returns the free parameters that can be solved for directly.
func (e *Evaluator) Projected() dense.Set {
	if !e.Projects {
		return dense.Set{}
	}
	return e.Linear.Without(e.Fixed)
}

// Affine reports whether the residuals and the constraints are linear in every free parameter.
func (e *Evaluator) Affine() bool { return e.Free().Without(e.Linear).Empty() }

// Polyhedral reports whether the cost is the sum or the largest of the residuals' sizes.
func (e *Evaluator) Polyhedral() bool { return e.Cost == SumOfSizes || e.Cost == LargestSize }

// HasLoss reports whether the cost is a sum of smooth losses other than squares.
func (e *Evaluator) HasLoss() bool {
	return e.Cost == RobustLoss || e.Cost == Poisson || e.Cost == FittedNoise
}

// Secant reports whether the method evaluates no derivative, so that equations are central differences.
func (e *Evaluator) Secant() bool { return e.secant }

// Clamp returns v, moved inside the bounds of parameter k.
func (e *Evaluator) Clamp(k int, v float64) float64 {
	switch {
	case v < e.Lower[k]:
		return e.Lower[k]
	case v > e.Upper[k]:
		return e.Upper[k]
	}
	return v
}

// Move sets dst to x + t*d, moved inside the bounds. dst may be x.
func (e *Evaluator) Move(dst, x []float64, t float64, d []float64) {
	for k := range dst {
		dst[k] = e.Clamp(k, x[k]+t*d[k])
	}
}

// Blocked reports whether a bound keeps parameter k, which has the value v, from moving in the direction of way's sign.
func (e *Evaluator) Blocked(k int, v, way float64) bool {
	return way < 0 && v <= e.Lower[k] || way > 0 && v >= e.Upper[k] || e.Lower[k] == e.Upper[k]
}

// Movable returns the free parameters that the gradient does not press against a bound.
func (e *Evaluator) Movable(x, gradient []float64) dense.Set {
	movable := e.Free()
	for k, v := range x {
		if e.Blocked(k, v, -gradient[k]) {
			movable.Put(k, false)
		}
	}
	return movable
}

// ZeroLinear sets the free linear parameters of x as near zero as they may be.
// Solving for them from there cancels nothing, however wild their values were.
func (e *Evaluator) ZeroLinear(x []float64) {
	for k := range x {
		if e.Linear.Has(k) && !e.Fixed.Has(k) {
			x[k] = e.Clamp(k, 0)
		}
	}
}

// SensitivityError is the relative error of derivatives that are integrated with the states.
const SensitivityError = 1e-9

// RankCutoff returns the relative singular value of the Jacobian under which a direction is rounding error.
func (e *Evaluator) RankCutoff() float64 {
	// Central differences have about nine digits. Exact derivatives lose a few dozen units in
	// the last place to their formulas, and the factorisation's errors add up like a random walk.
	const differenceError, formulaError = 1e-9, 32
	if e.secant {
		return differenceError
	}
	if e.Integrated {
		return SensitivityError
	}
	return dense.Epsilon * (formulaError + math.Sqrt(float64(e.Rows*e.PerRow)))
}

// Dual is the solution of a linear program's dual, with which the verdict tests a polyhedral cost.
type Dual struct {
	// Multipliers has a number y for each residual r, such that the cost is the sum of y*r at a minimum.
	// Under SumOfSizes each is from -1 to 1, and under LargestSize the sum of their sizes is 1.
	Multipliers []float64
	// The first Count of Basis are the residuals that the solution rests on: those that
	// are zero under SumOfSizes, and those that are largest under LargestSize.
	Basis [dense.MaxSize]int
	Count int
}

// Stop says why a method's descent ended. Only the verdict may call a point a minimum.
type Stop uint8

// The reasons for which a descent ends.
const (
	// Settled says that the method expects no further reduction.
	Settled Stop = iota
	// Stuck says that no step lowers the cost, though the method's model expects one to.
	Stuck
	// OutOfSteps says that the descent has used the steps that it was given, or the Budget.
	OutOfSteps
	// RanAway says that parameters kept growing while the cost hardly fell.
	RanAway
	// Crawling says that the cost still falls, but by less than the data can show.
	Crawling
	// Outdone says that the descent will not get below the Ceiling.
	Outdone
	// Handed says that the generated iteration has stopped, and no method has tried yet.
	Handed
	// Undefined says that the cost is not finite at the descent's start.
	Undefined
)

// DOF returns the number of residuals less that of the parameters.
func (e *Evaluator) DOF() int { return e.CountResiduals() + e.Condensed - e.Params }
