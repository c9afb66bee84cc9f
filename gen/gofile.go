package gen

import (
	"fmt"
	"go/format"
	"go/scanner"
	"go/token"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/optgen/optgen/gen/internal/gocode"
)

// standardImports are the packages that templates may use, besides the runtime.
var standardImports = []string{"cmp", "context", "math", "slices", "sync", "sync/atomic"}

// addGo adds a formatted file, with the imports that its body needs. preamble goes above the package clause.
func (b *draft) addGo(name, preamble, body string) error {
	qualifiers := qualifiersIn(body)
	var standard, others []string
	for _, p := range standardImports {
		if qualifiers[path.Base(p)] {
			standard = append(standard, fmt.Sprintf("%q\n", p))
		}
	}
	packages := gocode.Packages(b.plan)
	packages["github.com/optgen/optgen/runtime"] = "rt"
	for _, p := range slices.Sorted(maps.Keys(packages)) {
		if qualifiers[packages[p]] {
			others = append(others, fmt.Sprintf("%s %q\n", packages[p], p))
		}
	}
	imports := ""
	if len(standard)+len(others) > 0 {
		imports = "import (\n" + strings.Join(standard, "") + "\n" + strings.Join(others, "") + ")\n"
	}
	content, err := format.Source(fmt.Appendf(nil, "%s\n\n%spackage %s\n\n%s\n%s", Header, preamble, b.name, imports, body))
	b.files = append(b.files, File{name, content})
	return err
}

// qualifiersIn returns the names in Go code that begin a selector.
func qualifiersIn(code string) map[string]bool {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	qualifiers, name, selected := map[string]bool{}, "", false
	for {
		switch _, tok, text := s.Scan(); {
		case tok == token.EOF:
			return qualifiers
		case tok == token.PERIOD:
			qualifiers[name], selected = true, true
		case tok == token.IDENT && !selected:
			name = text
		default:
			name, selected = "", false
		}
	}
}

// packageComment returns the description as a doc comment, in which nothing is a directive.
func (b *draft) packageComment() string {
	comment := fmt.Sprintf("// Package %s fits the model %[1]s.\n", b.name)
	description := strings.Map(func(r rune) rune {
		if r == '\n' || unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, strings.TrimSpace(b.description))
	if description != "" {
		comment += "//\n"
	}
	for line := range strings.Lines(description) {
		// The go command and go vet read some lines even after a space.
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "+build") || strings.Contains(line, "go:") {
			line = strings.ReplaceAll(`"`+line+`"`, "//go:", "// go:")
		}
		comment += "// " + line + "\n"
	}
	return comment
}
