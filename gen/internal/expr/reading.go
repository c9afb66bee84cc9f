package expr

import (
	"fmt"
	"math"
	"slices"
)

// reading is the state of the parser within one formula.
type reading struct {
	*Parser
	scope Scope
	source
	result Parsed

	depth, summaries  int
	onLeft            bool
	failed            bool
	stopped           bool    // by a syntax error, after which there seem to be no more tokens
	unsoundOperations []Fault // where each NaN, infinity or division by zero came from
	unsoundResults    []*Node // and what it gave
}

// source is the text that is being read: the formula's own, or that of a function which it calls.
type source struct {
	text   []rune
	tokens []token
	place  int // of the next token
	// locals has the arguments of the function, and caller is the name in the formula's own text whose call has led to it.
	locals map[string]Binding
	caller *token
}

// fault places an error. One inside a function is put at the call, since the definition has been found sound.
func (s *source) fault(offset int, message string) Fault {
	if s.caller != nil {
		return Fault{s.caller.start, "in " + s.caller.text + ", " + message}
	}
	return Fault{offset, message}
}

func (p *Parser) parse(text string, scope Scope, whole func(*reading)) Parsed {
	r := &reading{Parser: p, scope: scope, source: source{text: []rune(text)}}
	r.tokens = lex(r.text)
	if len(r.tokens) == 1 {
		r.stopf(0, "the formula is empty")
	}
	whole(r)
	if r.peek().kind != endToken {
		r.unexpected("an operator")
	}
	r.checkUnread()
	f := r.result
	for _, n := range slices.Concat([]*Node{f.Left, f.Node}, f.Observed.Nodes, f.Observed.Imag, f.Value.Nodes, f.Value.Imag, f.Spread.Nodes) {
		r.checkSound(n)
	}
	if r.failed {
		return Parsed{Faults: r.result.Faults}
	}
	return r.result
}

// faultf records an error after which parsing can go on.
func (r *reading) faultf(offset int, format string, args ...any) {
	r.failed = true
	if !r.stopped {
		r.result.Faults = append(r.result.Faults, r.fault(offset, fmt.Sprintf(format, args...)))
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

// made returns x, whose text runs from its start to the last token read.
func (r *reading) made(x operand) operand {
	r.checkSize(x.start)
	for _, z := range x.elements {
		for _, n := range [...]*Node{z.re, z.im} {
			if r.stopped || n == nil || unsound(n) == "" || len(r.unsoundResults) == maxFaults {
				continue
			}
			r.unsoundOperations = append(r.unsoundOperations, r.fault(x.start, r.textOf(x.start, r.place)+" "+unsound(n)))
			r.unsoundResults = append(r.unsoundResults, n)
		}
	}
	return x
}

// textOf returns, for a message, the text from an offset up to a token.
func (r *reading) textOf(start, upTo int) string {
	return abridge(string(r.text[start:max(start, r.tokens[upTo-1].end)]))
}

// checkSize stops at an offset if the formulas have grown too large.
func (r *reading) checkSize(offset int) {
	if r.stopped || max(r.Graph.Len(), r.terms) <= MaxNodes {
		return
	}
	if r.exhausted = true; r.caller != nil {
		r.stopf(offset, "the functions expand to more than %d operations", MaxNodes)
	}
	r.stopf(offset, "the formulas have more than %d operations", MaxNodes)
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
	r.markSound(n, !r.failed)
}

func (p *Parser) markSound(n *Node, sound bool) {
	if p.sound == nil {
		p.sound = map[*Node]bool{}
	}
	p.sound[n] = sound
}
