package expr

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// MaxNameLength is the most characters that a name may have.
const MaxNameLength = 128

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
	badToken
)

type token struct {
	kind       tokenKind
	text       string
	start, end int     // in characters
	value      float64 // of a number
	imaginary  bool    // the number ends in i
	problem    string  // of a bad token
	commas     int     // of an opening bracket: how many lie directly inside it
}

// IsName reports whether formulas read s as one name.
func IsName(s string) bool {
	text := []rune(s)
	return len(text) > 0 && len(text) <= MaxNameLength && startsName(text[0]) && skip(text, 0, continuesName) == len(text)
}

func startsName(r rune) bool    { return r == '_' || unicode.IsLetter(r) }
func continuesName(r rune) bool { return startsName(r) || unicode.IsDigit(r) }
func isDigit(r rune) bool       { return '0' <= r && r <= '9' }

// skip returns the place of the first character from i on that is not of the class.
func skip(text []rune, i int, class func(rune) bool) int {
	for i < len(text) && class(text[i]) {
		i++
	}
	return i
}

// at returns text[i], or zero past the end.
func at(text []rune, i int) rune {
	if i < len(text) {
		return text[i]
	}
	return 0
}

// lex splits a formula into tokens, the last of which is an endToken.
func lex(text []rune) []token {
	var tokens []token
	var open []int
	end := 0
	for i := skip(text, 0, unicode.IsSpace); i < len(text); i = skip(text, end, unicode.IsSpace) {
		t := lexToken(text, i)
		switch {
		case t.text == "(" || t.text == "[":
			open = append(open, len(tokens))
		case len(open) == 0:
		case t.text == ")" || t.text == "]":
			open = open[:len(open)-1]
		case t.text == ",":
			tokens[open[len(open)-1]].commas++
		}
		tokens, end = append(tokens, t), t.end
	}
	return append(tokens, token{kind: endToken, start: end, end: end})
}

var pairedSymbols = []string{"**", "<=", ">=", "==", "!=", "&&", "||"}

func lexToken(text []rune, i int) token {
	cut := func(kind tokenKind, end int, problem string) token {
		return token{kind: kind, text: string(text[i:end]), start: i, end: end, problem: problem}
	}
	r := text[i]
	switch {
	case isDigit(r) || r == '.' && isDigit(at(text, i+1)):
		return lexNumber(text, i)
	case startsName(r):
		end := skip(text, i, continuesName)
		if end-i > MaxNameLength {
			return cut(badToken, end, fmt.Sprintf("a name may have at most %d characters", MaxNameLength))
		}
		return cut(nameToken, end, "")
	case slices.Contains(pairedSymbols, string([]rune{r, at(text, i+1)})):
		return cut(symbolToken, i+2, "")
	case strings.ContainsRune("+-*/@^()[],<>~=", r):
		return cut(symbolToken, i+1, "")
	case r == '.':
		t := cut(badToken, skip(text, i+1, continuesName), strayCharacter(r))
		if strings.EqualFold(t.text, ".inf") || strings.EqualFold(t.text, ".nan") {
			t.problem = t.text + " is not a finite number"
		}
		return t
	case r == '#':
		return cut(badToken, len(text), strayCharacter(r))
	}
	return cut(badToken, i+1, strayCharacter(r))
}

// lexNumber reads a decimal number. Leading zeros mean nothing, and an underscore may separate digits.
func lexNumber(text []rune, start int) token {
	digits := func(i int) int {
		for isDigit(at(text, i)) {
			if i++; at(text, i) == '_' && isDigit(at(text, i+1)) {
				i++
			}
		}
		return i
	}
	// exponent returns the end of an exponent that begins at i with one of the letters, or i.
	exponent := func(i int, letters string) int {
		first := i + 1
		if at(text, first) == '+' || at(text, first) == '-' {
			first++
		}
		if strings.ContainsRune(letters, at(text, i)) && isDigit(at(text, first)) {
			return digits(first)
		}
		return i
	}
	mantissa := digits(start)
	if at(text, mantissa) == '.' {
		mantissa = digits(mantissa + 1)
	}
	end := exponent(mantissa, "eE")
	bad := func(end int, format string) token {
		s := string(text[start:end])
		return token{kind: badToken, text: s, start: start, end: end, problem: fmt.Sprintf(format, abridge(s))}
	}
	s := string(text[start:end])
	switch next := at(text, end); {
	case s == "0" && strings.ContainsRune("xXoObB", next) && continuesName(at(text, end+1)):
		return bad(skip(text, end, continuesName), "%s is not a decimal number")
	case exponent(end, "dD") > end:
		return bad(exponent(end, "dD"), "write the exponent of %s with e")
	case next == '.':
		return bad(skip(text, end, func(r rune) bool { return r == '.' || isDigit(r) }), "%s is not a number")
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(s, "_", ""), 64)
	switch {
	case err != nil:
		return bad(end, "%s is too large for a float64")
	case value == 0 && strings.ContainsAny(string(text[start:mantissa]), "123456789"):
		return bad(end, "%s is too small for a float64")
	}
	if letter := at(text, end); strings.ContainsRune("ijIJ", letter) && !continuesName(at(text, end+1)) {
		if letter == 'i' {
			return token{kind: numberToken, text: s + "i", start: start, end: end + 1, value: value, imaginary: true}
		}
		return bad(end+1, "%s is not a number; write an imaginary number with i, as in 1i, and a product with *")
	}
	return token{kind: numberToken, text: s, start: start, end: end, value: value}
}

// advice says what to write for characters that people type or paste into formulas.
var advice = []struct{ characters, text string }{
	{"−–—‐‑‒－", "write a minus as -"},
	{"×·⋅∙∗•", "write a product with *"},
	{"÷∕⁄", "write a quotient with /"},
	{"⁰¹²³⁴⁵⁶⁷⁸⁹⁻ˆ", "write a power with ^, as in x^2"},
	{"₀₁₂₃₄₅₆₇₈₉", "write a name with plain digits, as in x0"},
	{"“”„‘’‚«»", "remove the typographic quotes, or type straight ones"},
	{`"'`, "quotes go round the whole formula or nowhere"},
	{"≤", "write <="},
	{"≥", "write >="},
	{"≠", "write !="},
	{"∼˜～≈", "write ~"},
	{"√", "write sqrt(x)"},
	{"&", `write && for "and"`},
	{"|", `write abs(x) for a magnitude, and || for "or"`},
	{"!", "reverse the comparison to negate it, and write a factorial as exp(lgamma(n + 1))"},
	{"{}", "group with ( and )"},
	{"?:", "write a choice as if(condition, a, b)"},
	{"#", "a comment needs a space before it, and cannot be inside quotes or a | or > block"},
	{";", "separate arguments with commas"},
	{".", "names have no dots, and a decimal point needs a digit beside it"},
}

func strayCharacter(r rune) string {
	message := fmt.Sprintf("unexpected character %q", string(r))
	if r > unicode.MaxASCII {
		message += fmt.Sprintf(" (%U)", r)
	}
	for _, a := range advice {
		if strings.ContainsRune(a.characters, r) {
			return message + "; " + a.text
		}
	}
	return message
}

// abridge returns a piece of a formula on one short line, for a message.
func abridge(s string) string {
	const most = 60
	text := []rune(strings.Join(strings.Fields(s), " "))
	if len(text) > most {
		return string(text[:most]) + "..."
	}
	return string(text)
}
