package spec

import (
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/mod/module"
	"golang.org/x/text/unicode/norm"
)

const maxPackageName = 64

var (
	// An import path is ASCII, and the go command ignores a folder that starts with _.
	packageName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	notInName   = regexp.MustCompile(`[^a-z0-9_]`)

	// specialNames mean something else to Go as the name of a package or its folder.
	specialNames = []string{"main", "init", "internal", "vendor", "testdata", "documentation"}
)

// nameProblem says why a package and its folder cannot have the name, or returns "".
func nameProblem(name string) string {
	switch {
	case !packageName.MatchString(name):
		return "use ASCII letters, digits and _, and start with a letter"
	case len(name) > maxPackageName:
		return "it is too long"
	case token.IsKeyword(name):
		return "it is a Go keyword"
	case slices.Contains(specialNames, name) || strings.HasSuffix(name, "_test"):
		return "it has a special meaning to Go"
	case module.CheckImportPath(name) != nil:
		return "Windows cannot have a folder of that name"
	}
	return ""
}

// usableName makes a package name out of any text.
func usableName(text string) string {
	name := strings.Trim(notInName.ReplaceAllString(strings.ToLower(norm.NFKD.String(text)), ""), "_")
	if name == "" || unicode.IsDigit(rune(name[0])) {
		name = "model" + name
	}
	if name = name[:min(len(name), maxPackageName)]; nameProblem(name) != "" {
		name = name[:min(len(name), maxPackageName-len("model"))] + "model"
	}
	return name
}

func (r *reader) readName() {
	v := r.top["name"]
	if r.empty(v) {
		base := filepath.Base(r.model.File)
		r.model.Name = usableName(strings.TrimSuffix(base, filepath.Ext(base)))
		return
	}
	if !r.is(v, scalar, "name", "the name of a Go package") {
		return
	}
	r.model.Name = v.text
	if problem := nameProblem(v.text); problem != "" {
		r.errs.Addf(v.pos, "%s cannot name a package: %s; try %s", quote(v.text), problem, usableName(v.text))
	}
}

func (r *reader) readDescription() {
	v := r.top["description"]
	if r.empty(v) || !r.is(v, scalar, "description", "text; put it in quotes") {
		return
	}
	for i, c := range []rune(v.text) {
		if unicode.IsControl(c) && c != '\n' && c != '\t' || c == '\uFEFF' {
			r.errs.Addf(r.within(v, i), "a description cannot hold the character %U; a backslash needs single quotes or none", c)
			return
		}
	}
	r.model.Description = strings.TrimSpace(v.text)
}
