package expr

import (
	"math"
	"slices"

	"github.com/optgen/optgen/runtime/formula"
)

// root is the square root in a norm.
var root = entry("root")

// functionsOfRoots returns the entries of the hidden functions that keep a norm's derivatives finite at zero, where a square root's are not.
func functionsOfRoots() []Func {
	return []Func{
		// At zero a norm has a corner, and zero is one of its slopes there.
		unary(Func{Name: "root", Guess: Guess{Postfix: "0.5 ^", Power: 0.5}, Go: "math.Sqrt", Vector: "sqrt", Cost: DivisionCost, Propagates: true, wide: wideForm{same: sqrtByPow}, hidden: true},
			math.Sqrt, func(g *Graph, _, f *Node) *Node {
				return g.If(g.Less(g.Const(0), f), g.Div(g.Const(0.5), f), g.Const(0))
			}),
		unary(Func{Name: "cosroot", Guess: Guess{Postfix: "0.5 ^ 1.5708 + sin", Periodic: true, Power: 0.5}, Go: "formula.CosRoot", Vector: "cosroot", hidden: true},
			formula.CosRoot, func(g *Graph, s, _ *Node) *Node { return g.Mul(g.Const(-0.5), g.Call("sincroot", s)) }),
		unary(Func{Name: "sincroot", Guess: Guess{Power: 0.5}, Go: "formula.SincRoot", Vector: "sincroot", hidden: true},
			formula.SincRoot, func(g *Graph, s, _ *Node) *Node { return g.Call("dsincroot", s, g.Const(1)) }),
		binary(Func{Name: "dsincroot", Go: "formula.SincRootDerivative", Vector: "dsincroot", derivativeOf: "sinc", hidden: true}, formula.SincRootDerivative, nextOrder),
	}
}

// ofSquare returns the rule by which an even function of a length becomes the function with that name of the length's square.
func ofSquare(name string) func(g *Graph, args []*Node) *Node {
	return func(g *Graph, args []*Node) *Node {
		if square := g.squaredLength(args[0]); square != nil && square.On(OnParams) {
			return g.Call(name, square)
		}
		return nil
	}
}

// squaredLength returns n² without a root if n is a constant times the root of a sum of squares, and otherwise nil.
func (g *Graph) squaredLength(n *Node) *Node {
	scaled := func(factor float64, length *Node) *Node {
		if square := g.squaredLength(length); square != nil && moderate(factor) {
			return g.Mul(g.Const(factor*factor), square)
		}
		return nil
	}
	switch {
	case n.Op == Mul && n.Args[0].Op == Const:
		return scaled(n.Args[0].Value, n.Args[1])
	case n.Op == Div && n.Args[1].Op == Const:
		return scaled(1/n.Args[1].Value, n.Args[0])
	case n.Func == root, (n.Func == builtins["sqrt"] || n.Op == Pow && n.Args[1].Is(0.5)) && isSumOfSquares(n.Args[0]):
		return n.Args[0]
	case n.Func == builtins["hypot"]:
		return g.sumOfSquares(n.Args)
	}
	return nil
}

func isSumOfSquares(n *Node) bool {
	terms := Frontier([]*Node{n}, func(m *Node) bool { return m.Op != Add })
	return !slices.ContainsFunc(terms, func(m *Node) bool {
		return (m.Op != Mul || m.Args[0] != m.Args[1]) && (m.Op != Pow || !m.Args[1].Is(2))
	})
}
