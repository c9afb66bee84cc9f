package plan

import "github.com/optgen/optgen/gen/internal/expr"

// unchanged is the arrangement that keeps the user's.
func unchanged(n *expr.Node) *expr.Node { return n }

// mapped returns what change makes of each formula.
func mapped(formulas []*expr.Node, change func(*expr.Node) *expr.Node) (changed []*expr.Node) {
	for _, f := range formulas {
		changed = append(changed, change(f))
	}
	return changed
}

func newVector(n int, entry func(i int) *expr.Node) []*expr.Node {
	v := make([]*expr.Node, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}
