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
			funcs[name] = &Func{Name: name, Arity: len(args), Go: "rt." + name}
		}
		return g.Apply(funcs[name], args...)
	}
	widen := g.Rewriter(func(n *Node, wide func(*Node) *Node) *Node {
		if same := g.throughExp(n); same != nil {
			return wide(same)
		}
		switch name := wideNames[n.Op]; {
		case n.Op == Column:
			return call("WideHair", n, bits)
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
		first := wide(n.Args[0])
		if name := wideFuncs[n.Func.Name]; name != "" && n.Func.Import == "" {
			return call(name, first)
		}
		narrow := make([]*Node, len(n.Args))
		for i, a := range n.Args {
			if narrow[i] = a; a.Op != Const {
				narrow[i] = call("Narrow", wide(a))
			}
		}
		value, x := call("Widen", g.Apply(n.Func, narrow...)), n.Args[0]
		slope, ok := slopesAtZero[n.Func.Name]
		if !ok || n.Func.Import != "" {
			return value
		}
		size := g.Call("abs", narrow[0])
		value = call("WideIf", g.Less(size, g.Const(1e-100)), wide(g.Mul(g.Const(slope), x)), value)
		if far := g.farForm(n); far != nil {
			return call("WideIf", g.Less(g.Const(100), size), wide(far), value)
		}
		return value
	})
	return func(n *Node) *Node { return call("Narrow", widen(n)) }
}

var (
	wideNames = map[Op]string{Add: "WideAdd", Mul: "WideMul", Chain: "WideChain", Div: "WideDiv", Pow: "WidePow"}
	wideFuncs = map[string]string{"exp": "WideExp", "log": "WideLog", "abs": "WideAbs", "erfc": "WideErfc"}
	// slopesAtZero has the functions that vanish with their argument.
	slopesAtZero = map[string]float64{
		"sin": 1, "tan": 1, "asin": 1, "atan": 1, "sinh": 1, "tanh": 1, "expm1": 1, "log1p": 1, "erf": 2 / math.SqrtPi,
	}
)

// throughExp returns n by functions that have a wide form, or nil if it needs none.
func (g *Graph) throughExp(n *Node) *Node {
	if n.Op != Call || n.Func.Import != "" {
		return nil
	}
	switch x := n.Args[0]; n.Func.Name {
	case "sqrt":
		return g.Pow(x, g.Const(0.5))
	case "cosh":
		return g.Mul(g.Const(0.5), g.Add(g.Call("exp", x), g.Call("exp", g.Neg(x))))
	case "bell":
		return g.Call("exp", g.Neg(g.Square(x)))
	case "log2", "log10":
		return g.Mul(g.Const(n.Func.eval([]float64{math.E})), g.Call("log", x))
	}
	return nil
}

// farForm returns a form of the call n that cannot overflow, and serves for large arguments, or nil.
func (g *Graph) farForm(n *Node) *Node {
	switch x := n.Args[0]; n.Func.Name {
	case "expm1":
		return g.Add(g.Const(-1), g.Call("exp", x))
	case "log1p":
		return g.Call("log", g.Add(g.Const(1), x))
	case "sinh":
		return g.Mul(g.Const(0.5), g.Sub(g.Call("exp", x), g.Call("exp", g.Neg(x))))
	}
	return nil
}

// WithoutCancellation returns a function that writes exp(u) - 1 and log(1 + u) as expm1(u) and log1p(u).
func (g *Graph) WithoutCancellation() func(*Node) *Node {
	return g.Rewriter(func(n *Node, rewrite func(*Node) *Node) *Node {
		for i := range 2 {
			switch {
			case n.Op == Sub && n.Args[i].Calls("exp") && n.Args[1-i].Is(1):
				return g.Mul(g.Const(float64(1-2*i)), g.Call("expm1", rewrite(n.Args[i].Args[0])))
			case n.Calls("log") && n.Args[0].Op == Add && n.Args[0].Args[i].Is(1):
				return g.Call("log1p", rewrite(n.Args[0].Args[1-i]))
			}
		}
		return nil
	})
}
