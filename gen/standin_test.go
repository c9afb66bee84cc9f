package gen

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/optgen/optgen/gen/internal/gocode"
)

var rewrite = flag.Bool("update", false, "write the templates' stand-in model again")

// The stand-in is a generated model from which nothing is dropped, so that every template finds what it names.
func TestStandInIsCurrent(t *testing.T) {
	const dir = "../templates/solver"
	src, err := os.ReadFile(filepath.Join(dir, "standin.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	m, err := Load("standin.yaml", src, Options{})
	if err != nil {
		t.Fatal(err)
	}
	b := newDraft(m)
	if err := b.addGo("model.go", "", gocode.Model(b.plan, func(string) bool { return true })); err != nil {
		t.Fatal(err)
	}
	if err := b.writeAssembly(); err != nil {
		t.Fatal(err)
	}
	for _, f := range b.files {
		path := filepath.Join(dir, "standin_"+f.Name)
		if *rewrite {
			if err := os.WriteFile(path, f.Content, 0o644); err != nil {
				t.Fatal(err)
			}
		} else if old, _ := os.ReadFile(path); string(old) != string(f.Content) {
			t.Errorf("%s is stale: run go generate ./...", path)
		}
	}
}
