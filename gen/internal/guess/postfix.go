package guess

import (
	"strconv"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// This file writes formulas in the postfix notation of library.Guess.

// longestText limits a formula. Written out in full, one that shares its parts can be exponentially long.
const longestText = 300

// The letters of a column's value in the first and in the second of the two rows that are drawn.
const (
	firstRow  = "a"
	secondRow = "b"
)

type textKey struct {
	node *expr.Node
	row  string
}

var operators = map[expr.Op]string{
	expr.Neg: "neg", expr.Add: "+", expr.Sub: "-", expr.Mul: "*", expr.Chain: "*", expr.Div: "/", expr.Pow: "^",
	expr.Less: "<", expr.LessEq: "<", expr.If: "if",
}

func join(words ...string) string { return strings.Join(words, " ") }

// number writes v to the few digits that a guess needs, unless it may be an offset, such as a date, that needs them all.
func number(v float64) string {
	const usualDigits, leastOffset = 6, 1e3
	if -leastOffset < v && v < leastOffset {
		return strconv.FormatFloat(v, 'g', usualDigits, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// text returns n at one of the rows. A part that the notation lacks, or that is too long, counts as 1.
func (a *analysis) text(n *expr.Node, row string) string {
	key := textKey{n, row}
	if text, ok := a.texts[key]; ok {
		return text
	}
	word := operators[n.Op]
	switch n.Op {
	case expr.Const:
		word = number(n.Value)
	case expr.Param:
		word = "p" + strconv.Itoa(n.Index)
	case expr.Input:
		word = "k" + strconv.Itoa(n.Index)
	case expr.Column:
		word = row + strconv.Itoa(n.Index)
	case expr.Call:
		word = n.Func.Guess.Postfix
	default:
	}
	text := word
	for i := len(n.Args) - 1; i >= 0; i-- {
		text = join(a.text(n.Args[i], row), text)
	}
	if word == "" || len(text) > longestText {
		text = "1"
	}
	a.texts[key] = text
	return text
}

// times returns the product of two formulas.
func times(a, b string) string {
	switch {
	case a == "1":
		return b
	case b == "1":
		return a
	}
	return join(a, b, "*")
}

// over returns their quotient.
func over(a, b string) string {
	if b == "1" {
		return a
	}
	return join(a, b, "/")
}

func negated(a string) string {
	if rest, ok := strings.CutSuffix(a, " neg"); ok {
		return rest
	}
	return join(a, "neg")
}

// timesPower returns a times b to a power.
func timesPower(a, b string, power float64) string {
	switch power {
	case 1:
		return times(a, b)
	case -1:
		return over(a, b)
	}
	return times(a, join(b, number(power), "root"))
}
