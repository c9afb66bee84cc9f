package expr

// Derivative returns the derivative of n by the leaf x. Derivatives share their
// subexpressions with n and with each other, so all of a formula's derivatives
// grow linearly with it.
func (g *Graph) Derivative(n, x *Node) *Node {
	switch {
	case n == x:
		return g.Const(1)
	case n.Op == Track:
		return g.trackDerivative(n, x)
	case len(n.Args) == 0, n.Deps&x.Deps != x.Deps, x.Op == Param && !n.Params.Has(x.Index):
		return g.Const(0)
	}
	if d, ok := g.derivatives[[2]*Node{n, x}]; ok {
		return d
	}
	d := g.derive(n, x)
	if g.derivatives == nil {
		g.derivatives = map[[2]*Node]*Node{}
	}
	g.CheckRoom(len(g.derivatives))
	g.derivatives[[2]*Node{n, x}] = d
	return d
}

func (g *Graph) derive(n, x *Node) *Node {
	d := func(i int) *Node { return g.Derivative(n.Args[i], x) }
	switch {
	case n.Op == Neg:
		return g.Neg(d(0))
	case n.Op == Add:
		return g.Add(d(0), d(1))
	case n.Op == Sub:
		return g.Sub(d(0), d(1))
	case n.Op == If:
		return g.If(n.Args[0], d(1), d(2))
	case n.Op == Call && n.Func.picksFirst != nil:
		return g.If(n.Func.picksFirst(g, n.Args[0], n.Args[1]), d(0), d(1))
	case n.Op == Call && n.Func.change != nil:
		return n.Func.change(g, number{n.Args[0], n.Args[1]}, number{d(0), d(1)})
	}
	sum := g.Const(0)
	for i := range n.Args {
		if inner := d(i); !inner.Is(0) {
			sum = g.Add(sum, g.chainRule(n, i, inner))
		}
	}
	return sum
}

// chainRule returns what n changes by when its argument i changes by inner.
func (g *Graph) chainRule(n *Node, i int, inner *Node) *Node {
	a := n.Args[0]
	switch n.Op {
	case Mul, Chain:
		return g.Chain(n.Args[1-i], inner)
	case Div:
		// Dividing the inner derivative first keeps the products near the scale of the result.
		relative := g.Chain(inner, g.Inv(n.Args[1]))
		if i == 0 {
			return relative
		}
		return g.Neg(g.Chain(n, relative))
	case Pow:
		b := n.Args[1]
		if i == 0 {
			return g.Chain(g.Chain(b, g.Pow(a, g.Sub(b, g.Const(1)))), inner)
		}
		return g.Chain(g.Chain(n, g.Call("log", a)), inner)
	case Call:
		if n.Func.change != nil {
			dz := [...]*Node{g.Const(0), g.Const(0)}
			dz[i] = inner
			return n.Func.change(g, number{a, n.Args[1]}, number{dz[0], dz[1]})
		}
		return g.Chain(n.Func.partial(g, n, i), inner)
	default:
		return g.Const(0)
	}
}

// RoundingBound returns a first-order bound on the rounding error in n, in units
// of the unit roundoff. Parameters count as rounded, and data as exact.
func (g *Graph) RoundingBound(n *Node) *Node {
	abs := func(n *Node) *Node {
		n, _ = g.unsigned(n)
		return g.Call("abs", n)
	}
	return g.Rewriter(func(n *Node, bound func(*Node) *Node) *Node {
		switch {
		case n.Op == Param:
			return abs(n)
		case n.Op == Track:
			return g.trackError(n)
		case len(n.Args) == 0:
			return g.Const(0)
		case n.Op == Neg:
			return bound(n.Args[0])
		case n.Op == If:
			return g.If(n.Args[0], bound(n.Args[1]), bound(n.Args[2]))
		}
		sum := abs(n)
		for i, a := range n.Args {
			switch inner := bound(a); {
			case inner.Is(0):
			case n.Op == Add, n.Op == Sub, n.Op == Call && n.Func.exact:
				sum = g.Add(sum, inner)
			default:
				sum = g.Add(sum, abs(g.chainRule(n, i, inner)))
			}
		}
		return sum
	})(n)
}
