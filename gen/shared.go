package gen

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Constrained reports whether the spec has constraints.
func (m *Model) Constrained() bool { return len(m.plan.Model.Constraints) > 0 }

// DerivedFrom reports, for each derived value, whether it follows from the marked parameters alone, without others, inputs or data.
func (m *Model) DerivedFrom(params []bool) (alone []bool) {
	for _, d := range m.plan.Model.Derived {
		alone = append(alone, !slices.ContainsFunc(expr.Sorted(d.Node), func(n *expr.Node) bool {
			return n.Op == expr.Param && !params[n.Index] || n.Op == expr.Input || n.Op == expr.Summary
		}))
	}
	return alone
}
