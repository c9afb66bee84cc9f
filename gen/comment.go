package gen

import (
	"fmt"
	"strings"
	"unicode"
)

// A long model's formulas are cut short in its package comment, since the spec has them in full.
const (
	mostFormulas   = 24
	longestFormula = 400 // characters
)

// packageComment returns the model's formulas and its description as a doc comment.
func (b *draft) packageComment() string {
	var comment strings.Builder
	fmt.Fprintf(&comment, "// Package %s fits the model\n//\n", b.name)
	for _, formula := range abridged(b.plan.Model.Written) {
		comment.WriteString("//\t" + harmless(formula) + "\n")
	}
	description := strings.TrimSpace(b.description)
	if description != "" {
		comment.WriteString("//\n")
	}
	for line := range strings.Lines(description) {
		comment.WriteString("// " + harmless(line) + "\n")
	}
	return comment.String()
}

// abridged returns the first and the last formulas, each no longer than longestFormula.
func abridged(formulas []string) (lines []string) {
	for i, formula := range formulas {
		switch text := []rune(formula); {
		case i >= mostFormulas/2 && i < len(formulas)-mostFormulas/2:
			if i == mostFormulas/2 {
				lines = append(lines, "...")
			}
		case len(text) > longestFormula:
			lines = append(lines, string(text[:longestFormula])+"...")
		default:
			lines = append(lines, formula)
		}
	}
	return lines
}

// harmless returns the user's text as one line of a comment that is no directive.
func harmless(line string) string {
	line = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, line))
	// The go command and go vet read some lines even after a space.
	if strings.HasPrefix(line, "+build") || strings.Contains(line, "go:") {
		return strings.ReplaceAll(`"`+line+`"`, "//go:", "// go:")
	}
	return line
}
