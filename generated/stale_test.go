package generated_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
	"github.com/optgen/optgen/specs"
)

func TestPackagesAreUpToDate(t *testing.T) {
	for _, name := range specs.Names() {
		t.Run(name, func(t *testing.T) {
			src, _ := specs.Source(name)
			model, err := gen.Load(name+".yaml", src, gen.Options{})
			if err != nil {
				t.Fatal(err)
			}
			files, err := model.Files()
			if err != nil {
				t.Fatal(err)
			}
			if err := gen.Check(name, files); err != nil {
				t.Errorf("%v; run go generate ./generated", err)
			}
		})
	}
}

func TestEveryPackageHasASpec(t *testing.T) {
	entries, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		if _, ok := specs.Source(e.Name()); e.IsDir() && !ok {
			t.Errorf("%s/ has no spec in the catalogue", e.Name())
		}
	}
}

func TestGoGenerateListsEverySpec(t *testing.T) {
	doc, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	words := strings.Fields(string(doc))
	for _, name := range specs.Names() {
		if path := "../specs/" + name + ".yaml"; !slices.Contains(words, path) {
			t.Errorf("the go:generate line in doc.go lacks %s", path)
		}
	}
}
