package expr

import "slices"

// Table describes measured values that a formula calls as a function, with an argument for each axis.
type Table struct {
	// Index is its place among the model's tables.
	Index, Axes int
	Linear      bool
}

// NewTable returns the function of that name. The Go of it and of its derivatives names a method of the runtime's formula.Interpolant.
//
// A derivative has one more argument, whose digits in base 4 name the axes along which it is taken, counted from 1.
// So the value and the first derivatives are a Family.
func NewTable(name string, t Table) *Func {
	family := &Family{Go: "Gradient", Arity: t.Axes, Size: 1 + t.Axes}
	value := &Func{Name: name, Arity: t.Axes, Go: "Value", Cost: PolynomialCost, Family: family, Table: &t}
	if t.Linear {
		value.Smoothness = Kinked
	}
	derivative := *value
	derivative.Name, derivative.Arity, derivative.Go, derivative.derivativeOf, derivative.hidden = "d"+name, t.Axes+1, "Derivative", name, true
	value.partial = func(g *Graph, call *Node, i int) *Node {
		if i == t.Axes {
			return g.Const(0)
		}
		digits := []int{i + 1}
		for rest := call.Member(); rest > 0; rest /= 4 {
			digits = append(digits, rest%4)
		}
		slices.Sort(digits)
		number := 0
		for _, digit := range digits {
			number = 4*number + digit
		}
		return g.Apply(&derivative, append(slices.Clone(call.Args[:t.Axes]), g.Const(float64(number)))...)
	}
	derivative.partial = value.partial
	return value
}

// ReadsTable reports whether n is a call of a table, or of one of its derivatives.
func (n *Node) ReadsTable() bool { return n.Op == Call && n.Func.Table != nil }

// TableCalls returns those calls under the roots.
func TableCalls(roots ...*Node) []*Node {
	return slices.DeleteFunc(Sorted(roots...), func(n *Node) bool { return !n.ReadsTable() })
}

// Partials returns the derivatives of a table's call along each axis.
func (g *Graph) Partials(call *Node) (partials []*Node) {
	for i := range call.Args {
		partials = append(partials, call.Func.partial(g, call, i))
	}
	return partials
}
