package expr

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Printer writes formulas with no more brackets than keep their order of operations.
type Printer struct {
	// Name returns the text that stands for a node, or "" to have it spelt out. It may be nil.
	Name func(*Node) string
	// Go asks for Go instead of the formula language.
	Go bool
	// Func returns the Go name of a function. It is needed only with Go.
	Func func(*Func) string
	// Limits keeps Chain apart from Mul in Go.
	Limits bool
}

// String returns n in the formula language. Shared parts are repeated, so it suits small formulas only.
func (n *Node) String() string { return Printer{}.Print(n) }

// How tightly each form binds.
const (
	bindOr = iota
	bindAnd
	bindCompare
	bindSum
	bindProduct
	bindMinus
	bindPower
	bindAtom
)

var infix = map[Op]struct {
	symbol string
	binds  int
}{
	Or: {" || ", bindOr}, And: {" && ", bindAnd},
	Less: {" < ", bindCompare}, LessEq: {" <= ", bindCompare}, Equal: {" == ", bindCompare}, NotEqual: {" != ", bindCompare},
	Add: {" + ", bindSum}, Sub: {" - ", bindSum},
	Mul: {"*", bindProduct}, Chain: {"*", bindProduct}, Div: {"/", bindProduct},
}

// Print returns n, by its name if it has one.
func (p Printer) Print(n *Node) string { return p.operand(n, bindOr) }

// Spell returns n's own operation even if it has a name: the right side of its definition.
func (p Printer) Spell(n *Node) string {
	text, _ := p.spell(n)
	return text
}

func (p Printer) named(n *Node) string {
	if p.Name == nil {
		return ""
	}
	return p.Name(n)
}

// operand returns n, in brackets if it binds less tightly than least.
func (p Printer) operand(n *Node, least int) string {
	if name := p.named(n); name != "" {
		return name
	}
	text, binds := p.spell(n)
	if binds < least {
		return "(" + text + ")"
	}
	return text
}

func (p Printer) spell(n *Node) (text string, binds int) {
	switch {
	case n.Op == Const && n.Name == "":
		return p.number(n.Value)
	case len(n.Args) == 0:
		return n.Name, bindAtom
	case n.Op == Neg:
		// A minus in front of a product gives the same number as one around it.
		inner, binds := p.operand(n.Args[0], bindProduct), bindMinus
		if infix[n.Args[0].Op].binds == bindProduct && p.named(n.Args[0]) == "" {
			binds = bindProduct
		}
		if strings.HasPrefix(inner, "-") {
			inner = "(" + inner + ")"
		}
		return "-" + inner, binds
	case n.Op == Pow && !p.Go:
		return p.operand(n.Args[0], bindAtom) + "^" + p.operand(n.Args[1], bindPower), bindPower
	case n.Op == Call && n.Func.standsFor != "" && !p.Go:
		return fmt.Sprintf(n.Func.standsFor, p.operand(n.Args[0], bindProduct), p.Print(n.Args[1])), bindAtom
	}
	if name := p.callee(n); name != "" {
		args := make([]string, len(n.Args))
		for i, a := range n.Args {
			args[i] = p.Print(a)
		}
		return name + "(" + strings.Join(args, ", ") + ")", bindAtom
	}
	op := infix[n.Op]
	left, right := p.operand(n.Args[0], op.binds), p.operand(n.Args[1], op.binds+1)
	if strings.HasPrefix(right, "-") && op.binds >= bindSum {
		right = "(" + right + ")"
	}
	return left + op.symbol + right, op.binds
}

// callee returns the function as whose call n is written, or "" for an operator.
func (p Printer) callee(n *Node) string {
	switch {
	case n.Op == Call && p.Go:
		return p.Func(n.Func)
	case n.Op == Call:
		return n.Func.Name
	case n.Op == If && p.Go:
		return "rt.If"
	case n.Op == If:
		return "if"
	case n.Op == Pow && n.Args[1].Op == Const && slices.Contains([]float64{0, 1, 2, 3}, n.Args[1].Value):
		return "rt.SmallPow"
	case n.Op == Pow:
		return "math.Pow"
	case n.Op == Chain && p.Limits:
		return "rt.Chain"
	case n.Op == Summary:
		return n.Name
	}
	return ""
}

func (p Printer) number(v float64) (text string, binds int) {
	switch {
	case p.Go && math.IsNaN(v):
		return "math.NaN()", bindAtom
	case p.Go && math.IsInf(v, 0):
		return "math.Inf(" + strconv.Itoa(int(math.Copysign(1, v))) + ")", bindAtom
	case v < 0:
		return strconv.FormatFloat(v, 'g', -1, 64), bindMinus
	}
	return strconv.FormatFloat(v, 'g', -1, 64), bindAtom
}

// Steps returns the nodes under the roots that deserve a name, in an order in
// which they can be defined: those used twice, and enough others to keep each
// line short. It does not look inside nodes for which known holds.
func Steps(known func(*Node) bool, roots ...*Node) []*Node {
	const longest = 10 // operations on a line
	uses := map[*Node]int{}
	var order []*Node
	var visit func(n *Node)
	visit = func(n *Node) {
		if uses[n]++; uses[n] > 1 || len(n.Args) == 0 || known(n) {
			return
		}
		for _, a := range n.Args {
			visit(a)
		}
		order = append(order, n)
	}
	for _, r := range roots {
		visit(r)
	}
	var steps []*Node
	length := map[*Node]int{}
	for _, n := range order {
		length[n] = 1
		for _, a := range n.Args {
			length[n] += length[a]
		}
		cheap := n.Op == Neg && length[n] == 1
		if uses[n] > 1 && !cheap || length[n] > longest {
			steps, length[n] = append(steps, n), 0
		}
	}
	return steps
}
