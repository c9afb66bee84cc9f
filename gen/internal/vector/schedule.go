package vector

// schedule puts the values of each block in order. The strands take turns, so that each hides the others' latency.
func (f *Function) schedule() {
	for _, s := range f.Sections {
		for _, b := range s.blocks() {
			var orders [][]*value
			for _, strand := range b.strands {
				orders = append(orders, dependencyOrder(strand))
			}
			b.order = interleave(orders)
		}
	}
}

// dependencyOrder returns the operations that the effects need, each after its arguments.
func dependencyOrder(effects []*value) (order []*value) {
	seen := map[*value]bool{}
	var visit func(v *value)
	visit = func(v *value) {
		if v == nil || seen[v] || v.isOperand() {
			return
		}
		seen[v] = true
		for _, a := range v.args {
			visit(a)
		}
		visit(v.after)
		order = append(order, v)
	}
	for _, effect := range effects {
		visit(effect)
	}
	return order
}

// interleave merges independent orders. An assignment stays with the operation
// before it, so that no other strand comes between a variable's read and its write.
func interleave(orders [][]*value) (merged []*value) {
	for more := true; more; {
		more = false
		for i, order := range orders {
			if len(order) == 0 {
				continue
			}
			n := 1
			if len(order) > 1 && order[1].op == opAssign {
				n = 2
			}
			merged, orders[i], more = append(merged, order[:n]...), order[n:], true
		}
	}
	return merged
}
