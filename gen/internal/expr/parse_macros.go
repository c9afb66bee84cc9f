package expr

import (
	"fmt"
	"slices"
)

// Macro is a function of the spec's own. Its formula is read again wherever it is called, with each argument's name
// standing for a value. So it serves real and complex numbers and vectors alike, and the graph never sees it.
type Macro struct {
	// Refusal, unless it is empty, says why the function may not be called here.
	Refusal string

	args   []string
	text   []rune
	tokens []token // nil if the definition is faulty, which is reported elsewhere
}

// Head reads "name(a, b)", which begins the definition of a function. If that fails it gives the name alone, or "".
func Head(text string) (name string, args []string, fault *Fault) {
	tokens := lex([]rune(text))
	fail := func(at token, format string, values ...any) (string, []string, *Fault) {
		return name, nil, &Fault{at.start, fmt.Sprintf(format, values...)}
	}
	const form = "begin a function with its name and the names of its arguments, as in bell(x, width)"
	if tokens[0].kind != nameToken || tokens[1].text != "(" {
		return fail(tokens[0], form)
	}
	name = tokens[0].text
	for rest := tokens[2:]; ; rest = rest[2:] {
		switch arg := rest[0]; {
		case arg.kind != nameToken:
			return fail(arg, form)
		case slices.Contains(args, arg.text):
			return fail(arg, "%s has two arguments named %s", name, arg.text)
		case len(args) == MaxParams:
			return fail(arg, "a function may have at most %d arguments", MaxParams)
		}
		if args = append(args, rest[0].text); rest[1].text == ")" && rest[2].kind == endToken {
			return name, args, nil
		} else if rest[1].text != "," {
			return fail(rest[1], form)
		}
	}
}

// Define checks the formula of a function as far as it can without the values of the arguments.
func (p *Parser) Define(args []string, text string, scope Scope) (*Macro, []Fault) {
	m := &Macro{args: args}
	faults := p.parse(text, scope, func(r *reading) {
		r.locals, r.summaries = map[string]Binding{}, 1 // it may be called inside a summary
		for _, name := range args {
			r.locals[name] = Binding{}
		}
		r.numeric(r.expression())
		m.text, m.tokens = r.text, r.tokens
	}).Faults
	if len(faults) > 0 {
		m.tokens = nil
	}
	return m, faults
}

// expand reads the arguments of a call of m, and then its formula.
func (r *reading) expand(m *Macro, name, open token) operand {
	if m.Refusal != "" {
		r.faultf(name.start, "%s", m.Refusal)
	}
	// The function may summarise its arguments, so only its result can show that a start varies with the row.
	r.summaries++
	args := r.arguments(open)
	r.summaries--
	if m.tokens == nil || !r.counts(name, len(m.args), len(args), "") || r.stopped {
		return r.faulty(name.start)
	}
	locals := map[string]Binding{}
	for i, x := range args {
		if x = r.numeric(x); x.isUnknown() {
			return r.faulty(name.start)
		}
		locals[m.args[i]] = x.binding()
	}

	outer := r.source
	r.source = source{text: m.text, tokens: m.tokens, locals: locals, caller: outer.caller}
	if outer.caller == nil {
		r.caller = &name
	}
	r.terms += len(m.tokens)
	r.checkSize(name.start)
	result := r.expression()
	r.source = outer

	if r.scope.Summaries && r.summaries == 0 && r.caller == nil && slices.ContainsFunc(result.elements, number.variesByRow) {
		r.faultf(name.start, "%s(...) has a value on each row, and a start or a bound is one number; use a summary such as mean(%[1]s(...))", name.text)
	}
	// A message about a shape must point into the caller's text.
	result.start, result.named = name.start, token{}
	if i := slices.IndexFunc(args, func(x operand) bool { return x.shape == result.shape }); i >= 0 {
		result.named = args[i].named
	}
	return result
}
