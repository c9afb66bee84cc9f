package expr

import (
	"fmt"
	"math"
)

// Limits on what is parsed.
const (
	MaxDepth = 500     // brackets, signs and powers inside each other
	MaxNodes = 250_000 // in the graph, once poly and spline are expanded

	maxFaults = 100 // in one formula
)

// Parser reads formulas into Graph.
type Parser struct {
	Graph     *Graph
	sound     map[*Node]bool // nodes known to hold no NaN, infinity or division by zero
	terms     int            // that poly and spline have expanded to, repeats included
	exhausted bool
}

// Exhausted reports whether a formula has been refused for passing MaxNodes, as all later ones would be.
func (p *Parser) Exhausted() bool { return p.exhausted }

// Scope tells the parser what the user's names mean in one formula.
type Scope struct {
	// Lookup returns the meaning of a name, or false if the user has not declared it.
	Lookup func(Mention) (Binding, bool)
	// Names returns the names to suggest for one that is unknown.
	Names func() []string
	// Funcs has the user's functions, with nil for one whose definition is faulty.
	Funcs map[string]*Func
	// Summaries says whether column summaries are allowed.
	Summaries bool
	// Tracks says whether expconv is.
	Tracks bool
}

// Mention is a use of a name.
type Mention struct {
	Name      string
	InSummary bool
	OnLeft    bool // of a model's ~
}

// Binding is the meaning of a name. Without Nodes it makes the formula fail:
// with Refusal as the message, or silently if the fault is reported elsewhere.
type Binding struct {
	Nodes    []*Node // one, or the elements of a vector
	Vector   bool
	Mentions Mentions // of the formula that the name stands for
	Refusal  string
}

// Mentions is what a formula's text refers to, even where simplification removes it.
type Mentions struct {
	Deps   Deps
	Params ParamSet
}

// Union returns what either refers to.
func (m Mentions) Union(other Mentions) Mentions {
	return Mentions{m.Deps | other.Deps, m.Params.Union(other.Params)}
}

// Fault is an error in a formula.
type Fault struct {
	Offset  int // in characters from the start of the text
	Message string
}

// Parsed is the outcome of parsing. Node is nil if it failed.
type Parsed struct {
	Node     *Node // the formula, or its right side
	Left     *Node // of a model or a constraint
	Equality bool  // a constraint is Left == Node rather than Left <= Node
	Mentions Mentions
	Faults   []Fault
}

// Formula parses a formula whose value is a number.
func (p *Parser) Formula(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) { r.result.Node = r.number(r.expression()) })
}

// Condition parses a formula whose value is a truth.
func (p *Parser) Condition(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) {
		// What follows may show that an operator was mistyped, which is then the only fault.
		if x := r.expression(); r.peek().kind == endToken {
			r.result.Node = r.truth(x)
		}
	})
}

// Model parses "left ~ right".
func (p *Parser) Model(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) {
		for _, t := range r.tokens {
			r.onLeft = r.onLeft || t.text == "~"
		}
		r.result.Left = r.number(r.sum())
		r.onLeft = false
		switch t := r.peek(); {
		case t.text == "=" || t.text == "==":
			r.faultf(t.start, "write a model with ~ in place of %s, as in y ~ a*x + b", r.next().text)
		case t.kind == endToken:
			r.stopf(r.tokens[0].start, "a model needs the form left ~ right, as in y ~ a*x + b")
		case !r.accept("~"):
			r.unexpected("~")
		}
		r.result.Node = r.number(r.expression())
	})
}

// Constraint parses "left == right", "left <= right" or "left >= right". The last comes back with its sides exchanged.
func (p *Parser) Constraint(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) {
		left := r.number(r.sum())
		relation := r.peek()
		switch {
		case r.accept("==", "<=", ">="):
		case r.accept("=", "<", ">"):
			r.faultf(relation.start, "write %s= in a constraint, in place of %[1]s", relation.text)
		case relation.kind == endToken || relation.text == "!=" || relation.text == "~":
			r.stopf(relation.start, "a constraint needs ==, <= or >=")
		default:
			r.unexpected("==, <= or >=")
		}
		right := r.number(r.sum())
		if t := r.peek(); isComparison(t) || t.text == "&&" {
			r.stopf(t.start, "a constraint has one comparison; write each as an item of the list")
		}
		if relation.text == ">=" {
			left, right = right, left
		}
		r.result.Left, r.result.Node, r.result.Equality = left, right, relation.text == "=="
	})
}

// reading is the state of the parser within one formula.
type reading struct {
	*Parser
	scope  Scope
	text   []rune
	tokens []token
	place  int // of the next token
	result Parsed

	depth, summaries  int
	onLeft            bool
	failed            bool
	stopped           bool    // by a syntax error, after which there seem to be no more tokens
	unsoundOperations []Fault // where each NaN, infinity or division by zero came from
	unsoundResults    []*Node // and what it gave
}

func (p *Parser) parse(text string, scope Scope, whole func(*reading)) Parsed {
	r := &reading{Parser: p, scope: scope, text: []rune(text)}
	r.tokens = lex(r.text)
	if len(r.tokens) == 1 {
		r.stopf(0, "the formula is empty")
	}
	whole(r)
	if r.peek().kind != endToken {
		r.unexpected("an operator")
	}
	r.checkUnread()
	r.checkSound(r.result.Left)
	r.checkSound(r.result.Node)
	if r.failed {
		return Parsed{Faults: r.result.Faults}
	}
	return r.result
}

// faultf records an error after which parsing can go on.
func (r *reading) faultf(offset int, format string, args ...any) {
	r.failed = true
	if !r.stopped {
		r.result.Faults = append(r.result.Faults, Fault{offset, fmt.Sprintf(format, args...)})
		r.stopped = len(r.result.Faults) >= maxFaults
	}
}

// stopf records an error after which the structure of the formula is unknown.
func (r *reading) stopf(offset int, format string, args ...any) {
	r.faultf(offset, format, args...)
	r.stopped = true
}

// unknown returns a stand-in for a part that has an error. No check complains about it.
func (r *reading) unknown() *Node {
	r.failed = true
	return r.Graph.Var(0, "?")
}

func isUnknown(n *Node) bool { return n.On(OnVars) }

// unsound says what makes n itself useless, or returns "".
func unsound(n *Node) string {
	switch {
	case n.Op == Const && math.IsNaN(n.Value):
		return "is not a number (NaN)"
	case n.Op == Const && math.IsInf(n.Value, 0):
		return "is infinite"
	case n.Op == Div && n.Args[1].Is(0):
		return "divides by zero"
	case n.Op == Neg:
		return unsound(n.Args[0])
	}
	return ""
}

// made returns the operand n, whose text runs from start to the last token read.
func (r *reading) made(start int, n *Node) operand {
	if r.stopped {
		return operand{n, start}
	}
	if max(r.Graph.Len(), r.terms) > MaxNodes {
		r.exhausted = true
		r.stopf(start, "the formulas have more than %d operations", MaxNodes)
	}
	if why := unsound(n); why != "" && len(r.unsoundResults) < maxFaults {
		text := abridge(string(r.text[start:r.tokens[r.place-1].end]))
		r.unsoundOperations = append(r.unsoundOperations, Fault{start, text + " " + why})
		r.unsoundResults = append(r.unsoundResults, n)
	}
	return operand{n, start}
}

// checkSound refuses a NaN, an infinity or a division by zero that simplification has left in n.
func (r *reading) checkSound(n *Node) {
	if r.failed || n == nil || r.sound[n] {
		return
	}
	if why := unsound(n); why != "" {
		fault := Fault{0, "a part of the formula " + why}
		for i, made := range r.unsoundResults {
			if unsound(made) == why {
				fault = r.unsoundOperations[i]
				break
			}
		}
		r.faultf(fault.Offset, "%s", fault.Message)
		return
	}
	for _, a := range n.Args {
		r.checkSound(a)
	}
	if r.sound == nil {
		r.sound = map[*Node]bool{}
	}
	r.sound[n] = !r.failed
}
