package table

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"
)

// A number is a cell's value, and what its spelling says about the file's decimal mark.
type number struct {
	value    float64
	mark     byte // the decimal mark that the spelling implies: '.', ',' or 0
	doubtful bool // the mark may part thousands instead, as in 1,234; value takes it as decimal
	form     form
	moment   *moment // for a time
}

var noValue = number{value: math.NaN()}

func (n number) absent() bool { return math.IsNaN(n.value) }

// position orders a column's cells before the file has settled their values. It is NaN for a date that may be read in two ways.
func (n number) position() float64 {
	switch m := n.moment; {
	case m == nil:
		return n.value
	case m.orders == 0:
		return m.seconds
	case m.orders == yearFirst:
		return float64(m.instant(yearFirst, 0).Unix())
	}
	return math.NaN()
}

// exactPowers holds the powers of ten that a float64 represents exactly.
var exactPowers = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

func isDigit(b byte) bool { return b-'0' < 10 }

func isSign(b byte) bool { return b == '-' || b == '+' }

func otherMark(mark byte) byte { return '.' + ',' - mark }

// parse reads a finite decimal number, correctly rounded.
func (d delimiter) parse(text []byte) (number, bool) {
	if n, ok := parsePlain(text); ok {
		return n, true
	}
	var buffer [64]byte
	if len(text) > len(buffer) {
		return number{}, false
	}
	// Elsewhere a plain space between digits is more likely to part two values than thousands.
	ascii, ok := appendASCII(buffer[:0], text, d == ';' || d == sheetDelimiter)
	if !ok {
		return number{}, false
	}
	if n, ok := parsePlain(ascii); ok {
		return n, true
	}
	if n, ok := parseBareExponent(ascii); ok {
		return n, true
	}
	return parseGrouped(ascii)
}

// parseBareExponent reads 0.1234-105: Fortran drops the letter before an exponent of three digits.
// It asks for three decimals, so that a range such as 1.5-100 is not taken for a number.
func parseBareExponent(text []byte) (number, bool) {
	sign, point := len(text)-4, bytes.IndexByte(text, '.')
	if point < 0 || point > 2 || sign < point+4 || !isSign(text[sign]) || text[sign+1] == '0' {
		return number{}, false
	}
	var buffer [32]byte
	return parsePlain(append(append(append(buffer[:0], text[:sign]...), 'e'), text[sign:]...))
}

// parsePlain reads a sign, digits with at most one mark, and an exponent after E or Fortran's D.
func parsePlain(text []byte) (number, bool) {
	var n number
	var mantissa uint64
	i := 0
	if len(text) > 0 && isSign(text[0]) {
		i++
	}
	first := i
	for ; i < len(text) && isDigit(text[i]); i++ {
		mantissa = mantissa*10 + uint64(text[i]-'0')
	}
	whole, fraction := i-first, 0
	if i < len(text) && (text[i] == '.' || text[i] == ',') {
		n.mark = text[i]
		for i++; i < len(text) && isDigit(text[i]); i++ {
			mantissa = mantissa*10 + uint64(text[i]-'0')
			fraction++
		}
	}
	if whole+fraction == 0 || n.mark == ',' && (whole == 0 || fraction == 0) {
		return n, false
	}
	n.doubtful = i == len(text) && fraction == 3 && whole >= 1 && whole <= 3 && text[first] != '0'
	exponent, ok := parseExponent(text[i:])
	if !ok {
		return n, false
	}
	// Two exact operands and one rounding give the correctly rounded result.
	switch power := exponent - fraction; {
	case whole+fraction > 15 || power <= -len(exactPowers) || power >= len(exactPowers):
		n.value, ok = parseLong(text)
		return n, ok
	case power < 0:
		n.value = float64(mantissa) / exactPowers[-power]
	default:
		n.value = float64(mantissa) * exactPowers[power]
	}
	if text[0] == '-' {
		n.value = -n.value
	}
	return n, true
}

// parseExponent reads the rest of a number. It caps a huge exponent, which parseLong reads again.
func parseExponent(text []byte) (int, bool) {
	if len(text) == 0 {
		return 0, true
	}
	if letter := text[0] | 0x20; letter != 'e' && letter != 'd' || len(text) == 1 {
		return 0, false
	}
	digits, exponent := text[1:], 0
	if isSign(digits[0]) {
		digits = digits[1:]
	}
	for _, b := range digits {
		if !isDigit(b) {
			return 0, false
		}
		exponent = min(exponent*10+int(b-'0'), 1e6)
	}
	if text[1] == '-' {
		exponent = -exponent
	}
	return exponent, len(digits) > 0
}

// parseLong converts a number whose form parsePlain has checked.
func parseLong(text []byte) (float64, bool) {
	var buffer [32]byte
	spelt := append(buffer[:0], text...)
	for i, b := range spelt {
		switch b {
		case ',':
			spelt[i] = '.'
		case 'd', 'D':
			spelt[i] = 'e'
		}
	}
	value, err := strconv.ParseFloat(string(spelt), 64)
	return value, err == nil
}

// appendASCII respells typographic and full-width characters. Every thousands separator other
// than a point or a comma becomes an apostrophe.
func appendASCII(dst, text []byte, spaceGroups bool) ([]byte, bool) {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '\u2212', r >= '\u2010' && r <= '\u2013':
			r = '-'
		case r == '\u00a0', r == '\u202f', r == '\u2009', r == '\u2019', r == ' ' && spaceGroups:
			r = '\''
		case r >= '\uff01' && r <= '\uff5e':
			r -= '\uff01' - '!'
		case r >= utf8.RuneSelf:
			return nil, false
		}
		dst, text = append(dst, byte(r)), text[size:]
	}
	return dst, true
}

// parseGrouped reads a number with separators between its thousands. It overwrites text.
func parseGrouped(text []byte) (number, bool) {
	first := 0
	if len(text) > 0 && isSign(text[0]) {
		first++
	}
	i := first
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	if i == first || i > first+3 || i == len(text) || text[first] == '0' {
		return number{}, false
	}
	separator, digits := text[i], text[:i]
	if separator != '.' && separator != ',' && separator != '\'' {
		return number{}, false
	}
	for ; i < len(text) && text[i] == separator; i += 4 {
		if i+4 > len(text) || !isDigit(text[i+1]) || !isDigit(text[i+2]) || !isDigit(text[i+3]) {
			return number{}, false
		}
		digits = append(digits, text[i+1:i+4]...)
	}
	if i < len(text) && text[i] != '.' && text[i] != ',' {
		return number{}, false
	}
	n, ok := parsePlain(append(digits, text[i:]...))
	if separator != '\'' {
		n.mark = otherMark(separator)
	}
	return n, ok
}
