package xlsx

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func operate(operator string, a, b Value) Value {
	switch {
	case a.failed():
		return a
	case b.failed():
		return b
	case operator == "&":
		return join(a, b)
	case precedence[operator] == precedence["="]:
		return compare(operator, a, b)
	}
	if a, b = a.asNumber(), b.asNumber(); a.failed() || b.failed() {
		return operate(operator, a, b)
	}
	switch x, y := a.Number, b.Number; {
	case operator == "+":
		return number(x + y)
	case operator == "-":
		return number(x - y)
	case operator == "*":
		return number(x * y)
	case operator == "/" && y == 0:
		return divisionByZero
	case operator == "/":
		return number(x / y)
	case x == 0 && y == 0:
		return outOfDomain
	default:
		return number(math.Pow(x, y))
	}
}

// join takes only whole numbers, since the spelling of the others depends on the user's language.
func join(values ...Value) Value {
	joined := Value{Kind: Text}
	for _, v := range values {
		if v.Kind == Number && (v.Number != math.Trunc(v.Number) || math.Abs(v.Number) >= 1e15) {
			return unknown("it turns a fraction or a large number into text")
		} else if v.Kind == Number {
			v.Text = strconv.Itoa(int(v.Number))
		}
		joined.Text += v.Text
	}
	const longestText = 32767 // that a cell can hold
	if len(joined.Text) > longestText {
		return wrongType
	}
	return joined
}

// compare orders numbers before text, and text before truth values. A blank is the zero of the other side's type.
func compare(operator string, a, b Value) Value {
	a.Kind = cmp.Or(a.Kind, b.Kind)
	b.Kind = cmp.Or(b.Kind, a.Kind)
	order := cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(shownDigits(a.Number), shownDigits(b.Number)))
	if a.Kind == Text && b.Kind == Text && !strings.EqualFold(a.Text, b.Text) {
		if order = 1; operator != "=" && operator != "<>" {
			return unknown("it puts texts in order")
		}
	}
	return truth(strings.Contains(operator, [...]string{"<", "=", ">"}[order+1]))
}

var ofOneNumber = map[string]func(float64) float64{
	"ABS": math.Abs, "SQRT": math.Sqrt, "EXP": math.Exp, "LN": math.Log, "LOG": math.Log10, "LOG10": math.Log10, "INT": math.Floor,
	"SIN": math.Sin, "COS": math.Cos, "TAN": math.Tan, "ASIN": math.Asin, "ACOS": math.Acos, "ATAN": math.Atan,
	"SINH": math.Sinh, "COSH": math.Cosh, "TANH": math.Tanh,
	"RADIANS": func(x float64) float64 { return x * math.Pi / 180 },
	"DEGREES": func(x float64) float64 { return x * 180 / math.Pi },
}

var ofTwoNumbers = map[string]func(x, y float64) Value{
	"POWER": func(x, y float64) Value { return operate("^", number(x), number(y)) },
	"LOG":   func(x, base float64) Value { return operate("/", number(math.Log(x)), number(math.Log(base))) },
	"ROUND": func(x, digits float64) Value {
		scale := math.Pow(10, math.Trunc(math.Abs(digits)))
		if digits < 0 {
			return number(math.Round(shownDigits(x/scale)) * scale)
		}
		return number(math.Round(shownDigits(x*scale)) / scale)
	},
}

func (e *evaluation) call(name string, operands []operand) Value {
	if _, ok := summaries[name]; ok && len(operands) > 0 {
		return e.summarise(name, operands)
	}
	args := make([]Value, len(operands))
	for i, o := range operands {
		args[i] = o.scalar()
	}
	switch n := len(args); {
	case name == "PI" && n == 0:
		return number(math.Pi)
	case name == "NA" && n == 0:
		return Value{Kind: Error, Text: "#N/A"}
	case name == "IF" && (n == 2 || n == 3):
		condition := args[0].asNumber()
		if condition.failed() {
			return condition
		} else if condition.Number != 0 {
			return args[1]
		}
		return append(args, truth(false))[2]
	case name == "IFERROR" && n == 2:
		if args[0].Kind == Error {
			return args[1]
		}
		return args[0]
	case n == 1 && ofOneNumber[name] != nil, n == 2 && ofTwoNumbers[name] != nil:
		for _, v := range args {
			if v = v.asNumber(); v.failed() {
				return v
			}
		}
		if n == 1 {
			return number(ofOneNumber[name](args[0].Number))
		}
		return ofTwoNumbers[name](args[0].Number, args[1].Number)
	case name == "ARRAY" || name == "ARRAYROW": // the parser's names for braces
		return unknown("it has an array")
	}
	return unknown("it uses the function %.40q", name)
}

// A summary is a function of any count of numbers.
type summary struct {
	of     func([]float64) float64
	least  int
	tooFew Value
}

var standardDeviation = summary{func(x []float64) float64 { return stat.StdDev(x, nil) }, 2, divisionByZero}

var summaries = map[string]summary{
	"SUM":     {floats.Sum, 1, number(0)},
	"MIN":     {floats.Min, 1, number(0)},
	"MAX":     {floats.Max, 1, number(0)},
	"AVERAGE": {func(x []float64) float64 { return stat.Mean(x, nil) }, 1, divisionByZero},
	"STDEV":   standardDeviation,
	"STDEV.S": standardDeviation,
	"MEDIAN": {func(x []float64) float64 {
		slices.Sort(x)
		return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
	}, 1, outOfDomain},
}

type summaryKey struct {
	name string
	area area
}

// longRange is the count of rows from which a range's summary is kept, so that B2/MAX(B:B), filled down, takes linear time.
const longRange = 16

func (e *evaluation) summarise(name string, operands []operand) Value {
	key := summaryKey{name, operands[0].area}
	keep := len(operands) == 1 && key.area.last.row-key.area.first.row >= longRange
	if v, ok := e.summaries[key]; ok && keep {
		return v
	}
	x, v := e.numbers(operands)
	switch s := summaries[name]; {
	case v.failed():
	case len(x) < s.least:
		v = s.tooFew
	default:
		v = number(s.of(x))
	}
	if keep {
		if e.summaries == nil {
			e.summaries = map[summaryKey]Value{}
		}
		e.summaries[key] = v
	}
	return v
}

// numbers gathers the numbers among operands, or returns the first failure. In cells, text and truth values are passed over.
func (e *evaluation) numbers(operands []operand) (x []float64, failure Value) {
	for _, o := range operands {
		a := o.area
		if a.sheet == nil {
			if o.value.failed() {
				return nil, o.value
			} else if o.value.Kind != Number {
				return nil, unknown("it summarises a value that is not a number")
			}
			x = append(x, o.value.Number)
			continue
		}
		for r := a.first.row; r <= min(a.last.row, a.sheet.Rows()); r++ {
			cells := a.sheet.rows[r-1].cells
			if e.visits += 1 + len(cells); e.visits > maxVisits {
				return nil, unknown("the workbook's formulas take too long")
			}
			for i := range cells {
				if c := &cells[i]; c.Merged || int(c.column) < a.first.column || int(c.column) > a.last.column {
					continue
				} else if v := c.result(); v.failed() {
					return nil, v
				} else if v.Kind == Number {
					x = append(x, v.Number)
				}
			}
		}
	}
	return x, Value{}
}
