package spec

import (
	"github.com/optgen/optgen/gen/internal/expr"
)

// Table is measured values that are given with the data.
type Table struct {
	Name string
	*expr.Table
}

var (
	tableKeys      = []string{"axes", "interpolate"}
	interpolations = []string{"cubic", "linear"}
)

// mostAxes is the most that a table has.
const mostAxes = 3

// defineTables makes each a function.
func (r *reader) defineTables() {
	for i, s := range r.symbols(table) {
		s.defined, s.isFunction = true, true
		t, before := expr.Table{Index: i, Axes: 1}, len(r.errs.faults)
		if _, taken := r.funcs[s.name]; taken {
			r.errs.Addf(s.pos, "%s is declared twice; it is already a Go function", s.name)
		}
		if i == maxFunctions {
			r.errs.Addf(s.pos, "tables may have at most %d names", maxFunctions)
		}
		if !r.empty(s.definition) && r.is(s.definition, mapping, "a table", "{}, or a mapping such as {axes: 2, interpolate: linear}; its values are given with each fit") {
			fields, _ := r.fields(s.definition, tableKeys)
			if v := fields["axes"]; v != nil {
				t.Axes, _ = r.count(v, "axes", mostAxes)
			}
			t.Linear = r.choice(fields["interpolate"], "interpolate", interpolations, "cubic") == "linear"
		}
		if r.funcs[s.name] = nil; len(r.errs.faults) == before {
			r.funcs[s.name] = expr.NewTable(s.name, t)
			r.model.Tables = append(r.model.Tables, Table{s.name, r.funcs[s.name].Table})
		}
	}
}

// checkTables refuses one in a rate, which the integrator evaluates without the data.
func (r *reader) checkTables() {
	for i := 0; r.model.Equations != nil && i < len(r.model.Equations.States); i++ {
		if rate := r.model.Equations.States[i].Rate; rate != nil && len(expr.TableCalls(rate)) > 0 {
			r.errs.Addf(r.model.Keys["states"], "a rate cannot use a table; give a measured input as a column, which is linear between the rows")
		}
	}
}
