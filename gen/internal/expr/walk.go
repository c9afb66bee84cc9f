package expr

// Sorted returns the roots and all that they are made of, each node once and
// after its arguments.
func Sorted(roots ...*Node) []*Node {
	var order []*Node
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, a := range n.Args {
			visit(a)
		}
		order = append(order, n)
	}
	for _, r := range roots {
		visit(r)
	}
	return order
}

// Uses counts how often each node under the roots is an argument or a root.
func Uses(roots ...*Node) map[*Node]int {
	uses := map[*Node]int{}
	for _, r := range roots {
		uses[r]++
	}
	for _, n := range Sorted(roots...) {
		for _, a := range n.Args {
			uses[a]++
		}
	}
	return uses
}

// Rewriter returns a function that rewrites formulas from the top down and
// remembers its answers. rule returns a node's replacement, for which it may
// call rewrite, or nil to keep the node with its arguments rewritten.
func (g *Graph) Rewriter(rule func(n *Node, rewrite func(*Node) *Node) *Node) func(*Node) *Node {
	done := map[*Node]*Node{}
	var rewrite func(n *Node) *Node
	rewrite = func(n *Node) *Node {
		if r, ok := done[n]; ok {
			return r
		}
		r := rule(n, rewrite)
		if r == nil {
			args := make([]*Node, len(n.Args))
			for i, a := range n.Args {
				args[i] = rewrite(a)
			}
			r = g.Rebuild(n, args)
		}
		done[n] = r
		return r
	}
	return rewrite
}

// Substituter returns a function that replaces the keys of with by their values.
func (g *Graph) Substituter(with map[*Node]*Node) func(*Node) *Node {
	return g.Rewriter(func(n *Node, _ func(*Node) *Node) *Node { return with[n] })
}

// Frontier returns the nodes for which stop holds that the roots reach without passing another.
func Frontier(roots []*Node, stop func(*Node) bool) (found []*Node) {
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if seen[n] {
			return
		}
		if seen[n] = true; stop(n) {
			found = append(found, n)
			return
		}
		for _, a := range n.Args {
			visit(a)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	return found
}
