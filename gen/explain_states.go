package gen

import (
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// explainStates describes the differential equations that are integrated.
func (m *Model) explainStates(line func(label, format string, args ...any)) {
	p, s := m.plan, m.plan.System
	if s == nil {
		return
	}
	names := func(nodes []*expr.Node) string {
		var all []string
		for _, n := range nodes {
			all = append(all, n.Name)
		}
		return strings.Join(all, ", ")
	}
	for _, state := range s.States {
		line("state", "%s, from %s at %s = %s", state.Name, p.Describe(state.Initial, "a long formula"), s.Time.Name, p.Describe(s.From, "a long formula"))
	}
	if s.Amplitude != nil {
		line("amplitude", "every state is proportional to %s, so they are integrated with %[1]s = 1", s.Amplitude.Name)
	}
	what := "the states"
	if len(s.Params) > 0 {
		what += " and their sensitivities to " + names(s.Params)
	}
	line("each pass", "%s, by an explicit method, or an implicit one where they are stiff", what)
	if len(p.Steps) == 0 {
		line("steps", "are taken by the library's loops, as they are too large or have no vector form")
	}
	if columns := slices.Concat(s.Columns, s.Held); len(columns) > 0 {
		line("steps end", "at the kinks of %s", names(columns))
	}
	for _, i := range s.Added {
		line("steps end", "at each addition to %s", s.States[i].Name)
	}
	if len(s.Switches) > 0 {
		line("steps end", "where a rate changes its branch")
	}
}
