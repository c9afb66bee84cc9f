package spec

import (
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// declareFunction reads the key of an entry under `let` as the head of a function, and reports whether that gives s a name.
func (r *reader) declareFunction(s *symbol, key *value) bool {
	var fault *expr.Fault
	s.name, s.args, fault = expr.Head(key.text)
	s.isFunction = true
	_, inGo := r.funcs[s.name]
	switch {
	case fault != nil:
		r.errs.Addf(r.within(key, fault.Offset), "%s", fault.Message)
	case expr.Reserved(s.name):
		r.errs.Addf(s.pos, "%s is a built-in function; give yours another name", s.name)
		s.args = nil
	case inGo:
		r.errs.Addf(s.pos, "the function %s is declared twice; it is under functions too", s.name)
	}
	if s.name == "" {
		return false
	}
	r.macros[s.name] = &expr.Macro{Refusal: fmt.Sprintf(
		"%s is not defined yet (see line %d); a definition can use only earlier ones, so functions cannot be recursive", s.name, s.pos.Line)}
	return true
}

func (r *reader) defineLets() {
	for _, s := range r.symbols(let) {
		if s.definition = r.asFormula(s.definition); s.isFunction {
			r.defineFunction(s)
			continue
		}
		f := r.parse(s.definition, context{what: s.name}, "a formula", r.parser.Definition)
		s.defined, s.binding = true, f.Value
		r.mentionsLost = r.mentionsLost || f.Node == nil
		r.note(s.name+" = ", s.definition)
		r.nameParts(s)
	}
}

// nameParts lists the real formulas that a let name stands for, so that generated code can use their names.
func (r *reader) nameParts(s *symbol) {
	b, m := s.binding, r.model
	for i, re := range b.Nodes {
		name := s.name + strings.NewReplacer("[", "", "]", "").Replace(b.Shape.Index(i))
		if b.Imag[i] == nil {
			m.Lets = append(m.Lets, Formula{name, re, s.pos})
		} else {
			m.Lets = append(m.Lets, Formula{name + "Re", re, s.pos}, Formula{name + "Im", b.Imag[i], s.pos})
		}
	}
}

func (r *reader) defineFunction(s *symbol) {
	r.macros[s.name] = &expr.Macro{Refusal: s.name + " calls itself, but a function is expanded where it is used, so it cannot be recursive"}
	defined := &expr.Macro{}
	if s.args != nil {
		// What the formula may use depends on where it is called, so each call checks that again.
		r.parse(s.definition, context{what: s.name, summarises: true}, "a formula", func(text string, scope expr.Scope) (f expr.Parsed) {
			defined, f.Faults = r.parser.Define(s.args, text, scope)
			return f
		})
	}
	s.defined, r.macros[s.name] = true, defined
	r.note(s.name+"("+strings.Join(s.args, ", ")+") = ", s.definition)
}
