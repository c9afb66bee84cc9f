package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// role is what a name is declared as, in the words of a message.
type role string

const (
	column    role = "a column"
	input     role = "an input"
	table     role = "a table"
	constant  role = "a constant"
	parameter role = "a parameter"
	state     role = "a state"
	let       role = "a let name"
	derived   role = "a derived value"
)

// symbol is a name that the spec declares.
type symbol struct {
	name       string
	role       role
	pos        Pos
	definition *value // what follows the name, if it is a key

	defined bool
	binding expr.Binding // without nodes if the definition is faulty

	// Of a function under let.
	isFunction bool
	args       []string // nil if they are faulty

	// Of a parameter.
	started bool         // its start has been read
	starts  []*expr.Node // nil if there is none; empty if it is faulty
}

// declareNames collects every name before any formula is read, so that a use
// before the definition is told apart from an unknown name.
func (r *reader) declareNames() {
	var all []*symbol
	listed := func(key string, as role, most int, example string) {
		items, ok := r.items(r.top[key], key, "a list of names, such as "+example)
		if len(items) > most {
			r.errs.Addf(items[most].pos, "%s may have at most %d names", key, most)
			items, ok = items[:most], false
		}
		for _, item := range items {
			if r.isName(item) {
				all = append(all, &symbol{name: item.text, role: as, pos: item.pos})
			} else {
				ok = false
			}
		}
		r.namesLost = r.namesLost || !ok
	}
	keyed := func(key string, as role, example string) {
		entries, ok := r.entries(r.top[key], key, "a mapping, with lines such as "+example)
		for _, e := range entries {
			s := &symbol{name: e.key.text, role: as, pos: e.key.pos, definition: e.value}
			if as == let && strings.Contains(s.name, "(") && r.declareFunction(s, e.key) || !s.isFunction && r.isName(e.key) {
				all = append(all, s)
			} else {
				ok = false
			}
		}
		r.namesLost = r.namesLost || !ok && as != derived
	}
	listed("data", column, maxColumns, "[t, y]")
	if v := r.top["inputs"]; v != nil && v.kind == mapping {
		keyed("inputs", input, `"place: {size: 3}"`)
	} else {
		listed("inputs", input, maxInputs, "[temperature]")
	}
	keyed("tables", table, `"ref: {}"`)
	keyed("constants", constant, `"g: 9.81"`)
	keyed("parameters", parameter, `"k: {start: 1}"`)
	keyed("states", state, `"c: {initial: 1, rate: -k*c}"`)
	keyed("let", let, `"u: x - x0"`)
	keyed("derived", derived, `"half_life: log(2)/k"`)

	inFileOrder := slices.Clone(all)
	slices.SortStableFunc(inFileOrder, func(a, b *symbol) int {
		return cmp.Or(cmp.Compare(a.pos.Line, b.pos.Line), cmp.Compare(a.pos.Column, b.pos.Column))
	})
	for _, s := range inFileOrder {
		if first, twice := r.names[s.name]; twice {
			r.errs.Addf(s.pos, "%s is declared twice; it is already %s on line %d", s.name, first.role, first.pos.Line)
			r.ambiguous[s.name], r.mentionsLost = true, true
		} else {
			r.names[s.name] = s
		}
	}
	r.declared = all
}

// isName reports whether v is a name that formulas can use, and otherwise says why not.
func (r *reader) isName(v *value) bool {
	switch {
	case v.kind != scalar || v.text == "":
		r.errs.Addf(v.pos, "expected a name")
	case expr.IsName(v.text):
		return true
	case len([]rune(v.text)) > expr.MaxNameLength:
		r.errs.Addf(v.pos, "a name may have at most %d characters", expr.MaxNameLength)
	case strings.ContainsAny(v.text, "“”„‘’"):
		r.errs.Addf(v.pos, "%s is not a name; remove the typographic quotes", quote(v.text))
	default:
		r.errs.Addf(v.pos, "%s is not a name; use letters, digits and _, and do not start with a digit", quote(v.text))
	}
	return false
}

// symbols returns the names that have a role, in their order.
func (r *reader) symbols(as role) []*symbol {
	return slices.DeleteFunc(slices.Clone(r.declared), func(s *symbol) bool { return s.role != as })
}

// columnNamed returns the index of the column that v names. If there is none it says so, and returns -1.
func (r *reader) columnNamed(v *value) int {
	var columns []string
	for _, c := range r.model.Columns {
		columns = append(columns, c.Name)
	}
	i := slices.Index(columns, v.text)
	switch {
	case i >= 0, r.namesLost:
	case len(columns) == 0:
		r.errs.Addf(v.pos, "%s is not a column; the spec has no data", quote(v.text))
	case !r.errs.full():
		r.errs.Addf(v.pos, "%s is not a column; %s", quote(v.text), advise(v.text, columns))
	}
	return i
}

// define gives a name the meaning of a formula, which may have failed.
func (s *symbol) define(f expr.Parsed) {
	if s.defined = true; f.Node != nil {
		s.binding = expr.Binding{Nodes: []*expr.Node{f.Node}, Mentions: f.Mentions}
	}
}

func (r *reader) defineColumns() {
	for i, s := range r.symbols(column) {
		n := r.model.Graph.Column(i, s.name)
		s.define(expr.Parsed{Node: n, Mentions: expr.Mentions{Deps: n.Deps}})
		r.model.Columns = append(r.model.Columns, Symbol{s.name, n, s.pos})
	}
}

func (r *reader) defineConstants() {
	for _, s := range r.symbols(constant) {
		f := r.constant(r.asFormula(s.definition), "the constant "+s.name, r.parser.Definition)
		s.defined, s.binding = true, f.Value
	}
}

func (r *reader) defineDerived() {
	for _, s := range r.symbols(derived) {
		f := r.formula(s.definition, context{what: "a derived value", forbidden: expr.OnRows, derived: true})
		s.define(f)
		r.reported = r.reported.Union(f.Mentions)
		r.mentionsLost = r.mentionsLost || f.Node == nil
		r.model.Derived = append(r.model.Derived, Formula{s.name, f.Node, s.pos})
	}
}
