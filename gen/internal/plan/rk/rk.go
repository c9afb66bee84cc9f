// Package rk builds the steps of an integration as kernels, with an integration in each lane.
//
// A kernel only tries a step: it writes the solution at the end, and how much longer the step could have been. The library's
// integrator judges that, and chooses the next length. Package scheme of the runtime has the slots, and the rule for errors.
package rk

import (
	"fmt"
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/scheme"
)

// Problem is a system of differential equations with its sensitivities. Its solution has the states, and then their derivatives by each parameter in turn.
type Problem struct {
	G *expr.Graph
	// Prefix begins the names of its kernels.
	Prefix         string
	States, Params int
	Observed       []int
	// The formulas are over Vars. Place returns the index of each, in the solution or else among the arguments. Elapsed is the time.
	Place   func(leaf *expr.Node) (index int, inSolution bool)
	Elapsed *expr.Node
	// Rates has the derivative of each part of the solution, and ByTime that of each rate by the time alone.
	Rates, ByTime []*expr.Node
	// Jacobian has the derivatives of the states' rates by the states, row by row, and JacobianBy has its own by each parameter.
	Jacobian   []*expr.Node
	JacobianBy [][]*expr.Node
	// Rounding bounds the rounding error of each state's rate, in roundoffs.
	Rounding []*expr.Node
	// A step in which one of the Divisors changes its sign has left the rates' domain.
	Divisors []*expr.Node
}

// vector has a formula for each part of the solution.
type vector = []*expr.Node

// step has what the two methods share.
type step struct {
	*Problem
	scheme.Layout
	length *expr.Node
	// y is the solution at the step's beginning, peaks has its greatest sizes, and jacobian is the one there.
	y, peaks, jacobian vector
	kernel             kernel.Kernel
}

func (p *Problem) newStep(name, doc string) *step {
	g, s := p.G, &step{Problem: p, Layout: scheme.LayoutOf(p.States, p.Params, len(p.Observed))}
	s.kernel.Name, s.kernel.Doc, s.length = p.Prefix+name, doc, s.slot(scheme.Length)
	for i, rate := range p.Rates {
		y, peak := s.slot(s.Solution+i), s.slot(s.Peaks+i)
		if !rate.Is(0) {
			y = g.If(s.isSet(scheme.Advance), s.slot(s.Next+i), y)
			peak = s.greater(peak, s.abs(y))
		}
		s.y, s.peaks = append(s.y, y), append(s.peaks, peak)
	}
	s.jacobian = s.atBeginning(p.Jacobian)
	return s
}

func (s *step) slot(i int) *expr.Node { return s.G.Var(i, fmt.Sprint("step slot ", i)) }

func (s *step) isSet(flag int) *expr.Node { return s.G.Less(s.G.Const(0), s.slot(flag)) }

func (s *step) store(slot int, value *expr.Node) {
	if value != s.slot(slot) {
		s.kernel.Stores = append(s.kernel.Stores, kernel.Store{To: s.slot(slot), Value: value})
	}
}

// computeNext puts those values next in the kernel's order, so that the parts of the solution go through the stages together.
func (s *step) computeNext(values vector) { s.kernel.Order = append(s.kernel.Order, values...) }

func (s *step) abs(x *expr.Node) *expr.Node { return s.G.Call("abs", x) }

func (s *step) greater(a, b *expr.Node) *expr.Node { return s.G.If(s.G.Less(a, b), b, a) }

func (s *step) times(factor float64, x *expr.Node) *expr.Node { return s.G.Mul(s.G.Const(factor), x) }

// at returns the formulas at that share of the step, where the solution is y.
func (s *step) at(share float64, y vector, formulas []*expr.Node) (values vector) {
	substitute := s.G.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		if n.Op != expr.Var {
			return nil
		}
		switch index, inSolution := s.Place(n); {
		case inSolution:
			return y[index]
		case n == s.Elapsed:
			return s.G.Add(s.slot(s.Arguments+index), s.times(share, s.length))
		default:
			return s.slot(s.Arguments + index)
		}
	})
	for _, f := range formulas {
		values = append(values, substitute(f))
	}
	return values
}

func (s *step) atBeginning(formulas []*expr.Node) vector { return s.at(0, s.y, formulas) }

// combine returns the sum of part i of each stage, times its weight. The last stage is added last, since it is known last.
func (s *step) combine(weights []float64, stages []vector, i int) *expr.Node {
	sum := s.G.Const(0)
	for j, stage := range stages[:min(len(stages), len(weights))] {
		sum = s.G.Add(sum, s.times(weights[j], stage[i]))
	}
	return sum
}

// weights returns the reciprocal of the error that each part of the solution may have, in a step to next. rates are those at the beginning.
func (s *step) weights(next, rates vector) vector {
	const roundoff = 0x1p-52

	g, n, zero := s.G, s.States, s.G.Const(0)
	tolerance, least, h := s.slot(scheme.Tolerance), g.Const(scheme.LeastError), s.abs(s.length)
	weights := make(vector, len(next))
	for i, rounding := range s.atBeginning(s.Rounding) {
		size := s.greater(s.greater(s.abs(s.y[i]), g.Mul(s.slot(s.Floors+i), s.peaks[i])), s.abs(next[i]))
		// A state that relaxes within the step forgets the rounding errors of its rate as quickly.
		noise := g.Div(g.Mul(s.times(scheme.RoundingGain*roundoff, h), rounding), g.Add(g.Const(1), g.Mul(h, s.abs(s.jacobian[i*n+i]))))
		allowed := s.greater(g.Add(g.Mul(tolerance, size), least), g.If(g.Less(noise, g.Const(math.MaxFloat64)), noise, zero))
		weights[i] = g.Inv(allowed)
		for k := range s.Params {
			j := (1+k)*n + i
			own := g.Add(g.Mul(tolerance, s.greater(s.peaks[j], s.abs(next[j]))), least)
			weights[j] = g.Div(g.Const(1.0/scheme.Slack), s.greater(own, g.Mul(allowed, s.slot(s.PerParam+k))))
		}
	}
	for i, y := range s.y {
		atRest := g.Compare(expr.Equal, g.Add(s.abs(y), s.abs(rates[i])), zero)
		weights[i] = g.If(g.And(s.isSet(scheme.Excuse), atRest), zero, weights[i])
	}
	return weights
}

// norm returns the sum of the squares of the weighted errors.
func (s *step) norm(weights vector, errorOf func(i int) *expr.Node) *expr.Node {
	sum := s.G.Const(scheme.LeastError)
	for i, w := range weights {
		sum = s.G.Add(sum, s.G.Square(s.G.Mul(w, errorOf(i))))
	}
	return sum
}

// eighthRoot is three square roots.
func (s *step) eighthRoot(x *expr.Node) *expr.Node {
	return s.G.Call("sqrt", s.G.Call("sqrt", s.G.Call("sqrt", x)))
}

// finish stores the results of the attempt. leaving has the rates at its beginning, and arriving has what must be finite at its end.
func (s *step) finish(factor *expr.Node, next, leaving, arriving vector) {
	g, zero := s.G, s.G.Const(0)
	isFinite := func(v vector) *expr.Node { return g.Less(s.abs(g.Sum(v...)), g.Const(math.Inf(1))) }
	isSound, before := g.And(isFinite(arriving), g.Less(zero, factor)), s.atBeginning(s.Divisors)
	for j, after := range s.at(1, next, s.Divisors) {
		isSound = g.And(isSound, g.LessEq(zero, g.Mul(before[j], after)))
	}
	factor = g.If(isSound, factor, zero)
	// A back end that gives up makes the first store NaN.
	s.store(scheme.Factor, g.If(isFinite(leaving), factor, g.Const(math.NaN())))
	s.store(scheme.Radius, s.spectralRadius())
	s.watchDepths()
	for i := range next {
		s.store(s.Solution+i, s.y[i])
		s.store(s.Next+i, next[i])
		s.store(s.Peaks+i, s.peaks[i])
	}
}

// spectralRadius estimates it as the greatest Σⱼ √|JᵢⱼJⱼᵢ|, which does not depend on the units of the states.
func (s *step) spectralRadius() *expr.Node {
	g, n, radius := s.G, s.States, s.G.Const(0)
	for i := range n {
		sum := s.abs(s.jacobian[i*n+i])
		for j := range n {
			if j != i {
				sum = g.Add(sum, g.Call("sqrt", s.abs(g.Mul(s.jacobian[min(i, j)*n+max(i, j)], s.jacobian[max(i, j)*n+min(i, j)]))))
			}
		}
		radius = s.greater(radius, sum)
	}
	return radius
}

// watchDepths takes the floor from each state that grows again from its lost depth.
func (s *step) watchDepths() {
	g, zero, one := s.G, s.G.Const(0), s.G.Const(1)
	var anyRecovers *expr.Node
	for i, y := range s.y[:s.States] {
		before, floor, rises := s.slot(s.Solution+i), s.slot(s.Floors+i), s.slot(s.Rises+i)
		isLost := func(value *expr.Node) *expr.Node {
			return g.Less(s.abs(value), g.Mul(s.times(scheme.LostDepth, floor), s.peaks[i]))
		}
		rises = g.If(s.isSet(scheme.Advance), g.If(g.And(isLost(before), g.Less(one, g.Div(y, before))), g.Add(rises, one), zero), rises)
		feedsItself := g.And(isLost(y), g.Compare(expr.NotEqual, y, zero), g.Less(zero, g.Mul(s.length, s.jacobian[i*s.States+i])))
		recovers := g.Or(g.LessEq(g.Const(scheme.SteadyRises), rises), feedsItself)
		s.store(s.Rises+i, rises)
		s.store(s.Floors+i, g.If(recovers, zero, floor))
		anyRecovers = g.Or(anyRecovers, recovers)
	}
	s.store(scheme.Recovered, g.If(anyRecovers, one, zero))
}
