package expr

// HasOrder reports whether n is a call whose last argument is no quantity, but a small whole
// number that picks a derivative of a function. Such an argument must stay a constant.
func (n *Node) HasOrder() bool {
	const highest = 16
	if n.Op != Call || !n.Func.hidden || len(n.Args) < 2 {
		return false
	}
	last := n.Args[len(n.Args)-1]
	return last.Op == Const && last.Value >= 0 && last.Value <= highest && last.Value == float64(int(last.Value))
}
