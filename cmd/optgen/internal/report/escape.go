package report

import (
	"strconv"
	"strings"
	"unicode"
)

// unsafeRune reports whether a terminal would obey c and not show it.
func unsafeRune(c rune) bool {
	return unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c)
}

// Printable returns text from a file with its control characters written out, as in \x1b.
func Printable(text string) string {
	var b strings.Builder
	for _, c := range text {
		if unsafeRune(c) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		} else {
			b.WriteRune(c)
		}
	}
	return b.String()
}

// Cell returns text as a CSV field that no spreadsheet takes for a formula. The
// quotes also keep it one field where the separator is a semicolon.
func Cell(text string) string {
	text = Printable(text)
	if first := strings.TrimSpace(text); strings.IndexAny(first, "=+-@＝＋－＠") == 0 && !negativeNumber(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, `,;" `) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func negativeNumber(text string) bool {
	digits, ok := strings.CutPrefix(text, "-")
	digits = strings.Replace(digits, ".", "", 1)
	return ok && digits != "" && strings.Trim(digits, "0123456789") == ""
}
