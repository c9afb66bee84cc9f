package report

import (
	"strings"

	"github.com/optgen/optgen/cmd/internal/command"
)

// Cell returns text as a CSV field that no spreadsheet takes for a formula. The
// quotes also keep it one field where the separator is a semicolon.
func Cell(text string) string {
	text = command.Printable(text)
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
