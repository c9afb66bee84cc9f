package expr

import "slices"

// The grammar, from the loosest binding to the tightest:
//
//	expression  = conjunction { "||" conjunction }
//	conjunction = comparison { "&&" comparison }
//	comparison  = sum [ ("<" | "<=" | ">" | ">=" | "==" | "!=") sum ]
//	sum         = term { ("+" | "-") term }
//	term        = signed { ("*" | "/") signed }
//	signed      = ("+" | "-") signed | primary [ ("^" | "**") signed ]
//	primary     = number | name [ "[" expression "]" ] | name "(" arguments ")" | "(" expression ")"

// operand is a part of a formula and the offset at which it starts.
type operand struct {
	node  *Node
	start int
}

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

// number returns x, which must not be a truth value.
func (r *reading) number(x operand) *Node {
	if x.node.IsTruth() {
		r.faultf(x.start, "a comparison is not a number; write if(condition, 1, 0)")
		return r.unknown()
	}
	return x.node
}

// truth returns x, which must be a truth value.
func (r *reading) truth(x operand) *Node {
	if x.node.IsTruth() {
		return x.node
	}
	if !isUnknown(x.node) {
		r.faultf(x.start, "expected a comparison, such as x > 0")
	}
	return r.Graph.Less(r.unknown(), r.unknown())
}

func (r *reading) expression() operand {
	x := r.conjunction()
	for r.accept("||") {
		x = r.made(x.start, r.Graph.Or(r.truth(x), r.truth(r.conjunction())))
	}
	return x
}

func (r *reading) conjunction() operand {
	x := r.comparison()
	for r.accept("&&") {
		x = r.made(x.start, r.Graph.And(r.truth(x), r.truth(r.comparison())))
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
	a, b := r.number(x), r.number(r.sum())
	if symbol[0] == '>' {
		a, b = b, a
	}
	if t := r.peek(); isComparison(t) {
		r.stopf(t.start, "comparisons do not chain; write a < b && b < c")
	}
	return r.made(x.start, r.Graph.Compare(comparisons[symbol], a, b))
}

func (r *reading) sum() operand {
	for x := r.term(); ; {
		switch {
		case r.accept("+"):
			x = r.made(x.start, r.Graph.Add(r.number(x), r.number(r.term())))
		case r.accept("-"):
			x = r.made(x.start, r.Graph.Sub(r.number(x), r.number(r.term())))
		default:
			return x
		}
	}
}

func (r *reading) term() operand {
	for x := r.signed(); ; {
		switch {
		case r.accept("*"):
			x = r.made(x.start, r.Graph.Mul(r.number(x), r.number(r.signed())))
		case r.accept("/"):
			x = r.made(x.start, r.Graph.Div(r.number(x), r.number(r.signed())))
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
		return operand{r.number(r.signed()), start}
	case r.accept("-"):
		return r.made(start, r.Graph.Neg(r.number(r.signed())))
	}
	x := r.primary()
	if r.accept("^", "**") {
		return r.made(start, r.Graph.Pow(r.number(x), r.number(r.signed())))
	}
	return x
}

func (r *reading) primary() operand {
	t := r.peek()
	switch {
	case t.kind == numberToken:
		return operand{r.Graph.Const(r.next().value), t.start}
	case t.kind == nameToken && r.tokens[r.place+1].text == "(":
		return r.made(t.start, r.call())
	case t.kind == nameToken:
		return operand{r.name(), t.start}
	case r.accept("("):
		x := r.expression()
		r.close(t, ")")
		return operand{x.node, t.start}
	case t.kind == badToken:
		r.stopf(t.start, "%s", t.problem)
	case t.kind == endToken:
		r.stopf(t.start, "the formula ends where a value should follow")
	case t.text == "[":
		r.stopf(t.start, "unexpected [; group with ( and )")
	default:
		r.stopf(t.start, "expected a number, a name or (, found %q", t.text)
	}
	return operand{r.unknown(), t.start}
}
