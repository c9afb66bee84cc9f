package xlsx

import (
	"strconv"
	"strings"

	"github.com/xuri/efp"
)

const (
	// maxDepth bounds the nesting of brackets and of cells that wait for each other, and so the stack.
	maxDepth = 50_000
	// maxVisits bounds the cells that a workbook's ranges may visit, to a few seconds' work.
	maxVisits = 200_000_000
)

// A calculator is what the formulas of a workbook share.
type calculator struct {
	depth, visits int
	summaries     map[summaryKey]Value
}

// A source is a formula as it was written in one cell, from which it may have been filled into others.
type source struct {
	text   string
	at     position
	tokens []efp.Token // kept only for a formula that several cells use
}

type state uint8

const (
	waiting state = iota
	computing
	computed
)

// A formula belongs to one cell, and is computed at most once.
type formula struct {
	sheet  *Sheet
	at     position
	source *source
	state  state
	value  Value
}

func (f *formula) compute() Value {
	switch f.state {
	case computed:
		return f.value
	case computing:
		return unknown("it depends on itself")
	}
	f.state = computing
	e := evaluation{formula: f, calculator: &f.sheet.book.calculator, rest: f.source.tokens}
	if e.rest == nil {
		parser := efp.ExcelParser()
		if e.rest = parser.Parse(f.source.text); f.at != f.source.at {
			f.source.tokens = e.rest
		}
	}
	e.depth++
	v := e.expression(0).scalar()
	e.depth--
	switch {
	case e.abandoned.Kind == Unknown:
		v = e.abandoned
	case len(e.rest) > 0:
		v = notUnderstood
	case v.Kind == Blank:
		v = number(0)
	}
	f.state, f.value = computed, v
	return v
}

var notUnderstood = unknown("its syntax is not supported")

// An operand is a value, or a reference to cells.
type operand struct {
	value Value
	area  area // with a sheet, if it is a reference
}

func (o operand) scalar() Value {
	if o.area.sheet == nil {
		return o.value
	}
	if o.area.first != o.area.last {
		return unknown("it does arithmetic on a range")
	}
	if c := o.area.sheet.Cell(o.area.first.row, o.area.first.column); c != nil && !c.Merged {
		return c.result()
	}
	return Value{}
}

// An evaluation computes a formula as it parses it, by precedence climbing. Errors are values,
// so IF can compute both its branches and drop one.
type evaluation struct {
	*formula
	*calculator
	rest      []efp.Token
	abandoned Value // why the parsing stopped, if it did
}

// precedence holds the infix operators. All associate to the left, and bind less tightly than a sign: -2^2 is 4.
var precedence = map[string]int{"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}

// accept consumes the next token if it is of a type.
func (e *evaluation) accept(tokenType string, closes bool) bool {
	if len(e.rest) == 0 || e.rest[0].TType != tokenType || closes != (e.rest[0].TSubType == efp.TokenSubTypeStop) {
		return false
	}
	e.rest = e.rest[1:]
	return true
}

func (e *evaluation) abandon(why Value) operand {
	if e.rest = nil; e.abandoned.Kind != Unknown {
		e.abandoned = why
	}
	return operand{value: why}
}

// expression computes up to the first operator whose precedence is not above the given one.
func (e *evaluation) expression(above int) operand {
	e.depth++
	defer func() { e.depth-- }()
	if e.depth > maxDepth {
		return e.abandon(unknown("it depends on too long a chain of formulas"))
	}
	left := e.signed()
	for len(e.rest) > 0 && e.rest[0].TType == efp.TokenTypeOperatorInfix && precedence[e.rest[0].TValue] > above {
		operator := e.rest[0].TValue
		e.rest = e.rest[1:]
		left = operand{value: operate(operator, left.scalar(), e.expression(precedence[operator]).scalar())}
	}
	return left
}

func (e *evaluation) signed() operand {
	// The parser drops a plus sign, except at the start, where it calls it an infix operator.
	if len(e.rest) > 0 && e.rest[0].TValue == "+" {
		e.accept(efp.TokenTypeOperatorInfix, false)
	}
	signs := 0
	for e.accept(efp.TokenTypeOperatorPrefix, false) {
		signs++
	}
	o := e.primary()
	for range signs {
		o = operand{value: operate("-", number(0), o.scalar())}
	}
	for e.accept(efp.TokenTypeOperatorPostfix, false) {
		o = operand{value: operate("/", o.scalar(), number(100))}
	}
	return o
}

func (e *evaluation) primary() operand {
	if len(e.rest) == 0 {
		return e.abandon(notUnderstood)
	}
	switch token := e.rest[0]; {
	case e.accept(efp.TokenTypeOperand, false):
		return e.operand(token)
	case e.accept(efp.TokenTypeSubexpression, false):
		if o := e.expression(0); e.accept(efp.TokenTypeSubexpression, true) {
			return o
		}
	case e.accept(efp.TokenTypeFunction, false):
		var args []operand
		for !e.accept(efp.TokenTypeFunction, true) {
			if len(args) > 0 && !e.accept(efp.TokenTypeArgument, false) {
				return e.abandon(notUnderstood)
			}
			args = append(args, e.expression(0))
		}
		return operand{value: e.call(strings.TrimPrefix(strings.ToUpper(token.TValue), "_XLFN."), args)}
	}
	return e.abandon(notUnderstood)
}

func (e *evaluation) operand(token efp.Token) operand {
	switch token.TSubType {
	case efp.TokenSubTypeText:
		return operand{value: Value{Kind: Text, Text: token.TValue}}
	case efp.TokenSubTypeLogical:
		return operand{value: truth(token.TValue == "TRUE")}
	case efp.TokenSubTypeError:
		return operand{value: Value{Kind: Error, Text: token.TValue}}
	case efp.TokenSubTypeNumber:
		if x, err := strconv.ParseFloat(token.TValue, 64); err == nil && number(x).Kind == Number {
			return operand{value: number(x)}
		}
	}
	return e.reference(token.TValue)
}

func (e *evaluation) reference(text string) operand {
	sheet, cells := e.sheet, text
	if i := strings.LastIndexByte(text, '!'); i >= 0 {
		var err error
		if sheet, err = e.sheet.book.Sheet(text[:i]); err != nil {
			return operand{value: unknown("it refers to another file, or to a sheet that cannot be read")}
		}
		cells = text[i+1:]
	}
	a, ok := parseArea(cells, position{e.at.row - e.source.at.row, e.at.column - e.source.at.column})
	if !ok {
		return operand{value: unknown("it uses the name %.40q", text)}
	}
	a.sheet = sheet
	return operand{area: a}
}
