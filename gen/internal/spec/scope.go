package spec

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// context says which names a formula may use.
type context struct {
	what       string    // the formula, in the words of a message
	forbidden  expr.Deps // what it may not depend on
	constant   bool      // it may use only constants
	start      bool      // it may summarise the rows, and a parameter stands for its start
	bound      bool      // it may summarise the rows
	summarises bool      // it may summarise the rows, and use the parameters
	derived    bool      // it may use derived values
	// left is the context before a ~, and fitted the meaning of that name. Each is nil if there is none.
	left   *context
	fitted *expr.Binding
}

// formula parses v as a plain formula.
func (r *reader) formula(v *value, c context) expr.Parsed {
	return r.parse(v, c, "a formula", r.parser.Formula)
}

// parse reads v with one of the parser's methods, and reports its faults at their places in the file.
func (r *reader) parse(v *value, c context, form string, method func(string, expr.Scope) expr.Parsed) expr.Parsed {
	if v.kind != scalar || r.empty(v) {
		r.errs.Addf(v.pos, "%s must be %s", c.what, form)
		return expr.Parsed{}
	}
	if r.errs.full() || r.parser.Exhausted() {
		return expr.Parsed{}
	}
	f := method(v.text, expr.Scope{
		Lookup:    func(m expr.Mention) (expr.Binding, bool) { return r.lookup(m, c) },
		Names:     func() []string { return r.usable(c) },
		Funcs:     r.funcs,
		Macros:    r.macros,
		Tracks:    c.forbidden == 0 && !c.constant && !c.start && !c.bound,
		Summaries: (c.start || c.bound || c.summarises) && (len(r.model.Columns) > 0 || r.namesLost),
	})
	for _, fault := range f.Faults {
		r.errs.Addf(r.within(v, fault.Offset), "%s", fault.Message)
	}
	return f
}

// within returns the place of a character of a scalar, or of its end.
func (r *reader) within(v *value, offset int) Pos {
	switch n := len(v.offsets); {
	case n == 0:
		return v.pos
	case offset >= n:
		return r.source.pos(v.offsets[n-1] + 1)
	}
	return r.source.pos(v.offsets[offset])
}

// number returns the value of a constant formula, which is finite.
func (r *reader) number(v *value, what string) (number float64, ok bool) {
	n := r.constant(v, what, r.parser.Formula).Node
	if n == nil {
		return 0, false
	}
	return n.Value, true
}

// constant reads a formula whose value must be known now, with one of the parser's methods.
func (r *reader) constant(v *value, what string, method func(string, expr.Scope) expr.Parsed) expr.Parsed {
	f := r.parse(v, context{what: what, constant: true}, "a number", method)
	for _, n := range slices.Concat([]*expr.Node{f.Node}, f.Value.Nodes, f.Value.Imag) {
		if n != nil && n.Op != expr.Const {
			r.errs.Addf(v.pos, "%s must be a constant, so it cannot call a Go function or a table", what)
			return expr.Parsed{}
		}
	}
	return f
}

// count returns the value of a constant formula, which must be a whole number from 1 to most.
func (r *reader) count(v *value, what string, most int) (count int, ok bool) {
	n, ok := r.number(v, what)
	if ok && (n < 1 || n > float64(most) || n != math.Trunc(n)) {
		r.errs.Addf(v.pos, "%s must be a whole number from 1 to %d", what, most)
		return 0, false
	}
	return int(n), ok
}

// usable returns the names to suggest in a context.
func (r *reader) usable(c context) (names []string) {
	for _, s := range r.declared {
		if s.defined && !s.isFunction && (!c.constant || s.role == constant) && (c.derived || s.role != derived) {
			names = append(names, s.name)
		}
	}
	return names
}

func (r *reader) lookup(m expr.Mention, c context) (expr.Binding, bool) {
	s, ok := r.names[m.Name]
	if !ok && m.Name == "fitted" && !r.namesLost {
		return *cmp.Or(c.fitted, &expr.Binding{Refusal: "fitted is the right side of a model, and can be used only in its sigma"}), true
	}
	if !ok || r.ambiguous[m.Name] {
		return expr.Binding{}, ok || r.namesLost
	}
	if m.OnLeft {
		c = *c.left
	}
	refuse := func(format string, args ...any) (expr.Binding, bool) {
		return expr.Binding{Refusal: fmt.Sprintf(format, args...)}, true
	}
	deps := s.binding.Mentions.Deps
	switch {
	case s.isFunction:
		return refuse("%s is a function: write %[1]s(...)", s.name)
	case c.constant && s.role != constant:
		return refuse("%s can use only numbers and constants, but %s is %s", c.what, s.name, s.role)
	case s.role == derived && !c.derived:
		return refuse("%s is a derived value, which only later derived values can use; define it under let", s.name)
	case !s.defined:
		return refuse("%s is not defined yet (see line %d); a definition can use only earlier ones", s.name, s.pos.Line)
	case (c.start || c.bound) && s.role == state:
		return refuse("%s cannot use %s, which is %s", c.what, s.name, s.role)
	case c.start && s.role == parameter:
		return s.start(), true
	case c.start && deps&expr.OnParams != 0:
		return refuse("a start cannot use %s, which depends on %s", s.name, r.culprit(s, expr.OnParams))
	case c.bound && s.role == parameter && c.what != "min" && c.what != "max":
		return refuse("%s cannot use %s, which is a parameter", c.what, s.name)
	case c.bound && s.role == parameter:
		return refuse("%s cannot use %s, which is a parameter; relate parameters to each other under constraints", c.what, s.name)
	case (c.start || c.bound) && deps&(expr.OnRows|expr.OnParams) == expr.OnRows && !m.InSummary:
		return refuse("%s has a value on each row, and %s is one number; use a summary such as mean(%[1]s)", s.name, c.what)
	case deps&c.forbidden != 0 && s.role == let:
		return refuse("%s cannot use %s, which depends on %s", c.what, s.name, r.culprit(s, c.forbidden))
	case deps&c.forbidden != 0:
		return refuse("%s cannot use %s, which is %s", c.what, s.name, s.role)
	}
	if m.OnLeft && deps&expr.OnRows != 0 {
		r.onLeft = append(r.onLeft, expr.Sorted(s.binding.Nodes...)...)
	}
	return s.binding, true
}

// culprit names the forbidden thing that a let name depends on.
func (r *reader) culprit(s *symbol, forbidden expr.Deps) string {
	for i, p := range r.model.Params {
		if forbidden&expr.OnParams != 0 && s.binding.Mentions.Params.Has(i) {
			return "the parameter " + p.Name
		}
	}
	if forbidden&expr.OnParams != 0 && s.binding.Mentions.Deps&expr.OnParams != 0 {
		return "a state or a convolution"
	}
	return "the data"
}

// start returns what a parameter's name means in the start of another.
func (s *symbol) start() expr.Binding {
	switch {
	case !s.started:
		return expr.Binding{Refusal: fmt.Sprintf("a start can use only earlier parameters, and %s is not one", s.name)}
	case s.starts == nil:
		return expr.Binding{Refusal: fmt.Sprintf("%s stands here for its start, but it has none", s.name)}
	}
	return expr.Binding{Nodes: s.starts, Shape: s.binding.Shape}
}
