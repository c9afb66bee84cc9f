package expr

import "slices"

// Family is a list of functions that one evaluation gives together, such as a value and its derivatives. A call of
// the first has the family's arguments. A call of another has one more, a constant, which is its place in the list.
type Family struct {
	// Go is the function that returns the first Size members, in an array. Only those have a vector form.
	Go          string
	Arity, Size int
}

// Member returns the place of a call in its function's Family.
func (n *Node) Member() int {
	if arity := n.Func.Family.Arity; len(n.Args) > arity {
		return int(n.Args[arity].Value)
	}
	return 0
}

// InFamily reports whether n is a call that an evaluation of its function's Family gives.
func (n *Node) InFamily() bool {
	return n.Op == Call && n.Func.Family != nil && n.Member() < n.Func.Family.Size
}

// SharesEvaluation reports whether one evaluation of a Family gives both n and m.
func (n *Node) SharesEvaluation(m *Node) bool {
	if !n.InFamily() || !m.InFamily() || n.Func.Family != m.Func.Family {
		return false
	}
	arity := n.Func.Family.Arity
	return slices.Equal(n.Args[:arity], m.Args[:arity])
}
