// Package shake cuts the templates down to what one model needs: it folds
// conditions on constants, and drops the declarations that nothing reaches.
// It edits text at the positions that go/ast gives, so comments stay in place.
package shake

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
)

// Source is a Go file.
type Source struct{ Name, Text string }

// file is a parsed Source with the edits that are to be made to it.
type file struct {
	Source
	syntax *ast.File
	places *token.File
	edits  []edit
}

type edit struct {
	from, to int
	text     string
}

func parse(set *token.FileSet, source Source) (*file, error) {
	syntax, err := parser.ParseFile(set, source.Name, source.Text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	return &file{Source: source, syntax: syntax, places: set.File(syntax.Pos())}, nil
}

func (f *file) text(from, to token.Pos) string {
	return f.Text[f.places.Offset(from):f.places.Offset(to)]
}

func (f *file) replace(from, to token.Pos, text string) {
	f.edits = append(f.edits, edit{f.places.Offset(from), f.places.Offset(to), text})
}

// remove deletes the lines of a node that has them to itself, and the comment just above.
func (f *file) remove(n ast.Node) {
	from := strings.LastIndexByte(f.Text[:f.places.Offset(n.Pos())], '\n') + 1
	for from > 0 {
		above := strings.LastIndexByte(f.Text[:from-1], '\n') + 1
		if !strings.HasPrefix(strings.TrimSpace(f.Text[above:from]), "//") {
			break
		}
		from = above
	}
	to := f.places.Offset(n.End())
	f.edits = append(f.edits, edit{from, to + strings.IndexByte(f.Text[to:], '\n') + 1, ""})
}

// edited returns the text after the edits, which must not overlap.
func (f *file) edited() string {
	slices.SortFunc(f.edits, func(a, b edit) int { return cmp.Compare(a.from, b.from) })
	var text strings.Builder
	done := 0
	for _, e := range f.edits {
		text.WriteString(f.Text[done:e.from] + e.text)
		done = e.to
	}
	return text.String() + f.Text[done:]
}
