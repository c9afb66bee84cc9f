package expr

import "slices"

// The grammar, from the loosest binding to the tightest:
//
//	expression  = conjunction { "||" conjunction }
//	conjunction = comparison { "&&" comparison }
//	comparison  = sum [ ("<" | "<=" | ">" | ">=" | "==" | "!=") sum ]
//	sum         = term { ("+" | "-") term }
//	term        = signed { ("*" | "/" | "@") signed }
//	signed      = ("+" | "-") signed | primary [ ("^" | "**") signed ]
//	primary     = number [ "i" ] | whole { "[" expression "]" }
//	whole       = name | name "(" arguments ")" | "(" expression ")" | "[" arguments "]"

func (r *reading) peek() token {
	if r.stopped {
		return r.tokens[len(r.tokens)-1]
	}
	return r.tokens[r.place]
}

func (r *reading) next() token {
	t := r.peek()
	if t.kind != endToken {
		r.place++
	}
	return t
}

// accept reads the next token if it is one of the symbols.
func (r *reading) accept(symbols ...string) bool {
	if !slices.Contains(symbols, r.peek().text) {
		return false
	}
	r.next()
	return true
}

// close reads the partner of an opening bracket.
func (r *reading) close(open token, partner string) {
	switch {
	case r.accept(partner):
	case r.peek().kind == endToken:
		r.stopf(open.start, "this %s is never closed", open.text)
	default:
		r.unexpected(partner)
	}
}

// unexpected stops at the next token, which follows a complete operand but is not what was wanted.
func (r *reading) unexpected(wanted string) {
	if r.stopped {
		return
	}
	t, last := r.peek(), r.tokens[max(r.place-1, 0)]
	switch {
	case t.kind == badToken:
		r.stopf(t.start, "%s", t.problem)
	case t.kind == endToken:
		r.stopf(t.start, "expected %s at the end of the formula", wanted)
	case t.text == "=":
		r.stopf(t.start, "unexpected =; a formula is only a value, and a comparison is written ==")
	case t.text == "~":
		r.stopf(t.start, "unexpected ~; it belongs only between the two sides of model")
	case t.text == "and" || t.text == "or":
		r.stopf(t.start, `write && for "and" and || for "or"`)
		r.place++
	case t.text == "," && last.kind == numberToken && r.tokens[r.place+1].kind == numberToken:
		r.stopf(t.start, "unexpected comma; write a number with a decimal point and no commas")
	case t.kind != symbolToken || t.text == "(":
		r.stopf(t.start, "missing operator between %s and %s; write a product with *", abridge(last.text), abridge(t.text))
	case (t.text == ")" || t.text == "]") && r.depth == 0:
		r.stopf(t.start, "this %s closes nothing", t.text)
	default:
		r.stopf(t.start, "expected %s, found %q", wanted, t.text)
	}
}

func (r *reading) expression() operand {
	x := r.conjunction()
	for r.accept("||") {
		x = r.eachReal(x.start, r.Graph.Or, r.truths(x), r.truths(r.conjunction()))
	}
	return x
}

func (r *reading) conjunction() operand {
	x := r.comparison()
	for r.accept("&&") {
		x = r.eachReal(x.start, r.Graph.And, r.truths(x), r.truths(r.comparison()))
	}
	return x
}

var comparisons = map[string]Op{"<": Less, ">": Less, "<=": LessEq, ">=": LessEq, "==": Equal, "!=": NotEqual}

func isComparison(t token) bool {
	_, ok := comparisons[t.text]
	return ok
}

func (r *reading) comparison() operand {
	x := r.sum()
	if !isComparison(r.peek()) {
		return x
	}
	symbol := r.next().text
	const need = "a comparison needs real numbers"
	a, b := r.real(x, need), r.real(r.sum(), need)
	if symbol[0] == '>' {
		a, b = b, a
	}
	if t := r.peek(); isComparison(t) {
		r.stopf(t.start, "comparisons do not chain; write a < b && b < c")
	}
	return r.eachReal(x.start, func(sides ...*Node) *Node { return r.Graph.Compare(comparisons[symbol], sides[0], sides[1]) }, a, b)
}

func (r *reading) sum() operand {
	for x := r.term(); ; {
		switch {
		case r.accept("+"):
			x = r.arithmetic(r.Graph.plus, x, r.term)
		case r.accept("-"):
			x = r.arithmetic(r.Graph.minus, x, r.term)
		default:
			return x
		}
	}
}

func (r *reading) term() operand {
	for x := r.signed(); ; {
		switch {
		case r.accept("*"):
			x = r.arithmetic(r.Graph.times, x, r.signed)
		case r.accept("/"):
			x = r.arithmetic(r.Graph.over, x, r.signed)
		case r.peek().text == "@":
			x = r.matrixProduct(r.numeric(x), r.next(), r.numeric(r.signed()))
		default:
			return x
		}
	}
}

// signed is on every path of the recursion, so it keeps count of the depth.
func (r *reading) signed() operand {
	start := r.peek().start
	if r.depth > MaxDepth {
		r.stopf(start, "the formula is nested more than %d deep; name its parts under let", MaxDepth)
	}
	r.depth++
	defer func() { r.depth-- }()
	switch {
	case r.accept("+"):
		return r.numeric(r.signed()).from(start)
	case r.accept("-"):
		return r.each(start, func(z []number) number { return r.Graph.negated(z[0]) }, r.numeric(r.signed()))
	}
	x := r.primary()
	if r.accept("^", "**") {
		return r.arithmetic(r.Graph.power, x, r.signed)
	}
	return x
}

func (r *reading) primary() operand {
	t := r.peek()
	switch {
	case t.imaginary:
		return operand{elements: []number{{r.Graph.Const(0), r.Graph.Const(r.next().value)}}, start: t.start}
	case t.kind == numberToken:
		return scalar(r.Graph.Const(r.next().value), t.start)
	case t.kind == nameToken && r.tokens[r.place+1].text == "(":
		return r.indexed(r.call().from(t.start))
	case t.kind == nameToken:
		return r.name()
	case r.accept("("):
		x := r.expression()
		r.close(t, ")")
		return r.indexed(x.from(t.start))
	case t.kind == badToken:
		r.stopf(t.start, "%s", t.problem)
	case t.kind == endToken:
		r.stopf(t.start, "the formula ends where a value should follow")
	case t.text == "[":
		return r.indexed(r.list())
	default:
		r.stopf(t.start, "expected a number, a name or (, found %q", t.text)
	}
	return r.faulty(t.start)
}
