package asm

import "strings"

// longestRun is the most statements that share a line. It is the most groups of rows that a kernel interleaves.
const longestRun = 4

// joinRuns puts neighbouring instructions with one mnemonic on one line, as hand-written vector code does.
// A line is then one step of a formula, for each of the interleaved groups of rows.
func joinRuns(code string) string {
	var text strings.Builder
	var statements, comments []string
	flush := func() {
		if text.WriteString(strings.Join(statements, "; ")); len(comments) > 0 {
			text.WriteString(" // " + strings.Join(comments, "; "))
		}
		statements, comments = nil, nil
	}
	last := ""
	for i, line := range strings.Split(code, "\n") {
		statement, comment, _ := strings.Cut(line, " // ")
		mnemonic := mnemonicOf(statement, comment)
		if mnemonic != "" && mnemonic == last && len(statements) < longestRun {
			statement = strings.TrimSpace(statement)
		} else if flush(); i > 0 {
			text.WriteString("\n")
		}
		if statements, last = append(statements, statement), mnemonic; comment != "" {
			comments = append(comments, comment)
		}
	}
	flush()
	return text.String()
}

// mnemonicOf returns a statement's first word, or "" for a heading. An instruction that Go's assembler lacks is a WORD, and its comment spells it.
func mnemonicOf(statement, comment string) string {
	word, _, _ := strings.Cut(strings.TrimSpace(statement), " ")
	switch word {
	case "//":
		return ""
	case "WORD":
		word, _, _ = strings.Cut(comment, " ")
	}
	word, _, _ = strings.Cut(word, "(")
	return word
}
