package generic

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
)

func TestPackagesAreUpToDate(t *testing.T) {
	doc, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	specs := slices.DeleteFunc(strings.Fields(string(doc)), func(word string) bool { return !strings.HasSuffix(word, ".yaml") })
	if packages, err := os.ReadDir("internal"); err != nil || len(packages) != len(specs) {
		t.Errorf("go:generate names %d specs, and internal/ has %d packages (%v)", len(specs), len(packages), err)
	}
	for _, spec := range specs {
		src, err := os.ReadFile(spec)
		if err != nil {
			t.Fatal(err)
		}
		model, err := gen.Load(spec, src, gen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		files, err := model.Files()
		if err != nil {
			t.Fatal(err)
		}
		if err := gen.Check(filepath.Join("internal", model.Name), files); err != nil {
			t.Errorf("%v; run go generate ./bench/generic", err)
		}
	}
}
