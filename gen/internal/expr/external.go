package expr

// MaxArity is the most arguments that a user's function may take.
const MaxArity = maxArgs

// External returns a user's Go function: goName in the package at importPath,
// which formulas call by name. partials is empty, or has the Go function for the
// derivative by each argument. What is not given is taken by differences.
func External(name string, arity int, importPath, goName string, partials []string) *Func {
	f := &Func{Name: name, Arity: arity, Go: goName, Import: importPath, Cost: PolynomialCost}
	given := make([]*Func, len(partials))
	for i, p := range partials {
		given[i] = External(p, arity, importPath, p, nil)
	}
	f.partial = func(g *Graph, call *Node, i int) *Node {
		if i < len(given) {
			return g.Apply(given[i], call.Args...)
		}
		return g.difference(call, i)
	}
	return f
}

// difference returns the central difference of a call by its argument i. The
// step is the cube root of the roundoff, relative to the argument unless that is zero.
func (g *Graph) difference(call *Node, i int) *Node {
	x := call.Args[i]
	step := g.Mul(g.Const(6e-6), g.If(g.Compare(Equal, x, g.Const(0)), g.Const(1), x))
	at := func(x *Node) *Node {
		args := append([]*Node(nil), call.Args...)
		args[i] = x
		return g.Apply(call.Func, args...)
	}
	above, below := g.Add(x, step), g.Sub(x, step)
	return g.Div(g.Sub(at(above), at(below)), g.Sub(above, below))
}
