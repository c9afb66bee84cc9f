package specs_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
	"github.com/optgen/optgen/specs"
)

func load(t *testing.T, name string) *gen.Model {
	t.Helper()
	src, _ := specs.Source(name)
	model, err := gen.Load("unnamed.yaml", src, gen.Options{})
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return model
}

func TestFilesAreNamedAfterTheirPackages(t *testing.T) {
	for _, name := range specs.Names() {
		if got := load(t, name).Name; got != name || name != strings.ToLower(name) {
			t.Errorf("%s.yaml has the name %s; both must be the same lower-case word", name, got)
		}
	}
}

func TestSourceKnowsOnlyTheCatalogue(t *testing.T) {
	for name, want := range map[string]bool{"gaussian": true, "decay": true, "decay.yaml": false, "../specs/decay": false, "": false} {
		if _, ok := specs.Source(name); ok != want {
			t.Errorf("Source(%q) reports %v", name, ok)
		}
	}
}

func TestDocsNameEveryParameterAndDerivedValue(t *testing.T) {
	page, err := os.ReadFile("../docs/catalogue.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range specs.Names() {
		row := string(regexp.MustCompile("(?m)^\\| `" + name + "` .*").Find(page))
		model := load(t, name)
		fields := model.Derived
		for _, p := range model.Params {
			fields = append(fields, p.Field)
		}
		for _, f := range fields {
			if vector, _, _ := strings.Cut(f.Name, "["); !strings.Contains(row, "`"+f.Name+"`") && !strings.Contains(row, "`"+vector+"`") {
				t.Errorf("docs/catalogue.md has no row for %s that names %s", name, f.Name)
			}
		}
	}
}
