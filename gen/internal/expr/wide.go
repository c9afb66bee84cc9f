package expr

import "math"

// Widener returns a function that rewrites formulas to work on the runtime's
// Wide numbers, so that no part of them overflows or underflows. A column that
// is zero is taken as 2^-bits instead, unless bits is zero, which gives the limit
// at a removable singularity. Only the Go printer can use the results.
func (g *Graph) Widener(bits *Node) func(*Node) *Node {
	funcs := map[string]*Func{}
	call := func(name string, args ...*Node) *Node {
		if funcs[name] == nil {
			funcs[name] = &Func{Name: name, Arity: len(args), Go: "rt." + name, Cost: PolynomialCost}
		}
		return g.Apply(funcs[name], args...)
	}
	widen := g.Rewriter(func(n *Node, wide func(*Node) *Node) *Node {
		if n.Op == Call && n.Func.wide.same != nil {
			return wide(n.Func.wide.same(g, n.Args[0]))
		}
		if n.Op == Call && n.Func.wide.ofParts != nil {
			return wide(n.Func.wide.ofParts(g, n.Args[0], n.Args[1]))
		}
		switch name := wideNames[n.Op]; {
		case n.Op == Column:
			return call("WideNonzero", n, bits)
		case len(n.Args) == 0:
			return call("Widen", n)
		case n.Op == If:
			return call("WideIf", n.Args[0], wide(n.Args[1]), wide(n.Args[2]))
		case n.Op == Neg:
			return call("WideNeg", wide(n.Args[0]))
		case n.Op == Sub:
			return call("WideAdd", wide(n.Args[0]), call("WideNeg", wide(n.Args[1])))
		case name != "":
			return call(name, wide(n.Args[0]), wide(n.Args[1]))
		}
		first, form := wide(n.Args[0]), n.Func.wide
		if form.own != "" {
			return call(form.own, first)
		}
		if form.call != nil {
			name, args := form.call(g, n, wide)
			return call(name, args...)
		}
		narrow := make([]*Node, len(n.Args))
		for i, a := range n.Args {
			if narrow[i] = a; a.Op != Const {
				narrow[i] = call("Narrow", wide(a))
			}
		}
		value, x := call("Widen", g.Apply(n.Func, narrow...)), n.Args[0]
		if form.atZero == 0 {
			return value
		}
		size := g.Call("abs", narrow[0])
		value = call("WideIf", g.Less(size, g.Const(1e-100)), wide(g.Mul(g.Const(form.atZero), x)), value)
		if form.far != nil {
			far := form.far(g, x)
			return call("WideIf", g.Less(g.Const(100), size), wide(far), value)
		}
		return value
	})
	return func(n *Node) *Node { return call("Narrow", widen(n)) }
}

var wideNames = map[Op]string{Add: "WideAdd", Mul: "WideMul", Chain: "WideChain", Div: "WideDiv", Pow: "WidePow"}

// wideForm says how a function of x is taken in wide numbers. Without any of
// these its arguments are narrowed, and its result is widened.
type wideForm struct {
	// own is the runtime's function of a wide number.
	own string
	// call returns such a function that takes more, and its arguments.
	call func(g *Graph, call *Node, wide func(*Node) *Node) (name string, args []*Node)
	// same gives the function by others that have a wide form.
	same func(g *Graph, x *Node) *Node
	// ofParts does so for a function of the two parts of a complex number.
	ofParts func(g *Graph, a, b *Node) *Node
	// atZero is the derivative at zero of a function that vanishes there.
	atZero float64
	// far, with atZero, is a form that serves for large arguments and cannot overflow.
	far func(g *Graph, x *Node) *Node
}

func sqrtByPow(g *Graph, x *Node) *Node { return g.Pow(x, g.Const(0.5)) }
func bellByExp(g *Graph, x *Node) *Node { return g.Call("exp", g.Neg(g.Square(x))) }
func farExpm1(g *Graph, x *Node) *Node  { return g.Add(g.Const(-1), g.Call("exp", x)) }
func farLog1p(g *Graph, x *Node) *Node  { return g.Call("log", g.Add(g.Const(1), x)) }

func coshByExp(g *Graph, x *Node) *Node {
	return g.Mul(g.Const(0.5), g.Add(g.Call("exp", x), g.Call("exp", g.Neg(x))))
}

func sinhByExp(g *Graph, x *Node) *Node {
	return g.Mul(g.Const(0.5), g.Sub(g.Call("exp", x), g.Call("exp", g.Neg(x))))
}

// byLog writes a logarithm to another base as a multiple of the natural one.
func byLog(log func(float64) float64) func(g *Graph, x *Node) *Node {
	return func(g *Graph, x *Node) *Node { return g.Mul(g.Const(log(math.E)), g.Call("log", x)) }
}

// WithoutCancellation returns a function that writes exp(u) - 1 and log(1 + u) as expm1(u) and log1p(u).
func (g *Graph) WithoutCancellation() func(*Node) *Node {
	return g.Rewriter(func(n *Node, rewrite func(*Node) *Node) *Node {
		for i := range 2 {
			switch {
			case n.Op == Sub && n.Args[i].Func == Exp && n.Args[1-i].Is(1):
				return g.Mul(g.Const(float64(1-2*i)), g.Call("expm1", rewrite(n.Args[i].Args[0])))
			case n.Func == Log && n.Args[0].Op == Add && n.Args[0].Args[i].Is(1):
				return g.Call("log1p", rewrite(n.Args[0].Args[1-i]))
			}
		}
		return nil
	})
}
