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

	"github.com/optgen/optgen/gen/internal/gocode"
)

// standardImports are the packages that templates may use, besides those of the runtime.
var standardImports = []string{"cmp", "context", "math", "runtime", "math/bits", "slices", "strconv", "strings", "sync", "sync/atomic", "unsafe"}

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
	for _, p := range slices.Sorted(maps.Keys(packages)) {
		if qualifiers[packages[p]] {
			others = append(others, importLine(packages[p], p))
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

// importLine names a package only if its path does not.
func importLine(name, importPath string) string {
	if name == path.Base(importPath) {
		return fmt.Sprintf("%q\n", importPath)
	}
	return fmt.Sprintf("%s %q\n", name, importPath)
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
