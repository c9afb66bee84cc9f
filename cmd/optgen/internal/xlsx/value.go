package xlsx

import (
	"fmt"
	"math"
	"strconv"
)

// A Kind is the type of a Value.
type Kind uint8

// The kinds of value.
const (
	Blank    Kind = iota
	Number        // a number that is not shown as a time
	Date          // a number of days since the workbook's epoch
	Duration      // a number of days, shown as a time of day or an elapsed time
	Text          // possibly empty
	Truth         // TRUE or FALSE, whose number is 1 or 0
	Error         // such as #DIV/0!
	Unknown       // the result of a formula that cannot be computed; the text says why
)

// A Value is what a cell holds.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
}

var (
	divisionByZero = Value{Kind: Error, Text: "#DIV/0!"}
	outOfDomain    = Value{Kind: Error, Text: "#NUM!"}
	wrongType      = Value{Kind: Error, Text: "#VALUE!"}
)

func number(x float64) Value {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return outOfDomain
	}
	return Value{Kind: Number, Number: x}
}

func truth(holds bool) Value {
	if holds {
		return Value{Kind: Truth, Number: 1, Text: "TRUE"}
	}
	return Value{Kind: Truth, Text: "FALSE"}
}

func unknown(format string, args ...any) Value {
	return Value{Kind: Unknown, Text: fmt.Sprintf(format, args...)}
}

// failed reports whether v spoils any formula that uses it.
func (v Value) failed() bool { return v.Kind == Error || v.Kind == Unknown }

// asNumber converts v as arithmetic does. How text converts depends on the user's language.
func (v Value) asNumber() Value {
	switch {
	case v.failed():
		return v
	case v.Kind == Text && v.Text == "":
		return wrongType
	case v.Kind == Text:
		return unknown("it does arithmetic on text")
	}
	return number(v.Number)
}

// shownDigits rounds x to the 15 digits by which spreadsheets compare and round.
func shownDigits(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	return x
}
