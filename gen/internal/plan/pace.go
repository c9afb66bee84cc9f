package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// An integrator sees a rate only at its stages, so it can pass over a brief pulse such as exp(-((t - 15)/0.05)²) with no sign of
// an error. But a function has its features where its argument u is near zero, and the arguments are known. So a step is kept short
// enough that no argument can pass through zero unseen, to second order in the time:
//
//	h ≤ scale/|u′| while u nears zero, and h ≤ √(2·scale/|u″|) while it bends towards zero
//
// The scale is |u| plus the width of the features. The steps therefore halve on their way to a pulse, until the error control feels it.

const (
	// featureWidth is about that of the features of exp, tanh, erf or sin.
	featureWidth = 2
	// Within nearZero of zero the limits hold whichever way u moves, as the function may still rise to a peak. exp(-40) is below the roundoff.
	nearZero = 40
)

// pace returns the reciprocal of the longest such step, which is zero if the rates need no limit.
func (s *System) pace() *expr.Node {
	g, zero := s.g, s.g.Const(0)
	greater := func(a, b *expr.Node) *expr.Node {
		if a.Is(0) || b.Is(0) {
			return g.Add(a, b)
		}
		return g.Call("max", a, b)
	}
	// paces has the greatest in each formula, on the branches that are taken. calls marks those in which a function of the time is called.
	paces, calls := map[*expr.Node]*expr.Node{}, map[*expr.Node]bool{}
	for _, n := range expr.Sorted(s.rates...) {
		paces[n] = zero
		if n.IsTruth() || s.byTime(n).Is(0) {
			continue
		}
		for _, arg := range n.Args {
			paces[n], calls[n] = greater(paces[n], paces[arg]), calls[n] || calls[arg]
		}
		switch {
		case n.Op == expr.If:
			paces[n] = g.If(n.Args[0], paces[n.Args[1]], paces[n.Args[2]])
		case n.Op == expr.Pow && !s.byTime(n.Args[1]).Is(0):
			paces[n], calls[n] = greater(paces[n], s.paceOfArgument(g.Mul(n.Args[1], g.Call("log", n.Args[0])))), true
		case n.Op == expr.Call && n.Func.Guess.Periodic:
			paces[n], calls[n] = greater(paces[n], s.paceOf(n.Args[0], g.Const(featureWidth), g.LessEq(zero, g.Const(1)))), true
		case n.Op == expr.Call && len(n.Args) > 1:
			// As in voigt(x, sigma, gamma), the other arguments give the width.
			size := g.Sum(mapped(n.Args, func(arg *expr.Node) *expr.Node { return g.Call("abs", arg) })...)
			for _, arg := range n.Args {
				paces[n] = greater(paces[n], s.paceOf(arg, size, nil))
			}
		case n.Op == expr.Call && n.Func.Guess.Power == 0:
			paces[n], calls[n] = greater(paces[n], s.paceOfArgument(n.Args[0])), true
		case n.Op == expr.Div && !calls[n.Args[1]], n.Op == expr.Pow && !calls[n.Args[0]] && !(n.Args[1].Op == expr.Const && n.Args[1].Value > 0):
			// A divisor has no width of its own. If it calls a function, that has been seen to.
			divisor := n.Args[len(n.Args)-1]
			if n.Op == expr.Pow {
				divisor = n.Args[0]
			}
			paces[n] = greater(paces[n], s.paceOf(divisor, g.Call("abs", divisor), nil))
		}
	}
	all := zero
	for _, rate := range s.rates {
		all = greater(all, paces[rate])
	}
	return all
}

// byTime returns a formula's derivative by the time, with the states held.
func (s *System) byTime(f *expr.Node) *expr.Node { return s.g.Derivative(f, s.argument(elapsedAt)) }

func (s *System) paceOfArgument(u *expr.Node) *expr.Node {
	size := s.g.Call("abs", u)
	return s.paceOf(u, s.g.Add(size, s.g.Const(featureWidth)), s.g.Less(size, s.g.Const(nearZero)))
}

// paceOf returns the reciprocal of the limit for one argument. Where the truth near holds, which may be nil, it does not matter which way u moves.
func (s *System) paceOf(u, scale, near *expr.Node) *expr.Node {
	g, zero, slope := s.g, s.g.Const(0), s.byTime(u)
	towardsZero := func(change *expr.Node) *expr.Node {
		return g.If(g.Or(near, g.Less(g.Mul(u, change), zero)), g.Div(g.Call("abs", change), scale), zero)
	}
	return g.Add(towardsZero(g.Mul(s.direction(), slope)), g.Call("sqrt", g.Mul(g.Const(0.5), towardsZero(s.byTime(slope)))))
}

// direction returns the sign of the time since the origin, which the integrator keeps in a zero too.
func (s *System) direction() *expr.Node {
	g := s.g
	return g.If(g.Less(g.Inv(s.argument(elapsedAt)), g.Const(0)), g.Const(-1), g.Const(1))
}

// hidesPulses reports whether a rate passes the time to a Go function, of whose features nothing is known.
func (s *System) hidesPulses() bool {
	return slices.ContainsFunc(expr.Sorted(s.rates...), func(n *expr.Node) bool {
		return n.Op == expr.Call && expr.Builtin(n.Func.Name) != n.Func && expr.Uses(n)[s.argument(originAt)] > 0
	})
}
